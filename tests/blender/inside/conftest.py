"""These tests run in a process of their own, on the copy of bimscrew that Blender installs from the zip.

BIMSCREW_ZIP is the extension, and BLENDER_USER_RESOURCES the folder that Blender installs it into. Where that folder
holds Bonsai, the tests run on Bonsai itself and not on the stand-in.
"""

import os
import sys
from pathlib import Path

import bpy
import pytest

REPOSITORY = Path(__file__).parents[3]
EXTENSIONS = Path(os.environ["BLENDER_USER_RESOURCES"], "extensions")
HAS_BONSAI = (EXTENSIONS / "user_default" / "bonsai").is_dir()

# An editable install would hide Blender's copy.
sys.path[:] = [entry for entry in sys.path if Path(entry) != REPOSITORY]
if not HAS_BONSAI:
    sys.path.append(str(Path(__file__).parent))
    sys.modules["bimscrew.blender.bridge"] = __import__("stand_in")
bpy.ops.extensions.package_install_files(filepath=os.environ["BIMSCREW_ZIP"], repo="user_default")
if HAS_BONSAI:
    bpy.ops.preferences.addon_enable(module="bl_ext.user_default.bonsai")
assert EXTENSIONS in Path(sys.modules["bimscrew"].__file__).parents
sys.path[:] = [str(Path(sys.modules["bimscrew"].__file__).parents[1]), *sys.path, str(REPOSITORY)]


@pytest.fixture
def user(tmp_path):
    from tests.blender.inside.user import User

    return User(tmp_path, HAS_BONSAI)


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main():
    """Blender can hang or crash while the interpreter shuts down."""
    status = yield
    sys.stdout.flush()
    os._exit(int(status))
