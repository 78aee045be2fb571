import pytest

from tests.ifc.read_back import Shapes, bounds, read, volume
from tests.modelling import Model


def block(s, origin, *sizes):
    return s.add("IfcBlock", s.axes(origin), *map(float, sizes))


@pytest.mark.parametrize("cut", [None, "boolean", "opening"])
def test_a_block_is_a_sound_member(cut):
    s = Shapes(Model())
    beam, notch = block(s, (10, 20, 30), 2000, 100, 200), block(s, (500, 0, 180), 100, 200, 100)
    element = s.element(s.add("IfcCsgSolid", s.less(beam, notch) if cut == "boolean" else beam))
    if cut == "opening":
        s.opening(element, s.add("IfcCsgSolid", notch))
    (member,) = read(s.model).members
    assert member.needs == ()
    assert bounds(member) == pytest.approx([10, 20, 30, 2010, 120, 230])
    assert volume(member) == pytest.approx(2000 * 100 * 200 - (100 * 100 * 50 if cut else 0))


@pytest.mark.parametrize("form", ["cylinder", "items", "union"])
def test_a_screw_may_be_cylinders_and_cones(form):
    s = Shapes(Model())
    shank = s.add("IfcRightCircularCylinder", s.axes(), 160.0, 4.0)
    head = s.add("IfcRightCircularCone", s.axes(), 8.0, 7.5)
    roots = {"cylinder": [shank], "items": [shank, head], "union": [s.add("IfcBooleanResult", "UNION", shank, head)]}
    s.fastener(*(s.add("IfcCsgSolid", root) for root in roots[form]))
    (screw,) = read(s.model).screws
    assert (*screw.head, *screw.tip) == pytest.approx((0, 0, 0, 0, 0, 160), abs=0.1)
    assert (screw.oriented, screw.type.needs) == (form != "cylinder", ())
