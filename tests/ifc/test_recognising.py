import random
import re

import pytest

from bimscrew.ifc.census import census
from bimscrew.ifc.words import meaning
from bimscrew.project import MemberRule, Project, Selector
from tests.ifc.read_back import Shapes, read
from tests.modelling import DOWN, Model, Transform


def member(material, name="Part", project=None, ifc_class="IfcBeam", **values):
    """As read with a screw in it, so that it is read whatever it is made of."""
    model = Model()
    psets = {"BimScrew_Member": values} if values else None
    model.box(name, (0, 0, 0), (2000, 100, 200), material, ifc_class=ifc_class, psets=psets)
    model.screw((50, 50, 200), DOWN, "SPAX 8x160")
    members = read(model, project=project).members
    return members[0] if members else None


@pytest.mark.parametrize(
    ("material", "kind", "strength_class"),
    [
        ("C24", "solid", "C24"), ("KVH C24 NSi", "solid", "C24"), ("Vollholz C 30", "solid", "C30"),
        ("C24 45x145", "solid", "C24"), ("C24/45x145", "solid", "C24"), ("Timber_C16", "solid", "C16"),
        ("GL24 h", "glulam", "GL24h"), ("BSH sicht 24h N", "glulam", "GL24h"), ("Limträ GL30c", "glulam", "GL30c"),
        ("Lamellé-collé GL28h", "glulam", "GL28h"), ("Legno lamellare gl32h", "glulam", "GL32h"),
        ("GL28", "glulam", "GL28c"), ("Brettsperrholz C24", "clt", "C24"), ("X-LAM C24/C16", "clt", "C16"),
        ("Eiche D30", "solid", "D30"), ("D40", "solid", "D40"), ("Kerto-S", "lvl", "Kerto-S"),
        ("Kerto LVL Q-panel", "lvl", "Kerto-Q"), ("LVL 48P", "lvl", "LVL 48 P"), ("BauBuche", "lvl", "beech LVL"),
        ("OSB 3", "panel", "OSB/3"), ("OSB/4 22 mm", "panel", "OSB/4"), ("Spanplatte P5", "panel", "particleboard P5"),
        ("Sperrholz EN 636-3", "panel", "plywood EN 636-3"), ("Spruce plywood", "panel", "spruce plywood"),
    ],
)  # fmt: skip
def test_a_graded_material_needs_nothing_more(material, kind, strength_class):
    found = member(material)
    assert (found.kind, found.grade.name, found.needs) == (kind, strength_class, ())
    assert found.sources["strength_class"] == "material"


@pytest.mark.parametrize(
    "material",
    ["Softwood", "hout", "wood - pine", "Holz", "Bois", "Legno", "Trä", "Træ", "Puu", "wood_spruce_beam", "Nadelholz"],
)
def test_ungraded_timber_is_a_stand_in_until_the_project_gives_a_class(material):
    alone, given = member(material), member(material, project=Project(strength_class="C18"))
    assert (alone.kind, alone.grade.name, len(alone.needs)) == ("solid", "C24", 1)
    assert (given.grade.name, given.needs, given.sources["strength_class"]) == ("C18", (), "project default")


@pytest.mark.parametrize(
    "material", ["TIMBER/HARDHOUT", "Oak", "LVL", "OSB", "Plywood", "MDF", "GL36h", "Nadelholz S7", "OSB/1"]
)
def test_the_default_class_is_no_guess_for_other_wood(material):
    found = member(material, project=Project(strength_class="C24"))
    assert found.sources["strength_class"] == "stand-in"
    assert found.needs


@pytest.mark.parametrize(
    ("material", "name", "kind"),
    [
        ("beton C30/37", "Part", "other"), ("C30/37", "Part", "other"), ("C30", "Concrete beam", "other"),
        ("C10x20 STAIR STRINGER", "Part", "other"), ("C14x20", "Part", "other"), ("DUMMY", "D8", "other"),
        (None, "D30", "other"), (None, "First floor", "other"), ("Holzbeton", "Part", "other"),
        ("Stahlbeton", "Part", "other"), (None, "Beam C30", "other"), ("Gipsfaserplatte", "Part", "other"),
        ("Holzfaserdämmung", "Part", "insulation"), ("Wood fibre insulation", "Part", "insulation"),
        ("Laine de bois", "Part", "insulation"), ("S355", "Rafter", "steel"), ("Stahl", "Pfette", "steel"),
        (None, "Purlin Z200", "steel"), (None, "Rafter IPE 200", "steel"), (None, "Steel plate on timber", "steel"),
        (None, "Beam without load", "other"), (None, "Kopfplatte", "other"), (None, "Trave tra muri", "other"),
        ("Holz gestrichen", "A", "solid"), ("CLS C16", "A", "solid"), ("Pine UC4", "A", "solid"),
        ("Air dried oak", "A", "solid"), ("Hem-Fir", "A", "solid"), (None, "Joist UB 203x133", "steel"),
        ("Solid", "Sparren-12", "solid"), ("Solid", "First", "solid"), (None, "Beam 100x200 C24", "solid"),
        ("C24", "OSB stud", "solid"), ("Timber", "Glulam beam", "glulam"), ("C24", "Beam on steel post", "solid"),
    ],
)  # fmt: skip
def test_look_alikes_are_told_apart(material, name, kind):
    assert member(material, name).kind == kind


def test_a_class_that_concrete_has_too_is_not_timber_on_a_slab():
    assert member("C30", ifc_class="IfcSlab").kind == "other"
    assert member("Holz C30", ifc_class="IfcSlab").kind == "solid"


def test_a_columns_mark_is_not_its_class():
    assert member("Timber", "C30", ifc_class="IfcColumn").sources["strength_class"] == "stand-in"


def test_a_rafter_with_a_steel_section_and_no_material_is_not_timber():
    s = Shapes(Model())
    section = s.add("IfcIShapeProfileDef", "AREA", None, None, 100.0, 200.0, 6.0, 9.0)
    s.element(s.extruded(section, 3000), name="Rafter", material=None)
    building = read(s.model, project=Project(strength_class="C24"))
    assert [each.kind for each in building.members] == ["other"]
    assert "too hollow" in building.warnings[0]


@pytest.mark.parametrize(
    ("ifc_class", "name"),
    [("IfcDoor", "A"), ("IfcWindow", "A"), ("IfcFurniture", "A"), ("IfcBuildingElementProxy", "Dining table")],
)
def test_doors_windows_and_furniture_are_not_members(ifc_class, name):
    assert member("Holz", name, ifc_class=ifc_class) is None


def test_a_proxy_of_timber_is_a_member():
    assert member("C24", "Door lintel", ifc_class="IfcBuildingElementProxy").kind == "solid"


def test_a_rule_beats_the_property_set_which_beats_the_material_which_beats_the_name():
    rule = Project(members=(MemberRule(Selector(name="beam*"), strength_class="C14"),))
    assert member("C24", "Beam C30", rule, StrengthClass="C18").grade.name == "C14"
    assert member("C24", "Beam C30", StrengthClass="C18").grade.name == "C18"
    assert member("C24", "Beam C30").grade.name == "C24"
    assert member("Timber", "Beam C30").grade.name == "C30"


def test_conflicting_classes_are_warned_of_once():
    model = Model()
    for _ in range(3):
        model.box("Beam C30", (0, 0, 0), (2000, 100, 200), "C24")
    (warning,) = read(model).warnings
    assert "C24 (material)" in warning and "C30 (name)" in warning and "2 more" in warning


def test_the_occurrence_beats_its_type_property_by_property():
    model = Model()
    beam = model.box("Beam", (0, 0, 0), (900, 80, 160), None, psets={"BimScrew_Member": {"ServiceClass": 3}})
    of_type = model.pset([], "BimScrew_Member", {"ServiceClass": 1, "StrengthClass": "GL28c", "Species": "Lärche"})
    kind = model.rooted("IfcBeamType", "T", HasPropertySets=[of_type])
    model.rooted("IfcRelDefinesByType", RelatedObjects=[beam], RelatingType=kind)
    (found,) = read(model).members
    assert (found.kind, found.grade.name, found.species, found.service_class) == ("glulam", "GL28c", "larch", 3)
    assert found.sources["strength_class"] == "BimScrew_Member.StrengthClass of the type"


def test_the_materials_own_properties_count():
    model = Model()
    model.box("Beam", (0, 0, 0), (900, 80, 160), "Material 7")
    values = [("StrengthGrade", "C27"), ("Species", "Douglasie")]
    properties = [model.add("IfcPropertySingleValue", k, None, model.add("IfcLabel", v)) for k, v in values]
    model.add("IfcMaterialProperties", "Pset_MaterialWood", None, properties, model.file.by_type("IfcMaterial")[0])
    (found,) = read(model).members
    assert (found.grade.name, found.species) == ("C27", "douglas fir")


@pytest.mark.parametrize(
    "values",
    [
        {"StrengthClass": "C99"},
        {"StrengthClass": 24},
        {"ServiceClass": 4},
        {"GrainDirection": "0, 0, 0"},
        {"GrainDirection": "nan 1 0"},
    ],
)
def test_a_stated_value_that_cannot_be_used_is_named(values):
    assert member("C24", project=Project(strength_class="C24"), **values).needs


@pytest.mark.parametrize("stated", ["0, 3, 4", "(0,3,4)", "0;0,6;0,8", "0 0.6 0.8", (0, 6, 8)])
def test_grain_may_be_a_vector(stated):
    assert member("C24", GrainDirection=stated).grain == pytest.approx((0, 0.6, 0.8))


def test_grain_may_be_an_axis_of_the_element():
    model = Model(transform=Transform(turn=90))
    model.prism(
        "Floor",
        [(0, 0), (900, 0), (900, 2000), (0, 2000)],
        100,
        "CLT C24",
        psets={"BimScrew_Member": {"GrainDirection": "X"}},
    )
    assert read(model).members[0].stated_grain == pytest.approx((0, 1, 0))


def test_rules_make_ignore_and_leave_members():
    def ruled(material, **facts):
        return member(material, project=Project(members=(MemberRule(Selector(name="*"), **facts),)))

    assert ruled("Material 7", strength_class="GL24h").kind == "glulam"
    assert ruled("S235", strength_class="C24").kind == "steel"
    assert ruled("C24", kind="ignore") is None
    assert ruled("C24", kind="clt").kind == "clt"


def test_the_census_counts_what_was_and_was_not_recognised():
    model = Model()
    for name, material in (("A", "C24"), ("B", "C24"), ("C", "Holz"), ("D", "Material 7")):
        model.box(name, (0, 0, 0), (900, 80, 160), material).Representation = None
    model.screw((0, 0, 0), DOWN, "SPAX 8x160")
    rows = [
        (row.material, row.example_name, row.count, row.kind, row.strength_class)
        for row in census([model.file], Project())
    ]
    assert rows == [
        ("C24", "A", 2, "solid", "C24"),
        ("Holz", "C", 1, "solid", None),
        ("", "SPAX 8x160", 1, "screw", None),
        ("Material 7", "D", 1, None, None),
    ]


PIECES = re.split("~", "C24~GL~24~h~c~D30~T14~/37~x~OSB~/~3~LVL~Kerto~-~CLT~Holz~beton~dämmung~S235~oak~P5~First")
PIECES += [*".,_(*\\ßİ½\x00😀 \n"]


def test_any_material_name_gives_a_sound_member():
    chance = random.Random(7)
    names = ["".join(chance.choices(PIECES, k=chance.randint(1, 7))) for _ in range(4000)] + ["C" * 10**6, "1/" * 10**5]
    for name in names:
        said = meaning(name)
        assert not (said.classes and said.kind in ("steel", "insulation", "other")), name
    model = Model()
    for name in names[:300]:
        model.box(chance.choice(names[:300]).replace("\x00", ""), (0, 0, 0), (900, 80, 160), name.replace("\x00", ""))
    members = read(model).members
    assert len(members) > 30
    assert all(each.grade and bool(each.needs) >= (each.sources["strength_class"] == "stand-in") for each in members)


@pytest.mark.parametrize(
    ("material", "kind", "strength_class"),
    [
        ("Glulam GL24h steel-grey stain", "glulam", "GL24h"), ("Timber C24 (to concrete)", "solid", "C24"),
        ("Fichte C24 Sichtqualität, stahlbürstet", "solid", "C24"), ("Steel-grey spruce C24", "solid", "C24"),
        ("GL28h on C30/37", "glulam", "GL28h"), ("beton C30/37", "other", None), ("C30 concrete", "other", None),
        ("Holzbeton C30", "other", None), ("Steel shoe for timber C24", "steel", None),
        ("GL24h steel connector", "steel", None), ("Wood fibre insulation C24", "insulation", None),
    ],
)  # fmt: skip
def test_a_timber_class_outweighs_a_passing_word_for_another_material(material, kind, strength_class):
    found = member(material)
    assert (found.kind, found.grade and found.grade.name) == (kind, strength_class)


@pytest.mark.parametrize("material", ["Massiv trä", "Heltre", "Konstruksjonstre", "Thermowood"])
def test_nordic_timber_takes_the_default_class_unless_it_is_heat_treated(material):
    found = member(material, project=Project(strength_class="C18"))
    assert (found.kind, bool(found.needs)) == ("solid", material == "Thermowood")
