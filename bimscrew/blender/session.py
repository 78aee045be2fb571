"""The results for the open model, and what keeps them true as the model changes."""

from __future__ import annotations

import time
import traceback
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bimscrew.blender.host import Host, Inputs, revision
from bimscrew.blender.jobs import Stage, Task, in_thread
from bimscrew.errors import BimScrewError, InputError

if TYPE_CHECKING:
    from bimscrew.blender.ledger import Ledger
    from bimscrew.blender.live import Upheaval
    from bimscrew.blender.mirror import Mirror
    from bimscrew.model import Progress
    from bimscrew.report import Connection, Report

_MOST_FOLLOWED = 300
"""To read more elements than this at each step of a drag would make Blender stutter."""
_LIVE_WAIT_S = 0.08
_EDITED = "The model has been edited."
_RESHAPED = "An object has been scaled or its mesh edited."
_INPUTS = "The project file or the loads have changed."


@dataclass(frozen=True)
class _Basis:
    """What results rest on, apart from moves."""

    revision: Hashable
    inputs: Inputs


class Session:
    """Call `tick` often. No `pass` is shown for a connection in `doubts`, nor for any while `outdated` is set."""

    def __init__(self, host: Host) -> None:
        self.host, self.live = host, False
        self.edition = 0
        """Counts the changes in what there is to show."""
        self._task: Task[Any] | None = None
        self._writes = self._follows = False
        self._forget(None)

    def _forget(self, file: Any) -> None:
        self.cancel()
        self._file = file
        self.ledger: Ledger | None = None
        self._mirror: Mirror | None = None
        self._upheaval: Upheaval | None = None
        self._basis: _Basis | None = None
        self._tried: _Basis | None = None
        self._moved: set[str] = set()
        """Since the last full check began."""
        self._waiting: set[str] = set()
        """Moved, and not yet read again."""
        self._changed: set[str] = set()
        """Read again, and not yet checked."""
        self.scope: frozenset[str] | None = None
        """The elements whose connections are listed; None for all."""
        self.doubts: Collection[Connection] = ()
        self.outdated = self.message = self.error = ""
        self.edition += 1

    @property
    def report(self) -> Report | None:
        return self.ledger.report if self.ledger else None

    @property
    def is_running(self) -> bool:
        return self._task is not None

    def start(self, task: Task[Any], *, writes: bool = False) -> None:
        """A task that `writes` is stopped by any move: what it has found would no longer be true."""
        self.cancel()
        self._notice()
        self._gather_moves()
        self.message = self.error = ""
        self._begin(task, writes=writes)

    def _begin(self, task: Task[Any], *, writes: bool = False, follows: bool = False) -> None:
        self._task, self._writes, self._follows, self.stage = task, writes, follows, Stage("Starting")
        self._tried = self._now()

    def cancel(self) -> None:
        task, self._task = self._task, None
        self.stage = Stage("")
        if task is not None:
            task.close()

    def interrupt(self) -> None:
        """Stop because the model has changed. Live mode starts again by itself."""
        if self._task is not None:
            if not self._follows and (self._writes or not self.live or not self.outdated):
                self.error = "The model changed during the run, which was stopped. Start it again."
            self._tried = None
            self.cancel()

    def give_up(self) -> None:
        """Cancel, and do not start again until the model changes."""
        if self._follows:
            self._outdate("The check of a move was cancelled.")
        self.cancel()
        self.message = "Cancelled."

    def tick(self, patience: float = 0.0) -> None:
        """Take in what has changed, and work for one slice or for `patience` seconds."""
        try:
            start = time.perf_counter()
            while self._notice():
                self._react()
                if self._task is None:
                    return
                patience = max(patience, _LIVE_WAIT_S if self._follows else 0.0)
                if self._advance() and time.perf_counter() - start >= patience:
                    return
        except Exception as error:
            self.fail(error)

    def fail(self, error: Exception) -> None:
        """Say what went wrong, and withdraw every pass: a move may have been lost."""
        self.cancel()
        self.error = str(error)
        if not isinstance(error, BimScrewError):
            traceback.print_exception(error)
            self.error = f"Stopped by a fault in bimscrew itself ({type(error).__name__}: {error})."
        self._outdate(self.outdated or "The last run did not finish.")

    def _advance(self) -> bool:
        assert self._task is not None
        try:
            self.stage = next(self._task)
        except StopIteration:
            self.cancel()
        except BimScrewError as error:
            if self._follows:
                raise
            self.cancel()
            self.error = str(error)
        return self._task is not None

    def _now(self) -> _Basis:
        return _Basis(revision(self._file), self.host.inputs())

    def _notice(self) -> bool:
        """False if the model cannot be read now."""
        file = self.host.file()
        if file is not self._file:
            # Bonsai's Save As opens the file anew.
            goes_on = self.live and self.ledger is not None and file is not None
            self._forget(file)
            if goes_on:
                self._begin(self.rechecking())
        if file is None or file.transaction is not None:
            return False
        if self.ledger is None and self._task is None:
            return True
        moves, now = self._gather_moves(), self._now()
        if self._task is not None and (now != self._tried or (moves and self._writes)):
            self.interrupt()
        if self._basis is not None and now != self._basis and not self.outdated:
            self._outdate(_EDITED if now.inputs == self._basis.inputs else _INPUTS)
        return True

    def _gather_moves(self) -> set[str]:
        moves = self.host.moves()
        self._waiting |= moves
        self._moved |= moves
        return moves

    def _outdate(self, reason: str) -> None:
        if self.ledger is not None and self.outdated != reason:
            self.outdated = reason
            self.edition += 1

    def _react(self) -> None:
        if self.ledger is None:
            return
        if not self.outdated and self.host.is_reshaped(self._waiting):
            self._outdate(_RESHAPED)
        if self.outdated:
            if self.live and self._task is None and self._tried != self._now():
                self._begin(self.rechecking())
            return
        if self._waiting:
            self._follow()
        if self.live and self._upheaval is not None and self._task is None:
            self._begin(self._settling(self._upheaval), follows=True)

    def _follow(self) -> None:
        from bimscrew.blender.live import Upheaval
        from bimscrew.blender.mirror import CannotFollow

        assert self._mirror is not None and self.ledger is not None
        if self._follows:
            self.cancel()
        waiting, self._waiting = self._waiting, set()
        try:
            if len(waiting) > _MOST_FOLLOWED:
                raise CannotFollow(f"More than {_MOST_FOLLOWED} objects have moved at once.")
            self._mirror, changed = self._mirror.moved(waiting, self.host.pose)
        except CannotFollow as reason:
            self._outdate(str(reason))
            return
        if changed:
            self._changed = self._changed | changed
            self._upheaval = Upheaval(self.ledger, self._mirror.atlas, self._changed)
            self.doubts = self._upheaval.touched
            self.edition += 1

    def _settling(self, upheaval: Upheaval) -> Task[None]:
        self._publish((yield from in_thread(upheaval.settle, "Checking what has moved")))

    def _publish(self, ledger: Ledger) -> None:
        self.ledger, self._upheaval, self._changed, self.doubts, self.outdated = ledger, None, set(), (), ""
        self.edition += 1

    @property
    def has_unchecked_moves(self) -> bool:
        return self._upheaval is not None

    def taking_in(self) -> Task[None]:
        """Write unsaved moves and edits to the IFC."""
        if unsaved := (yield from self.host.unsaved()):
            yield from self.waiting_to_change()
            self._outdate(_EDITED)
            self.host.take_in([obj for _, obj in unsaved])
            self._tried = self._now()
            self._gather_moves()
        if self.host.is_reshaped([guid for guid, _ in unsaved]):
            raise InputError("Bonsai cannot write the scale or mesh of an edited object to the IFC; undo that edit.")

    def checking(self, scope: Collection[str] | None) -> Task[None]:
        self._moved = set()
        yield from self.taking_in()
        yield from self._reading_and_checking()
        self.scope = None if scope is None else frozenset(scope)

    def rechecking(self) -> Task[None]:
        """Check without writing to the IFC: unsaved moves follow as they do in live mode."""
        self._moved = set()
        unsaved = yield from self.host.unsaved()
        self._moved |= {guid for guid, _ in unsaved}
        yield from self._reading_and_checking()

    def _reading_and_checking(self) -> Task[None]:
        from bimscrew.blender.actions import check_all
        from bimscrew.blender.mirror import Mirror
        from bimscrew.inputs.loads import read_loads
        from bimscrew.inputs.project_file import read_project

        basis, file, path = self._now(), self._file, self.host.path()
        project, catalogue = read_project(basis.inputs.project)
        loads = read_loads(basis.inputs.loads) if basis.inputs.loads else ()

        def read(progress: Progress) -> Mirror:
            return Mirror.read(file, path.name if path else "model", project, catalogue, progress)

        mirror = yield from in_thread(read, "Reading", reads_model=True)
        ledger = yield from in_thread(lambda progress: check_all(mirror, loads, progress), "Measuring")
        self._mirror, self._basis, self.error = mirror, basis, ""
        self._publish(ledger)
        self._gather_moves()
        self._waiting = {guid for guid in self._moved if self.host.pose(guid) is not None}
        if self.host.is_reshaped(self._moved):
            self._outdate(_RESHAPED)

    def waiting_to_change(self) -> Task[None]:
        while not self.host.can_change():
            yield Stage("Waiting for Object Mode")

    def change(self, label: str, edit: Callable[[], Collection[str] | None], *, keeps_verdicts: bool = False) -> None:
        """Edit the IFC, from a task, as one undo step."""
        self.host.change(label, edit)
        self._tried = self._now()
        # Nothing that the task goes on to do rests on where objects stood before.
        self._writes = False
        if keeps_verdicts:
            self._basis = self._tried
        else:
            self._outdate(_EDITED)
