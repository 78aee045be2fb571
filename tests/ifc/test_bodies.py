import numpy as np
import pytest

from bimscrew.ifc import kernel
from bimscrew.ifc.transforms import joined
from tests.ifc.read_back import Shapes, assert_as_the_kernel_has_it, bounds, read, volume
from tests.modelling import DOWN, FORMS, SCHEMAS, UNITS, Model, Transform, rectangle

ASKEW = {"origin": (500, -200, 30), "z": (1, 2, 3), "x": (3, 0, -1)}
ELL = ((0, 0), (200, 0), (200, 50), (60, 50), (60, 150), (0, 150))


@pytest.fixture
def s():
    return Shapes(Model())


def _turned_rectangle(s):
    position = s.add("IfcAxis2Placement2D", s.point(30, 10), s.direction(1, 2))
    return s.extruded(
        s.add("IfcRectangleProfileDef", "AREA", None, position, 80.0, 160.0), 900, (0.2, 0.1, -1), **ASKEW
    )


def _outline(s, corners=ELL):
    return s.extruded(s.add("IfcArbitraryClosedProfileDef", "AREA", None, s.polyline(*corners)), 700)


def _with_hole(s):
    hole = s.polyline(*rectangle((10, 10), (40, 40)))
    return s.extruded(s.add("IfcArbitraryProfileDefWithVoids", "AREA", None, s.polyline(*ELL), [hole]), 700)


def _indexed(s):
    points = s.add("IfcCartesianPointList2D", [(float(x), float(y)) for x, y in ELL])
    lines = [s.add("IfcLineIndex", run) for run in ((1, 2, 3), (3, 4, 5, 6, 1))]
    return s.extruded(
        s.add("IfcArbitraryClosedProfileDef", "AREA", None, s.add("IfcIndexedPolyCurve", points, lines)), 50
    )


def _composite(s):
    def run(same_sense, *corners):
        line = s.add("IfcPolyline", [s.point(*corner) for corner in corners])
        return s.add("IfcCompositeCurveSegment", "CONTINUOUS", same_sense, line)

    curve = s.add("IfcCompositeCurve", [run(True, *ELL[:4]), run(False, ELL[0], ELL[5], ELL[4], ELL[3])], False)
    return s.extruded(s.add("IfcArbitraryClosedProfileDef", "AREA", None, curve), 50)


def _polygonal(s):
    dart = ((0, 0), (200, 0), (50, 50), (0, 200))
    points = s.add("IfcCartesianPointList3D", [(float(x), float(y), z) for z in (0.0, 90.0) for x, y in dart])
    loops = [(4, 3, 2, 1), (5, 6, 7, 8), *((k, k % 4 + 1, k % 4 + 5, k + 4) for k in (1, 2, 3, 4))]
    return s.add("IfcPolygonalFaceSet", points, True, [s.add("IfcIndexedPolygonalFace", loop) for loop in loops])


def _bounded(s):
    plane = s.add("IfcPlane", s.axes((0, 0, 800), (0, 1, 2)))
    outline = s.polyline(*rectangle((0, -200), (100, 200)))
    return s.less(s.block(80, 160, 1000), s.add("IfcPolygonalBoundedHalfSpace", plane, False, s.axes(), outline))


ITEMS = {
    "rectangle": lambda s: s.block(80, 160, 1000, **ASKEW),
    "turned rectangle, swept askew and downward": _turned_rectangle,
    "concave outline": _outline,
    "clockwise outline": lambda s: _outline(s, ELL[::-1]),
    "outline with a hole": _with_hole,
    "indexed outline": _indexed,
    "composite outline": _composite,
    "polygonal faces": _polygonal,
    "mitres": lambda s: s.less(
        s.block(80, 160, 1000),
        s.half_space(False, origin=(0, 0, 900), z=(0, 1, 1)),
        s.half_space(True, origin=(0, 0, 100), z=(1, 0, 2), x=(0, 1, 0)),
    ),
    "clipped through a hole": lambda s: s.less(_with_hole(s), s.half_space(False, origin=(0, 0, 400), z=(0, 1, 2))),
    "clipped across both legs": lambda s: s.less(
        _outline(s), s.half_space(False, origin=(150, 0, 0), z=(-1, -1, 0), x=(0, 0, 1))
    ),
    "clipped along a face": lambda s: s.less(_outline(s), s.half_space(False, origin=(0, 50, 0), z=(0, 1, 0))),
    "bounded half space": _bounded,
    "flush notch": lambda s: s.less(s.block(80, 160, 1000), s.block(80, 40, 200, origin=(0, 60, 0))),
    "mapped": lambda s: s.mapped(s.source(_outline(s), **ASKEW), (5, 6, 7), (0, 1, 0), (-1, 0, 0)),
    "mirrored": lambda s: s.mapped(s.source(_outline(s)), (5, 6, 7), x=(-1, 0, 0)),
    "stretched": lambda s: s.mapped(s.source(_outline(s)), scales=(2.0, 0.5, 3.0)),
    "mapped twice": lambda s: s.mapped(s.source(s.mapped(s.source(_outline(s)), y=(0, -1, 0))), (100, 0, 0)),
    "steel section": lambda s: s.extruded(
        s.add("IfcIShapeProfileDef", "AREA", None, None, 100.0, 200.0, 6.0, 9.0), 900
    ),
}


@pytest.mark.parametrize("name", ITEMS)
def test_each_kind_of_item_agrees_with_the_full_kernel(s, name):
    element = s.element(ITEMS[name](s), material="GL24h", **ASKEW)
    building = read(s.model)
    assert not building.skipped
    meshes = [member.solid.mesh for member in building.members]
    if len(meshes) > 1:
        meshes = [joined(meshes)]
    assert_as_the_kernel_has_it(meshes[0], element)


def test_a_round_post_is_within_a_fraction_of_its_true_volume(s):
    s.element(s.rod(200, 1000))
    assert volume(read(s.model).members[0]) == pytest.approx(np.pi * 100**2 * 1000, rel=1e-3)


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unit", UNITS)
def test_a_far_mirrored_site_is_read_to_a_micrometre(schema, form, unit):
    site = Transform(turn=33, move=(2_682_000_000, 1_248_000_000, 450_000), mirror=True)
    model = Model(schema, unit, form, site)
    model.prism("Ell", ELL, 700, holes=[rectangle((10, 10), (40, 40))])
    model.screw((100, 25, 700), DOWN, "SPAX 8x160")
    building = read(model)
    (member,), (screw,) = building.members, building.screws
    assert volume(member) == pytest.approx((200 * 50 + 60 * 100 - 900) * 700, rel=1e-6)
    assert np.linalg.norm(member.solid.mesh.vertices - site.point((200, 50, 700)), axis=1).min() < 1e-3
    assert screw.head == pytest.approx(site.point((100, 25, 700)), abs=1e-3)
    assert screw.tip == pytest.approx(site.point((100, 25, 540)), abs=1e-3)


@pytest.mark.parametrize("unit", ["mm", "m", "foot"])
def test_a_flush_opening_far_from_the_origin_leaves_no_skin(unit):
    model = Model(unit=unit, transform=Transform(turn=33, axis=(1, 2, 3), move=(2_682_000_000, 1_248_000_000, 0)))
    beam = model.box("Beam", (0, 0, 0), (2000, 100, 200))
    notch = model.box("Notch", (0, 0, 0), (300, 100, 50), None, ifc_class="IfcOpeningElement")
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=beam, RelatedOpeningElement=notch)
    (member,) = read(model).members
    corners = (member.solid.mesh.vertices - member.solid.centre)[member.solid.mesh.triangles]
    surface = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1).sum() / 2
    assert volume(member) == pytest.approx(2000 * 100 * 200 - 300 * 100 * 50, rel=1e-5)
    assert surface == pytest.approx(2 * (2000 * 100 + 2000 * 200 + 100 * 200) - 2 * 300 * 50, rel=1e-4)
    assert member.needs == ()


@pytest.mark.parametrize("diameter", [9, 120])
def test_a_round_hole_is_cut(s, diameter):
    s.opening(s.element(s.block(100, 300, 1000)), s.rod(diameter, 400, origin=(-200, 0, 500), z=(1, 0, 0), x=(0, 1, 0)))
    assert 100 * 300 * 1000 - volume(read(s.model).members[0]) == pytest.approx(np.pi * diameter**2 / 4 * 100, rel=0.02)


CUTTERS = {
    "notch": lambda s: s.block(100, 40, 200, origin=(0, 130, 0)),
    "long drilling": lambda s: s.rod(9, 3000, origin=(-200, 17, 123), z=(1, 0, 0), x=(0, 1, 0)),
    "pocket inside": lambda s: s.block(20, 20, 20, origin=(0, 0, 500)),
    "end cut off": lambda s: s.block(900, 900, 900, origin=(0, 0, 950)),
}


@pytest.mark.parametrize("cutter", CUTTERS)
@pytest.mark.parametrize("as_opening", [True, False])
def test_a_cut_that_the_kernel_leaves_unmade_does_not_pass(s, monkeypatch, cutter, as_opening):
    whole = s.block(100, 300, 1000)
    if as_opening:
        s.opening(s.element(whole), CUTTERS[cutter](s))
    else:
        s.element(s.less(whole, CUTTERS[cutter](s)))
    assert not read(s.model).skipped
    real = kernel.Kernel.mesh
    monkeypatch.setattr(kernel.Kernel, "mesh", lambda self, *_: real(self, whole))
    building = read(s.model)
    assert building.members[0].solid is None
    assert "could not be made" in building.skipped[0].reason
    assert building.skipped[0].bounds == ((-50, -150, 0), (50, 150, 1000))


def _no_body(s, element):
    element.Representation = None


def _looping_placement(s, element):
    element.ObjectPlacement.PlacementRelTo = s.add("IfcLocalPlacement", element.ObjectPlacement, s.axes())


def _set_item(element, item):
    element.Representation.Representations[0].Items = [item]


def _looping_map(s, element):
    source = s.source(s.block(1, 1, 1))
    source.MappedRepresentation.Items = [s.mapped(source)]
    _set_item(element, s.mapped(source))


def _looping_boolean(s, element):
    item = s.less(s.block(100, 100, 100), s.block(1, 1, 1))
    item.FirstOperand = item
    _set_item(element, item)


FAULTS = {
    "no body": _no_body,
    "placement loops": _looping_placement,
    "mapped items loop": _looping_map,
    "boolean operations loop": _looping_boolean,
    "no length": lambda s, element: _set_item(element, s.block(100, 100, 0)),
    "no area": lambda s, element: _set_item(element, s.block(-100, 100, 50)),
    "parallel axes": lambda s, element: _set_item(element, s.block(100, 100, 50, x=(0, 0, 1))),
    "cannot be cut": lambda s, element: s.opening(element, s.block(10, 10, 0)),
    "whole body": lambda s, element: _set_item(element, s.less(s.block(9, 9, 9), s.half_space(False))),
    "out of all range": lambda s, element: _set_item(element, s.block(9, 9, 1e200)),
}


@pytest.mark.parametrize("reason", FAULTS)
def test_a_broken_member_is_skipped_and_the_rest_is_read(s, reason):
    broken = s.element(s.block(100, 100, 1000))
    s.element(s.block(100, 100, 1000))
    FAULTS[reason](s, broken)
    building = read(s.model)
    first, second = building.members
    (skipped,) = building.skipped
    assert (skipped.guid, skipped.role, first.solid) == (broken.GlobalId, "member", None)
    assert reason in skipped.reason
    assert reason in first.needs[-1]
    assert second.solid.is_box


@pytest.mark.parametrize(
    ("change", "fault"), [(lambda faces: faces[1:], "open"), (lambda faces: [f[::-1] for f in faces], "inside out")]
)
def test_a_faulty_mesh_stays_a_member_that_cannot_pass(change, fault):
    model = Model(form="tessellation")
    item = model.box("Beam", (0, 0, 0), (900, 80, 160)).Representation.Representations[0].Items[0]
    item.CoordIndex = change(item.CoordIndex)
    building = read(model)
    assert fault in building.members[0].needs[0]
    assert np.ravel(building.skipped[0].bounds) == pytest.approx([0, 0, 0, 900, 80, 160])


def test_unwelded_vertices_are_no_fault():
    model = Model(form="tessellation")
    item = model.prism("Ell", ELL, 700).Representation.Representations[0].Items[0]
    points = [item.Coordinates.CoordList[k - 1] for face in item.CoordIndex for k in face]
    item.Coordinates.CoordList = points
    item.CoordIndex = np.arange(1, len(points) + 1).reshape(-1, 3).tolist()
    building = read(model)
    assert (len(building.members), building.skipped) == (1, ())


def test_the_studs_of_one_element_are_a_member_each_even_where_they_touch(s):
    stud = s.source(s.block(45, 145, 2400))
    guid = s.element(*(s.mapped(stud, (x, 0, 0)) for x in (0, 45, 600))).GlobalId
    members = read(s.model).members
    assert [member.guid for member in members] == [guid, f"{guid}#2", f"{guid}#3"]
    assert [bounds(member)[0] for member in members] == [-22.5, 22.5, 577.5]


def test_the_boards_of_glulam_stay_one_member(s):
    s.element(*(s.block(120, 40, 3000, origin=(0, 40 * k, 0)) for k in range(5)), material="GL24h")
    (member,) = read(s.model).members
    assert member.solid.size == pytest.approx((3000, 200, 120))


def test_an_assembly_whose_parts_have_bodies_is_no_fault_and_lends_its_material_and_storey():
    model = Model()
    whole = model.box("Truss", (0, 0, 0), (1, 1, 1), "C30")
    whole.Representation = None
    s = Shapes(model)
    part = s.element(s.block(50, 100, 900), material=None)
    model.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=[part])
    building = read(model)
    assert [(m.guid, m.grade.name, m.storey) for m in building.members] == [
        (part.Decomposes[0].RelatingObject.GlobalId, "C30", "Ground floor")
    ]
    assert not building.skipped


def test_a_stretched_mapped_item_keeps_its_section_when_an_opening_cuts_it():
    model = Model()
    beam = model.box("Beam", (0, 0, 0), (2000, 100, 200))
    origin = model.add("IfcCartesianPoint", (0.0, 0.0, 0.0))
    source = model.add(
        "IfcRepresentationMap", model.add("IfcAxis2Placement3D", origin), *beam.Representation.Representations
    )
    stretch = model.add("IfcCartesianTransformationOperator3DnonUniform", None, None, origin, 1.0, None, 1.0, 0.5)
    item = model.add("IfcMappedItem", source, stretch)
    beam.Representation.Representations = [
        model.add("IfcShapeRepresentation", model.body, "Body", "MappedRepresentation", [item])
    ]
    notch = model.box("Notch", (-10, -10, -10), (300, 110, 50), None, ifc_class="IfcOpeningElement")
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=beam, RelatedOpeningElement=notch)
    (member,) = read(model).members
    assert member.solid.size == pytest.approx((1000, 200, 100))
    assert volume(member) == pytest.approx(1000 * 100 * 200 - 300 * 100 * 50)
