"""Beams that lie along x with their end at x = 0, under loads that act downwards."""

from dataclasses import dataclass

from bimscrew.geometry.meshes import Mesh
from bimscrew.inputs.calc import parts, shapes
from bimscrew.inputs.calc.parts import ANGLES, LENGTHS, RUN_ON, SIZES, Calc, Kind, Path, Scene, X, Y, Z
from bimscrew.inputs.calc.shapes import Span, block, direction
from bimscrew.inputs.section import Section
from bimscrew.model import Member
from bimscrew.triples import Vector

_PLATE = 20.0
_DOWN: Vector = (0.0, 0.0, -1.0)


@dataclass(frozen=True)
class _Beam:
    calc: Calc
    role: str
    table: Section
    width: float
    depth: float

    @classmethod
    def read(cls, calc: Calc, role: str = "beam") -> "_Beam":
        table = calc.top.table(role, (*parts.WOOD_KEYS, "width", "depth"))
        return cls(calc, role, table, table.need_number("width", SIZES), table.need_number("depth", SIZES))

    @property
    def across(self) -> Span:
        return -self.width / 2, self.width / 2

    @property
    def run_on(self) -> float:
        return max(RUN_ON, 4 * self.depth, 4 * self.width)

    def member(self, mesh: Mesh, grain: Vector = X) -> Member:
        return parts.wood(self.calc, self.table, self.role, mesh, grain)

    def rows(self, pattern: Section) -> list[float]:
        rows = parts.spread(pattern, "rows", "a2")
        parts.must_hold(self.table, "width", self.width, rows)
        return rows


def _bearing(calc: Calc) -> Scene:
    beam = _Beam.read(calc)
    bearing = calc.top.table("bearing", ("length", "width", "overhang"))
    pattern = calc.top.table("pattern", ("rows", "per_row", "a1", "a2", "both_sides"))
    screw = parts.screw_type(calc, "compression_reinforcement")
    length, width = bearing.need_number("length", SIZES), bearing.number_or("width", (1, beam.width), beam.width)
    start = bearing.number_or("overhang", (0, SIZES[1]), beam.run_on)
    along, across = (start, start + length), (-width / 2, width / 2)
    timber = beam.member(block((0.0, along[1] + beam.run_on), beam.across, (0.0, beam.depth)))
    plate = parts.other("plate", "steel", block(along, across, (-_PLATE, 0.0)))

    both = pattern.flag("both_sides")
    # The screws from above stand midway between those from below.
    offset = pattern.need_number("a1", SIZES) / 4 if both else 0.0
    points = [(start + length / 2 + x, y) for x, y in parts.grid(pattern)]
    beam.rows(pattern)
    parts.must_hold(bearing, "length", length - 2 * offset, [x for x, _ in points])
    parts.must_hold(bearing, "width", width, [y for _, y in points])
    screws = parts.driven(screw, [(x - offset, y, 0.0) for x, y in points], Z)
    if not both:
        return Scene([timber, plate], screws, [Path(timber, plate)])
    upper = parts.other("upper plate", "steel", block(along, across, (beam.depth, beam.depth + _PLATE)))
    screws += parts.driven(screw, [(x + offset, y, beam.depth) for x, y in points], _DOWN, "upper screws")
    return Scene([timber, plate, upper], screws, [Path(timber, plate), Path(upper, timber)])


def _notch(calc: Calc) -> Scene:
    beam = _Beam.read(calc)
    notch = calc.top.table("notch", ("depth", "length", "bearing"))
    pattern = calc.top.table("pattern", ("rows", "a2", "distance", "from"))
    screw = parts.screw_type(calc, "notch_reinforcement")
    cut, length = notch.need_number("depth", (1, beam.depth - 1)), notch.need_number("length", SIZES)
    bearing = notch.need_number("bearing", (1, length))
    timber = beam.member(shapes.notched(length + beam.run_on, beam.width, beam.depth, (length, cut)))
    plate = parts.other("plate", "steel", block((0.0, bearing), beam.across, (cut - min(_PLATE, cut), cut)))
    from_above = pattern.choice("from", ("below", "above")) == "above"
    parts.must_reach(calc, screw, beam.depth - cut if from_above else cut, "the level of the notch")
    x = length + pattern.need_number("distance", (1, beam.depth))
    heads = [(x, y, beam.depth if from_above else 0.0) for y in beam.rows(pattern)]
    return Scene([timber, plate], parts.driven(screw, heads, _DOWN if from_above else Z), [Path(timber, plate)])


def _hole(calc: Calc) -> Scene:
    """A crack runs from the lower corner near the support and from the upper one beyond; each screw starts there."""
    beam = _Beam.read(calc)
    hole = calc.top.table("hole", ("diameter", "length", "depth", "above", "end"))
    pattern = calc.top.table("pattern", ("rows", "a2", "distance"))
    screw = parts.screw_type(calc, "hole_reinforcement")
    diameter = hole.number("diameter", (1, beam.depth - 2))
    if diameter is not None and ("length" in hole or "depth" in hole):
        hole.refuse("diameter", "give either a diameter, or a length and a depth")
    length = diameter or hole.need_number("length", SIZES)
    depth = diameter or hole.need_number("depth", (1, beam.depth - 2))
    above = hole.number_or("above", (1, beam.depth - depth - 1), (beam.depth - depth) / 2)
    start = hole.need_number("end", LENGTHS)
    centre = (start + length / 2, beam.depth - above - depth / 2)
    outline = shapes.circle(centre, diameter) if diameter else shapes.rectangle(centre, length, depth)
    timber = beam.member(shapes.holed(2 * (start + length) + beam.run_on, beam.width, beam.depth, outline))
    distance, rows = pattern.need_number("distance", (1, min(start - 1, beam.depth))), beam.rows(pattern)
    parts.must_reach(calc, screw, max(above, beam.depth - depth - above), "the level of the hole")
    screws = parts.driven(screw, [(start - distance, y, 0.0) for y in rows], Z)
    screws += parts.driven(screw, [(start + length + distance, y, beam.depth) for y in rows], _DOWN)
    return Scene([timber], screws, [Path(timber, None)])


def _shear(calc: Calc) -> Scene:
    """The screws go in from above at 45 degrees, away from the support, so that the shear pulls them."""
    beam = _Beam.read(calc)
    pattern = calc.top.table("pattern", ("rows", "per_row", "a1", "a2", "end"))
    screw = parts.screw_type(calc, "shear_reinforcement")
    beam.rows(pattern)
    points = parts.grid(pattern)
    shift = pattern.need_number("end", LENGTHS) - points[0][0]
    heads = [(x + shift, y, beam.depth) for x, y in points]
    length = 2 * (heads[-1][0] + screw.length) + beam.run_on
    timber = beam.member(block((0.0, length), beam.across, (0.0, beam.depth)))
    cos, sin = direction(45)
    return Scene([timber], parts.driven(screw, heads, (cos, 0.0, -sin)), [Path(timber, None)])


def _joist(calc: Calc) -> Scene:
    """The joist butts against the header, tops flush. Each pair crosses in the joint, one screw from each top."""
    joist, header = _Beam.read(calc, "joist"), _Beam.read(calc, "header")
    pattern = calc.top.table("pattern", ("pairs", "a2", "pair_gap", "angle", "crossing"))
    screw = parts.screw_type(calc, "joint")
    cos, sin = direction(pattern.number_or("angle", (ANGLES[0], 75), 45))
    deepest = min(joist.depth, header.depth)
    crossing = pattern.number_or("crossing", (1, deepest - 1), screw.length / 2 * sin)
    if crossing >= deepest:
        pattern.refuse("crossing", "the middle of the screws would lie below the joint; take shorter screws")
    parts.must_reach(calc, screw, crossing / sin, "the joint")
    gap, pairs = pattern.need_number("pair_gap", SIZES), parts.spread(pattern, "pairs", "a2")
    parts.must_hold(joist.table, "width", joist.width - gap, pairs)
    back = crossing * cos / sin
    if back >= header.width:
        header.table.refuse("width", f"the heads stand {back:.0f} mm from the joint and miss the header's top")
    screws = parts.driven(screw, [(-back, y - gap / 2, 0.0) for y in pairs], (cos, 0.0, -sin))
    screws += parts.driven(screw, [(back, y + gap / 2, 0.0) for y in pairs], (-cos, 0.0, -sin))
    member = joist.member(block((0.0, joist.run_on), joist.across, (-joist.depth, 0.0)))
    support = header.member(block((-header.width, 0.0), (-header.run_on, header.run_on), (-header.depth, 0.0)), Y)
    return Scene([member, support], screws, [Path(member, support)])


_SHEAR_FORCE = {"V": ("Fz", -1.0)}
BEARING = Kind(("beam", "bearing", "screw", "pattern"), _bearing, {"F": ("Fz", -1.0)})
NOTCH = Kind(("beam", "notch", "screw", "pattern"), _notch, _SHEAR_FORCE)
HOLE = Kind(("beam", "hole", "screw", "pattern"), _hole, {**_SHEAR_FORCE, "M": ("My", -1.0)})
SHEAR = Kind(("beam", "screw", "pattern"), _shear, _SHEAR_FORCE)
JOIST = Kind(("joist", "header", "screw", "pattern"), _joist, {**_SHEAR_FORCE, "N": ("Fx", 1.0)})
