"""Members screwed face to face. The joint lies in z = 0, x runs along the support, and the heads are above."""

from collections.abc import Sequence
from dataclasses import replace

from bimscrew.inputs import rules
from bimscrew.inputs.calc import parts
from bimscrew.inputs.calc.parts import ANGLES, LENGTHS, RUN_ON, SIZES, Calc, Kind, Path, Scene, X, Y, Z
from bimscrew.inputs.calc.shapes import Point, Span, block, direction
from bimscrew.inputs.load_columns import COMPONENTS
from bimscrew.inputs.section import Section
from bimscrew.model import Member, Screw, ScrewType
from bimscrew.text import fold

_SECTION_KEYS = (*parts.WOOD_KEYS, "width", "thickness", "layers")
_MEMBER_KEYS = (*_SECTION_KEYS, "end", "edge", "angle")
_SUPPORT_KEYS = (*_SECTION_KEYS, "end", "edge", "screwed_in")
_PATTERN_KEYS = ("rows", "per_row", "a1", "a2", "stagger", "shift", "angle", "crossed", "pair_gap")


def _joint(calc: Calc) -> Scene:
    head_side, point_side = calc.top.table("member", _MEMBER_KEYS), calc.top.table("support", _SUPPORT_KEYS)
    pattern = calc.top.table("pattern", _PATTERN_KEYS)
    screw = parts.screw_type(calc, "joint")
    thickness, depth = _thickness(head_side), _thickness(point_side)
    screws = _screws(screw, pattern, _points(pattern), thickness)
    points = [_at_joint(each) for each in screws]
    member = _member(calc, head_side, "member", points, (0.0, thickness))
    support = _support(calc, point_side, points, depth)
    sine = direction(pattern.number_or("angle", ANGLES, 90))[1]
    warnings = tuple(
        f"{each.name} has no `end`, so it is taken to run on past the joint."
        for each, part in ((member, head_side), (support, point_side))
        if "end" not in part
    )
    if not calc.top.flag("double_shear"):
        parts.must_reach(calc, screw, thickness / sine, "the support")
        return Scene([member, support], screws, [Path(member, support)], warnings=warnings)
    parts.must_reach(calc, screw, (thickness + depth) / sine, "the third member")
    third = _member(calc, head_side, "third", points, (-depth - thickness, -depth))
    third = replace(third, name=f"{member.name}, point side")
    paths = [Path(member, support, 0.5), Path(third, support, 0.5)]
    return Scene([member, support, third], screws, paths, warnings=warnings, barred=("Fz", "Mx", "My"))


def _tension(calc: Calc) -> Scene:
    """A joint that pulls across the support's grain, towards +y, with screws driven from that edge beside it."""
    scene = _joint(calc)
    table = calc.top.table("reinforcement", (*rules.PRODUCT_KEYS, "distance", "rows", "a2"))
    screw = parts.screw_type(calc, "tension_reinforcement", table)
    body = scene.members[1].solid
    assert body is not None
    (_, _, bottom), (_, edge, _) = body.mesh.vertices.min(axis=0).tolist(), body.mesh.vertices.max(axis=0).tolist()
    rows = parts.spread(table, "rows", "a2")
    parts.must_hold(table, "a2", -bottom, rows)
    distance = table.need_number("distance", SIZES)
    xs = [_at_joint(each)[0] for each in scene.screws]
    end = calc.top.table("support", _SUPPORT_KEYS).number("end", SIZES)
    if distance >= (end or RUN_ON):
        table.refuse("distance", "the screws would stand beyond the support's end")
    heads = [(x, edge, bottom / 2 + z) for x in (min(xs) - distance, max(xs) + distance) for z in rows]
    return replace(scene, screws=[*scene.screws, *parts.driven(screw, heads, (0.0, -1.0, 0.0), "reinforcement")])


def _jointed_beam(calc: Calc) -> Scene:
    """A flange screwed to a web along the whole span. Inclined screws point towards midspan, so slip pulls them."""
    span = calc.top.need_number("span", (500, LENGTHS[1]))
    upper, lower = calc.top.table("flange", _SECTION_KEYS), calc.top.table("web", _SECTION_KEYS)
    pattern = calc.top.table("pattern", ("rows", "a1", "a2", "end", "angle", "pair_gap"))
    screw = parts.screw_type(calc, "joint")
    spacing, end = pattern.need_number("a1", SIZES), pattern.need_number("end", (1, span / 2))
    rows = parts.spread(pattern, "rows", "a2")
    count = int((span - 2 * end) / spacing + 1e-9) + 1
    if count * len(rows) > parts.MOST_SCREWS:
        pattern.refuse("a1", f"that makes more than the limit of {parts.MOST_SCREWS:,} screws")
    thickness = _thickness(upper)
    cos, sin = direction(pattern.number_or("angle", ANGLES, 90))
    parts.must_reach(calc, screw, thickness / sin, "the web")
    flange, web = (
        _wood(calc, part, role, (0.0, span), _across(part, rows, part.need_number("width", SIZES)), up)
        for part, role, up in ((upper, "flange", (0.0, thickness)), (lower, "web", (-_thickness(lower), 0.0)))
    )
    # The two halves cross at midspan, so they must stand apart.
    aside = pattern.need_number("pair_gap", SIZES) / 2 if cos else 0.0
    screws = []
    for index in range(count):
        x = end + index * spacing
        inwards = 1 if x < span / 2 else -1
        heads = [(x - inwards * thickness * cos / sin, y + inwards * aside, thickness) for y in rows]
        screws += parts.driven(screw, heads, (inwards * cos, 0.0, -sin))
    return Scene([flange, web], screws, [Path(flange, web)], span=span)


def _points(pattern: Section) -> list[Point]:
    """`stagger` moves every other screw of a row across; `shift` moves every other row along."""
    stagger, shift = (pattern.number_or(key, (0, SIZES[1]), 0.0) for key in ("stagger", "shift"))
    per_row = pattern.whole_number("per_row", parts.COUNTS) or 1
    return [
        (x + shift * (index // per_row % 2), y + stagger * (index % per_row % 2))
        for index, (x, y) in enumerate(parts.grid(pattern))
    ]


def _screws(screw: ScrewType, pattern: Section, points: Sequence[Point], thickness: float) -> list[Screw]:
    """Inclined screws lean so that a positive Fx pulls them."""
    cos, sin = direction(pattern.number_or("angle", ANGLES, 90))
    lean = thickness * cos / sin
    if not pattern.flag("crossed"):
        if "pair_gap" in pattern:
            pattern.refuse("pair_gap", "this is only for crossed = true")
        return parts.driven(screw, [(x + lean, y, thickness) for x, y in points], (-cos, 0.0, -sin))
    if not cos:
        pattern.refuse("angle", "crossed screws must be inclined; write for example angle = 45")
    gap = pattern.need_number("pair_gap", SIZES)
    return [
        each
        for side in (1, -1)
        for each in parts.driven(
            screw, [(x + side * lean, y + side * gap / 2, thickness) for x, y in points], (-side * cos, 0.0, -sin)
        )
    ]


def _at_joint(screw: Screw) -> Point:
    (x, y, z), (tip_x, _, tip_z) = screw.head, screw.tip
    return x + (tip_x - x) * z / (z - tip_z), y


def _is_edge(part: Section) -> bool:
    if "screwed_in" in part and "layers" not in part:
        part.refuse("screwed_in", "this is only for CLT; give its layers")
    return part.choice("screwed_in", ("face", "edge", "end")) in ("edge", "end")


def _size(part: Section, key: str, is_layered: bool) -> float:
    if not is_layered:
        return part.need_number(key, SIZES)
    total = sum(part.numbers("layers", SIZES))
    if total < SIZES[0] or abs(part.number_or(key, SIZES, total) - total) > 0.01:
        part.refuse(key, f"the layers add up to {total:g} mm")
    return total


def _thickness(part: Section) -> float:
    return _size(part, "thickness", not _is_edge(part) and "layers" in part)


def _member(calc: Calc, part: Section, role: str, points: Sequence[Point], up: Span) -> Member:
    """It ends towards -x, or as turned by its angle, so that a positive force along it pulls the joint apart."""
    turn = part.number_or("angle", (0, 180), 0.0)
    cos, sin = direction(turn)
    along = [x * cos + y * sin for x, y in points]
    across = _across(part, [y * cos - x * sin for x, y in points], part.need_number("width", SIZES))
    length = (min(along) - part.number_or("end", SIZES, _run_on(across, up)), max(along) + _run_on(across, up))
    return _wood(calc, part, role, length, across, up, turn)


def _support(calc: Calc, part: Section, points: Sequence[Point], depth: float) -> Member:
    along, up = [x for x, _ in points], (-depth, 0.0)
    across = _across(part, [y for _, y in points], _size(part, "width", _is_edge(part)))
    length = (min(along) - _run_on(across, up), max(along) + part.number_or("end", SIZES, _run_on(across, up)))
    if not _is_edge(part):
        return _wood(calc, part, "support", length, across, up)
    grain = Z if part.choice("screwed_in", ("edge", "end")) == "end" else X
    return parts.cross_laminated(parts.wood(calc, part, "support", block(length, across, up), grain), part, Y)


def _run_on(across: Span, up: Span) -> float:
    return max(RUN_ON, 2 * (across[1] - across[0]), 4 * (up[1] - up[0]))


def _across(part: Section, positions: Sequence[float], width: float) -> Span:
    low, spread = min(positions), max(positions) - min(positions)
    parts.must_hold(part, "width", width, positions)
    edge = part.number_or("edge", SIZES, (width - spread) / 2)
    if edge + spread >= width:
        part.refuse("edge", f"the screws spread over {spread:.0f} mm and would stand beyond the other edge")
    return low - edge, low - edge + width


def _wood(calc: Calc, part: Section, role: str, along: Span, across: Span, up: Span, turn: float = 0.0) -> Member:
    """Timber, a panel, CLT screwed in its face, or a steel plate."""
    mesh = block(along, across, up, turn)
    if fold(part.text("strength_class") or "") == "steel":
        for key in ("layers", "species"):
            if key in part:
                part.refuse(key, "this is not for steel")
        return parts.other(role, "steel", mesh, part.text("name"))
    member = parts.wood(calc, part, role, mesh, (*direction(turn), 0.0))
    return parts.cross_laminated(member, part, Z) if "layers" in part else member


_FORCES = {name: (name, 1.0) for name in COMPONENTS}
JOINT = Kind(("member", "support", "screw", "pattern", "double_shear"), _joint, _FORCES)
TENSION = Kind(("member", "support", "screw", "pattern", "reinforcement"), _tension, _FORCES)
JOINTED_BEAM = Kind(("span", "flange", "web", "screw", "pattern"), _jointed_beam, {"V": ("Fz", -1.0)})
