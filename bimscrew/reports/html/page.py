"""Putting the page together. Its data is compressed, and the browser unpacks a sheet only when it is opened."""

import base64
import json
import zlib
from collections import Counter
from importlib.resources import files
from pathlib import Path
from typing import Any

from bimscrew.errors import OutputError
from bimscrew.files import replacing
from bimscrew.report import Report
from bimscrew.reports import groups, palette, wording
from bimscrew.reports.html.overview import overview
from bimscrew.reports.html.sheets import Sheets
from bimscrew.version import __version__

_SCRIPTS = ("dom.js", "camera.js", "markers.js", "scene.js", "drawing.js", "sheet.js", "table.js", "main.js")
_SHEETS_A_PACK = 100
_MOST_LISTED = 500


def write_html(report: Report, path: Path) -> None:
    try:
        import jinja2
    except ImportError as error:
        raise OutputError(f"{path}: cannot write a page without the package jinja2") from error

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["text"] = wording.printable
    environment.filters["counted"] = wording.counted
    page = environment.from_string(_asset("page.html")).render(_context(report))
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", newline="\n")


def _context(report: Report) -> dict[str, Any]:
    connections, sheets = report.connections, Sheets(report)
    is_calculation = _is_calculation(report)
    starts = range(0, len(connections), _SHEETS_A_PACK)
    common = {"sheetsAPack": _SHEETS_A_PACK, "isCalculation": is_calculation, "colours": palette.COLOURS}
    return {
        "report": report,
        "title": ", ".join(report.models) or (connections[0].name if is_calculation else "Screwed connections"),
        "extent": wording.extent(report),
        "causes": list(groups.causes(groups.with_status(report, "incomplete")).values()),
        "change_words": wording.CHANGES,
        "change_counts": Counter(change.change for change in report.changes or ()),
        "most": _MOST_LISTED,
        "palette": palette,
        "disclaimer": wording.DISCLAIMER,
        "version": __version__,
        "is_calculation": is_calculation,
        "overview": _packed(overview(report) | common),
        "sheets": [_packed(sheets.pack(connections[start : start + _SHEETS_A_PACK])) for start in starts],
        "style": _asset("page.css") + _asset("sheet.css"),
        "script": "\n".join(map(_asset, _SCRIPTS)),
        "plotly": None if is_calculation else _plotly(),
    }


def _is_calculation(report: Report) -> bool:
    """Whether the report comes from a calc file, and so has no building to look at."""
    if not report.models:
        return len(report.connections) == 1
    return bool(report.connections) and all(name.lower().endswith(".toml") for name in report.models)


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _packed(data: object) -> str:
    text = json.dumps(data, separators=(",", ":"), check_circular=False, allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode())).decode()


def _plotly() -> str | None:
    try:
        from plotly.offline import get_plotlyjs

        script: str = get_plotlyjs()
    except (ImportError, OSError):
        return None
    return script
