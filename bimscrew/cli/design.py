"""`bimscrew design`: choose screws for the joints that have none."""

from pathlib import Path
from typing import Annotated

import typer

from bimscrew.cli import outputs as options
from bimscrew.cli.outputs import BcfVersion, Outputs, model_outputs, progress_bar, show
from bimscrew.errors import OutputError


def design(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="An IFC file, plain or zipped.")],
    ifc: Annotated[Path | None, typer.Option(metavar="OUT", help="Write the screwed model, with its results.")] = None,
    project: options.ProjectOption = None,
    loads: options.LoadsOption = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 for anything short of a pass, or a joint left bare.")
    ] = False,
    json: options.JsonOption = None,
    in_place: options.InPlaceOption = False,
    html: options.HtmlOption = None,
    bcf: options.BcfOption = None,
    bcf_version: options.BcfVersionOption = BcfVersion.V2_1,
    xlsx: options.XlsxOption = None,
) -> None:
    """Choose screws for every unscrewed joint, verify them, and write them into a copy of the model."""
    if ifc is None and not in_place:
        raise OutputError(f"{model}: say where the screwed model goes, with --ifc OUT or --in-place")
    outputs = Outputs(
        model_outputs([model], [ifc] if ifc else [], in_place=in_place), json, html, bcf, bcf_version, xlsx
    )
    outputs.guard([model], [project, loads], in_place=in_place)

    from bimscrew.running import Run

    with progress_bar() as progress:
        run = Run([model], project, loads, progress)
        report = run.design()
        if progress:
            progress("Writing", 0, 1)
        outputs.write(report, run)
    show(report)
    raise typer.Exit(report.exit_code(strict) or int(strict and bool(report.joints)))
