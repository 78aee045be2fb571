"""Long work that leaves Blender free: a task is a generator that a timer advances, and it may wait on a thread."""

import threading
import time
from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

from bimscrew.model import Progress

T = TypeVar("T")
SLICE_S = 0.04
"""How long a task may keep Blender waiting before it yields."""


class Stage(NamedTuple):
    name: str
    done: int = 0
    total: int = 0


Task = Generator[Stage, None, T]
"""Closing it cancels the work."""


class _Cancelled(BaseException):
    """Not an Exception, so that no handler of malformed models takes it."""


def in_thread(work: Callable[[Progress], T], stage: str, *, reads_model: bool = False) -> Task[T]:
    """Run `work` in a thread, and give its result or raise its error.

    With `reads_model` the thread runs only while its task is being advanced, and rests in `progress` between. So it
    never reads the IFC while Bonsai edits it, and the caller can close the task if it has been edited.
    """
    latest, results, errors = Stage(stage), [], []
    cancelled, until = False, 0.0
    resting, resume = threading.Event(), threading.Semaphore(0)

    def progress(name: str, done: int, total: int) -> None:
        nonlocal latest
        latest = Stage(name, done, total)
        if reads_model and not cancelled and time.perf_counter() > until:
            resting.set()
            resume.acquire()
        if cancelled:
            raise _Cancelled

    def run() -> None:
        resume.acquire()
        try:
            if not cancelled:
                results.append(work(progress))
        except BaseException as error:
            errors.append(error)
        finally:
            resting.set()

    thread = threading.Thread(target=run, name="bimscrew", daemon=True)
    thread.start()
    try:
        while True:
            until = time.perf_counter() + SLICE_S
            resume.release()
            if resting.wait(None if reads_model else SLICE_S):
                resting.clear()
            if errors:
                raise errors[0]
            if results:
                return results[0]
            yield latest
    finally:
        cancelled = True
        resume.release()
        if reads_model:
            thread.join()
