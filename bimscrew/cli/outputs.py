"""The options and the writing that `check` and `design` share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bimscrew.errors import OutputError
from bimscrew.files import refuse_overwriting

if TYPE_CHECKING:
    from bimscrew.model import Progress
    from bimscrew.report import Report
    from bimscrew.running import Run


class BcfVersion(StrEnum):
    V2_1 = "2.1"
    V3_0 = "3.0"


ProjectOption = Annotated[Path | None, typer.Option("--project", metavar="FILE.toml", help="Settings and rules.")]
LoadsOption = Annotated[Path | None, typer.Option("--loads", metavar="FILE", help="Loads, as CSV or .xlsx.")]
StrictOption = Annotated[bool, typer.Option("--strict", help="Exit 1 for anything short of a pass, or no connection.")]
JsonOption = Annotated[Path | None, typer.Option("--json", metavar="FILE", help="Write the report as JSON.")]
HtmlOption = Annotated[Path | None, typer.Option("--html", metavar="FILE", help="Write the report as one web page.")]
BcfOption = Annotated[
    Path | None, typer.Option("--bcf", metavar="FILE", help="Write BCF topics for what needs attention.")
]
BcfVersionOption = Annotated[BcfVersion, typer.Option("--bcf-version", help="The version of BCF to write.")]
XlsxOption = Annotated[
    Path | None, typer.Option("--xlsx", metavar="FILE", help="Write the checks and a screw schedule.")
]
InPlaceOption = Annotated[bool, typer.Option("--in-place", help="Update the model file itself.")]


@dataclass(frozen=True)
class Outputs:
    models: Sequence[Path] = ()
    """Where each model goes, with its results."""
    json: Path | None = None
    html: Path | None = None
    bcf: Path | None = None
    bcf_version: BcfVersion = BcfVersion.V2_1
    xlsx: Path | None = None

    def guard(self, models: Sequence[Path], others: Sequence[Path | None], *, in_place: bool) -> None:
        """Refuse, before any work, a path that would overwrite an input."""
        reports = [path for path in (self.json, self.html, self.bcf, self.xlsx) if path]
        inputs = [path for path in others if path]
        refuse_overwriting(reports, [*models, *inputs])
        refuse_overwriting([*reports, *self.models], inputs if in_place else [*models, *inputs])

    def write(self, report: Report, run: Run) -> None:
        from bimscrew.reports.formats import write_as

        self.guard([], run.project.catalogue_files, in_place=False)
        for kind, path in (("json", self.json), ("html", self.html), ("bcf", self.bcf), ("xlsx", self.xlsx)):
            if path:
                write_as(kind, report, path, "3.0" if self.bcf_version is BcfVersion.V3_0 else "2.1")
        if self.models:
            run.save(report, self.models)


def model_outputs(models: Sequence[Path], ifc: Sequence[Path], *, in_place: bool) -> list[Path]:
    """Where each model goes: to its own `--ifc`, into one `--ifc` folder, or over itself."""
    if in_place and not ifc:
        return list(models)
    if len(ifc) == 1 and ifc[0].is_dir():
        return [ifc[0] / model.name for model in models]
    if ifc and len(ifc) != len(models):
        raise OutputError(
            f"{ifc[0]}: give --ifc once for each of the {len(models)} models, or name a folder that exists"
        )
    return list(ifc)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """On a terminal only, and gone when the run ends."""
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_terminal:
        yield None
        return
    from rich import progress

    with progress.Progress(console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=total)


def show(report: Report) -> None:
    from rich.console import Console

    from bimscrew.reports.terminal import print_report

    print_report(report, Console())
