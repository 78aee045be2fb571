import pytest

from tests.ifc.read_back import Shapes, read, volume
from tests.modelling import Model

FACES = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
BEAM, HOLE = ((0, 0, 0), (2000, 100, 200)), ((500, 20, -10), (600, 80, 210))


def box(s, corners, form, faces=FACES):
    points = [[float(corners[index >> axis & 1][axis]) for axis in range(3)] for index in range(8)]
    if form == "brep":
        loops = [s.add("IfcPolyLoop", [s.point(*points[index]) for index in face]) for face in faces]
        shell = s.add("IfcClosedShell", [s.add("IfcFace", [s.add("IfcFaceOuterBound", loop, True)]) for loop in loops])
        return s.add("IfcFacetedBrep", shell)
    if form == "unwelded":
        points = [points[index] for face in faces for index in face]
        faces = [range(4 * k, 4 * k + 4) for k in range(len(faces))]
    listed, faces = s.add("IfcCartesianPointList3D", points), [[index + 1 for index in face] for face in faces]
    if form == "triangles":
        halves = [half for a, b, c, d in faces for half in ((a, b, c), (a, c, d))]
        return s.add("IfcTriangulatedFaceSet", Coordinates=listed, CoordIndex=halves)
    return s.add("IfcPolygonalFaceSet", Coordinates=listed, Faces=[s.add("IfcIndexedPolygonalFace", f) for f in faces])


@pytest.mark.parametrize("form", ["polygons", "unwelded", "triangles", "brep"])
@pytest.mark.parametrize("by", ["opening", "boolean"])
@pytest.mark.parametrize("opened", [BEAM, HOLE, None])
def test_a_cut_is_made_only_between_closed_meshes(form, by, opened):
    s = Shapes(Model())
    beam, hole = (box(s, each, form, FACES[:-1] if each is opened else FACES) for each in (BEAM, HOLE))
    if by == "opening":
        s.opening(s.element(beam), hole)
    else:
        s.element(s.less(beam, hole))
    building = read(s.model)
    (member,) = building.members
    if opened:
        (skipped,) = building.skipped
        assert "open" in skipped.reason and skipped.bounds == BEAM
    else:
        assert volume(member) == pytest.approx((2000 * 100 - 100 * 60) * 200, rel=1e-4)


@pytest.mark.parametrize("operator", ["UNION", "INTERSECTION"])
def test_an_open_operand_of_any_operation_is_skipped(operator):
    s = Shapes(Model())
    s.element(s.add("IfcBooleanResult", operator, box(s, BEAM, "polygons"), box(s, HOLE, "polygons", FACES[:-1])))
    assert "open" in read(s.model).skipped[0].reason
