import pytest

from bimscrew.model import Layer
from tests.ifc.read_back import bounds, read, volume
from tests.modelling import DOWN, Model, rectangle


def slab(layers, sense="POSITIVE", name="Floor", depth=None, holes=(), model=None):
    model = model or Model()
    depth = depth or sum(thickness for _, thickness in layers)
    element = model.prism(name, rectangle((0, 0), (4000, 2000)), depth, None, ifc_class="IfcSlab", holes=holes)
    made = [model.add("IfcMaterialLayer", model.add("IfcMaterial", n), float(t)) for n, t in layers]
    material = model.add("IfcMaterialLayerSet", made)
    if sense:
        material = model.add("IfcMaterialLayerSetUsage", material, "AXIS3", sense, 0.0)
    model.rooted("IfcRelAssociatesMaterial", RelatedObjects=[element], RelatingMaterial=material)
    return model


BUILD_UP = [("Gipsplatte", 15), ("CLT C24", 120), ("Holzfaserdämmung", 60)]


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
@pytest.mark.parametrize(("sense", "low"), [("POSITIVE", 15), ("NEGATIVE", 60)])
def test_a_slab_is_cut_to_its_clt_layer(schema, sense, low):
    (member,) = read(slab(BUILD_UP, sense, holes=[rectangle((500, 500), (1500, 1000))], model=Model(schema))).members
    assert (member.kind, member.grade.name, member.needs) == ("clt", "C24", ())
    assert bounds(member) == pytest.approx([0, 0, low, 4000, 2000, low + 120])
    assert volume(member) == pytest.approx((4000 * 2000 - 1000 * 500) * 120)


def test_the_other_layers_are_read_where_a_screw_meets_them():
    model = slab(BUILD_UP)
    model.screw((100, 100, 195), DOWN, "SPAX 8x140")
    core, insulation = read(model).members
    assert (insulation.kind, insulation.guid) == ("insulation", f"{core.guid}#2")
    assert bounds(insulation)[2::3] == pytest.approx([135, 195])


@pytest.mark.parametrize(
    "core", ["Timber", "C24", "Timber studs / insulation", "Holzständer KVH C24", "Solid timber frame"]
)
def test_a_framed_layer_is_not_solid(core):
    assert read(slab([("OSB/3", 15), (core, 160), ("Gypsum", 15)], name="Timber floor")).members == ()


def test_a_layer_of_solid_timber_is_a_member():
    assert [m.kind for m in read(slab([("Massivholz C24", 100), ("Estrich", 50)])).members] == ["solid"]


def test_the_boards_of_clt_are_its_layers():
    (member,) = read(slab([("C24", 40), ("C16", 20), ("C24", 40), ("Estrich", 50)], name="CLT floor")).members
    assert member.layers == (Layer(40, False), Layer(20, True), Layer(40, False))
    assert (member.layer_direction, member.grade.name) == (pytest.approx((0, 0, 1)), "C16")


def test_named_directions_beat_alternation():
    names = ["CLT C24 längs", "CLT C24 längs", "CLT C24 quer", "CLT C24 längs", "CLT C24 längs"]
    (member,) = read(slab([(name, 30) for name in names])).members
    assert [layer.crosswise for layer in member.layers] == [False, False, True, False, False]


@pytest.mark.parametrize(("options", "reason"), [({"depth": 300}, "add up to 195 mm"), ({"sense": None}, "which face")])
def test_layers_that_cannot_be_placed_do_not_pass(options, reason):
    building = read(slab(BUILD_UP, **options))
    assert reason in building.members[0].needs[0]
    assert reason in building.skipped[0].reason


def test_a_slab_that_is_only_called_timber_must_be_told_its_make():
    assert "CLT" in read(slab([("Timber C24", 200)])).members[0].needs[0]


def test_a_slab_named_clt_is_not_lost_for_an_unknown_material():
    assert [m.kind for m in read(slab([("Material 7", 120), ("Estrich", 50)], name="CLT floor")).members] == ["clt"]
