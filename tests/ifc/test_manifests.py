import subprocess
import sys
from pathlib import Path

import ifcopenshell
import ifcopenshell.api.pset
import pytest
from ifcopenshell.util.pset import PsetQto

from bimscrew.ifc.manifests import IDS_NAME, TEMPLATES_NAME
from tests.ifc.written import read_back, schema_errors
from tests.modelling import DOWN, SCHEMAS, SPAX_8, Model

ROOT = Path(__file__).parents[2]
MANIFESTS = ROOT / "plugin_manifests"
CLASSED = {"BimScrew_Member": {"StrengthClass": "C24"}}


def validated(file):
    ids = pytest.importorskip("ifctester.ids")
    specifications = ids.open(str(MANIFESTS / IDS_NAME), validate=True)
    specifications.validate(file)
    return specifications.specifications


def failing(file):
    """The names of the elements that fail the IDS."""
    return sorted(element.Name for specification in validated(file) for element in specification.failed_entities)


def test_the_committed_files_are_current(tmp_path):
    subprocess.run([sys.executable, "-m", "bimscrew.ifc.manifests", str(tmp_path)], cwd=ROOT, check=True)
    for name in (IDS_NAME, TEMPLATES_NAME):
        stale = "run: python -m bimscrew.ifc.manifests plugin_manifests"
        assert (MANIFESTS / name).read_text("utf-8") == (tmp_path / name).read_text("utf-8"), stale


def test_the_carport_passes_every_specification_and_each_applies_to_something():
    file = ifcopenshell.open(str(ROOT / "sample_models" / "carport.ifc"))
    for specification in validated(file):
        assert specification.status, specification.name
        assert specification.applicable_entities, specification.name


def test_the_architects_frame_fails_for_its_strength_classes():
    file = ifcopenshell.open(str(ROOT / "sample_models" / "frame.ifc"))
    (failed,) = (specification for specification in validated(file) if specification.status is False)
    assert "strength class" in failed.name
    assert set(failed.failed_entities) == {*file.by_type("IfcBeam"), *file.by_type("IfcColumn")}


@pytest.mark.parametrize("schema", SCHEMAS)
def test_only_timber_needs_a_strength_class_and_only_screws_an_assessment(schema):
    model = Model(schema)
    for material in ("Brettschichtholz", "SOFTWOOD", "C24", "BSH GL24 h", "Beton C30/37", "C30/37", "S235", None):
        model.box(material or "No material", (0, 0, 0), (1000, 100, 100), material)
    model.box("Classed", (0, 0, 0), (1000, 100, 100), "Timber", psets=CLASSED)
    if schema != "IFC2X3":
        model.screw((0, 0, 0), DOWN, "Unknown 8x160")
        model.screw((0, 0, 0), DOWN, "Stated 8x160", **SPAX_8)
        model.screw((0, 0, 0), DOWN, "Bolt 12x160").IsTypedBy[0].RelatingType.PredefinedType = "BOLT"
    expected = ["BSH GL24 h", "Brettschichtholz", "C24", "No material", "SOFTWOOD", "Unknown 8x160"]
    assert failing(model.file) == expected[: -1 if schema == "IFC2X3" else None]


def test_values_that_bimscrew_would_refuse_fail():
    model = Model()
    box = (0, 0, 0), (1000, 100, 100)
    model.box("Wet", *box, psets={"BimScrew_Member": {"StrengthClass": "C24", "ServiceClass": 4}})
    model.box("Brief", *box, psets=CLASSED | {"BimScrew_Load": {"Duration": "brief", "Fz": 1.0}})
    model.box("Measured", *box, psets=CLASSED | {"BimScrew_Load": {"Fz": model.add("IfcForceMeasure", 1.0)}})
    model.box("Sound", *box, psets=CLASSED | {"BimScrew_Load": {"Duration": "short", "Fz": 1.0}})
    assert failing(model.file) == ["Brief", "Measured", "Wet"]


def test_the_templates_are_valid_and_give_sets_that_bimscrew_reads():
    templates = ifcopenshell.open(str(MANIFESTS / TEMPLATES_NAME))
    assert schema_errors(templates) == []
    library = PsetQto("IFC4", templates=[templates])
    assert set(library.get_applicable_names("IfcBeam")) == {"BimScrew_Member", "BimScrew_Load", "BimScrew_Result"}
    assert "BimScrew_Screw" in library.get_applicable_names("IfcMechanicalFastenerType")

    model = Model()
    beam = model.box("Beam", (0, 0, 0), (1000, 100, 100), "Timber")
    for name, values in (
        ("BimScrew_Member", {"StrengthClass": "GL28h", "ServiceClass": 1}),
        ("BimScrew_Load", {"Case": "Snow", "Duration": "short", "Fz": -3}),
    ):
        pset = ifcopenshell.api.pset.add_pset(model.file, beam, name)
        ifcopenshell.api.pset.edit_pset(model.file, pset, properties=values, pset_template=library.get_by_name(name))
    building = read_back(model.file)
    assert (building.members[0].grade.name, building.members[0].service_class) == ("GL28h", 1)
    assert building.loads[0].force == (0, 0, -3000)
