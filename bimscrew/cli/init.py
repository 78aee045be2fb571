"""`bimscrew init`: what was recognised in a model, and starter project and loads files for it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bimscrew.errors import OutputError

if TYPE_CHECKING:
    from bimscrew.ifc.census import CensusRow
    from bimscrew.proposing.loads_sheet import SheetRow
    from bimscrew.reports.console import Printer

_MOST_LINES = 15


def init(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="An IFC file, plain or zipped.")],
    project: Annotated[
        Path | None, typer.Option(help="The project file to write, or to use if it is there.", show_default="NAME.toml")
    ] = None,
    loads: Annotated[Path | None, typer.Option(help="The loads sheet to write.", show_default="NAME-loads.csv")] = None,
) -> None:
    """Show what is recognised in a model, and write a project file and a loads sheet to fill in."""
    from rich.console import Console

    from bimscrew.checking.joints import find_joints, near_misses
    from bimscrew.ifc.census import census
    from bimscrew.ifc.opening import open_model
    from bimscrew.ifc.reading import read_building
    from bimscrew.inputs.project_file import read_project
    from bimscrew.proposing.loads_sheet import sheet_rows, sheet_text
    from bimscrew.proposing.project_sheet import project_text
    from bimscrew.reports.console import Printer

    project, loads = project or Path(f"{model.stem}.toml"), loads or Path(f"{model.stem}-loads.csv")
    if project.resolve() == loads.resolve():
        raise OutputError(f"{project}: given for both --project and --loads")
    if loads.suffix.lower() in (".xlsx", ".xls"):
        raise OutputError(f"{loads}: the starter sheet is CSV; give a name that ends in .csv")
    file = open_model(model)
    settings, catalogue = read_project(project if project.exists() else None)
    found = census([file], settings, catalogue)
    building = read_building([file], [model.name], settings, catalogue, everything=True)
    rows = sheet_rows(find_joints(building.members, (), settings), building.members)
    gaps = near_misses(building.members, (), settings)

    out = Printer(Console())
    out.line((model.name, "bold"))
    _print_census(found, out)
    _print_joints(rows, out)
    for warning in gaps:
        out.line((warning, "yellow"), indent=2)
    if building.skipped:
        first = building.skipped[0]
        out.heading(f"Could not be read: {len(building.skipped):,}; `bimscrew check` lists them", "bold yellow")
        out.line(f"{first.name or first.guid}: {first.reason}", indent=2)
    out.heading("Files")
    # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
    sheet = sheet_text(rows)
    for path, content in (
        (project, project_text(model.name, found, gaps).encode()),
        (loads, sheet.encode("ascii" if sheet.isascii() else "utf-8-sig")),
    ):
        out.line(str(path), ": written" if _create(path, content) else ": is there already, and was kept", indent=2)
    out.heading("Fill them in, then")
    model_, project_, loads_ = (f'"{path}"' if " " in str(path) else path for path in (model, project, loads))
    inputs = f"{model_} --project {project_} --loads {loads_}"
    commands = [f"check {inputs}"] if building.screws or not rows else []
    for command in commands + ([f"design {inputs} --ifc screwed.ifc"] if rows else []):
        out.console.print(out.text((f"  bimscrew {command}", "bold")), soft_wrap=True)


def _create(path: Path, content: bytes) -> bool:
    """False if something stands at that path."""
    try:
        file = path.open("xb")
        try:
            with file:
                file.write(content)
        except BaseException:
            path.unlink()
            raise
    except FileExistsError:
        return False
    except OSError as error:
        raise OutputError(f"{path}: cannot write: {error.strerror or error}") from error
    return True


def _print_census(rows: Sequence["CensusRow"], out: "Printer") -> None:
    from bimscrew.model import WOOD

    sections = {
        "Wood": [row for row in rows if row.kind in WOOD],
        "Screws": [row for row in rows if row.kind == "screw"],
        "Not recognised": [row for row in rows if row.kind is None],
    }
    for title, section in sections.items():
        if section or title == "Wood":
            out.heading(f"{title}: {sum(row.count for row in section):,}")
        for row in section[:_MOST_LINES]:
            words = [f"type {row.type_name}"] if row.type_name else [row.example_name] * bool(row.example_name)
            words += [f"material {row.material}"] if row.material else []
            grade = (f", {row.strength_class}", "") if row.strength_class else (", no class", "yellow")
            verdict = [(f": {row.kind}", "bold"), (f" (by {row.source})", "dim"), grade] if title == "Wood" else []
            out.line(", ".join([row.ifc_class, *words]), *verdict, lead=f"{row.count:>5,} x ")
        if rest := sum(row.count for row in section[_MOST_LINES:]):
            out.line((f"and {rest:,} more", "dim"), indent=2)
    others: dict[str, int] = {}
    for row in rows:
        if row.kind not in (*WOOD, "screw", None):
            kind = {"ignore": "not members", "other": "of other materials"}.get(row.kind or "", row.kind or "")
            others[kind] = others.get(kind, 0) + row.count
    if others:
        out.heading("The rest: " + ", ".join(f"{count:,} {kind}" for kind, count in others.items()))


def _print_joints(rows: Sequence["SheetRow"], out: "Printer") -> None:
    out.heading(f"Joints: {sum(len(row.joints) for row in rows):,}")
    for row in rows[:_MOST_LINES]:
        types = " and ".join(dict.fromkeys(joint.type for joint in row.joints))
        overlap = max(joint.overlap for joint in row.joints)
        uncut = f"; they overlap by up to {overlap:.0f} mm, which is taken as cut away" if overlap >= 1 else ""
        out.line(f"{row.member} / {row.support}", (f"  {types}{uncut}", "dim"), lead=f"{len(row.joints):>5,} x ")
    if len(rows) > _MOST_LINES:
        out.line((f"and {len(rows) - _MOST_LINES:,} more rows in the loads sheet", "dim"), indent=2)
