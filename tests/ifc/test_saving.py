import subprocess
import sys
import zipfile
from pathlib import Path

import ifcopenshell
import pytest

from bimscrew.errors import OutputError
from bimscrew.ifc.saving import copy_of, save_model
from tests.ifc.written import lines
from tests.modelling import SCHEMAS, Model

SAVE_WITH_NO_ROOM = """
import resource, sys
from pathlib import Path
from bimscrew.errors import OutputError
from bimscrew.ifc.saving import save_model
from tests.modelling import Model

resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300))
try:
    save_model(Model().file, Path(sys.argv[1]))
except OutputError as error:
    print(error)
"""


def beam(schema="IFC4"):
    model = Model(schema)
    model.box("Träger 'A'", (0, 0, 0), (1000, 100, 200))
    return model.file


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_copy_is_equal_and_apart(schema):
    original = beam(schema)
    copy = copy_of(original)
    assert (copy.schema_identifier, lines(copy)) == (original.schema_identifier, lines(original))
    copy.by_type("IfcBeam")[0].Name = "Other"
    assert original.by_type("IfcBeam")[0].Name == "Träger 'A'"


@pytest.mark.parametrize("name", ["model.ifc", "MODEL.IFC", "Dachstühle.ifc", "model.txt"])
def test_a_saved_model_reads_back_and_nothing_else_is_left(tmp_path, name):
    file = beam()
    save_model(file, tmp_path / name)
    assert lines(ifcopenshell.file.from_string((tmp_path / name).read_text("ascii"))) == lines(file)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_an_ifczip_holds_the_one_model(tmp_path):
    file = beam()
    save_model(file, tmp_path / "roof.ifcZIP")
    assert zipfile.ZipFile(tmp_path / "roof.ifcZIP").namelist() == ["roof.ifc"]
    assert lines(ifcopenshell.open(str(tmp_path / "roof.ifcZIP"))) == lines(file)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(OutputError, match=r"nowhere.*cannot write"):
        save_model(beam(), tmp_path / "nowhere" / "model.ifc")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot limit the size of a process's files")
@pytest.mark.parametrize("name", ["model.ifc", "model.ifczip"])
def test_a_write_that_is_cut_short_leaves_the_earlier_file_whole(tmp_path, name):
    path = tmp_path / name
    path.write_text("earlier")
    command = [sys.executable, "-B", "-c", SAVE_WITH_NO_ROOM, str(path)]
    run = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2], check=True)
    assert run.stdout.startswith(f"{path}: cannot write")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("earlier", [path])
