"""Finding the boxes that overlap, without trying every pair."""

import numpy as np
import shapely

from bimscrew.geometry.vectors import Floats, Indices

_FEW_PAIRS = 20_000
_CHUNK = 20_000
_CELL_MM = 500.0


def overlapping(low: Floats, high: Floats, other_low: Floats, other_high: Floats) -> tuple[Indices, Indices]:
    """Indices into the first and the second list of axis-aligned boxes, for each pair that overlaps."""
    if len(low) * len(other_low) <= _FEW_PAIRS:
        first, second = np.nonzero(((low[:, None] <= other_high) & (high[:, None] >= other_low)).all(axis=2))
        return first, second
    # The tree is flat, so it is laid in the plane in which the boxes spread most.
    cells = np.floor((low + high) / (2 * _CELL_MM)).astype(np.int64)
    spread = [len(np.unique(cells[:, (k + 1) % 3] * 1_000_003 + cells[:, (k + 2) % 3])) for k in range(3)]
    z = int(np.argmax(spread))
    x, y = (z + 1) % 3, (z + 2) % 3
    tree = shapely.STRtree(_diagonals(other_low, other_high, x, y))
    firsts, seconds = [], []
    for start in range(0, len(low), _CHUNK):
        first, second = tree.query(_diagonals(low[start : start + _CHUNK], high[start : start + _CHUNK], x, y))
        first = first + start
        level = (low[first, z] <= other_high[second, z]) & (high[first, z] >= other_low[second, z])
        firsts.append(first[level])
        seconds.append(second[level])
    return np.concatenate(firsts), np.concatenate(seconds)


def _diagonals(low: Floats, high: Floats, x: int, y: int) -> np.ndarray:
    """A line has the envelope of its box, and is cheaper to make."""
    return np.asarray(shapely.linestrings(np.stack([low[:, (x, y)], high[:, (x, y)]], axis=1)))
