"""What real exports hold, as the notes that come with them list it."""

import math
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from bimscrew.ifc.bodies import Bodies, has_body
from bimscrew.ifc.opening import open_model
from bimscrew.ifc.sorting import Sorter
from bimscrew.project import Project
from tests.ifc.read_back import assert_as_the_kernel_has_it, kernel_mesh, read

SHARED = Path(__file__).parents[3] / "shared"
pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the shared models")
CASES = ("ifc2x3-m-brep", "ifc4-mm-extruded", "ifc4x3-ft-triangles")


@cache
def opened(name):
    return open_model(SHARED / (f"cases/{name}/model.ifc" if name in CASES else f"models/{name}"))


def test_the_archicad_house_has_45_roof_timbers_known_by_name():
    building = read(opened("archicad-fzk-haus.ifc"))
    assert Counter(member.name.split("-")[0] for member in building.members) == {"Sparren": 42, "Pfette": 2, "First": 1}
    for member in building.members:
        assert member.solid.size[1:] == pytest.approx((160, 80), abs=0.1)
        assert abs(member.grain[2]) == pytest.approx(0.5 if "Sparren" in member.name else 0, abs=1e-3)
    assert not building.skipped


def test_the_revit_frame_has_178_graded_members_and_two_clt_slabs():
    building = read(opened("revit-glulam-frame.ifc"))
    frame = [member for member in building.members if member.ifc_class in ("IfcBeam", "IfcColumn")]
    assert len(frame) == 178
    assert all(f"Timber {member.grade.name}" in member.name and not member.needs for member in frame)
    assert [member.kind for member in building.members if member not in frame] == ["clt", "clt"]
    assert not building.skipped


def test_the_sketchup_beams_are_sound_once_welded():
    building = read(opened("sketchup-open-meshes.ifc"), everything=True)
    kinds = Counter(member.kind for member in building.members if not member.solid.fault)
    assert kinds["solid"] == 6
    assert sum(member.name == "beam shoe" and member.kind == "steel" for member in building.members) == 2


def test_the_stud_wall_opens_despite_its_byte_order_mark():
    building = read(opened("stud-wall-with-bom.ifc"))
    assert {(member.name, member.species) for member in building.members} == {("Track", "pine"), ("Studs", "pine")}
    assert {tuple(round(side) for side in member.solid.size[1:]) for member in building.members} == {(89, 38)}
    assert not building.skipped


def test_twelve_shells_in_one_body_are_six_screws():
    building = read(opened("blenderbim-screws-in-one-body.ifc"))
    small = [screw for screw in building.screws if (screw.type.d, screw.type.length) == (6.35, 44.45)]
    assert list(Counter(screw.guid for screw in small).values()) == [6] * 6
    assert all(screw.oriented and math.dist(screw.head, screw.tip) == pytest.approx(44.45) for screw in small)
    assert not any(member.grade for member in building.members)


@pytest.mark.parametrize(
    ("name", "others"),
    [("sds2-bolts.ifc", {"bolt": 192, "stud": 4}), ("tekla-welds.ifc", {"weld": 36}), ("analysis-reactions.ifc", {})],
)
def test_bolts_and_welds_are_only_counted(name, others):
    building = read(opened(name))
    assert (building.members, building.screws, building.skipped, building.other_fasteners) == ((), (), (), others)


def test_the_zipped_window_frames_are_hardwood_of_no_class():
    building = read(opened("tekla-window-frames.ifczip"), project=Project(strength_class="C24"))
    frames = [member for member in building.members if member.name == "RAND"]
    assert len(frames) > 250
    assert all(member.species == "hardwood" and member.needs for member in frames)
    assert not building.skipped


def test_the_three_forms_of_the_cases_read_alike():
    def facts(name):
        building = read(opened(name))
        assert not building.skipped and not building.warnings
        members = {
            m.guid: (m.kind, m.grade and m.grade.name, m.needs, np.round(m.solid.size, 1).tolist())
            for m in building.members
        }
        return members, Counter((s.type.d, s.type.length, s.type.product is None) for s in building.screws)

    assert facts(CASES[0]) == facts(CASES[1]) == facts(CASES[2])


@pytest.mark.parametrize(
    "name",
    [
        *CASES,
        "archicad-fzk-haus.ifc",
        "revit-glulam-frame.ifc",
        "sketchup-open-meshes.ifc",
        "tekla-window-frames.ifczip",
    ],
)
def test_the_quick_readers_agree_with_the_full_kernel(name):
    file = opened(name)
    sorter = Sorter(file, Project())
    bodies = Bodies(file, sorter.unit.mm, sorter.relations)
    wood = [each for each in sorter.elements() if each.sort.role == "wood" and has_body(each.entity)]
    assert wood
    for element in wood[:: 6 if "tekla" in name else 1]:
        assert_as_the_kernel_has_it(bodies.mesh(element.entity), file.by_id(element.number), rel=1e-3, mm=0.05)


@pytest.mark.parametrize("name", CASES)
def test_screws_span_the_full_kernels_meshes(name):
    file = opened(name)
    for screw in read(file).screws[::5]:
        points = kernel_mesh(file.by_guid(screw.guid))[0] - screw.head
        along = points @ np.subtract(screw.tip, screw.head) / screw.type.length
        near = along[np.sqrt(np.abs((points**2).sum(axis=1) - along**2)) < 1.5 * screw.type.d]
        assert (near.min(), near.max()) == pytest.approx((0, screw.type.length), abs=0.05)
