"""One screw with every value that design needs."""

from dataclasses import dataclass

from bimscrew.catalogue.rules import Rules


@dataclass(frozen=True, eq=False)
class Product:
    """A screw of one assessment. Compared by identity, so that results can be cached by product."""

    rules: Rules
    name: str
    """As one would order it, such as `SPAX 8 x 160 countersunk, partial thread, 4CUT`."""
    d: float
    length: float
    head: str
    head_diameter: float
    thread: str
    """`partial` or `full`."""
    thread_length: float
    """From the point; the whole length for a full thread."""
    steel: str
    point: str
    core: float
    shank: float | None
    """None where the assessment gives none and its own heads are taken to be wide enough."""
    M_y_Rk: float
    f_tens_k: float
    f_ax_k: float
    f_head_k: float
    """In timber at the reference density; 0 where the head has no assessed pull-through."""
    f_y_k: float | None = None
    free_length_core: float | None = None
    """The core that reproduces the assessment's buckling table for a free length."""
    free_length_max: float = 0.0
    head_thread_length: float = 0.0
    """A second thread under the head."""
    in_stock: bool = False
    assumed: tuple[str, ...] = ()
    """A sentence for each value that was left open and taken as the weakest that fits."""


@dataclass(frozen=True)
class Statement:
    """What a model or a project rule says about a screw; None where it says nothing."""

    text: str = ""
    """Names and descriptions, the most specific first, one a line."""
    assessment: str | None = None
    d: float | None = None
    length: float | None = None
    head: str | None = None
    head_diameter: float | None = None
    thread: str | None = None
    thread_length: float | None = None
    steel: str | None = None
    point: str | None = None
