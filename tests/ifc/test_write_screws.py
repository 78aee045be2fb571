from dataclasses import replace

import ifcopenshell.geom
import ifcopenshell.guid
import numpy as np
import pytest
from ifcopenshell.util.element import get_container, get_material, get_type

from bimscrew.errors import InputError
from bimscrew.geometry.meshes import Mesh, is_closed
from bimscrew.ifc.write_screws import write_screws
from bimscrew.model import Screw, ScrewType
from tests.ifc.written import SCHEMAS_AND_UNITS, catalogue, lines, orphans, product, read_back, schema_errors, values
from tests.modelling import DOWN, Model, Transform

SUNK = "SPAX 8x160 countersunk partial thread 4CUT"
WASHER = "SPAX 8x200 washer head partial thread 4CUT"


def lap(*arguments, **options):
    model = Model(*arguments, **options)
    model.storey("Upper", 3000)
    top = model.box("Top", (0, 0, 0), (1000, 140, 60))
    model.storey("Lower", -200)
    bottom = model.box("Bottom", (500, 0, -200), (2000, 140, 0))
    return model, (top.GlobalId, bottom.GlobalId)


def screw(number=1, kind=SUNK, head=(700, 70, 60), direction=DOWN, predrilled=False):
    made = product(kind) if isinstance(kind, str) else kind
    tip = np.add(head, np.multiply(direction, made.length / np.linalg.norm(direction)))
    screw_type = ScrewType(made.name, made.d, made.length, made, predrilled)
    return Screw(ifcopenshell.guid.compress(f"{number:032x}"), screw_type, tuple(map(float, head)), tuple(tip.tolist()))


def kernel_mesh(element):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, element)
    return Mesh(np.reshape(shape.geometry.verts, (-1, 3)) * 1000, np.reshape(shape.geometry.faces, (-1, 3)))


@pytest.mark.parametrize(("schema", "unit"), SCHEMAS_AND_UNITS)
def test_screws_far_from_the_origin_are_valid_and_read_back_as_the_same_product_and_place(schema, unit):
    far = Transform(37, (1, 2, 5), (2.682e9, -1.2e9, 4e5))
    model, members = lap(schema, unit, transform=far)
    screws = [
        screw(1, SUNK, far.point((700, 70, 60)), far.vector(DOWN)),
        screw(2, WASHER, far.point((800, 70, 60)), far.vector((1, 0, -1)), predrilled=True),
    ]
    before = lines(model.file)
    assert write_screws(model.file, [(each, members) for each in screws]) == [each.guid for each in screws]
    assert before.items() <= lines(model.file).items()
    assert schema_errors(model.file) == orphans(model.file) == []
    for written, read in zip(screws, read_back(model.file).screws, strict=True):
        assert (read.guid, read.type.product, read.type.predrilled) == (
            written.guid,
            written.type.product,
            written.type.predrilled,
        )
        assert read.head + read.tip == pytest.approx(written.head + written.tip, abs=1e-3, rel=0)
        assert (read.oriented, read.storey, read.type.needs, read.type.notes) == (True, "Upper", (), ())


def test_every_kind_of_stock_screw_reads_back():
    kinds = {}
    for each in catalogue().stock():
        kinds.setdefault((each.rules.id, each.d, each.head, each.thread, each.steel, each.point), []).append(each)
    products = [each for like in kinds.values() for each in {like[0], like[-1]}]
    model, members = lap()
    screws = [screw(number, each, (number * 50, 0, 0), (1, 2, -3)) for number, each in enumerate(products)]
    write_screws(model.file, [(each, members) for each in screws])
    read = read_back(model.file).screws
    assert [each.type.product for each in read] == products
    assert [each.type.needs for each in read if each.type.needs] == []
    assert np.array([each.head for each in read]) == pytest.approx(np.array([each.head for each in screws]), abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "above"), [(SUNK, False), ("SPAX 8x200 cylinder head full thread", False), (WASHER, True)]
)
@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_the_kernel_sees_a_closed_body_with_its_widest_part_at_the_head(schema, kind, above):
    model, members = lap(schema, "m")
    placed = screw(kind=kind)
    write_screws(model.file, [(placed, members)])
    mesh = kernel_mesh(model.file.by_guid(placed.guid))
    x, y, z = (mesh.vertices - placed.head).T
    radius = np.hypot(x, y)
    assert is_closed(mesh)
    assert np.linalg.det((mesh.vertices - placed.head)[mesh.triangles]).sum() > 0
    assert z.min() == pytest.approx(-placed.type.length)
    assert (z.max() > 1) == above
    assert radius[z < -80].max() == pytest.approx(4, abs=1e-3)
    assert radius[z > -1].max() > 4.9


def test_screws_are_typed_and_share_a_body_and_are_tied_to_their_members():
    model, (top, bottom) = lap()
    plate = model.box("Plate", (500, 0, 60), (900, 140, 65), "S235").GlobalId
    file = model.file
    guids = write_screws(file, [(screw(1), (plate, top, f"{bottom}#2")), (screw(2), (top, bottom)), (screw(3), (top,))])
    first, second, reinforcing = elements = [file.by_guid(guid) for guid in guids]
    (screw_type,) = {get_type(each) for each in elements}
    assert (screw_type.PredefinedType, screw_type.NominalDiameter, first.NominalLength) == ("SCREW", 8, 160)
    assert len(file.by_type("IfcTriangulatedFaceSet")) == 1
    assert get_material(first).Name == "Carbon steel"
    assert values(first, "BimScrew_Screw") == {
        "Assessment": "ETA-12/0114",
        "Head": "countersunk",
        "HeadDiameter": 15.1,
        "Thread": "partial",
        "ThreadLength": 80,
        "Steel": "carbon",
        "Point": "4CUT",
        "Predrilled": False,
    }
    ties = {
        (tie.RelatingElement.Name, tie.RelatedElement.Name): tie.RealizingElements
        for tie in file.by_type("IfcRelConnectsWithRealizingElements")
    }
    assert ties == {("Plate", "Top"): (first,), ("Top", "Bottom"): (first, second)}
    assert get_container(reinforcing).Name == "Upper"


def test_a_turned_storey_and_an_assembly_do_not_move_the_screw():
    model, (top, bottom) = lap(unit="m")
    file, upper = model.file, model.storey("Upper")
    assembly = model.rooted("IfcElementAssembly", "Truss")
    upper.ContainsElements[0].RelatedElements = [assembly]
    model.rooted("IfcRelAggregates", RelatingObject=assembly, RelatedObjects=[file.by_guid(top)])
    upper.ObjectPlacement.RelativePlacement.Axis = model.add("IfcDirection", (0.0, 0.6, 0.8))
    upper.ObjectPlacement.RelativePlacement.RefDirection = model.add("IfcDirection", (1.0, 1.0, 0.0))
    placed = screw()
    write_screws(file, [(placed, (top, bottom))])
    element = file.by_guid(placed.guid)
    assert get_container(element) == upper
    assert np.linalg.norm(kernel_mesh(element).vertices - placed.tip, axis=1).min() < 1e-3


def test_a_screw_goes_to_the_storey_that_it_names_if_a_member_is_there():
    model, members = lap()
    (guid,) = write_screws(model.file, [(replace(screw(), storey="Lower"), members)])
    assert get_container(model.file.by_guid(guid)).Name == "Lower"


@pytest.mark.parametrize(("schema", "unit"), SCHEMAS_AND_UNITS)
def test_a_later_run_uses_the_same_type_and_never_the_same_globalid(schema, unit):
    model, members = lap(schema, unit)
    guids = write_screws(model.file, [(screw(), members)]) + write_screws(model.file, [(screw(), members)])
    assert len(set(guids)) == 2
    counts = [len(model.file.by_type(name)) for name in ("IfcMechanicalFastenerType", "IfcRelDefinesByType")]
    assert counts == [1, 1]
    rooted = [each.GlobalId for each in model.file.by_type("IfcRoot")]
    assert len(set(rooted)) == len(rooted)


def test_a_type_that_was_edited_since_is_not_used_again():
    model, members = lap()
    write_screws(model.file, [(screw(1), members)])
    (predrilled,) = (each for each in model.file.by_type("IfcProperty") if each.Name == "Predrilled")
    predrilled.NominalValue = model.add("IfcBoolean", True)
    write_screws(model.file, [(screw(2), members)])
    assert [each.type.predrilled for each in read_back(model.file).screws] == [True, False]


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_writing_can_be_undone_and_redone(schema):
    model, members = lap(schema)
    file = model.file
    write_screws(file, [(screw(1), members)])
    before = lines(file)
    file.begin_transaction()
    write_screws(file, [(screw(2), members), (screw(3, WASHER), members)])
    file.end_transaction()
    after = lines(file)
    file.undo()
    assert lines(file) == before
    file.redo()
    assert lines(file) == after


def test_nothing_is_written_to_a_model_with_no_unit_or_for_a_screw_of_the_wrong_length():
    model, members = lap()
    model.file.by_type("IfcProject")[0].UnitsInContext = None
    before = lines(model.file)
    with pytest.raises(InputError, match="no length unit"):
        write_screws(model.file, [(screw(), members)])
    with pytest.raises(ValueError, match="length"):
        write_screws(model.file, [(replace(screw(), tip=(700, 70, 0)), members)])
    assert lines(model.file) == before
