"""After any move, live mode says what a full check of the moved model says."""

import random
from dataclasses import replace
from pathlib import Path

import ifcopenshell
import numpy as np
import pytest

from bimscrew.blender.atlas import Atlas
from bimscrew.blender.ledger import Ledger
from bimscrew.blender.live import Upheaval
from bimscrew.blender.mirror import CannotFollow
from bimscrew.checking.run import check_building
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import analyse
from bimscrew.inputs.calc_file import read_calc
from tests.blender.laps import LOADS, lap, laps
from tests.blender.moving import Twins, placement, verdicts
from tests.modelling import DOWN, SPAX_8, Model, Transform, X, Y

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "sample_models"
# Not round, so that nothing comes to stand exactly on a limit.
DECK = (("OSB/3", 22), ("Screed", 50), ("Mineral wool", 50))
STEPS_MM = (3.3, 21.7, 63.1, 207.0, 1511.0)


@pytest.fixture
def twins(tmp_path):
    def make(model, loads=LOADS):
        (tmp_path / "loads.csv").write_text(loads)
        return Twins(model.file, tmp_path / "loads.csv")

    return make


def statuses(report):
    return {connection.name: connection.status for connection in report.connections}


def some_step(draw):
    return np.eye(3)[draw.randrange(3)] * draw.choice((-1, 1)) * draw.choice(STEPS_MM)


def wander(twins, seed, steps):
    """Shift, turn, put a screw beside another, or put something back; both checks must agree after each."""
    draw, away, seen = random.Random(seed), [], set()
    screws = twins.file.by_type("IfcMechanicalFastener")
    members = [each for each in twins.file.by_type("IfcElement") if each not in screws and "Opening" not in each.is_a()]
    for _ in range(steps):
        chance, chosen = (
            draw.random(),
            [draw.choice(draw.choice((screws, members))) for _ in range(draw.choice((1, 3)))],
        )
        if away and chance < 0.4:
            twins.place({each.GlobalId: placement(each) for each in away.pop(draw.randrange(len(away)))})
            chosen = []
        elif chance < 0.55:
            chosen, matrix = [draw.choice(screws)], placement(twins.copy.by_guid(draw.choice(screws).GlobalId))
            matrix[:3, 3] += matrix[:3, :3] @ (draw.gauss(0, 0.02), draw.gauss(0, 0.02), draw.choice((0, 0, -0.083)))
            twins.place({chosen[0].GlobalId: matrix})
        elif chance < 0.65:
            angle, turn = draw.uniform(-0.5, 0.5), np.eye(4)
            turn[1:3, 1:3] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
            twins.place({each.GlobalId: placement(twins.copy.by_guid(each.GlobalId)) @ turn for each in chosen})
        else:
            twins.shift(chosen, some_step(draw))
        away += [chosen] if chosen else []
        twins.assert_alike()
        seen.add(tuple(twins.ledger.report.totals.values()))
    assert len(seen) > 2, "the moves should change verdicts"


@pytest.mark.parametrize("seed", range(2))
def test_random_moves_in_the_carport(seed):
    file = ifcopenshell.open(SAMPLES / "carport.ifc")
    before = file.to_string()
    wander(Twins(file, SAMPLES / "carport-loads.csv", SAMPLES / "carport.toml"), seed, 20)
    assert file.to_string() == before


@pytest.mark.parametrize(("schema", "unit"), [("IFC4", "mm"), ("IFC2X3", "inch")])
def test_random_moves_among_layers_openings_and_other_parts(twins, schema, unit):
    model = Model(schema, unit, transform=Transform(turn=30))
    made = lap(model, 0)
    opening = model.box("Mortise", (170, -80, -90), (230, 80, -40), None, ifc_class="IfcOpeningElement")
    host, own = placement(made.beam), placement(opening)
    opening.ObjectPlacement.PlacementRelTo = made.beam.ObjectPlacement
    place_relative(model, opening, np.linalg.inv(host) @ own)
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=made.beam, RelatedOpeningElement=opening)
    model.box("Plate", (-50, -70, 95), (170, 70, 103), "Steel S235", ifc_class="IfcPlate")
    model.box("Pad", (-100, -200, -340), (300, 200, -140), "Concrete", ifc_class="IfcFooting")
    deck = model.prism("Deck", [(400, -300), (1400, -300), (1400, 300), (400, 300)], 122, None, ifc_class="IfcSlab")
    layers = [model.add("IfcMaterialLayer", model.add("IfcMaterial", n), t / model.mm_per_unit) for n, t in DECK]
    usage = model.add("IfcMaterialLayerSetUsage", model.add("IfcMaterialLayerSet", layers), "AXIS3", "POSITIVE", 0.0)
    model.rooted("IfcRelAssociatesMaterial", RelatedObjects=[deck], RelatingMaterial=usage)
    for x in (500, 650, 800):
        model.screw((x, 0, 22), DOWN, d=8, length=120, **SPAX_8)
    wander(twins(model, LOADS + "Plate,Board 0,ULS,medium,1,0,0\n"), 3, 60)


HUNG = "member,support,case,duration,Fx,Fy,Fz\nHanger *,Beam,ULS,medium,0,0,-3\n"


def hangers(places):
    """Boards that hang from the side of one beam, and so share its spacings and its splitting."""
    model = Model()
    model.box("Beam", (-1000, 0, 0), (4000, 100, 300))
    made = []
    for number, x in enumerate(places):
        board = model.box(f"Hanger {number}", (x - 45, -40, -900), (x + 45, 0, 290))
        made.append([board, *(model.screw((x, -40, z), Y, d=8, length=120, **SPAX_8) for z in (70, 170))])
    return model, made


@pytest.mark.parametrize("seed", range(3))
def test_random_moves_of_connections_side_by_side_in_one_member(twins, seed):
    wander(twins(hangers((0, 110, 330, 700, 1300, 1400, 2600))[0], HUNG), seed, 40)


def test_a_connection_that_comes_alongside_loads_the_others_crack(twins):
    def splitting(report):
        (connection,) = (each for each in report.connections if each.name == "Hanger 0 / Beam")
        return max(check.utilisation for check in connection.checks if check.name == "splitting")

    model, made = hangers((0, 2000))
    both = twins(model, HUNG)
    alone = splitting(both.ledger.report)
    assert splitting(both.shift(made[1], (-1880, 0, 0))) == pytest.approx(2 * alone)
    assert splitting(both.shift(made[1], (1880, 0, 0))) == pytest.approx(alone)


def place_relative(model, element, matrix):
    z, x = (model.add("IfcDirection", matrix[:3, column].tolist()) for column in (2, 0))
    origin = model.add("IfcCartesianPoint", (matrix[:3, 3] * 1000 / model.mm_per_unit).tolist())
    element.ObjectPlacement.RelativePlacement = model.add("IfcAxis2Placement3D", origin, z, x)


def shifted(thing, by):
    if hasattr(thing, "solid"):
        return replace(thing, solid=analyse([Mesh(thing.solid.mesh.vertices + by, thing.solid.mesh.triangles)])[0])
    return replace(thing, head=tuple(np.add(thing.head, by).tolist()), tip=tuple(np.add(thing.tip, by).tolist()))


@pytest.mark.parametrize("path", sorted((ROOT / "examples" / "calc").glob("*.toml")), ids=lambda path: path.stem)
def test_random_moves_in_every_kind_of_connection(path):
    home, project = read_calc(path)
    home = replace(home, screws=tuple(replace(each, guid=f"screw {n}") for n, each in enumerate(home.screws)))
    things = (*home.members, *home.screws)
    ledger = Ledger.check(Atlas.of(home, {each.guid: n + 1 for n, each in enumerate(things)}), project, ())
    draw, building = random.Random(0), home
    for step in range(12):
        if step % 2 == 0:
            guid, by = draw.choice(draw.choice((home.members, home.screws))).guid, some_step(draw)
        members, screws = (
            tuple(shifted(each, by) if each.guid == guid and step % 2 == 0 else each for each in group)
            for group in (home.members, home.screws)
        )
        building = replace(home, members=members, screws=screws)
        ledger = Upheaval(ledger, ledger.atlas.with_elements({guid}, building), {guid}).settle()
        assert verdicts(ledger.report) == verdicts(check_building(building, project))


def test_only_the_connection_that_a_screw_belongs_to_is_checked_again(twins):
    model = Model()
    model.box("Beam 0", (-200, -70, -140), (9000, 70, 0))
    for number in range(8):
        model.box(f"Board {number}", (1000 * number - 200, -70, 0), (1000 * number + 330, 70, 60))
        screws = [model.screw((1000 * number + x, 0, 60), DOWN, d=8, length=160, **SPAX_8) for x in (0, 120)]
    both = twins(model)
    report = both.shift(screws[:1], (0, 60, 0))
    assert [connection.name for connection in both.touched] == ["Board 7 / Beam 0"]
    assert [name for name, status in statuses(report).items() if status == "fail"] == ["Board 7 / Beam 0"]


def test_a_screw_of_another_connection_fails_the_one_that_it_runs_into(twins):
    model, (first, second, _) = laps()
    both = twins(model)
    assert statuses(both.shift(second.screws[:1], (3, -3000, 0)))["Board 0 / Beam 0"] == "fail"
    assert statuses(both.shift(second.screws[:1], (-3, 3000, 0)))["Board 0 / Beam 0"] == "pass"
    model.box("Post", (-400, -40, -100), (-200, 40, 0))
    intruder = model.screw((-400, 25, -50), X, d=8, length=380, **SPAX_8)
    both = twins(model)
    assert statuses(both.ledger.report)["Board 0 / Beam 0"] == "pass"
    assert statuses(both.shift([intruder], (30, 0, 0)))["Board 0 / Beam 0"] == "fail"
    assert first.screws[1].GlobalId in next(each for each in both.touched if each.name.startswith("Board 0")).screws


def test_a_row_is_reported_once_its_last_connection_is_gone(twins):
    def idle(report):
        return [each.name for each in report.skipped if each.role == "load"]

    model, (first, second, _) = laps()
    both = twins(model, LOADS + "Board 0,Beam 0,Wind,short,1,0,0\nBoard 9,Beam 0,Wind,short,1,0,0\n")
    assert idle(both.ledger.report) == ["loads.csv row 4"]
    assert sorted(idle(both.shift(first.screws, (0, 0, 500)))) == ["loads.csv row 3", "loads.csv row 4"]
    assert len(idle(both.shift(second.screws, (0, 0, 500)))) == 3
    assert idle(both.shift(first.screws, (0, 0, -500))) == ["loads.csv row 4"]


def test_a_name_that_looks_like_a_pattern_still_names_only_its_own_member(twins):
    model, (first, second, _) = laps()
    second.board.Name = "Board ?"
    both = twins(model, "member,support,case,duration,Fx,Fy,Fz\nBoard ?,Beam *,ULS,medium,-3,0,0\n")
    assert statuses(both.shift(first.screws[:1], (-5, 0, 0))) == {
        "Board 0 / Beam 0": "unloaded",
        "Board ? / Beam 1": "pass",
    }


def test_a_part_that_was_too_far_to_be_read_is_seen_once_a_screw_reaches_it(twins):
    model, (first, _, _) = laps()
    model.box("Plate", (-50, -70, 160), (170, 70, 168), "Steel S235", ifc_class="IfcPlate")
    both = twins(model)
    assert "Plate" not in [member.name for member in both.mirror.atlas.building.members]
    assert "Plate / Board 0" in statuses(both.shift(first.screws[:1], (0, 0, 108)))
    both.assert_alike()


def test_what_a_member_rests_on_is_seen_once_a_screw_that_could_reinforce_it_arrives(twins):
    model, _ = laps()
    model.box("Pad", (1500, -200, -340), (1900, 200, -140), "Concrete", ifc_class="IfcFooting")
    screw = model.screw((800, 0, 500), DOWN, "SPAX 8x120 cylinder full thread CUT")
    both = twins(model)
    for by, is_read in ((-500, True), (500, False)):
        both.shift([screw], (0, 0, by))
        assert ("Pad" in [member.name for member in both.mirror.atlas.building.members]) == is_read
        both.assert_alike()


def test_a_move_that_cannot_be_followed_is_refused(twins):
    model, (first, second, _) = laps()
    opening = model.box("Hole", (500, -80, -90), (560, 80, -40), None, ifc_class="IfcOpeningElement")
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=first.beam, RelatedOpeningElement=opening)
    second.screws[0].GlobalId = second.screws[1].GlobalId
    both = twins(model)
    with pytest.raises(CannotFollow, match="opening"):
        both.shift([opening], (-400, 0, 0))
    with pytest.raises(CannotFollow, match="GlobalId"):
        both.shift(second.screws[:1], (0, 30, 0))


def test_a_screw_is_not_followed_to_a_bolt_that_it_might_run_into(twins):
    model, (first, second, _) = laps()
    bolt = model.screw((250, 0, 60), DOWN, "Bolt M12", d=12, length=200, typed=False)
    both = twins(model)
    assert statuses(both.shift(second.screws[:1], (-10, 0, 0)))["Board 1 / Beam 1"] == "pass"
    with pytest.raises(CannotFollow, match="bolt"):
        both.shift(first.screws[3:], (125, -25, 0))
    with pytest.raises(CannotFollow, match="together with others"):
        both.shift([bolt], (-130, 25, 0))
