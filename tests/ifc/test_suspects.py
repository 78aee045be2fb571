import pytest

from bimscrew.project import Project, ScrewRule, Selector
from tests.ifc.read_back import CATALOGUE, Shapes, read
from tests.modelling import DOWN
from tests.scenes import lap, load, only

PROXY, ACCESSORY = "IfcBuildingElementProxy", "IfcDiscreteAccessory"


def with_fifth(name, ifc_class, at=(50, 62, 60)):
    """A sound lap, and one more screw 8 mm from its edge."""
    model = lap()
    model.fifth = model.screw(at, DOWN, name, d=8, length=160, ifc_class=ifc_class, nominal=False, typed=False)
    return model


@pytest.mark.parametrize("ifc_class", [PROXY, ACCESSORY, "IfcMember", "IfcFastener"])
@pytest.mark.parametrize(
    "name",
    [
        "Würth WÜTOX 8x160", "ETA-12/0114 8x160", "Wall plate screw SPAX 8x160", "Winkel Schraube SPAX 8x160",
        "Rafter screw", "Holzschraube 8x160", "HBS 8x160", "Fastener 8x160", "Part 17",
    ],
)  # fmt: skip
def test_a_screw_at_the_edge_counts_whatever_it_is_modelled_as(name, ifc_class):
    model = with_fifth(name, ifc_class)
    building = read(model)
    assert model.fifth.GlobalId in {screw.guid for screw in building.screws}
    assert (len(building.members), building.other_fasteners) == (2, {})


def test_an_unknown_rod_in_the_timber_keeps_the_connection_from_passing():
    assert only(lap(), load((-1, 0, 0))).status == "pass"
    assert only(with_fifth("Part 17", PROXY), load((-1, 0, 0))).status != "pass"


def test_a_rod_beside_the_timber_and_a_plate_named_for_its_screws_are_no_screws():
    model = with_fifth("Part 17", PROXY, at=(50, 80, 60))
    model.box("Plate for SPAX 8x160", (-50, -60, 60), (250, 60, 65), "Steel", ifc_class=ACCESSORY)
    building = read(model)
    assert (len(building.screws), building.skipped) == (6, ())


@pytest.mark.parametrize(
    ("rule", "name", "count"),
    [
        (ScrewRule(Selector(name="Part*"), assessment="ETA-12/0114"), "Part 17", 7),
        (ScrewRule(Selector(), assessment="ETA-12/0114"), "Bolt M8", 6),
    ],
)
def test_an_assessment_makes_a_screw_of_what_its_rule_singles_out(rule, name, count):
    model = with_fifth(name, PROXY, at=(50, 900, 60))
    assert len(read(model, project=Project(screws=(rule,))).screws) == count


def test_a_rule_may_ignore_an_unknown_rod():
    project = Project(screws=(ScrewRule(Selector(name="Part*"), ignore=True),))
    assert len(read(with_fifth("Part 17", PROXY), project=project).screws) == 6


def test_the_catalogue_knows_its_products_by_name():
    assert [CATALOGUE.is_named_in(name) for name in ("SWG HOX 6x160", "ETA 12-0114", "Würth bracket")] == [1, 1, 0]


@pytest.mark.parametrize(
    ("name", "products"),
    [
        ("Bolt M8x160 (replaces SPAX)", []),
        ("Nail 8x160 instead of SPAX", [False]),
        ("SPAX 8x160 (replaces bolt M12)", [True]),
    ],
)
def test_a_product_that_is_only_referred_to_is_not_the_fastener(name, products):
    model = with_fifth(name, "IfcMechanicalFastener")
    assert [screw.type.product is not None for screw in read(model).screws[6:]] == products


@pytest.mark.parametrize("name", ["Rafter screw", "Part 17"])
def test_a_doubtful_screw_with_a_broken_placement_is_not_lost(name):
    model = with_fifth(name, PROXY)
    model.fifth.ObjectPlacement.PlacementRelTo = model.fifth.ObjectPlacement
    assert only(model, load((-1, 0, 0))).status == "incomplete"


@pytest.mark.parametrize("name", ["Plate with screws", "Part 17"])
def test_a_screw_in_one_body_with_its_fitting_is_not_lost(name):
    s = Shapes(lap())
    strap = s.block(40, 4, 300, origin=(-100, 50, 62), z=(1, 0, 0), x=(0, 1, 0))
    s.element(strap, s.rod(8, 160, origin=(90, 62, -96)), ifc_class=ACCESSORY, name=name, material="Steel")
    connection = only(s.model, load((-1, 0, 0)))
    assert connection.status != "pass"
    assert name in " ".join(connection.needs)


def test_a_long_bar_that_ends_in_timber_is_no_screw():
    s = Shapes(lap())
    s.element(s.rod(8, 1400, origin=(500, 0, -50)), ifc_class="IfcMember", name="Tie", material="Steel")
    assert len(read(s.model).screws) == 6
