"""A batten fixed through insulation. x runs up the slope and z out of the roof."""

from dataclasses import replace

from bimscrew.inputs import rules
from bimscrew.inputs.calc import parts
from bimscrew.inputs.calc.parts import ANGLES, RUN_ON, SIZES, Calc, Kind, Path, Scene, X
from bimscrew.inputs.calc.shapes import block, direction
from bimscrew.model import Screw, ScrewType

_SCREWS = 6
"""Loads are per metre, so any stretch of the batten stands for the whole."""


def _insulation(calc: Calc) -> Scene:
    batten = calc.top.table("batten", (*parts.WOOD_KEYS, "width", "depth"))
    rafter = calc.top.table("rafter", (*parts.WOOD_KEYS, "width", "depth"))
    layer = calc.top.table("insulation", ("thickness", "compressive_stress", "elastic_modulus"))
    pattern = calc.top.table("pattern", ("a1", "angle", "pushed_angle", "pushed_offset", "square"))
    screw = parts.screw_type(calc, "insulation")
    thickness, spacing = layer.need_number("thickness", SIZES), pattern.need_number("a1", SIZES)
    top = thickness + batten.need_number("depth", SIZES)
    heads = [index * spacing for index in range(_SCREWS)]
    screws = _inclined(calc, screw, heads, top, pattern.need_number("angle", ANGLES))
    if "pushed_angle" in pattern or "pushed_offset" in pattern:
        offset = pattern.need_number("pushed_offset", (1, spacing - 1))
        angle = 180 - pattern.need_number("pushed_angle", ANGLES)
        screws += _inclined(calc, screw, [x - offset for x in heads], top, angle)
    if pattern.flag("square"):
        screws += _inclined(calc, screw, [x - spacing / 2 for x in heads], top, 90)

    along = (-spacing - screw.length - RUN_ON, _SCREWS * spacing + screw.length + RUN_ON)
    half_batten, half_rafter = batten.need_number("width", SIZES) / 2, rafter.need_number("width", SIZES) / 2
    half_layer = max(half_batten, half_rafter) + thickness
    # The batten ends just clear of the outer screws, since a longer end would be checked as a cantilever.
    clear, places = 5 * screw.d + 2 * (top - thickness), [each.head[0] for each in screws]
    stretch = (min(places) - clear, max(places) + clear)
    member = parts.wood(calc, batten, "batten", block(stretch, (-half_batten, half_batten), (thickness, top)), X)
    below = (-rafter.need_number("depth", SIZES), 0.0)
    support = parts.wood(calc, rafter, "rafter", block(along, (-half_rafter, half_rafter), below), X)
    insulation = replace(
        parts.other("insulation", "insulation", block(along, (-half_layer, half_layer), (0.0, thickness))),
        compressive_stress=layer.need_number("compressive_stress", rules.COMPRESSIVE_STRESSES),
        elastic_modulus=layer.number("elastic_modulus", rules.ELASTIC_MODULI),
    )
    return Scene([member, insulation, support], screws, [Path(member, support, _SCREWS * spacing / 1000)])


def _inclined(calc: Calc, screw: ScrewType, heads: list[float], top: float, angle: float) -> list[Screw]:
    cos, sin = direction(angle)
    parts.must_reach(calc, screw, top / sin, "the rafter")
    return parts.driven(screw, [(x, 0.0, top) for x in heads], (cos, 0.0, -sin))


INSULATION = Kind(
    ("batten", "insulation", "rafter", "screw", "pattern"), _insulation, {"along": ("Fx", -1.0), "onto": ("Fz", -1.0)}
)
