"""`bimscrew design`: choose screws for the joints that have none."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bimscrew.cli import outputs as options
from bimscrew.cli.outputs import BcfVersion, Outputs, model_outputs, progress_bar, show
from bimscrew.errors import OutputError

if TYPE_CHECKING:
    from bimscrew.report import Connection, Report

_MOST_DETAILS = 10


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
    _print_details(report)
    show(report)
    raise typer.Exit(report.exit_code(strict) or int(strict and bool(report.joints)))


def _print_details(report: "Report") -> None:
    """Each proposed detail once, in the words of the first joint that has it."""
    from rich.console import Console

    from bimscrew.proposing.proposal import PROPOSED
    from bimscrew.reports.console import Printer

    members = {member.guid: member for member in report.members}
    details: dict[tuple[object, ...], list[tuple[Connection, str]]] = {}
    for connection in report.connections:
        for note in (note.removeprefix(PROPOSED) for note in connection.notes if note.startswith(PROPOSED)):
            own = [members[guid] for guid in connection.members]
            nameless = note
            for label in sorted((member.label for member in own), key=len, reverse=True):
                nameless = nameless.replace(label, "")
            sections = sorted((round(each.solid.size[2]), round(each.solid.size[1])) for each in own if each.solid)
            details.setdefault((nameless, *sections), []).append((connection, note))
    out = Printer(Console())
    out.line((f"Joints given screws: {sum(map(len, details.values())):,}", "bold"))
    for like in out.first(sorted(details.values(), key=lambda like: -len(like)), _MOST_DETAILS, "details"):
        connection, note = like[0]
        out.line((connection.name + " and the like" * (len(like) > 1), "bold"), f": {note}", lead=f"{len(like):>5,} x ")
    out.console.print()
