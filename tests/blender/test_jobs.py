import threading

import pytest

from bimscrew.blender import jobs
from bimscrew.blender.jobs import Stage, in_thread


@pytest.fixture(autouse=True)
def shortest_slices(monkeypatch):
    monkeypatch.setattr(jobs, "SLICE_S", 0.0)


def counting(steps):
    def work(progress):
        for step in range(3):
            steps.append(step)
            progress("Counting", step, 3)
        return "done"

    return work


def test_work_that_reads_the_model_runs_only_while_its_task_is_advanced():
    steps = []
    task = in_thread(counting(steps), "Starting", reads_model=True)
    for step in range(3):
        assert next(task) == Stage("Counting", step, 3)
        assert steps == list(range(step + 1))
    with pytest.raises(StopIteration, match="done"):
        next(task)


def test_closing_the_task_ends_the_work_before_its_next_step():
    steps, before = [], set(threading.enumerate())
    task = in_thread(counting(steps), "Starting", reads_model=True)
    next(task)
    task.close()
    assert steps == [0]
    assert set(threading.enumerate()) <= before


def test_other_work_goes_on_while_blender_has_the_turn():
    may_finish, finished = threading.Event(), threading.Event()
    task = in_thread(lambda progress: may_finish.wait(60) and finished.set(), "Waiting")
    assert next(task) == Stage("Waiting")
    may_finish.set()
    assert finished.wait(60)


@pytest.mark.parametrize("reads_model", [False, True])
def test_an_error_in_the_thread_is_raised_by_the_task(reads_model):
    with pytest.raises(ZeroDivisionError):
        list(in_thread(lambda progress: 1 / 0, "Dividing", reads_model=reads_model))
