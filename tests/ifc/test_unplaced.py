import pytest

from tests.modelling import DOWN, SPAX_8
from tests.scenes import lap, load, run


def two_laps():
    """Sound laps at x = 0 and x = 9000, and in the first one more screw."""
    model = lap(points=[(x + far, y) for far in (0, 9000) for x in (0, 100) for y in (-25, 25)])
    model.file.remove(model.top)
    model.top = model.box("Top", (-1500, -70, 0), (230, 70, 60))
    model.box("Far", (7500, -70, 0), (9230, 70, 60))
    model.first = model.file.by_type("IfcMechanicalFastener")[0]
    model.extra = model.screw((50, 62, 60), DOWN, d=8, length=160, **SPAX_8)
    return model


def statuses(model):
    report = run(model, load((-1, 0, 0)), load((-1, 0, 0), member="Far"))
    assert [each.guid for each in report.skipped] == [model.extra.GlobalId]
    return [each.status for each in sorted(report.connections, key=lambda each: each.position)]


@pytest.mark.parametrize("fault", ["loop", "parallel axes", "no axis", "parent"])
def test_a_screw_with_only_an_origin_holds_up_the_connection_there(fault):
    model = two_laps()
    placement, nothing = model.extra.ObjectPlacement, model.add("IfcDirection", (0.0, 0.0, 0.0))
    position = placement.RelativePlacement
    if fault == "loop":
        placement.PlacementRelTo = placement
    elif fault == "parent":
        turned = model.add("IfcAxis2Placement3D", model.add("IfcCartesianPoint", (0.0, 0.0, 0.0)), nothing)
        placement.PlacementRelTo = model.add("IfcLocalPlacement", None, turned)
    else:
        position.Axis = nothing if fault == "no axis" else position.RefDirection
    assert statuses(model) == ["incomplete", "pass"]


@pytest.mark.parametrize(("link", "far"), [("assembly", "pass"), ("relation", "pass"), ("type", "incomplete")])
def test_a_screw_with_no_place_holds_up_those_it_is_related_to(link, far):
    model = two_laps()
    model.extra.ObjectPlacement = None
    if link == "assembly":
        whole = model.rooted("IfcElementAssembly")
        model.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=[model.first, model.extra])
    elif link == "relation":
        ends = {"RelatingElement": model.top, "RelatedElement": model.bottom}
        model.rooted("IfcRelConnectsWithRealizingElements", RealizingElements=[model.extra], **ends)
    assert statuses(model) == ["incomplete", far]


def test_a_screw_with_no_place_leaves_other_storeys_alone():
    model = two_laps()
    model.file.remove(model.extra)
    model.storey("Roof", 3000)
    model.extra = model.screw((0, 0, 0), DOWN, d=8, length=160, **SPAX_8)
    model.extra.ObjectPlacement = None
    assert statuses(model) == ["pass", "pass"]
