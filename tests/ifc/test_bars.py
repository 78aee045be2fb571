import pytest

from bimscrew.ifc.write_results import write_results
from bimscrew.project import MemberRule, Project, Selector
from tests.ifc.read_back import read
from tests.ifc.written import values
from tests.modelling import DOWN, SPAX_8, Model
from tests.scenes import run


def beam(*materials, thickness=40, gap=0):
    model = Model()
    model.parts = [
        model.box(
            f"Part {k}", (0, 0, k * (thickness + gap)), (3000, 140, k * (thickness + gap) + thickness), material,
            ifc_class="IfcBuildingElementPart",
        )
        for k, material in enumerate(materials)
    ]  # fmt: skip
    model.whole = model.rooted("IfcBeam", "Girder")
    model.rooted("IfcRelAggregates", RelatingObject=model.whole, RelatedObjects=model.parts)
    return model


@pytest.mark.parametrize(("materials", "size"), [(["C24"], (3000, 140, 40)), (["GL24h"] * 4, (3000, 160, 140))])
def test_an_only_part_or_lamellae_are_the_beam(materials, size):
    model = beam(*materials)
    for only in (None, [model.whole.GlobalId], [model.parts[0].GlobalId]):
        (member,) = read(model, only=only).members
        assert (member.guid, member.name, member.needs) == (model.whole.GlobalId, "Girder", ())
        assert (member.grade.name, sorted(member.solid.size)) == (materials[0], pytest.approx(sorted(size)))


@pytest.mark.parametrize(
    ("materials", "options"),
    [(["GL24h", "GL28h"], {}), (["GL24h"] * 2, {"gap": 5}), (["GL24h"] * 2, {"thickness": 200}), (["C24"] * 2, {})],
)
def test_parts_that_may_not_be_glued_into_one_stay_apart(materials, options):
    assert [member.name for member in read(beam(*materials, **options)).members] == ["Part 0", "Part 1"]


def test_a_rule_for_the_beam_and_a_load_on_a_part_reach_the_member():
    model = beam("GL24h", "GL24h")
    model.pset(model.parts[1], "BimScrew_Load", {"Support": "Post", "Case": "U", "Duration": "medium", "Fz": -1.0})
    building = read(model, project=Project(members=(MemberRule(Selector(name="Girder"), service_class=3),)))
    assert [member.service_class for member in building.members] == [3]
    assert [row.member for row in building.loads] == [model.whole.GlobalId]


def test_the_lamellae_take_the_result_of_their_beam():
    model = beam(*["GL24h"] * 4)
    model.box("Top", (0, 0, 160), (3000, 140, 220))
    model.screw((500, 70, 220), DOWN, d=8, length=160, **SPAX_8)
    write_results(model.file, run(model))
    results = [values(each, "BimScrew_Result") for each in (model.whole, *model.parts)]
    assert [each["ConnectionName"] for each in results] == ["Top / Girder"] * 5
