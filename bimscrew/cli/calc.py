"""`bimscrew calc`: verify one connection with no model."""

from pathlib import Path
from typing import Annotated

import typer

from bimscrew.errors import InputError, OutputError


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

    for output in filter(None, (json, html)):
        if output.exists() and file.exists() and output.samefile(file):
            raise OutputError(f"{output}: this is the calc file; give another path")
    if json and html and json.resolve() == html.resolve():
        raise OutputError(f"{json}: given for both --json and --html")
    report = check_building(*read_calc(file))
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
