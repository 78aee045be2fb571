"""The joints of real exports, against the counts that come with them."""

from collections import Counter
from pathlib import Path

import pytest

from bimscrew.checking.joints import find_joints
from bimscrew.ifc.opening import open_model
from bimscrew.ifc.reading import read_building
from bimscrew.inputs.project_file import read_project
from bimscrew.project import Project

MODELS = Path(__file__).parents[3] / "shared" / "models"
pytestmark = pytest.mark.skipif(not MODELS.is_dir(), reason="the shared models are not here")


def members(name):
    return read_building([open_model(MODELS / name)], [name], *read_project(None)).members


def test_the_fzk_house_has_84_overlapping_seats_and_21_mitres():
    joints = find_joints(members("archicad-fzk-haus.ifc"), (), Project())
    assert Counter((joint.type, joint.overlap > 1) for joint in joints) == {("seat", True): 84, ("mitre", False): 21}
    assert len({joint.family for joint in joints}) == 3


def test_the_revit_frame_has_196_pairs_that_touch_and_44_that_stand_clear():
    beams = [member for member in members("revit-glulam-frame.ifc") if member.ifc_class in ("IfcBeam", "IfcColumn")]
    near = find_joints(beams, (), Project(joint_tolerance=40))
    assert (len(beams), len(near)) == (178, 196 + 44)
    assert sum(joint.gap <= 1 for joint in near) == 196
    # Eleven of the 44 are drawn 1 mm apart and stored as 1.0000000004 mm. They touch, wherever the model stands.
    assert sum(1 < joint.gap < 1.000001 for joint in near) == 11
    assert len(find_joints(beams, (), Project())) == 196 + 11
