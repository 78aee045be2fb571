"""The contents of a catalogue file: an assessment's rules and the screws that it covers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import pairwise
from typing import Literal

from bimscrew.catalogue.names import fold
from bimscrew.catalogue.rules import DistanceSet, Formulas, Insulation, Limits, Reinforcement, Rules

Heads = Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class Size:
    """One diameter of a series, with its declared values."""

    d: float
    core: float
    M_y_Rk: float
    f_tens_k: float
    f_ax_k: float
    f_head_k: float | None = None
    """For all its heads; None: from the assessment's table."""
    shank: float | None = None
    length: tuple[float, float] | None = None
    """Least and greatest length with a partial thread; None where there is no partial thread."""
    thread_length: tuple[float, float] | None = None
    standard_thread: tuple[tuple[float, float], ...] = ()
    """(from this length, thread length), rising."""
    heads: Heads = field(default_factory=dict)
    """The diameters of each kind of head."""
    full_length: tuple[float, float] | None = None
    full_heads: Heads = field(default_factory=dict)
    """Heads that a full thread adds or has in other diameters."""
    free_length_core: float | None = None
    free_length_max: float = 0.0

    def lengths(self, thread: str) -> tuple[float, float] | None:
        return self.full_length if thread == "full" else self.length

    def heads_with(self, thread: str) -> Heads:
        return self.heads if thread == "partial" else {**self.heads, **self.full_heads}


@dataclass(frozen=True)
class Stock:
    """Screws that can be ordered and that differ only in length."""

    d: float
    head: str
    head_diameter: float
    thread: Literal["partial", "full"]
    lengths: tuple[float | tuple[float, float], ...]
    """Each a length, or (length, thread length)."""
    point: str = "plain"

    @cached_property
    def thread_lengths(self) -> Mapping[float, float]:
        return dict(entry if isinstance(entry, tuple) else (entry, entry) for entry in self.lengths)


@dataclass(frozen=True)
class Series:
    """Screws sold under one name."""

    name: str
    sizes: tuple[Size, ...]
    names: tuple[str, ...] = ()
    """Other names. A text names the series if it holds every word of one of them, or of `name`."""
    clause: str = ""
    steels: tuple[Literal["carbon", "stainless"], ...] = ("carbon",)
    points: tuple[str, ...] = ("plain",)
    """The one with the strictest distances first."""
    f_y_k: float | None = None
    second_thread: str | None = None
    """The head whose `f_head_k` serves a screw with a second thread under the head; None where there is none."""
    stock: tuple[Stock, ...] = ()

    @cached_property
    def word_sets(self) -> tuple[frozenset[str], ...]:
        return tuple(filter(None, (frozenset(fold(name).split()) for name in (self.name, *self.names))))


@dataclass(frozen=True, eq=False)
class Assessment:
    id: str
    maker: str
    series: tuple[Series, ...]
    formulas: Formulas
    limits: Limits
    distances: tuple[DistanceSet, ...]
    eurocode_defaults: bool = True
    not_names: tuple[str, ...] = ()
    """Phrases that mark a product of the same maker which the assessment does not cover."""
    f_head_k: Mapping[str, tuple[tuple[float, float], ...]] = field(default_factory=dict)
    """By head: (head diameter, parameter), interpolated."""
    bearing: Reinforcement | None = None
    notch: Reinforcement | None = None
    hole: Reinforcement | None = None
    tension: Reinforcement | None = None
    shear: Reinforcement | None = None
    insulation: Insulation | None = None

    @cached_property
    def rules(self) -> Rules:
        return Rules(**{part.name: getattr(self, part.name) for part in fields(Rules)})

    @cached_property
    def own_words(self) -> frozenset[str]:
        """The folded words of the maker's name and of its products' names."""
        maker = fold(f"{self.maker} {self.maker.replace('ü', 'ue')}").split()
        return frozenset(maker).union(*(name for series in self.series for name in series.word_sets))

    def head_parameter(self, size: Size, head: str, head_diameter: float) -> float:
        """f_head,k in N/mm2; 0 where the head has none."""
        if size.f_head_k is not None:
            return size.f_head_k
        d_h = min(head_diameter, self.formulas.head_diameter_max)
        for (d_0, f_0), (d_1, f_1) in pairwise(self.f_head_k.get(head, ())):
            if d_0 <= d_h <= d_1:
                return round(f_0 + (f_1 - f_0) * (d_h - d_0) / (d_1 - d_0), 9)
        return 0.0
