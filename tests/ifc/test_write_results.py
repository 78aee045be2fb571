import math
from dataclasses import replace

import pytest

from bimscrew.ifc.saving import copy_of
from bimscrew.ifc.write_results import write_results
from bimscrew.model import Member, Screw, Skipped
from bimscrew.report import Check, Connection, Report
from tests.ifc.written import SCHEMAS_AND_UNITS, lines, needs_listed_sets, orphans, schema_errors, values
from tests.modelling import DOWN, SCHEMAS, Model


class Scene:
    """Two rafters on a purlin, with a screw in each, and a post with none."""

    def __init__(self, schema="IFC4", unit="mm"):
        self.model = model = Model(schema, unit)
        self.file = model.file
        self.purlin, self.left, self.right, self.post = (
            model.box(name, (0, 200 * place, 0), (1000, 200 * place + 100, 100))
            for place, name in enumerate(("Purlin", "Left", "Right", "Post"))
        )
        self.screws = [model.screw((x, 0, 100), DOWN, d=8, length=160) for x in (0, 500)]
        model.pset([self.purlin, self.left, *self.screws], "Pset_Shared", {"Phase": "new"})

    def report(self, left=("pass", 0.9), right=("fail", 0.4), **more):
        connections = (
            connection("L", (self.left, self.purlin), self.screws[:1], *left),
            connection("R", (self.right, self.purlin), self.screws[1:], *right),
        )
        return replace(Report((), connections, (), ()), **more)


def connection(name, members, screws, status, utilisation):
    checks = [Check("axial", None, "pass", 2000 * (utilisation or 0), 2000, "N", "", utilisation)]
    if status == "fail":
        checks.append(Check("a4", None, "fail", 20, 40, "mm", "", message="20 mm from the edge", remedy="Move it."))
    guids = tuple(screw.GlobalId for screw in screws)
    pieces = tuple(Screw(guid, None, (0, 0, 0), (0, 0, 1)) for guid in guids)
    ends = tuple(member.GlobalId for member in members)
    return Connection(
        name, "joint", f"{name} / Purlin", ends, guids, pieces, status, utilisation, 1, 1, tuple(checks), (0, 0, 0)
    )


def result(element):
    return values(element, "BimScrew_Result")


@pytest.mark.parametrize(("schema", "unit"), SCHEMAS_AND_UNITS)
def test_results_are_valid_and_leave_every_original_entity_as_it_was(schema, unit):
    scene = Scene(schema, unit)
    before = lines(scene.file)
    write_results(scene.file, scene.report())
    assert before.items() <= lines(scene.file).items()
    assert schema_errors(scene.file) == []
    assert result(scene.screws[1]) == {
        "Status": "fail",
        "Utilisation": 0.4,
        "GoverningCheck": "a4",
        "Connection": "R",
        "ConnectionName": "R / Purlin",
        "Message": "The a4 check finds 20 mm, and the least required is 40 mm. 20 mm from the edge. Move it.",
    }
    assert result(scene.left)["GoverningCheck"] == "axial"
    assert result(scene.post) is None


@pytest.mark.parametrize(
    ("left", "right", "worst"),
    [
        (("pass", 0.9), ("fail", 0.4), "R"),
        (("incomplete", None), ("unloaded", None), "L"),
        (("pass", 0.9), ("unloaded", None), "R"),
        (("pass", 0.3), ("pass", 0.8), "R"),
    ],
)
def test_a_member_takes_its_worst_connection(left, right, worst):
    scene = Scene()
    write_results(scene.file, scene.report(left, right))
    assert result(scene.purlin)["Connection"] == worst
    assert len([each for each in scene.file.by_type("IfcPropertySet") if each.Name == "BimScrew_Result"]) == 2


def test_an_element_of_many_screws_and_one_of_several_layers_take_the_worst():
    scene = Scene()
    good, bad = scene.report().connections
    bad = replace(bad, members=(f"{scene.left.GlobalId}#2",), pieces=good.pieces)
    write_results(scene.file, Report((), (good, bad), (), ()))
    assert result(scene.left)["Status"] == result(scene.screws[0])["Status"] == "fail"
    assert result(scene.purlin)["Status"] == "pass"


def test_both_elements_with_one_globalid_get_the_result():
    scene = Scene()
    text = scene.file.to_string().replace(scene.post.GlobalId, scene.right.GlobalId)
    file = type(scene.file).from_string(text)
    write_results(file, scene.report())
    assert result(file.by_id(scene.post.id()))["Status"] == result(file.by_id(scene.right.id()))["Status"] == "fail"


def test_what_was_skipped_is_incomplete_with_the_reason_even_beside_a_pass():
    scene = Scene()
    skipped = (
        Skipped(scene.post.GlobalId, "its mesh is open", role="member"),
        Skipped(scene.screws[0].GlobalId, "it joins nothing", role="screw"),
        Skipped(None, "no unit"),
    )
    write_results(scene.file, scene.report(skipped=skipped))
    assert (result(scene.post)["Status"], result(scene.post)["Message"]) == (
        "incomplete",
        "It is not checked: its mesh is open.",
    )
    assert result(scene.screws[0])["Status"] == "incomplete"


def test_an_incomplete_connection_says_what_it_needs_and_names_no_check_that_holds():
    scene = Scene()
    unknown = replace(scene.report(("incomplete", 0.2)).connections[0], needs=("Give Left a strength class.",))
    write_results(scene.file, Report((), (unknown,), (), ()))
    assert (result(scene.left)["GoverningCheck"], result(scene.left)["Message"]) == (None, unknown.needs[0])


def test_each_file_gets_only_the_results_of_what_it_holds():
    scene = Scene()
    report = scene.report(members=(Member(scene.purlin.GlobalId, "Purlin", "solid", None, model=1),))
    write_results(scene.file, report, model=0)
    assert (result(scene.purlin), result(scene.screws[0])["Status"]) == (None, "pass")
    write_results(scene.file, report, model=1)
    assert (result(scene.purlin)["Status"], result(scene.screws[0])) == ("fail", None)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_second_run_replaces_the_first(schema):
    scene = Scene(schema)
    original = lines(scene.file)
    write_results(scene.file, scene.report())
    first = lines(scene.file)
    write_results(scene.file, scene.report())
    assert lines(scene.file) == first

    write_results(scene.file, scene.report(("fail", 1.5), ("pass", 0.1)))
    assert [result(each)["Status"] for each in (scene.left, scene.right, scene.purlin)] == ["fail", "pass", "fail"]
    assert result(scene.right)["Message"] == "The axial check has a utilisation of 0.10, with 0.20 kN against 2.00 kN."
    assert len(lines(scene.file)) == len(first)

    write_results(scene.file, Report((), (), (), ()))
    assert lines(scene.file) == original


@needs_listed_sets
def test_results_that_another_tool_has_copied_or_regrouped_are_replaced_too():
    scene = Scene()
    file = scene.file
    stale = scene.model.pset(scene.post, "BimScrew_Result", {"Status": "pass"})
    other = scene.model.rooted("IfcPropertySet", "Other", HasProperties=stale.HasProperties)
    scene.model.pset(scene.left, "BimScrew_Result", {"Status": "pass"})
    on_type = scene.model.rooted("IfcPropertySet", "BimScrew_Result", HasProperties=stale.HasProperties)
    file.by_type("IfcMechanicalFastenerType")[0].HasPropertySets = [on_type]
    both = f",IFCPROPERTYSETDEFINITIONSET((#{stale.id()},#{other.id()})));"
    file = type(file).from_string(file.to_string().replace(f",#{stale.id()});", both))
    write_results(file, Report((), (), (), ()))
    assert "BimScrew_Result" not in file.to_string()
    assert values(file.by_id(scene.post.id()), "Other") == {"Status": "pass"}
    assert orphans(file) == []


def test_the_same_report_gives_the_same_text():
    first, second = Scene(), Scene()
    write_results(first.file, first.report())
    write_results(second.file, second.report())
    assert lines(first.file) == lines(second.file)


def test_odd_text_and_an_infinite_utilisation_survive_saving():
    scene = Scene()
    odd = replace(scene.report(right=("fail", math.inf)).connections[1], name="Träger 'A' \\ <b>\n);#1=X")
    write_results(scene.file, Report((), (odd,), (), ()))
    copy = copy_of(scene.file)
    saved = result(copy.by_id(scene.right.id()))
    assert (saved["ConnectionName"], saved["Utilisation"]) == (odd.name, None)


def test_an_ifc2x3_model_with_no_owner_history_gets_one_only():
    scene = Scene("IFC2X3")
    scene.file.remove(scene.file.by_type("IfcOwnerHistory")[0])
    for report in (scene.report(), Report((), (), (), ()), scene.report()):
        write_results(scene.file, report)
    assert len(scene.file.by_type("IfcOwnerHistory")) == 1
    assert scene.file.by_type("IfcPropertySet")[-1].OwnerHistory is not None


def test_writing_can_be_undone():
    scene = Scene()
    write_results(scene.file, scene.report())
    before = lines(scene.file)
    scene.file.begin_transaction()
    write_results(scene.file, Report((), scene.report(("fail", 2.0)).connections[:1], (), ()))
    scene.file.end_transaction()
    assert result(scene.right) is None
    scene.file.undo()
    assert lines(scene.file) == before
