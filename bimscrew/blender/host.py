"""What a session needs of the program that holds the model."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from bimscrew.blender.jobs import Task


@dataclass(frozen=True)
class Inputs:
    """The files that the user has chosen. Their times make an edited file differ."""

    project: Path | None = None
    loads: Path | None = None
    times: tuple[int, ...] = ()

    @staticmethod
    def of(project: Path | None, loads: Path | None) -> "Inputs":
        return Inputs(project, loads, tuple(_time(path) for path in (project, loads) if path))


def _time(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0


class Host(Protocol):
    def file(self) -> Any:
        """The open `ifcopenshell.file`, or None."""

    def path(self) -> Path | None: ...

    def inputs(self) -> Inputs: ...

    def moves(self) -> set[str]:
        """The GlobalIds of the objects that have moved, turned or been scaled since the last call."""

    def pose(self, guid: str) -> Any:
        """An element's placement, 4 x 4 in metres, if its object has moved from where the IFC has it; else None."""

    def is_reshaped(self, guids: Collection[str]) -> bool:
        """Whether one of these is scaled, or any object has an edited mesh, that the IFC does not yet hold."""

    def can_change(self) -> bool:
        """Whether an undo step can be made now."""

    def unsaved(self) -> Task[list[tuple[str, Any]]]:
        """Find the objects whose place or shape the IFC does not yet hold, each after its GlobalId."""

    def take_in(self, objects: list[Any]) -> None:
        """Write their places and shapes to the IFC as one undo step."""

    def change(self, label: str, edit: Callable[[], Collection[str] | None]) -> None:
        """Make an edit as one undo step. It returns the GlobalIds of elements that need a new object."""


def revision(file: Any) -> Hashable:
    """Differs after each edit, undo and redo. Many of Bonsai's operators make a transaction and leave it empty."""
    return next((each for each in reversed(file.history) if each.operations), None)
