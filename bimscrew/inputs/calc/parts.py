"""What every kind of calc is made of."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle

from bimscrew.catalogue.library import Catalogue, Unknown
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import analyse
from bimscrew.inputs import rules, settings
from bimscrew.inputs.section import Section
from bimscrew.model import Layer, Member, MemberKind, Screw, ScrewType
from bimscrew.project import Project
from bimscrew.triples import Vector, add

SIZES = (1.0, 20_000.0)
LENGTHS = (1.0, 100_000.0)
COUNTS = (1, 200)
ANGLES = (15.0, 90.0)
MOST_SCREWS = 5000
RUN_ON = 3000.0
"""How far a member runs on where it has no end."""
WOOD_KEYS = ("name", "strength_class", "species")
X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)
_SOURCE = "calc file"


@dataclass(frozen=True)
class Calc:
    top: Section
    project: Project
    catalogue: Catalogue


@dataclass(frozen=True)
class Path:
    """The way of the loads: each, times `share`, acts on `member` and goes to `support`."""

    member: Member
    support: Member | None
    share: float = 1.0


@dataclass(frozen=True)
class Scene:
    members: Sequence[Member]
    screws: Sequence[Screw]
    paths: Sequence[Path]
    span: float | None = None
    warnings: tuple[str, ...] = ()
    barred: tuple[str, ...] = ()
    """Keys of a `[[load]]` that have no clear meaning here."""


@dataclass(frozen=True)
class Kind:
    keys: tuple[str, ...]
    """At the top of the file, beside the settings."""
    build: Callable[[Calc], Scene]
    forces: Mapping[str, tuple[str, float]]
    """For each key of a `[[load]]`, its column in a loads file and its sign there."""


def wood(calc: Calc, part: Section, role: str, mesh: Mesh, grain: Vector) -> Member:
    """`role` serves as the GlobalId, and as the name where the file gives none."""
    grade = settings.strength_class(part if "strength_class" in part else calc.top)
    if grade is None:
        part.refuse("strength_class", 'write for example strength_class = "C24"')
    species = part.choice("species", settings.SPECIES) or calc.project.species
    stated = {"kind": True, "strength_class": True, "grain": True, "species": species is not None}
    stated["service_class"] = "service_class" in calc.top
    return replace(
        other(role, grade.kind, mesh, part.text("name")),
        grade=grade,
        species=species or ("other" if grade.hardwood else "spruce"),
        service_class=calc.project.service_class,
        stated_grain=grain,
        material_name=grade.name,
        sources={fact: _SOURCE if given else "default" for fact, given in stated.items()},
    )


def other(role: str, kind: MemberKind, mesh: Mesh, name: str | None = None) -> Member:
    return Member(role, name or role.capitalize(), kind, analyse([mesh])[0], sources={"kind": _SOURCE})


def cross_laminated(member: Member, part: Section, direction: Vector) -> Member:
    """The member as CLT with the layers of `part`, which alternate in grain along `direction`."""
    thicknesses = part.numbers("layers", (5, 200))
    if len(thicknesses) < 3 or len(thicknesses) % 2 == 0:
        part.refuse("layers", "give an odd number of layers, at least three; add up neighbours of the same grain")
    if member.kind not in ("solid", "glulam"):
        part.refuse("layers", "CLT takes the strength class of its boards, such as C24")
    layers = tuple(map(Layer, thicknesses, cycle((False, True))))
    return replace(member, kind="clt", layers=layers, layer_direction=direction)


def screw_type(calc: Calc, use: str, table: Section | None = None) -> ScrewType:
    """The screw of `[screw]`, or of another table with its keys."""
    table = table or calc.top.table("screw", rules.PRODUCT_KEYS)
    said = rules.statement(table, calc.catalogue)
    if not said.text and said.assessment is None:
        table.refuse("product", 'write for example product = "SPAX 8x160 countersunk partial 4CUT"')
    product = calc.catalogue.identify(said)
    if isinstance(product, Unknown):
        table.refuse("product", product.reason)
    predrilled = table.flag("predrilled")
    sources = dict.fromkeys(("product", "d", "length"), _SOURCE)
    sources["predrilled"] = _SOURCE if "predrilled" in table or "predrilled" in calc.top else "default"
    predrilled = calc.project.predrilled if predrilled is None else predrilled
    return ScrewType(product.name, product.d, product.length, product, predrilled, sources, use=use)


def driven(screw: ScrewType, heads: Iterable[Vector], direction: Vector, guid: str = "screws") -> list[Screw]:
    return [Screw(guid, screw, head, add(head, direction, screw.length)) for head in heads]


def spread(pattern: Section, count_key: str, spacing_key: str) -> list[float]:
    """The positions of a row, centred on zero. A count that is not given is one."""
    count = pattern.whole_number(count_key, COUNTS) or 1
    if spacing_key in pattern and count_key not in pattern:
        pattern.refuse(count_key, f"{spacing_key} is given, so say how many there are")
    spacing = pattern.need_number(spacing_key, SIZES) if count > 1 else pattern.number_or(spacing_key, SIZES, 0.0)
    return [(index - (count - 1) / 2) * spacing for index in range(count)]


def grid(pattern: Section) -> list[tuple[float, float]]:
    """`rows` of `per_row` screws along x, centred on the origin."""
    along, across = spread(pattern, "per_row", "a1"), spread(pattern, "rows", "a2")
    if len(along) * len(across) > MOST_SCREWS:
        pattern.refuse("rows", f"that makes more than the limit of {MOST_SCREWS:,} screws")
    return [(x, y) for y in across for x in along]


def must_hold(part: Section, key: str, size: float, positions: Sequence[float]) -> None:
    """Refuse a size that leaves screws, centred on it, outside."""
    needed = max(positions) - min(positions)
    if needed >= size:
        part.refuse(key, f"the screws spread over {needed:.0f} mm and do not fit")


def must_reach(calc: Calc, screw: ScrewType, length: float, what: str) -> None:
    if screw.length <= length + 1:
        calc.top.table("screw", rules.PRODUCT_KEYS).refuse(
            "product", f"the screw is {screw.length:g} mm long and does not reach {what}, {length:.0f} mm along it"
        )
