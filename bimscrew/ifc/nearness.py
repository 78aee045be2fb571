"""Which boxes lie near any of many others."""

from collections.abc import Sequence

import numpy as np

from bimscrew.geometry.index import overlapping
from bimscrew.geometry.vectors import Floats, Indices
from bimscrew.ifc.bodies import Bounds


def are_near(boxes: Sequence[Bounds], targets: Floats) -> list[bool]:
    """`targets` has a lowest and a highest corner in each row."""
    found = np.zeros(len(boxes), dtype=bool)
    if len(boxes) and len(targets):
        _search(np.array(boxes), np.arange(len(boxes)), targets, found)
    return list(found.tolist())


def holding(inner: Floats, outer: Floats) -> Indices:
    """The rows of `outer` that enclose a whole box of `inner`."""
    centres = inner.mean(axis=1)
    held, holder = overlapping(centres, centres, outer[:, 0], outer[:, 1])
    whole = ((outer[holder, 0] <= inner[held, 0]) & (inner[held, 1] <= outer[holder, 1])).all(axis=1)
    return np.unique(holder[whole])


def _search(boxes: Floats, rows: np.ndarray, targets: Floats, found: np.ndarray) -> None:
    """Halve the targets, and keep for each half the boxes that reach it."""
    low, high = targets[:, 0].min(axis=0), targets[:, 1].max(axis=0)
    rows = rows[~found[rows] & ((boxes[rows, 0] <= high) & (boxes[rows, 1] >= low)).all(axis=1)]
    if len(rows) * len(targets) <= 4096 or len(targets) == 1:
        meets = (boxes[rows, None, 0] <= targets[:, 1]) & (boxes[rows, None, 1] >= targets[:, 0])
        found[rows] = np.any(np.all(meets, axis=2), axis=1)
        return
    half = len(targets) // 2
    centres = targets.sum(axis=1)
    order = np.argpartition(centres[:, np.ptp(centres, axis=0).argmax()], half)
    _search(boxes, rows, targets[order[:half]], found)
    _search(boxes, rows, targets[order[half:]], found)
