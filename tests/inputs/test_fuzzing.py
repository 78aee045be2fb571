"""Damaged copies of good files give a result or our own error, and nothing else."""

import math
import random
import re
import zipfile
from collections import Counter
from functools import cache
from pathlib import Path

import pytest
from openpyxl import Workbook

from bimscrew.catalogue.library import load_catalogue
from bimscrew.errors import InputError
from bimscrew.inputs import settings
from bimscrew.inputs.calc_file import read_calc
from bimscrew.inputs.loads import read_loads
from bimscrew.inputs.project_file import read_project

EXAMPLES = sorted((Path(__file__).parents[2] / "examples" / "calc").glob("*.toml"))
LOADS = """Roof
member,support,case,duration,action,Fx,Fy [N],Fz,My,axes,per,span,note
A,B,ULS,short,,0,400,2.1,,,,,first
"C, west",,G,,permanent,-1.250,0,1e1,0.5,member,m,,
D,E,ULS,long,,0,0,3,,,,4.5,
"""
PROJECT = """service_class = 1
national_annex = "DE"
friction = 0.25
catalogues = []
[annex]
gamma_M_connection = 1.35
wind_duration = "short"
[[members]]
name = "Sparren*"
kind = "solid"
strength_class = "C24"
grain = [1, 0, 0]
[[screws]]
type = "Screw*"
product = "SPAX 8x200"
head = "washer"
thread_length = 80
[design]
makers = ["SPAX"]
diameters = [8]
"""
SCRAPS = [*",;\t\n\"'#.-[]()/ \0\u00a0\u0663²", "nan", "1e999", "9" * 400, "kN/m", "member", "Fz", "wind", "sep=;\n"]
VALUES = ["0", "-1", "1", "2", "1.5", "45", "90", "199", "19999", "1e308", "nan", "-inf", "0x" + "f" * 5000, "true"]
VALUES += ['""', '"steel"', '"OSB/3"', '"\\u0000"', '["\\u0000"]', "[]", "[1, 2]", "[[1]]", "{}", "[{}]", "2026-01-02"]


@pytest.fixture(autouse=True)
def one_catalogue(monkeypatch):
    cached = cache(load_catalogue)
    monkeypatch.setattr(settings, "load_catalogue", lambda paths: cached(tuple(paths)))


def scratched(text, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(SCRAPS) + text[at + rng.randint(0, 4) :]
    return text


def retyped(text, rng):
    lines = text.splitlines()
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(lines))
        lines[at] = re.sub("= .*", lambda _: f"= {rng.choice(VALUES)}", lines[at]) if rng.random() < 0.8 else ""
    return "\n".join(lines)


def results(read, path, contents):
    """What was read without error. Both outcomes must occur, or the damage tests nothing."""
    outcomes = Counter()
    for content in contents:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            result = read(path)
        except InputError:
            outcomes["refused"] += 1
        else:
            outcomes["read"] += 1
            yield result
    assert len(outcomes) == 2


def test_damaged_loads_give_finite_forces_or_our_own_error(tmp_path):
    rng = random.Random(1)
    for rows in results(read_loads, tmp_path / "loads.csv", (scratched(LOADS, rng) for _ in range(1000))):
        assert all(math.isfinite(value) for row in rows for value in (*row.force, *row.moment))
        assert all(row.member and (row.duration is None) != (row.action is None) for row in rows)


def test_damaged_workbooks_give_finite_forces_or_our_own_error(tmp_path):
    rng, book = random.Random(2), Workbook()
    book.active.append(["member", "support", "duration", "Fz"])
    book.active.append(["A", "B", "short", 2.5])
    book.save(tmp_path / "good.xlsx")

    def damaged():
        with zipfile.ZipFile(tmp_path / "good.xlsx") as good, zipfile.ZipFile(tmp_path / "bad.xlsx", "w") as bad:
            for name in good.namelist():
                text = good.read(name).decode()
                bad.writestr(name, scratched(text, rng) if rng.random() < 0.2 else text)
        return (tmp_path / "bad.xlsx").read_bytes()

    for rows in results(read_loads, tmp_path / "loads.xlsx", (damaged() for _ in range(60))):
        assert all(math.isfinite(row.force[2]) for row in rows)


def test_damaged_project_files_give_sane_settings_or_our_own_error(tmp_path):
    rng = random.Random(3)
    contents = (rng.choice((scratched, retyped))(PROJECT, rng) for _ in range(600))
    for project, _ in results(read_project, tmp_path / "project.toml", contents):
        assert project.service_class in (1, 2, 3)
        assert project.annex.gamma_M_connection >= 1


def test_damaged_calc_files_give_sound_bodies_or_our_own_error(tmp_path):
    rng = random.Random(4)
    contents = (retyped(rng.choice(EXAMPLES).read_text(encoding="utf-8"), rng) for _ in range(800))
    for building, _ in results(read_calc, tmp_path / "calc.toml", contents):
        assert building.screws
        assert [member.solid.fault for member in building.members] == [None] * len(building.members)
