"""Checks, and the lines of working behind them."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Status = Literal["fail", "incomplete", "unloaded", "pass"]
STATUSES: tuple[Status, ...] = ("fail", "incomplete", "unloaded", "pass")
"""Worst first."""
UPPER_LIMITS = frozenset(
    ("protrusion", "service_class", "widest_spacing", "pair_gap", "insulation_thickness", "hole_depth", "hole_length")
)
"""The checks whose `required` is the most that is allowed."""


# A large model makes steps and checks by the hundred thousand, so these are named tuples: frozen and cheap.
class Step(NamedTuple):
    """One line of working: `symbol = formula = value unit`, with the value of each name in the formula."""

    symbol: str
    formula: str
    inputs: Mapping[str, float]
    value: float
    unit: str
    clause: str
    note: str = ""


class Check(NamedTuple):
    """One rule applied to one connection, at its governing place and load case."""

    name: str
    member: str | None
    status: Status
    """`unloaded`: holds for some directions of load only; `message` says which."""
    actual: float | None
    required: float | None
    """A least distance, count or angle; for a check of forces, the design resistance."""
    unit: str
    clause: str
    utilisation: float | None = None
    """For checks of forces and stresses only."""
    message: str = ""
    """The rule set or governing mode; if the check does not hold, what is wrong."""
    remedy: str = ""
    case: str = ""
    steps: tuple[Step, ...] = ()
    unreinforced: float | None = None
    """For reinforcement: the utilisation of the same place without the screws."""
