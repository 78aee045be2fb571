import pytest

from tests.ifc.read_back import read
from tests.modelling import SPAX_8
from tests.scenes import lap, load, only


def top(values, name="BimScrew_Member"):
    return lap(top_options={"psets": {name: values}})


@pytest.mark.parametrize("name", ["BimScrew_Member", "bimscrew member"])
def test_case_spaces_and_underscores_do_not_matter(name):
    member = read(top({"Service Class": 3, "strength_class": "C14"}, name)).members[0]
    assert (member.service_class, member.grade.name, member.needs) == (3, "C14", ())


@pytest.mark.parametrize(
    ("model", "named"),
    [
        (lambda: top({"ServiceKlass": 3}), "'ServiceKlass'"),
        (lambda: top({"ServiceClass": 1, "Service_Class": 3}), "'Service_Class'"),
        (lambda: lap(screw=SPAX_8 | {"Steel type": "stainless"}), "'Steel type'"),
    ],
)
def test_an_unknown_or_doubled_property_is_named_and_cannot_pass(model, named):
    connection = only(model(), load((-1, 0, 0)))
    assert connection.status == "incomplete"
    assert named in " ".join(connection.needs)


def test_an_assembly_speaks_for_the_parts_that_say_nothing_themselves():
    model = top({"ServiceClass": 1})
    plate = model.box("Plate", (-50, -60, 60), (250, 60, 65), "Steel", ifc_class="IfcPlate")
    inner, outer = model.rooted("IfcElementAssembly"), model.rooted("IfcElementAssembly")
    model.rooted("IfcRelAggregates", RelatingObject=inner, RelatedObjects=[model.top, model.bottom, plate])
    model.rooted("IfcRelAggregates", RelatingObject=outer, RelatedObjects=[inner])
    model.pset(outer, "BimScrew_Member", {"ServiceClass": 3, "StrengthClass": "C16"})
    members = read(model).members
    assert [(each.service_class, each.kind, each.grade and each.grade.name) for each in members] == [
        (1, "solid", "C16"),
        (3, "solid", "C16"),
        (3, "steel", None),
    ]
    assert members[1].sources["service_class"] == "BimScrew_Member.ServiceClass of the assembly"
