import random
import re

import pytest

from bimscrew.errors import InputError
from bimscrew.ifc.opening import open_model
from tests.ifc.read_back import bounds, read
from tests.modelling import DOWN, SCHEMAS, SPAX_8, Model


def scene(**options):
    model = Model(**options)
    model.box("Beam", (0, 0, -200), (3000, 100, 0), psets={"BimScrew_Member": {"ServiceClass": 3}})
    model.box("Plate", (0, 0, 0), (200, 100, 8), "S235", ifc_class="IfcPlate")
    model.box("Wall", (2800, -500, -900), (3000, 500, -200), "Concrete", ifc_class="IfcWall")
    model.box("Far", (0, 9000, 0), (3000, 9100, 200), "S235")
    model.screw((50, 50, 8), DOWN, d=8, length=160, **SPAX_8)
    return model


def names(building):
    return [member.name for member in building.members]


def test_other_parts_are_read_at_screws_or_on_request_near_wood():
    assert names(read(scene())) == ["Beam", "Plate"]
    assert names(read(scene(), everything=True)) == ["Beam", "Plate", "Wall"]


def test_reading_changes_nothing():
    model = scene()
    before = model.file.to_string()
    read(model, everything=True)
    assert model.file.to_string() == before


@pytest.mark.parametrize("schema", SCHEMAS)
def test_only_reads_those_elements_as_the_whole_reading_does(schema):
    model = scene(schema=schema)
    whole = read(model)
    beam, screw = whole.members[0], whole.screws[0]
    part = read(model, only=[beam.guid, screw.guid, "gone"])
    ((same_beam,), (same_screw,)) = part.members, part.screws
    assert (same_beam.sources, same_beam.storey, bounds(same_beam)) == (beam.sources, "Ground floor", bounds(beam))
    assert (same_screw.tip, same_screw.type.product) == (screw.tip, screw.type.product)


def test_the_screws_of_one_model_find_the_parts_of_another_in_other_units():
    timber, screws = Model("IFC2X3", "m"), Model("IFC4X3", "inch", seed="b")
    timber.box("Plate", (0, 0, 0), (200, 100, 8), "S235")
    screws.screw((50, 50, 8), DOWN, "SPAX 8x160")
    building = read(timber, screws)
    assert (building.members[0].model, building.screws[0].model) == (0, 1)
    assert building.models == ("model0.ifc", "model1.ifc")


def test_members_that_share_a_globalid_get_their_own_and_cannot_pass():
    building = read(scene(), scene())
    guids = [member.guid for member in building.members]
    assert len(set(guids)) == 4
    assert all("same GlobalId" in member.needs[0] for member in building.members)
    assert guids[0] in building.warnings[0] and "model1.ifc #" in building.warnings[0]


def test_a_screw_that_two_models_hold_cannot_count_twice():
    assert all("GlobalId" in screw.type.needs[0] for screw in read(scene(), scene()).screws)


def test_a_malformed_globalid_is_named():
    model = scene()
    model.file.by_type("IfcBeam")[0].GlobalId = "beam one"
    assert "Malformed GlobalIds: 'beam one'" in read(model).warnings[0]


@pytest.mark.parametrize("unit", ["mm", "m"])
def test_nothing_passes_without_a_length_unit(unit):
    model = scene(unit=unit)
    model.file.by_type("IfcProject")[0].UnitsInContext = None
    building = read(model)
    assert building.members[0].solid.size == pytest.approx((3000, 200, 100))
    assert all("length unit" in each.needs[-1] for each in (*building.members, building.screws[0].type))
    assert "no length unit" in building.skipped[0].reason


def test_an_element_may_hold_several_loads_in_kn():
    model = scene(unit="m")
    beam = model.file.by_type("IfcBeam")[0]
    model.pset(beam, "BimScrew_Load", {"Support": "Plate", "Case": "A", "Duration": "short", "Fz": -2.5})
    model.pset(
        beam, "BimScrew_Load wind", {"Member": "Plate", "Support": "Beam", "Case": "B", "Duration": "long", "Mx": 1}
    )
    first, second = read(model).loads
    assert (first.member, first.support, first.force) == (beam.GlobalId, "Plate", (0, 0, -2500))
    assert (second.member, second.moment) == ("Plate", (1e6, 0, 0))


@pytest.mark.parametrize(("wrong", "cause"), [("Duration", "soon"), ("Fz", "plain number")])
def test_a_bad_load_names_its_set_and_element(wrong, cause):
    model = scene()
    bad = {"Duration": "soon", "Fz": model.add("IfcForceMeasure", 2.0)}
    model.pset(
        model.file.by_type("IfcBeam")[0],
        "BimScrew_Load",
        {"Support": "Plate", "Duration": "short", "Fz": 1.0, wrong: bad[wrong]},
    )
    with pytest.raises(InputError, match=rf"model0\.ifc: BimScrew_Load of Beam.*{cause}"):
        read(model)


def test_progress_is_told_of_each_stage():
    calls = []
    read(scene(), progress=lambda *call: calls.append(call))
    assert calls == [("Reading screws", 1, 1), ("Reading timber", 1, 1), ("Reading other parts", 1, 1)]


def test_a_model_with_values_changed_at_random_is_read_or_refused_with_our_own_error(tmp_path):
    text, chance, outcomes = scene(form="brep").file.to_string(), random.Random(3), set()
    values = list(re.finditer(r"(?<=[(,])(#\d+|-?\d+\.\d*|'\w+')(?=[,)])", text[text.index("DATA;") :]))
    for _ in range(60):
        value = chance.choice(values)
        start, end = (text.index("DATA;") + at for at in value.span())
        new = chance.choice(["$", "-1.", "1.E308", "'x'", "()", "#9", "#99999"])
        (tmp_path / "model.ifc").write_text(text[:start] + new + text[end:])
        try:
            outcomes.add("skipped" if read(open_model(tmp_path / "model.ifc")).skipped else "read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "skipped", "refused"}


def test_a_class_in_a_list_of_sets_is_read_or_else_the_model_is_refused():
    model = Model()
    pset = model.pset(model.box("Beam", (0, 0, 0), (3000, 100, 200)), "BimScrew_Member", {"StrengthClass": "C18"})
    text = model.file.to_string().replace(f",#{pset.id()});", f",IFCPROPERTYSETDEFINITIONSET((#{pset.id()})));")
    model.file = type(model.file).from_string(text)
    if "IFCPROPERTYSETDEFINITIONSET($)" in model.file.to_string():
        with pytest.raises(InputError, match="lost in opening"):
            read(model)
    else:
        assert read(model).members[0].grade.name == "C18"
