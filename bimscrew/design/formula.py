"""Formulas written once, as the text that both the calculation and the calculation sheet use."""

import math
from typing import Any

from bimscrew.working import Check, Status, Step

ROUNDING_MM = 0.1
NO_RESISTANCE = 99.0
"""The utilisation reported where a force meets no resistance."""

_FUNCTIONS: dict[str, Any] = {
    "__builtins__": {},
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "max": max,
    "min": min,
    "pi": math.pi,
    "sqrt": math.sqrt,
}


class Formula:
    """Arithmetic with `^` for powers and angles in degrees. The text is always a literal of this package.

    >>> Formula("A", "pi * d^2 / 4", "mm2")("geometry", d=2).value
    3.141592653589793
    """

    def __init__(self, symbol: str, text: str, unit: str = "", note: str = "") -> None:
        self.symbol, self.text, self.unit, self.note = symbol, text, unit, note
        self._code = compile(text.replace("^", "**"), symbol, "eval")
        self._names = tuple(name for name in self._code.co_names if name not in _FUNCTIONS)

    def __call__(self, clause: str, note: str = "", /, **inputs: float) -> Step:
        """Evaluate. Inputs that the text does not name are left out of the step."""
        if len(inputs) != len(self._names):
            inputs = {name: inputs[name] for name in self._names}
        value = eval(self._code, _FUNCTIONS, inputs)
        return Step(self.symbol, self.text, inputs, value, self.unit, clause, note or self.note)


def given(symbol: str, value: float, unit: str, clause: str, note: str = "") -> Step:
    """A value that is looked up or measured."""
    return Step(symbol, "", {}, value, unit, clause, note)


def at_least(
    name: str, member: str | None, actual: float, required: float, unit: str, clause: str, message: str, remedy: str
) -> Check:
    """A least distance, count or angle. Written so that NaN fails."""
    if actual >= required - (ROUNDING_MM if unit else 0.0):
        return Check(name, member, "pass", actual, required, unit, clause, None, message)
    return Check(name, member, "fail", actual, required, unit, clause, None, message, remedy)


def at_most(
    name: str, member: str | None, actual: float, allowed: float, unit: str, clause: str, message: str, remedy: str
) -> Check:
    """A greatest size, for the checks named in `UPPER_LIMITS`. Written so that NaN fails."""
    if actual <= allowed + (ROUNDING_MM if unit else 0.0):
        return Check(name, member, "pass", actual, allowed, unit, clause, None, message)
    return Check(name, member, "fail", actual, allowed, unit, clause, None, message, remedy)


def resists(
    name: str,
    member: str | None,
    effect: float,
    resistance: float,
    unit: str,
    clause: str,
    *,
    message: str = "",
    remedy: str = "",
    case: str = "",
    steps: tuple[Step, ...] = (),
) -> Check:
    """A design effect against its design resistance."""
    utilisation = ratio(effect, resistance)
    status: Status = "pass" if utilisation <= 1 else "fail"
    remedy = remedy if status == "fail" else ""
    return Check(name, member, status, effect, resistance, unit, clause, utilisation, message, remedy, case, steps)


def ratio(effect: float, resistance: float) -> float:
    if effect <= 0:
        return 0.0
    return effect / resistance if effect < resistance * NO_RESISTANCE else NO_RESISTANCE


def verdict(name: str, member: str | None, status: Status, clause: str, message: str, remedy: str = "") -> Check:
    """A rule with no figure."""
    return Check(name, member, status, None, None, "", clause, None, message, remedy)
