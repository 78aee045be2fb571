"""One run: its inputs read once, then checked, screwed or saved."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from bimscrew.checking.run import check_building
from bimscrew.errors import InputError
from bimscrew.ifc.opening import is_open_model, open_model
from bimscrew.ifc.reading import read_building
from bimscrew.inputs.loads import read_loads
from bimscrew.inputs.project_file import read_project
from bimscrew.model import Building, Progress
from bimscrew.report import Report

Model = str | PathLike[str] | Any
"""A path, or an open `ifcopenshell.file`."""


class Run:
    def __init__(
        self, models: Sequence[Model], project: Path | None, loads: Path | None, progress: Progress | None
    ) -> None:
        if not models:
            raise InputError("no model was given")
        paths = [Path(model).resolve() for model in models if isinstance(model, str | PathLike)]
        if twice := [path for path in paths if paths.count(path) > 1]:
            raise InputError(f"{twice[0]}: this model is given twice")
        self.progress = progress
        self.project, self.catalogue = read_project(project)
        self.loads = read_loads(loads) if loads else ()
        self.files, self.names = [], []
        for index, model in enumerate(models):
            if progress:
                progress("Opening", index, len(models))
            if isinstance(model, str | PathLike):
                self.files.append(open_model(Path(model)))
                self.names.append(Path(model).name)
            elif is_open_model(model):
                self.files.append(model)
                self.names.append("model" if len(models) == 1 else f"model {index + 1}")
            else:
                raise InputError(f"a model is a path or an open ifcopenshell.file, not {type(model).__name__}")

    def _read(self, *, everything: bool = False) -> Building:
        return read_building(
            self.files, self.names, self.project, self.catalogue, everything=everything, progress=self.progress
        )

    def check(self, previous: Path | None = None) -> Report:
        with without_cycle_collection():
            building = self._read()
            report = check_building(building, self.project, self.loads, progress=self.progress)
            if report.totals["fail"]:
                from bimscrew.proposing.remedies import with_remedies

                report = with_remedies(report, building, self.project, self.catalogue, self.loads)
        if previous is None:
            return report
        from bimscrew.reports.changes import with_changes

        return with_changes(report, previous)

    def design(self) -> Report:
        """Add screws to the first model, and check what was written by reading it back."""
        from bimscrew.ifc.write_screws import write_screws
        from bimscrew.proposing import propose

        building = self._read(everything=True)
        proposal = propose(building, self.project, self.catalogue, self.loads, progress=self.progress)
        if proposal.screws:
            guids = write_screws(self.files[0], proposal.screws)
            building = self._read_back(building, guids)
        report = check_building(building, self.project, self.loads, progress=self.progress)
        joints = [replace(joint, reason=proposal.reasons.get(frozenset(joint.members), "")) for joint in report.joints]
        connections = [
            replace(each, notes=(*each.notes, note)) if (note := proposal.notes.get(frozenset(each.members))) else each
            for each in report.connections
        ]
        return replace(report, joints=tuple(joints), connections=tuple(connections))

    def _read_back(self, before: Building, guids: Sequence[str]) -> Building:
        """The new screws alone, unless bolts or lost screws could bear on how they are read."""
        if before.other_fasteners or any(each.role == "screw" for each in before.skipped):
            return self._read(everything=True)
        written = read_building(self.files[:1], self.names[:1], self.project, self.catalogue, only=guids)
        return replace(before, screws=before.screws + written.screws, skipped=before.skipped + written.skipped)

    def save(self, report: Report, paths: Sequence[Path]) -> None:
        """Write each model, with its own elements' results, to its path."""
        from bimscrew.ifc.saving import save_model
        from bimscrew.ifc.write_results import write_results

        for index, (file, path) in enumerate(zip(self.files, paths, strict=True)):
            write_results(file, report, index)
            save_model(file, path)


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """A run makes millions of small objects and keeps them; scanning them for cycles would take a third of its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
