import numpy as np
import pytest

from bimscrew.project import Project, ScrewRule, Selector
from tests.ifc.read_back import Shapes, read
from tests.modelling import DOWN, SPAX_8, Model


@pytest.fixture
def s():
    return Shapes(Model())


def headed(s, length=160, head=5, x=0):
    """A disc on top of a shank whose top is at z = 0."""
    return s.rod(15, head, origin=(x, 0, 0)), s.rod(8, length, origin=(x, 0, -length))


def test_like_screws_share_a_type_and_know_their_storey_and_model():
    first, second = Model(), Model(seed="b")
    second.storey("Roof", 3000)
    for y in (0, 50):
        second.screw((0, y, 60), DOWN, d=8, length=160, **SPAX_8)
    one, other = read(first, second).screws
    assert one.type is other.type
    assert (one.type.product.head_diameter, one.type.product.thread_length, one.type.needs) == (15.1, 80, ())
    assert (one.storey, one.model, one.oriented) == ("Roof", 1, True)
    assert other.head == pytest.approx((0, 50, 60))


def test_a_head_and_a_shank_are_one_screw_whose_tip_is_kept(s):
    s.fastener(*headed(s), *headed(s, x=20))
    screws = read(s.model).screws
    assert np.array([(*each.head, *each.tip) for each in screws]) == pytest.approx(
        np.array([(0, 0, 0, 0, 0, -160), (20, 0, 0, 20, 0, -160)]), abs=1e-6
    )
    assert screws[0].type.needs == ()


def test_a_thread_and_a_shank_in_line_are_one_screw(s):
    s.fastener(s.rod(5.7, 77, origin=(0, 0, -80)), s.rod(8, 80, origin=(0, 0, -160)), s.rod(15, 3, origin=(0, 0, -3)))
    (screw,) = read(s.model).screws
    assert screw.tip == pytest.approx((0, 0, -160), abs=1e-6)


def test_two_equal_halves_in_line_are_one_screw(s):
    s.fastener(s.rod(8, 80), s.rod(8, 80, origin=(0, 0, 80)), s.rod(15, 3, origin=(0, 0, 160)))
    assert len(read(s.model).screws) == 1


def test_a_group_has_a_screw_for_each_mapped_piece_along_any_axis(s):
    source = s.source(*headed(s), z=(0, 1, 0))
    element = s.fastener(*(s.mapped(source, (40 * k, 0, 0)) for k in range(3)), s.mapped(source, y=(0, -1, 0)))
    screws = read(s.model).screws
    assert {each.guid for each in screws} == {element.GlobalId}
    assert np.array([each.tip for each in screws]) == pytest.approx(
        np.array([(0, -160, 0), (40, -160, 0), (80, -160, 0), (0, 160, 0)]), abs=1e-6
    )


def test_crossed_screws_in_one_body_stay_two(s):
    s.fastener(s.rod(8, 160, origin=(0, -48, -64), z=(0, 3, 4)), s.rod(8, 200, origin=(2, 60, -80), z=(0, -3, 4)))
    assert len(read(s.model).screws) == 2


def test_a_plain_prism_with_a_dutch_name_is_a_screw_with_no_known_head(s):
    s.fastener(
        s.block(4.5, 4.5, 60, origin=(9000, 0, 0), z=(1, 1, 0), x=(0, 0, 1)),
        name="Spax 4.5x60 deeldraad",
        ifc_class="IfcFastener",
    )
    (screw,) = read(s.model).screws
    assert (screw.type.d, screw.type.length, screw.oriented, screw.type.sources["d"]) == (4.5, 60, False, "name")


def test_a_stretched_unit_body_gives_the_size(s):
    s.fastener(s.mapped(s.source(s.rod(1, 10)), scales=(6.0, 6.0, 12.0)), name="Fixing")
    (screw,) = read(s.model).screws
    assert (screw.type.d, screw.type.length, screw.type.sources["length"]) == (6, 120, "body")
    assert screw.type.product is None and screw.type.needs


def test_a_body_of_another_length_keeps_the_head_and_cannot_pass(s):
    s.fastener(*headed(s, length=100))
    (screw,) = read(s.model).screws
    assert (screw.head[2], screw.tip[2]) == pytest.approx((5, -155))
    assert "105 mm" in screw.type.needs[0]


def test_nominal_sizes_beat_the_name_and_absurd_ones_are_named(s):
    s.fastener(s.rod(8, 200), attributes={"NominalDiameter": 8.0, "NominalLength": 200.0})
    s.fastener(s.rod(8, 160), attributes={"NominalDiameter": -8.0, "NominalLength": 160000.0})
    sound, absurd = (each.type for each in read(s.model).screws)
    assert (sound.length, sound.needs, len(sound.notes)) == (200, (), 1)
    assert (absurd.d, absurd.length, len(absurd.needs)) == (8, 160, 2)


@pytest.mark.parametrize(
    ("ifc_class", "name", "predefined", "kind"),
    [
        ("IfcMechanicalFastener", "Part 7", None, "screw"),
        ("IfcMechanicalFastener", "Part 7", "BOLT", "bolt"),
        ("IfcMechanicalFastener", "SPAX 8x160", "BOLT", "screw"),
        ("IfcMechanicalFastener", "Schraube M12", None, "bolt"),
        ("IfcMechanicalFastener", "Ankernagel 4x60", None, "nail"),
        ("IfcMechanicalFastener", "Stabdübel 12", None, "dowel"),
        ("IfcMechanicalFastener", "Shear stud", None, "stud"),
        ("IfcMechanicalFastener", "Screw 8x160 washer head", None, "screw"),
        ("IfcFastener", "Weld", None, "weld"),
        ("IfcFastener", "Part 8x160", None, "screw"),
        ("IfcDiscreteAccessory", "Vis 8x160", None, "screw"),
        ("IfcBuildingElementProxy", "Schraube 8x160", None, "screw"),
        ("IfcBuildingElementProxy", "Screw 8x160 for rafter", None, "screw"),
        ("IfcBuildingElementProxy", "Rafter screw 8x160", None, "screw"),
        ("IfcDiscreteAccessory", "Angle bracket with screws", None, "screw"),
        ("IfcDiscreteAccessory", "Angle bracket", None, None),
    ],
)
def test_fasteners_are_told_apart(s, ifc_class, name, predefined, kind):
    s.fastener(s.rod(8, 160), name=name, ifc_class=ifc_class, attributes={"PredefinedType": predefined})
    building = read(s.model)
    assert len(building.screws) == (kind == "screw")
    assert building.other_fasteners == ({} if kind in ("screw", None) else {kind: 1})


def test_a_rule_names_the_product_of_a_bolt_or_ignores_a_screw(s):
    s.fastener(s.rod(8, 200), name="Bolt 7")
    s.fastener(s.rod(8, 160), name="Deck screw")
    named = ScrewRule(
        Selector(name="bolt*"), product="SPAX 8x200 countersunk partial 4CUT", predrilled=True, use="joint"
    )
    (screw,) = read(s.model, project=Project(screws=(named, ScrewRule(Selector(name="deck*"), ignore=True)))).screws
    assert (screw.type.product.length, screw.type.predrilled, screw.type.use) == (200, True, "joint")
    assert screw.type.sources["product"] == "project rule"


@pytest.mark.parametrize(
    ("name", "predrilled"), [("SPAX 8x160 vorgebohrt", True), ("SPAX 8x160 not predrilled", False)]
)
def test_predrilling_may_be_in_the_name(s, name, predrilled):
    s.fastener(s.rod(8, 160), name=name)
    assert read(s.model).screws[0].type.predrilled is predrilled


def test_a_screw_of_no_length_is_skipped_with_the_place_it_may_be(s):
    element = s.fastener(s.rod(8, 0), origin=(1000, 0, 0))
    building = read(s.model)
    (skipped,) = building.skipped
    assert (building.screws, skipped.guid, skipped.role) == ((), element.GlobalId, "screw")
    assert skipped.bounds == ((840, -160, -160), (1160, 160, 160))


@pytest.mark.parametrize(("body", "is_noted"), [(4, True), (5, False), (8, False), (12, True)])
def test_a_body_of_plainly_another_diameter_gets_a_note(s, body, is_noted):
    s.fastener(s.rod(body, 160))
    (screw,) = read(s.model).screws
    assert (screw.type.d, any(f"{body}.0 mm" in note for note in screw.type.notes)) == (8, is_noted)
