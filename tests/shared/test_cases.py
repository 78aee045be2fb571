"""The shared cases give the same report whichever way they are written."""

from pathlib import Path

import pytest

import bimscrew

CASES = Path(__file__).parents[3] / "shared" / "cases"
pytestmark = pytest.mark.skipif(not CASES.is_dir(), reason="needs ../shared")


def summary(folder):
    report = bimscrew.check(folder / "model.ifc", project=folder / "project.toml", loads=folder / "loads.csv")
    assert report.skipped == ()
    return {each.id: (each.status, each.family, round(each.utilisation or 0, 3)) for each in report.connections}


def test_schema_units_language_and_position_change_no_id_status_or_utilisation():
    first, *others = (summary(folder) for folder in sorted(CASES.iterdir()))
    assert len(first) == 31
    assert others == [first, first]
