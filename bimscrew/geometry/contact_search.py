"""Which of many bodies may be near each other, judged by the boxes around them."""

from collections.abc import Sequence

import numpy as np
import shapely

from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Indices, cross

_MOST_SLABS = 256
_BATCH = 8192


class Boxes:
    """The oriented boxes of many solids, as arrays."""

    def __init__(self, solids: Sequence[Solid]) -> None:
        self.centres = np.array([solid.centre for solid in solids]).reshape(-1, 3)
        self.axes = np.array([solid.axes for solid in solids]).reshape(-1, 3, 3)
        self.halves = np.array([solid.size for solid in solids]).reshape(-1, 3) / 2

    def candidates(self, reach: float) -> Indices:
        """Sorted rows (i, j), i < j, that include every pair no further apart than `reach`."""
        count = len(self.centres)
        if count < 2:
            return np.empty((0, 2), dtype=np.intp)
        turn = self._heading()
        centres = (self.centres - self.centres[0]) @ turn.T
        extents = np.einsum("bk,bkj->bj", self.halves, np.abs(self.axes @ turn.T)) + reach / 2 + 1e-6
        low, high = centres - extents, centres + extents

        # The tree is flat, so level slabs of the building are laid side by side in it.
        bottom = low[:, 2].min()
        height = max(4 * float(np.median(extents[:, 2])), (high[:, 2].max() - bottom) / _MOST_SLABS)
        first, last = (((z - bottom) // height).astype(np.intp) for z in (low[:, 2], high[:, 2]))
        spans = last - first + 1
        owner = np.repeat(np.arange(count), spans)
        slab = first[owner] + np.arange(len(owner)) - np.repeat(np.cumsum(spans) - spans, spans)
        shift = slab * (high[:, 0].max() - low[:, 0].min() + 1)
        diagonals = np.stack([low[owner, :2], high[owner, :2]], axis=1)
        diagonals[:, :, 0] += shift[:, None]
        lines = np.asarray(shapely.linestrings(diagonals))
        left, right = shapely.STRtree(lines).query(lines)
        i, j = owner[left], owner[right]
        keep = (i < j) & (slab[left] == np.maximum(first[i], first[j]))
        keep &= (low[i, 2] <= high[j, 2]) & (low[j, 2] <= high[i, 2])
        i, j = i[keep], j[keep]
        return np.stack([i, j], axis=1)[np.lexsort((j, i))]

    def separations(self, pairs: Indices) -> Floats:
        """The widest gap between each pair of boxes on a separating axis; negative where they overlap.

        The true distance of the boxes is between 1 and sqrt(3) times a positive value.
        """
        batches = [self._separations(*pairs[start : start + _BATCH].T) for start in range(0, len(pairs), _BATCH)]
        return np.concatenate(batches) if batches else np.empty(0)

    def _separations(self, i: Indices, j: Indices) -> Floats:
        first, second = self.axes[i], self.axes[j]
        edges = cross(first[:, :, None], second[:, None]).reshape(-1, 9, 3)
        lengths = np.linalg.norm(edges, axis=2, keepdims=True)
        edges = np.where(lengths > 1e-6, edges / np.maximum(lengths, 1e-6), first[:, :1])
        directions = np.concatenate([first, second, edges], axis=1)
        spokes = np.concatenate([first * self.halves[i, :, None], second * self.halves[j, :, None]], axis=1)
        apart = np.abs(directions @ (self.centres[j] - self.centres[i])[:, :, None])[:, :, 0]
        return np.asarray((apart - np.abs(directions @ spokes.transpose(0, 2, 1)).sum(axis=2)).max(axis=1))

    def _heading(self) -> Floats:
        """The turn about the vertical that lines most members up with the axes, which keeps their bounds tight."""
        plan = self.axes[:, 0, 0] + 1j * self.axes[:, 0, 1]
        angle = float(np.angle((plan**4).sum())) / 4
        cos, sin = np.cos(angle), np.sin(angle)
        return np.array([(cos, sin, 0), (-sin, cos, 0), (0, 0, 1)])
