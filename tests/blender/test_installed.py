"""The zip in Blender itself. The tests in `inside` need a process that has not imported bimscrew from here."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

from bimscrew.blender.packaging import write_extension

BPY = importlib.util.find_spec("bpy")
pytestmark = pytest.mark.skipif(BPY is None, reason="needs bpy")
INSIDE = Path(__file__).parent / "inside"
WITHOUT_BONSAI = """
import os, sys
sys.modules.update(dict.fromkeys(["ifcopenshell", "shapely", "markupsafe"]))
sys.path[:] = [entry for entry in sys.path if entry != sys.argv[2]]
import bpy
bpy.ops.extensions.package_install_files(filepath=os.environ["BIMSCREW_ZIP"], repo="user_default")
from bimscrew.blender import addon
sys.path.append(sys.argv[1])
from layouts import sidebar
addon.tick()
print({title: panel.text for title, panel in sidebar().items()}, flush=True)
os._exit(0)
"""


@pytest.fixture
def python(tmp_path):
    write_extension(tmp_path / "bimscrew.zip")
    (tmp_path / "user").mkdir()
    places = {"BIMSCREW_ZIP": str(tmp_path / "bimscrew.zip"), "BLENDER_USER_RESOURCES": str(tmp_path / "user")}

    def run(*arguments):
        command = [sys.executable, "-I", *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | places, capture_output=True, text=True, timeout=900
        )
        print(done.stdout, done.stderr)
        assert done.returncode == 0
        return done.stdout

    return run


def test_blenders_own_validator_accepts_the_zip(python):
    validator = next(Path(BPY.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
    assert "Success parsing TOML" in python(validator, "validate", "bimscrew.zip")


def test_without_bonsai_and_its_packages_the_extension_installs_and_says_what_to_do(python):
    assert "{'Check': \"bimscrew works on Bonsai's IFC model. Install and enable" in python(
        "-c", WITHOUT_BONSAI, INSIDE, INSIDE.parents[2]
    )


def test_every_operator_and_panel_works_in_the_installed_copy(python):
    assert " passed" in python("-m", "pytest", "-q", "-o", "pythonpath=", *sorted(INSIDE.glob("drive_*.py")))
