"""The package keeps to its layout."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import bimscrew
from bimscrew.catalogue.library import load_catalogue

ROOT = Path(__file__).parents[1]


def python(code):
    return subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, encoding="utf-8", check=False)


def test_imports_run_one_way():
    pytest.importorskip("importlinter")
    result = python("import sys; from importlinter.cli import lint_imports; sys.exit(lint_imports(no_cache=True))")
    assert result.returncode == 0, result.stdout + result.stderr


def test_no_maker_or_assessment_is_named_in_the_rules():
    names = [name for rules in load_catalogue().assessments.values() for name in (rules.maker, rules.id)]
    pattern = re.compile("|".join(map(re.escape, names)), re.IGNORECASE)
    sources = [*ROOT.glob("bimscrew/design/*.py"), *ROOT.glob("bimscrew/checking/*.py")]
    assert len(sources) > 10
    assert [path.name for path in sources if pattern.search(path.read_text(encoding="utf-8"))] == []


def test_the_command_starts_without_the_heavy_libraries():
    heavy = "{'numpy', 'shapely', 'ifcopenshell', 'openpyxl', 'jinja2', 'plotly'}"
    assert python(f"import sys, bimscrew.cli; print(sorted({heavy} & set(sys.modules)))").stdout.strip() == "[]"


def test_design_stays_the_function_after_its_subpackage_is_used():
    from bimscrew.design.axial import withdrawal

    assert withdrawal.__module__ == "bimscrew.design.axial"
    assert (bimscrew.design.__module__, bimscrew.design.__name__) == ("bimscrew.api", "design")
