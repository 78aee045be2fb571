"""`bimscrew calc`: verify one connection with no model."""

from pathlib import Path
from typing import Annotated

import typer

from bimscrew.errors import InputError
from bimscrew.files import refuse_overwriting


def calc(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The connection's sections, screws and loads.")],
    json: Annotated[Path | None, typer.Option(help="Write the results and the working as JSON.")] = None,
    html: Annotated[Path | None, typer.Option(help="Write the report as one web page.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 for anything short of a pass.")] = False,
) -> None:
    """Verify one connection from its dimensions, with no model, and print the working."""
    from rich.console import Console

    from bimscrew.checking.run import check_building
    from bimscrew.inputs.calc_file import read_calc
    from bimscrew.reports.terminal import print_working

    building, project = read_calc(file)
    refuse_overwriting([path for path in (json, html) if path], [file, *project.catalogue_files])
    report = check_building(building, project)
    if report.skipped or not report.connections:
        reasons = "; ".join(dict.fromkeys(skipped.reason for skipped in report.skipped))
        raise InputError(f"{file}: these dimensions do not make a connection that can be checked: {reasons}")
    print_working(report, Console())
    if json:
        from bimscrew.reports.json_report import write_json

        write_json(report, json, working=True)
    if html:
        from bimscrew.reports.html import write_html

        write_html(report, html)
    raise typer.Exit(report.exit_code(strict))
