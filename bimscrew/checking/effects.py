"""The working from a load on the group to the force on its most loaded screw."""

import math

from bimscrew.design.formula import Formula, given
from bimscrew.design.sharing import Share
from bimscrew.model import LoadCase
from bimscrew.triples import ZERO, Vector, across, dot, norm, unit
from bimscrew.working import Step

_CLAUSE = "equilibrium"
_TEXTS = {
    "square": "F_axial / n",
    "inclined": "(V + mu * F_lift) / (n * (cos(gamma) + mu * sin(gamma)))",
    "pulled": "(V / cos(gamma) + F_lift / sin(gamma)) / n",
    "pushed": "(V / cos(gamma) - F_lift / sin(gamma)) / n",
    "lateral": "F_across / n",
}
_MEANINGS = {
    "square": "F_axial is the load's part along the screws",
    "inclined": "V is the shear along the screws' lean, gamma their angle to the joint",
    "pulled": "on a pulled screw of the crossed pairs; gamma is its angle to the joint",
    "pushed": "on a pushed screw of the crossed pairs; gamma is its angle to the joint",
    "lateral": "F_across is the load's part across the screws, less what contact or their tension takes",
}
_FORMULAS = {
    (way, turning): Formula("F_v,Ed" if way == "lateral" else "F_ax,Ed", text + " + F_M" * turning, "N", _MEANINGS[way])
    for way, text in _TEXTS.items()
    for turning in (False, True)
}


def along_screw(
    effect: float, share: Share, case: LoadCase, direction: Vector, normal: Vector, friction: float
) -> Step:
    if not effect:
        return given("F_ax,Ed", 0.0, "N", case.origin, "nothing acts along the screws")
    force, sine = share.carried, min(dot(direction, normal), 1.0)
    inputs = {
        "F_axial": max(-dot(force, direction), 0.0),
        "V": abs(dot(force, unit(across(direction, normal)))),
        "F_lift": max(-dot(force, normal), 0.0),
        "gamma": math.degrees(math.asin(sine)),
        "mu": friction,
    }
    way = "inclined" if share.action == "inclined" else "square"
    if share.action == "crossed":
        way = "pushed" if effect in share.compression and effect not in share.tension else "pulled"
    return _explained(effect, way, inputs | {"n": share.screws}, case)


def across_screw(effect: float, share: Share, case: LoadCase, direction: Vector, normal: Vector) -> Step:
    if not effect:
        return given("F_v,Ed", 0.0, "N", case.origin, "nothing acts across the screws")
    force = share.carried
    if share.action in ("inclined", "crossed"):
        force = across(across(force, normal), unit(across(direction, normal)))
    elif dot(force, direction) < 0:
        force = across(force, direction)
    return _explained(effect, "lateral", {"F_across": norm(force), "n": share.screws}, case)


def _explained(effect: float, way: str, inputs: dict[str, float], case: LoadCase) -> Step:
    """The equal share where that is the whole story; else that and the moment's part; else the figure alone."""
    step = _FORMULAS[way, False](_CLAUSE, **inputs)
    if abs(step.value - effect) <= 1e-4 * effect:
        return step
    if case.moment != ZERO:
        note = f"{step.note}; F_M is what the moment adds on the worst screw, in proportion to its lever arm"
        return _FORMULAS[way, True](_CLAUSE, note, F_M=effect - step.value, **inputs)
    return given(step.symbol, effect, "N", case.origin, "on the most loaded screw, by equilibrium of the group")
