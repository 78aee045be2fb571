import math

import pytest
from ifcopenshell.util.element import get_type

from bimscrew.errors import InputError
from bimscrew.ifc.write_facts import set_load, set_member, set_screw
from bimscrew.model import Screw
from tests.ifc.written import (
    SCHEMAS_AND_UNITS,
    lines,
    needs_listed_sets,
    orphans,
    product,
    read_back,
    schema_errors,
    values,
)
from tests.modelling import DOWN, SCHEMAS, SPAX_8, Model

LONGER = "SPAX 8x200 washer head partial thread 4CUT"
WIND = {"Support": "B", "Case": "Wind", "Duration": "short", "Fz": 2.5}


def beams(*arguments):
    model = Model(*arguments)
    return model, model.box("A", (0, 0, 0), (1000, 100, 60)), model.box("B", (0, 0, -200), (1000, 100, 0))


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_member_leaves_a_shared_set_and_keeps_its_other_values(schema):
    model, a, b = beams(schema)
    shared = model.pset([a, b], "BimScrew_Member", {"StrengthClass": "C24", "Species": "larch", "Own": "kept"})
    before = [str(each) for each in (shared, *shared.HasProperties)]
    set_member(model.file, a.GlobalId, StrengthClass="C30", ServiceClass=3, GrainDirection=(0, 1, 0))
    assert [str(each) for each in (shared, *shared.HasProperties)] == before
    assert values(a, "BimScrew_Member")["Own"] == "kept"
    first, second = read_back(model.file).members
    assert (first.grade.name, first.species, first.service_class, first.grain) == ("C30", "larch", 3, (0, 1, 0))
    assert (second.grade.name, second.service_class) == ("C24", 2)
    assert orphans(model.file) == []


@needs_listed_sets
@pytest.mark.parametrize("shared", [False, True])
def test_a_set_that_is_listed_with_others_is_replaced_and_the_others_stay(shared):
    model, a, b = beams()
    ours = model.pset([a, b] if shared else a, "BimScrew_Member", {"StrengthClass": "C18"})
    other = model.rooted("IfcPropertySet", "Other", HasProperties=ours.HasProperties)
    both = f",IFCPROPERTYSETDEFINITIONSET((#{ours.id()},#{other.id()})));"
    file = type(model.file).from_string(model.file.to_string().replace(f",#{ours.id()});", both))
    set_member(file, a.GlobalId, StrengthClass="C30")
    assert [member.grade.name for member in read_back(file).members] == ["C30", "C18" if shared else "C24"]
    assert values(file.by_id(a.id()), "Other") == {"StrengthClass": "C18"}
    assert orphans(file) == []


def test_removing_a_members_last_value_leaves_the_model_as_it_was():
    model, a, _ = beams()
    before = lines(model.file)
    set_member(model.file, a.GlobalId, StrengthClass="C30", Species="pine")
    set_member(model.file, f"{a.GlobalId}#2", StrengthClass="")
    assert values(a, "BimScrew_Member") == {"Species": "pine"}
    set_member(model.file, a.GlobalId, Species=None)
    assert lines(model.file) == before


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"Class": "C24"}, "no property 'Class'"),
        ({"ServiceClass": 4}, "ServiceClass is 4"),
        ({"ElasticModulus": math.nan}, "must be a number"),
        ({"StrengthClass": 24}, "must be text"),
    ],
)
def test_a_value_that_the_set_cannot_hold_is_refused(given, message):
    model, a, _ = beams()
    before = lines(model.file)
    with pytest.raises(InputError, match=message):
        set_member(model.file, a.GlobalId, **given)
    assert lines(model.file) == before


def test_an_unknown_element_is_named():
    with pytest.raises(InputError, match="no element with the GlobalId nowhere"):
        set_member(beams()[0].file, "nowhere", Species="oak")


def test_a_load_replaces_the_row_with_its_support_and_case_however_the_support_is_named():
    model, a, b = beams("IFC4", "m")
    set_load(model.file, a.GlobalId, WIND)
    set_load(model.file, a.GlobalId, WIND | {"Case": "Snow", "Fz": -4, "My": 0.5})
    set_load(model.file, a.GlobalId, WIND | {"Support": b.GlobalId, "Fz": None, "Fx": 1})
    assert values(a, "BimScrew_Load_2")["Case"] == "Snow"
    rows = {row.case: (row.member, row.force, row.moment) for row in read_back(model.file).loads}
    assert rows == {"Wind": (a.GlobalId, (1000, 0, 0), (0, 0, 0)), "Snow": (a.GlobalId, (0, 0, -4000), (0, 5e5, 0))}
    assert orphans(model.file) == []


def test_a_load_hides_only_the_same_row_of_the_type_and_changes_no_other_element():
    model, a, b = beams()
    shared = model.pset(a, "BimScrew_Load", WIND)
    model.file.remove(shared.DefinesOccurrence[0])
    beam_type = model.rooted("IfcBeamType", "Rafter", HasPropertySets=[shared], PredefinedType="BEAM")
    model.rooted("IfcRelDefinesByType", RelatedObjects=[a, b], RelatingType=beam_type)
    set_load(model.file, a.GlobalId, WIND | {"Case": "Snow", "Fz": -1})
    assert sorted(row.force[2] for row in read_back(model.file).loads if row.member == a.GlobalId) == [-1000, 2500]
    set_load(model.file, a.GlobalId, WIND | {"Fz": 3})
    assert sorted(row.force[2] for row in read_back(model.file).loads) == [-1000, 2500, 3000]


@pytest.mark.parametrize(("change", "message"), [({"Duration": "brief"}, "duration"), ({"Fz": None}, "no force")])
def test_a_load_that_a_check_would_refuse_is_refused(change, message):
    model, a, _ = beams()
    with pytest.raises(InputError, match=message):
        set_load(model.file, a.GlobalId, WIND | change)


@pytest.mark.parametrize(("schema", "unit"), SCHEMAS_AND_UNITS)
def test_a_screw_takes_the_new_product_from_the_same_head_and_its_twin_stays(schema, unit):
    model, a, _ = beams(schema, unit)
    changed, twin = (model.screw((x, 50, 60), (3, 0, -4), d=8, length=160, **SPAX_8) for x in (200, 400))
    assert set_screw(model.file, changed.GlobalId, product(LONGER), True)
    set_member(model.file, a.GlobalId, ServiceClass=1, ElasticModulus=2)
    set_load(model.file, a.GlobalId, WIND)
    first, second = read_back(model.file).screws
    assert (first.type.product, first.type.predrilled, first.type.needs) == (product(LONGER), True, ())
    assert first.head + first.tip == pytest.approx((200, 50, 60, 320, 50, -100), abs=1e-3)
    assert (second.type.length, second.type.product.head, get_type(twin).Name) == (160, "countersunk", "Screw 8x160")
    assert schema_errors(model.file) == orphans(model.file) == []


@pytest.mark.parametrize("ifc_class", ["IfcMechanicalFastener", "IfcFastener", "IfcBuildingElementProxy"])
def test_a_body_away_from_its_placement_is_replaced_where_it_lies(ifc_class):
    model, *_ = beams()
    element = model.screw((200, 50, 60), DOWN, "Part 7", d=6, length=100, ifc_class=ifc_class, typed=False)
    points = element.Representation.Representations[0].Items[0].Coordinates
    points.CoordList = [(x, -z + 30, y) for x, y, z in points.CoordList]
    model.pset(element, "BimScrew_Screw", {"Head": "pan"})
    (old,) = read_back(model.file).screws
    for name in (LONGER, "SPAX 6x140 countersunk partial thread 4CUT"):
        set_screw(model.file, element.GlobalId, product(name), False)
    (new,) = read_back(model.file).screws
    assert (new.type.product, new.type.needs) == (product(name), ())
    assert new.head == pytest.approx(old.head, abs=1e-3)
    assert math.dist(new.tip, old.tip) == pytest.approx(40, abs=1e-3)
    assert orphans(model.file) == []


def test_an_element_of_many_screws_keeps_its_body():
    model, *_ = beams()
    element = model.screw((200, 50, 60), DOWN, d=8, length=200, **SPAX_8)
    body = element.Representation.Representations[0]
    aside = model.add(
        "IfcCartesianTransformationOperator3D", LocalOrigin=model.add("IfcCartesianPoint", (90.0, 0.0, 0.0))
    )
    body.Items = [*body.Items, model.add("IfcMappedItem", body.Items[0].MappingSource, aside)]
    assert not set_screw(model.file, element.GlobalId, product(LONGER), False)
    assert [each.type.product for each in read_back(model.file).screws] == [product(LONGER)] * 2


def test_a_screw_whose_ends_look_alike_gets_a_body_only_once_its_head_is_known():
    model, *_ = beams()
    element = model.box("Screw 8x160", (196, 46, -100), (204, 54, 60), None, ifc_class="IfcMechanicalFastener")
    assert not set_screw(model.file, element.GlobalId, product(LONGER), False)
    piece = Screw(element.GlobalId, None, (200, 50, 60), (200, 50, -100))
    assert set_screw(model.file, element.GlobalId, product(LONGER), False, piece=piece)
    assert read_back(model.file).screws[0].tip == pytest.approx((200, 50, -140), abs=1e-3)


def test_every_change_can_be_undone():
    model, a, b = beams()
    file = model.file
    model.pset([a, b], "BimScrew_Member", {"StrengthClass": "C24"})
    model.pset(a, "BimScrew_Load", WIND)
    screws = [model.screw((200, 50, 60), DOWN, d=8, length=160, typed=typed, **SPAX_8) for typed in (True, False)]
    before = lines(file)
    file.begin_transaction()
    set_member(file, a.GlobalId, StrengthClass="C30")
    set_load(file, a.GlobalId, WIND | {"Fz": 1})
    for screw in screws:
        set_screw(file, screw.GlobalId, product(LONGER), True)
    file.end_transaction()
    assert lines(file) != before
    file.undo()
    assert lines(file) == before
