"""The kinds of report file. Each writer is imported when it is asked for, since their libraries are slow to load."""

from pathlib import Path
from typing import Literal

from bimscrew.errors import OutputError
from bimscrew.report import Report


def write_as(kind: str, report: Report, path: Path, bcf_version: Literal["2.1", "3.0"] = "2.1") -> None:
    if kind == "json":
        from bimscrew.reports.json_report import write_json

        write_json(report, path)
    elif kind == "html":
        from bimscrew.reports.html import write_html

        write_html(report, path)
    elif kind in ("bcf", "bcfzip"):
        from bimscrew.reports.bcf import write_bcf

        write_bcf(report, path, bcf_version)
    elif kind == "xlsx":
        from bimscrew.reports.xlsx import write_xlsx

        write_xlsx(report, path)
    else:
        raise OutputError(f"{path}: a report's name ends in .json, .html, .bcf or .xlsx")
