"""The settings of a run."""

from __future__ import annotations

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from bimscrew.catalogue.annex import Annex
from bimscrew.text import fold


@dataclass(frozen=True)
class Selector:
    """Shell-style patterns, in any letter case. An element is selected if it matches every one that is set."""

    name: str | None = None
    material: str | None = None
    type: str | None = None
    guid: str | None = None

    def matches(self, *, name: str, material: str, type: str, guid: str) -> bool:
        pairs = ((self.name, name), (self.material, material), (self.type, type))
        return (self.guid is None or self.guid == guid) and all(
            pattern is None or _fits(fold(text), fold(pattern)) for pattern, text in pairs
        )

    def __str__(self) -> str:
        patterns = {"name": self.name, "material": self.material, "type": self.type, "guid": self.guid}
        return " and ".join(f'{key} "{value}"' for key, value in patterns.items() if value is not None) or "everything"


def _fits(text: str, pattern: str) -> bool:
    # Names hold brackets, such as `Beam [2]`, more often than patterns hold a set of letters.
    return fnmatchcase(text, pattern) or ("[" in pattern and fnmatchcase(text, pattern.replace("[", "[[]")))


@dataclass(frozen=True)
class MemberRule:
    """Facts for the selected members. For each fact, the first rule that gives it wins."""

    select: Selector
    kind: str | None = None
    """A member kind, or `ignore`."""
    strength_class: str | None = None
    species: str | None = None
    service_class: int | None = None
    grain: tuple[float, float, float] | None = None
    compressive_stress: float | None = None
    elastic_modulus: float | None = None


@dataclass(frozen=True)
class ScrewRule:
    """Facts for the selected fasteners. For each fact, the first rule that gives it wins."""

    select: Selector
    product: str | None = None
    """A name such as `SPAX 8x200 countersunk partial 4CUT`; it also makes the fastener a screw."""
    assessment: str | None = None
    diameter: float | None = None
    length: float | None = None
    head: str | None = None
    head_diameter: float | None = None
    thread: str | None = None
    thread_length: float | None = None
    steel: str | None = None
    point: str | None = None
    predrilled: bool | None = None
    use: str | None = None
    """A connection kind."""
    ignore: bool = False


@dataclass(frozen=True)
class Choices:
    """What `design` may choose from. Empty: anything."""

    makers: tuple[str, ...] = ()
    diameters: tuple[float, ...] = ()
    predrilling: bool = False


@dataclass(frozen=True, eq=False)
class Project:
    service_class: int = 2
    annex: Annex = field(default_factory=Annex)
    tight_steel_holes: bool = False
    strength_class: str | None = None
    species: str | None = None
    predrilled: bool = False
    touch_tolerance: float = 1.0
    """Parts this near touch, in mm."""
    joint_tolerance: float = 1.0
    """Members this near form a joint, in mm."""
    friction: float = 0.0
    """Coefficient for inclined screws in tension."""
    members: tuple[MemberRule, ...] = ()
    screws: tuple[ScrewRule, ...] = ()
    design: Choices = field(default_factory=Choices)
    catalogue_files: tuple[Path, ...] = ()
