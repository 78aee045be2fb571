import re
import zipfile

import pytest

from bimscrew.errors import InputError
from bimscrew.ifc import limits
from bimscrew.ifc.opening import open_model
from tests.modelling import Model


@pytest.fixture(scope="module")
def text():
    model = Model("IFC2X3")
    model.box("NAME", (0, 0, 0), (900, 80, 160))
    return model.file.to_string().replace("'NAME'", "'Träger €'")


def saved(folder, content, name="model.ifc"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def zipped(folder, **entries):
    with zipfile.ZipFile(folder / "model.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name.replace("_", "."), content)
    return folder / "model.ifczip"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
def test_names_survive_each_encoding(tmp_path, text, encoding):
    path = saved(
        tmp_path, ("\r\n" * (encoding == "utf-8") + text.replace("\n", "\r\n")).encode(encoding), "Dächer 屋根.IFC"
    )
    assert open_model(path).by_type("IfcBeam")[0].Name == "Träger €"


def test_a_zipped_model_is_opened(tmp_path, text):
    assert open_model(zipped(tmp_path, a_IFC="\ufeff" + text, notes_txt="")).by_type("IfcBeam")


def test_a_lost_author_loses_no_data(tmp_path, text):
    assert open_model(saved(tmp_path, re.sub(r"#\d+=IFCOWNERHISTORY.*\n", "", text))).by_type("IfcBeam")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: "", "is empty"),
        (lambda text: "member,support\n", "not an IFC file"),
        (lambda text: "<?xml?><ifcXML/>", "ifcXML"),
        (lambda text: text[: len(text) // 2], r"line \d+: the file is cut off"),
        (lambda text: text + text, "several models"),
        (lambda text: text.replace("'IFC2X3'", "'IFC2X2_FINAL'"), "schema 'IFC2X2_FINAL' is not supported"),
        (lambda text: re.sub(r"#\d+=IFCMATERIAL\(.*\n", "", text), r"IfcRelAssociatesMaterial\) refers to #\d+"),
        (lambda text: text.replace("=IFCBEAM(", "=IFCBEEM("), "'IFCBEEM' is no entity"),
        (lambda text: re.sub(r"(#\d+=IFCBEAM.*\n)", r"\1\1", text), "two entities have the number"),
        (lambda text: text.replace("'Träger €'", "'Träger"), "export it again"),
        (lambda text: re.sub(r"#\d+=.*\n", "", text), "model is empty"),
        (lambda text: "PK\x03\x04 and no more", "archive is damaged"),
    ],
)
def test_a_file_that_cannot_be_read_whole_is_refused(tmp_path, text, change, message):
    with pytest.raises(InputError, match=rf"model\.ifc:.*{message}"):
        open_model(saved(tmp_path, change(text)))


def test_a_missing_file_a_folder_and_an_archive_without_one_model_are_refused(tmp_path, text):
    for path, message in (
        (tmp_path / "a.ifc", "no such file"),
        (tmp_path, "folder"),
        (zipped(tmp_path, a_ifc=text, b_ifc=text), "holds 2"),
    ):
        with pytest.raises(InputError, match=message):
            open_model(path)


def test_sizes_past_the_limit_are_refused(tmp_path, text, monkeypatch):
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", len(text) - 100)
    for path, message in ((saved(tmp_path, text), "the file is"), (zipped(tmp_path, a_ifc=text), "unzipped")):
        with pytest.raises(InputError, match=f"{message}.*past the limit"):
            open_model(path)


def test_an_entity_with_no_global_id_is_named(tmp_path, text):
    number = re.search(r"(#\d+)=IFCBEAM", text)[1]
    with pytest.raises(InputError, match=rf"{number} \(IfcBeam 'Träger €'\) has no GlobalId"):
        open_model(saved(tmp_path, re.sub(r"IFCBEAM\('[^']*'", "IFCBEAM($", text)))
