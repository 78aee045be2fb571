import zipfile
from pathlib import Path

import pytest

from bimscrew.reports.bcf import VERSIONS, write_bcf
from tests.reports.made import AWKWARD, report_of, revised, tie

SCHEMAS = Path(__file__).parents[3] / "shared" / "schemas"
pytestmark = pytest.mark.skipif(not SCHEMAS.is_dir(), reason="the BCF schemas are not here")
SCHEMA_OF = {".version": "version", ".bcf": "markup", ".bcfv": "visinfo", ".xml": "extensions"}


@pytest.mark.parametrize("models", [("shed.ifc",), ()])
@pytest.mark.parametrize("version", VERSIONS)
def test_every_kind_of_topic_is_valid(tmp_path, version, models):
    import xmlschema

    before = report_of(tie(0, "fail"), tie(1, "fail"), tie(2, "fail"), tie(3, "incomplete", needs=("Old cause.",)))
    malformed = tie(4, "fail", name=AWKWARD, screws=("not a GlobalId", ""))
    now = report_of(tie(0, "pass"), tie(1, "incomplete"), malformed, models=models)
    write_bcf(revised(tmp_path, before, now), tmp_path / "topics.bcf", version)
    validated = []
    with zipfile.ZipFile(tmp_path / "topics.bcf") as archive:
        for name in archive.namelist():
            if not name.endswith(("/", ".png")):
                kind = SCHEMA_OF[Path(name).suffix]
                schema = xmlschema.XMLSchema(SCHEMAS / f"bcf-{version}" / f"{kind}.xsd", allow="local")
                schema.validate(archive.read(name).decode())
                validated.append(kind)
    counts = [validated.count(kind) for kind in ("version", "markup", "visinfo", "extensions")]
    assert counts == [1, 6, 5, version == "3.0"]
