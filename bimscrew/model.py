"""A building as the checks see it: members, screws and loads, in mm and N, along the project's axes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from bimscrew.triples import ZERO, Vector

if TYPE_CHECKING:
    from bimscrew.catalogue.grade import Grade
    from bimscrew.catalogue.product import Product
    from bimscrew.geometry.solids import Solid

MemberKind = Literal["solid", "glulam", "lvl", "clt", "panel", "steel", "insulation", "other"]
TIMBER = frozenset({"solid", "glulam", "lvl", "clt"})
WOOD = TIMBER | {"panel"}
STRUCTURAL = WOOD | {"steel"}

Progress = Callable[[str, int, int], None]
"""Called with (stage, done, total). An exception that it raises ends the run."""


@dataclass(frozen=True, slots=True)
class Layer:
    """One layer of CLT. Layers run from the back face to the front, along `Member.layer_direction`."""

    thickness: float
    crosswise: bool
    """Square to the grain of the outer layers."""


@dataclass(frozen=True, slots=True, eq=False)
class Member:
    guid: str
    name: str
    kind: MemberKind
    solid: Solid | None
    """None where the body could not be read; the member is then also under `Building.skipped`."""
    grade: Grade | None = None
    """For wood, always set: the stated class, or a stand-in with a sentence in `needs`."""
    species: str = "spruce"
    """In English and lower case: spruce, pine, fir, douglas fir, larch, oak, beech, ..."""
    service_class: int = 2
    stated_grain: Vector | None = None
    """A unit vector; for CLT, of the outer layers. None: taken from the shape (for CLT: unknown)."""
    layers: tuple[Layer, ...] = ()
    layer_direction: Vector | None = None
    compressive_stress: float | None = None
    elastic_modulus: float | None = None
    tag: str = ""
    type_name: str = ""
    material_name: str = ""
    ifc_class: str = ""
    storey: str = ""
    model: int = 0
    """Index into `Building.models`."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """Where `kind`, `strength_class`, `species`, `service_class` and `grain` each came from."""
    needs: tuple[str, ...] = ()
    """What the user must supply before a connection in this member can pass, a sentence each."""

    @property
    def label(self) -> str:
        return self.name or self.tag or self.guid

    @property
    def grain(self) -> Vector | None:
        if self.stated_grain is not None or self.solid is None:
            return self.stated_grain
        x, y, z = self.solid.axes[0].tolist()
        return (x, y, z)


@dataclass(frozen=True, slots=True, eq=False)
class ScrewType:
    """What like screws share."""

    name: str
    d: float
    length: float
    product: Product | None
    """None for a screw of no catalogue; `needs` then says why."""
    predrilled: bool = False
    sources: Mapping[str, str] = field(default_factory=dict)
    """Where `product`, `d`, `length` and `predrilled` each came from."""
    needs: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    use: str | None = None
    """A connection kind that a project rule sets in place of the recognised one."""


@dataclass(frozen=True, slots=True, eq=False)
class Screw:
    """One screw. Those of an element that stands for many share its `guid`."""

    guid: str
    type: ScrewType
    head: Vector
    """Where the nominal length starts."""
    tip: Vector
    oriented: bool = True
    """False where both ends look alike: measuring then takes the end at a surface for the head."""
    storey: str = ""
    model: int = 0


@dataclass(frozen=True, slots=True)
class Skipped:
    """Something that could not be read or used."""

    guid: str | None
    reason: str
    name: str = ""
    role: Literal["member", "screw", "load", "other"] = "other"
    bounds: tuple[Vector, Vector] | None = None
    """For an unreadable member or screw, the box it may lie in, if known. Connections there are incomplete."""


@dataclass(frozen=True, slots=True)
class LoadRow:
    """One row of a loads file, or one `BimScrew_Load`."""

    member: str
    support: str
    case: str
    duration: str | None
    """Set for a design load, and None for a characteristic one."""
    force: Vector
    """N, or N/mm if `per_metre`."""
    moment: Vector = ZERO
    """Nmm, or Nmm/mm if `per_metre`."""
    action: str | None = None
    """For a characteristic load: permanent, imposed A to imposed H, snow or wind."""
    member_axes: bool = False
    per_metre: bool = False
    span: float | None = None
    """Set for a mechanically jointed beam: its span. `force` is then the beam's shear force."""
    origin: str = ""
    """Such as `loads.csv row 3`."""


@dataclass(frozen=True, slots=True)
class LoadCase:
    """Design force and moment on one member, along the project's axes."""

    name: str
    duration: str
    """One of `DURATIONS`, or `short_instantaneous`."""
    force: Vector
    moment: Vector = ZERO
    origin: str = ""


@dataclass(frozen=True, eq=False)
class Building:
    members: tuple[Member, ...]
    """All wood, and whatever else a screw might meet."""
    screws: tuple[Screw, ...]
    loads: tuple[LoadRow, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    other_fasteners: Mapping[str, int] = field(default_factory=dict)
    """Counts of bolts, nails, dowels, welds and the like, which are not checked."""
    models: tuple[str, ...] = ()
    """File names, without folders."""
    warnings: tuple[str, ...] = ()
