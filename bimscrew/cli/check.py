"""`bimscrew check`: verify the connections of one or more models."""

from pathlib import Path
from typing import Annotated

import typer

from bimscrew.cli import outputs as options
from bimscrew.cli.outputs import BcfVersion, Outputs, model_outputs, progress_bar, show


def check(
    models: Annotated[list[Path], typer.Argument(metavar="MODEL...", help="IFC files that share their coordinates.")],
    project: options.ProjectOption = None,
    loads: options.LoadsOption = None,
    strict: options.StrictOption = False,
    previous: Annotated[
        Path | None, typer.Option(metavar="REPORT.json", help="Say what changed since this report.")
    ] = None,
    json: options.JsonOption = None,
    ifc: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write a copy with the results. With several models: one each, or a folder."),
    ] = None,
    in_place: options.InPlaceOption = False,
    html: options.HtmlOption = None,
    bcf: options.BcfOption = None,
    bcf_version: options.BcfVersionOption = BcfVersion.V2_1,
    xlsx: options.XlsxOption = None,
) -> None:
    """Verify every screwed connection of a model."""
    outputs = Outputs(model_outputs(models, ifc or [], in_place=in_place), json, html, bcf, bcf_version, xlsx)
    outputs.guard(models, [project, loads, previous], in_place=in_place)

    from bimscrew.running import Run, without_cycle_collection

    with without_cycle_collection(), progress_bar() as progress:
        run = Run(models, project, loads, progress)
        report = run.check(previous)
        if progress:
            progress("Writing", 0, 1)
        outputs.write(report, run)
    show(report)
    raise typer.Exit(report.exit_code(strict))
