"""`bimscrew screws`: look in the catalogue."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bimscrew.errors import InputError

if TYPE_CHECKING:
    from bimscrew.catalogue.assessment import Assessment
    from bimscrew.catalogue.grade import Grade
    from bimscrew.catalogue.library import Catalogue
    from bimscrew.catalogue.product import Product
    from bimscrew.reports.console import Printer

_COLUMNS = ("d x length", "thread", "head", "F_v,Rk", "F_ax,Rk", "")


def screws(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORDS]", help="Maker, size, head, thread, point: spax 8 washer")
    ] = None,
    timber: Annotated[str | None, typer.Option(help="Strength class for the capacities; C24 unless given.")] = None,
    project: Annotated[Path | None, typer.Option(help="Take the catalogue files and class of this project.")] = None,
    catalogue: Annotated[list[Path] | None, typer.Option(help="Add a catalogue file; may be repeated.")] = None,
) -> None:
    """List and search the catalogue, with each screw's capacities."""
    from rich.console import Console

    from bimscrew.catalogue.library import Unknown
    from bimscrew.catalogue.names import parse_size
    from bimscrew.catalogue.product import Statement
    from bimscrew.reports.console import Printer

    held, project_class = _open(project, catalogue or [])
    wood = _timber(timber or project_class or "C24")
    printer, text = Printer(Console()), " ".join(words or ()).strip()
    if not text:
        _print_overview(printer, held.files)
    elif found := held.search(text):
        _print_capacities(printer, found, wood)
    elif parse_size(text):
        screw = held.identify(Statement(text))
        if isinstance(screw, Unknown):
            raise InputError(f"{text}: {screw.reason}")
        _print_capacities(printer, [screw], wood)
        for sentence in ("This is not a listed stock size.", *screw.assumed):
            printer.line((sentence, "yellow"))
    elif files := _named(held, text):
        printer.line(f"No stock size fits {text!r}. Any size within these ranges can be used:")
        _print_overview(printer, files)
    else:
        raise InputError(f"no screw fits {text!r}; run `bimscrew screws` to see what the catalogue holds")


def _open(project: Path | None, files: Sequence[Path]) -> tuple[Catalogue, str | None]:
    from bimscrew.catalogue.library import load_catalogue

    if project is None:
        return load_catalogue(files), None
    if files:
        raise InputError("give --project or --catalogue, not both; a project file lists its own under `catalogues`")
    from bimscrew.inputs.project_file import read_project

    settings, catalogue = read_project(project)
    return catalogue, settings.strength_class


def _timber(name: str) -> Grade:
    from bimscrew.catalogue.grades import grade, grade_names
    from bimscrew.catalogue.structure import suggestion

    wood = grade(name)
    if wood is None:
        raise InputError(f"--timber: {name!r} is not a strength class; {suggestion(name, grade_names())}")
    if wood.kind == "panel":
        raise InputError(f"--timber: {wood.name} is a panel; give solid timber, glulam or LVL, such as C24 or GL24h")
    return wood


def _named(catalogue: Catalogue, text: str) -> list[Assessment]:
    """The assessments whose number, maker or products are among the words."""
    from bimscrew.catalogue.names import assessment_number, fold

    words = [word for word in fold(text).split() if len(word) > 2]
    number = fold(assessment_number(text) or text)
    return [file for file in catalogue.files if fold(file.id) == number or not file.own_words.isdisjoint(words)]


def _print_overview(printer: Printer, files: Sequence[Assessment]) -> None:
    for file in files:
        printer.heading(f"{file.id}  {file.maker}")
        for series in file.series:
            spans = [span for size in series.sizes for span in (size.length, size.full_length) if span]
            threads = [name for name in ("partial", "full") if any(size.lengths(name) for size in series.sizes)]
            heads = dict.fromkeys(head for size in series.sizes for head in size.heads_with("full"))
            stock = sum(len(row.lengths) for row in series.stock)
            printer.line(f"{series.name}, {' or '.join(series.steels)} steel: {stock or 'no'} stock sizes", indent=2)
            printer.line(
                f"d = {', '.join(f'{size.d:g}' for size in series.sizes)} mm; "
                f"{min(span[0] for span in spans):g} to {max(span[1] for span in spans):g} mm long; "
                f"{' or '.join(threads)} thread; heads: {', '.join(heads)}",
                indent=4,
            )
    printer.heading("For capacities add words or a size: bimscrew screws spax 8 washer --timber GL24h", "dim")


def _print_capacities(printer: Printer, products: Sequence[Product], wood: Grade) -> None:
    from bimscrew.catalogue.names import written_size

    printer.line(
        f"One screw between two members of {wood.name} (rho_k = {wood.rho_k:g} kg/m3), half of its length in each, at "
        "90 degrees to the grain. Characteristic capacities in kN, rope effect included; sizes in mm."
    )
    families: dict[str, list[Product]] = {}
    for product in products:
        size = written_size(product.name)
        family = product.name.replace(f"{size.text} ", "") if size else product.name
        families.setdefault(f"{family} ({product.rules.id})", []).append(product)
    for family, members in families.items():
        printer.heading(family)
        printer.table([[(column, "dim") for column in _COLUMNS], *(list(_row(one, wood)) for one in members)])


def _row(product: Product, wood: Grade) -> Iterator[str]:
    from bimscrew.catalogue.annex import Annex
    from bimscrew.design import axial, lateral, limits
    from bimscrew.design.parts import Part, Stack

    yield from (f"{product.d:g} x {product.length:g}", f"{product.thread_length:g}", f"{product.head_diameter:g}")
    half = product.length / 2
    head_thread = max(product.thread_length - half, 0.0) + min(product.head_thread_length, half)
    parts = (
        Part(wood.kind, wood, half, head_thread, half),
        Part(wood.kind, wood, half, min(product.thread_length, half), half),
    )
    stack = Stack(product, parts)
    if any(check.name == "predrilling" and check.status != "pass" for check in limits.of_use(stack)):
        stack = stack._replace(predrilled=True)
    broken = [check for check in (*limits.of_use(stack), *limits.penetration(stack)) if check.status != "pass"]
    pulled = axial.F_ax_Rk(axial.tension_modes(stack))
    sheared = lateral.resistance(stack, 0, pulled.value, Annex())
    if broken:
        needs = broken[0].required
        yield from ("-", "-", f"needs {needs:.3g} mm {broken[0].name}" if needs else broken[0].message)
    else:
        yield from (f"{sheared.F_v_Rk / 1000:.2f}" if sheared else "-", f"{pulled.value / 1000:.2f}")
        yield pulled.note.removeprefix("the least: ") + (", predrilled" if stack.predrilled else "")
