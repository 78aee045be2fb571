import base64
import hashlib
import io
import subprocess
import sys
import tomllib
import zipfile

import pytest

import bimscrew


def extension(path):
    return subprocess.run([sys.executable, "-m", "bimscrew", "extension", path], capture_output=True, text=True)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("extension") / "bimscrew.zip"
    assert "Install from Disk" in extension(path).stdout
    return path


def wheels(path):
    with zipfile.ZipFile(path) as archive:
        manifest = tomllib.loads(archive.read("blender_manifest.toml").decode())
        assert manifest["version"] == bimscrew.__version__
        return [zipfile.ZipFile(io.BytesIO(archive.read(name.removeprefix("./")))) for name in manifest["wheels"]]


def test_it_bundles_bimscrew_with_its_data_and_jinja2_and_nothing_of_bonsais(built):
    names = {name for wheel in wheels(built) for name in wheel.namelist()}
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"bimscrew", "jinja2"}
    assert {"bimscrew/catalogue/data/grades.toml", "bimscrew/reports/html/assets/page.html"} <= names
    assert not [name for name in names if name.endswith((".so", ".pyd", ".pyc"))]
    assert any(name.startswith("jinja2") and "LICENSE" in name for name in names)


def test_each_wheel_records_its_files(built):
    for wheel in wheels(built):
        (record,) = (name for name in wheel.namelist() if name.endswith("/RECORD"))
        listed = {name: digest for name, digest, _ in (line.split(",") for line in wheel.read(record).decode().split())}
        assert sorted(listed) == sorted(wheel.namelist())
        for name in listed.keys() - {record}:
            assert base64.urlsafe_b64decode(listed[name][7:] + "=") == hashlib.sha256(wheel.read(name)).digest()


def test_it_gives_the_same_bytes_each_time(built, tmp_path):
    extension(tmp_path / "again.zip")
    assert (tmp_path / "again.zip").read_bytes() == built.read_bytes()


@pytest.mark.parametrize(("name", "cause"), [("model.ifc", "from a .zip"), ("nowhere/out.zip", "does not exist")])
def test_a_path_that_will_not_do_is_refused(tmp_path, name, cause):
    (tmp_path / "model.ifc").write_text("kept")
    done = extension(tmp_path / name)
    assert done.returncode == 2
    assert cause in done.stderr
    assert (tmp_path / "model.ifc").read_text() == "kept"
