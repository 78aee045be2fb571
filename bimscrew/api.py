"""The public functions. They import the heavy libraries only when called."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from bimscrew.model import Progress
    from bimscrew.report import Report
    from bimscrew.running import Model

File = str | PathLike[str]


def check(
    model: Model | Sequence[Model],
    *,
    project: File | None = None,
    loads: File | None = None,
    previous: File | None = None,
    progress: Progress | None = None,
) -> Report:
    """Verify every screwed connection of a model, or of several that share coordinates.

    A model is a path or an open `ifcopenshell.file`, which is left unchanged. `previous` is the JSON report of an
    earlier run. `progress` is called with (stage, done, total). Raises `InputError` for a file that cannot be used.
    """
    from bimscrew.running import Run

    models = list(model) if isinstance(model, list | tuple) else [model]
    return Run(models, _path(project), _path(loads), progress).check(_path(previous))


def design(
    model: Model,
    *,
    project: File | None = None,
    loads: File | None = None,
    ifc: File | None = None,
    progress: Progress | None = None,
) -> Report:
    """Choose screws for the unscrewed joints, and return the report of the model with them.

    An open `ifcopenshell.file` gains the screws; a file on disk is left unchanged. With `ifc`, the screwed model
    is saved there with its results. Raises `InputError` or `OutputError`.
    """
    from bimscrew.files import refuse_overwriting
    from bimscrew.running import Run

    output = _path(ifc)
    inputs = [Path(each) for each in (model, project, loads) if isinstance(each, str | PathLike)]
    refuse_overwriting([output] if output else [], inputs)
    run = Run([model], _path(project), _path(loads), progress)
    refuse_overwriting([output] if output else [], run.project.catalogue_files)
    report = run.design()
    if output:
        run.save(report, [output])
    return report


def write(report: Report, path: File, *, bcf_version: Literal["2.1", "3.0"] = "2.1") -> None:
    """Write a report as .json, .html, .bcf or .xlsx, by the path's ending. Raises `OutputError`."""
    from bimscrew.reports.formats import write_as

    write_as(Path(path).suffix.lower().removeprefix("."), report, Path(path), bcf_version)


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)
