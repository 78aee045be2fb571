import math

import pytest
from pytest import approx

from tests.checking.beams import BOTH, SPAX, TURNED, WUERTH, beam, lacks, pulled, row, use
from tests.modelling import DOWN, SPAX_8, UP, Model, rectangle
from tests.scenes import MEDIUM, found, run

SHARE = 1 - 3 * 0.3**2 + 2 * 0.3**3
SPLITS_AT = 14 * 100 * math.sqrt(120 / (1 - 120 / 400)) * MEDIUM


def hanger(model, name="Hanger", side=1):
    """Eight screws, 100 deep in the beam's side and up to 120 above its underside."""
    near, far = sorted((80 * side, 140 * side))
    model.box(name, (-120, near, -1500), (120, far, 300))
    for x in (-75, -25, 25, 75):
        for z in (60, 120):
            model.screw((x + 12 * (side < 0), 140 * side, z), (0, -side, 0), "Fixing", d=8, length=160, **SPAX_8)
    return model


def hung(model=None, screw=SPAX, xs=(-130, 130), length=300, top=False):
    """GL24h 160 x 400."""
    model = hanger(beam(rectangle((-3000, 0), (3000, 400)), model))
    for x in xs:
        model.screw((x, 0, 400 if top else 0), DOWN if top else UP, d=8, length=length, **screw)
    return model


def pulling(model, kN, *rows, **options):
    """The joint and its reinforcement."""
    connections = run(model, row(model, (0, 0, -kN), "Beam", "Hanger"), *rows, **options).connections
    return connections[0], next(each for each in connections if each.kind != "joint")


@pytest.mark.parametrize(**BOTH)
@pytest.mark.parametrize(("length", "status"), [(300, "pass"), (180, "fail")])
def test_the_screws_take_the_share_of_the_force_that_lies_beyond_the_crack(screw, length, status):
    joint, reinforcement = pulling(hung(screw=screw, length=length), 12)
    assert (reinforcement.kind, reinforcement.status) == ("tension_reinforcement", status)
    check = found(reinforcement, "tension")
    assert check.utilisation == approx(SHARE * 12_000 / (2**0.9 * pulled(screw, min(120, length - 120))), rel=1e-3)
    assert check.unreinforced == approx(12_000 / SPLITS_AT, rel=1e-3)
    assert check.unreinforced > 1
    assert [each.status for each in joint.checks if each.name == "splitting"] == [status]


@pytest.mark.parametrize(**TURNED)
def test_it_is_the_same_whichever_way_is_up(transform):
    _, reinforcement = pulling(hung(Model(transform=transform)), 12)
    assert reinforcement.utilisation == approx(SHARE * 12_000 / (2**0.9 * pulled(SPAX, 120)), rel=1e-3)


def test_the_row_may_be_written_the_other_way_round():
    model = hung()
    reinforcement = run(model, row(model, (0, 0, 12), "Hanger")).connections[1]
    assert reinforcement.utilisation == approx(SHARE * 12_000 / (2**0.9 * pulled(SPAX, 120)), rel=1e-3)


def test_screws_from_the_top_must_reach_past_the_crack():
    assert pulling(hung(top=True, length=260), 12)[1].status == "fail"
    assert pulling(hung(top=True, length=380), 12)[1].status == "pass"


def test_only_the_nearest_row_on_each_side_counts():
    _, reinforcement = pulling(hung(xs=(-230, -130, 130, 230)), 12)
    assert reinforcement.utilisation == approx(SHARE * 12_000 / (2**0.9 * pulled(SPAX, 120)), rel=1e-3)


def test_screws_far_from_the_joint_do_not_relieve_it():
    joint, reinforcement = pulling(hung(xs=(-400, 400)), 12)
    assert lacks(reinforcement, "from where the crack starts")
    assert joint.status == "fail"


def test_a_deck_screwed_along_the_beam_is_not_taken_for_the_joint():
    model = hung()
    model.box("Deck", (-1200, -600, 400), (1200, 80, 422), "OSB/3", ifc_class="IfcPlate")
    for x in (-900, -300, 300, 900):
        model.screw((x, 0, 422), DOWN, "Deck fixing", d=8, length=120, **SPAX_8)
    assert pulling(model, 12)[1].utilisation == approx(SHARE * 12_000 / (2**0.9 * pulled(SPAX, 120)), rel=1e-3)


@pytest.mark.parametrize(("kN", "status"), [(5, "pass"), (12, "fail")])
def test_hangers_on_both_faces_open_one_crack_together(kN, status):
    model = hanger(hung(), "Opposite", -1)
    joint, reinforcement = pulling(model, 12, row(model, (0, 0, -kN), "Beam", "Opposite"))
    assert (joint.status, reinforcement.status, reinforcement.screw_count) == (status, status, 2)
    assert reinforcement.utilisation == approx(SHARE * 1000 * (12 + kN) / (2**0.9 * pulled(SPAX, 120)), rel=1e-3)


def test_an_assessment_without_the_use_says_so_and_relieves_nothing():
    joint, reinforcement = pulling(hung(screw=WUERTH), 12)
    assert lacks(reinforcement, "ETA-23/0361 does not cover transverse tension reinforcement")
    assert joint.status == "fail"


def test_the_projects_rule_overrides():
    assert lacks(pulling(hung(), 12, project=use("notch_reinforcement"))[1], "No notch")


def test_with_no_load_each_edge_has_its_capacity():
    reinforcement = run(hung()).connections[1]
    upwards = 2**0.9 * pulled(SPAX, 60) / (1 - 3 * 0.85**2 + 2 * 0.85**3)
    assert reinforcement.status == "unloaded"
    assert sorted(reinforcement.capacities.values()) == approx([2**0.9 * pulled(SPAX, 120) / SHARE, upwards], rel=1e-3)
