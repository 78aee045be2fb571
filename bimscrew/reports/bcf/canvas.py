"""A small renderer that needs no display: flat faces and lines with a depth buffer, saved as a palette PNG."""

import struct
import zlib
from math import ceil, radians, tan

import numpy as np
from numpy.typing import NDArray

from bimscrew.geometry.vectors import Floats, Indices, cross
from bimscrew.reports.bcf.camera import FIELD_OF_VIEW, Camera

WIDTH, HEIGHT = 800, 600
_FOCAL = HEIGHT / 2 / tan(radians(FIELD_OF_VIEW / 2))
_NEAR_MM = 40.0
# Inside the view, in the camera's axes (right, up, ahead): normal . point >= offset.
_NORMALS = np.array(
    [(0, 0, 1), (_FOCAL, 0, WIDTH / 2), (-_FOCAL, 0, WIDTH / 2), (0, _FOCAL, HEIGHT / 2), (0, -_FOCAL, HEIGHT / 2)]
)
_OFFSETS = np.array([_NEAR_MM, 0, 0, 0, 0])
Colour = tuple[int, int, int]


class Canvas:
    def __init__(self, camera: Camera, background: Colour) -> None:
        self._eye = camera.eye
        self._axes = np.array([cross(camera.direction, camera.up), camera.up, camera.direction])
        self._palette = {background: 0}
        self._pixels = np.zeros((HEIGHT, WIDTH), dtype=np.uint8)
        self._nearness = np.zeros((HEIGHT, WIDTH), dtype=np.float32)
        """1 / depth, which is linear across a face's picture."""
        self._across = ((np.arange(WIDTH) + 0.5 - WIDTH / 2) / _FOCAL).astype(np.float32)
        self._down = ((HEIGHT / 2 - np.arange(HEIGHT) - 0.5) / _FOCAL).astype(np.float32)

    def triangles(self, corners: Floats, colours: list[Colour]) -> None:
        """Opaque triangles, shaped (n, 3, 3)."""
        seen = self._seen(corners)
        outside = (seen @ _NORMALS.T < _OFFSETS).all(axis=1).any(axis=1)
        # The ray (x, y, 1) meets a triangle where it is a mix of the corners with no negative part.
        parts = cross(seen[:, (1, 2, 0)], seen[:, (2, 0, 1)])
        volumes = np.einsum("tk,tk->t", parts[:, 0], seen[:, 0])
        for index in np.flatnonzero(~outside & (np.abs(volumes) > 1e-3)).tolist():
            self._fill(seen[index], (parts[index] / volumes[index]).astype(np.float32), self._index(colours[index]))

    def _fill(self, corners: Floats, parts: NDArray[np.float32], colour: int) -> None:
        rows, columns = slice(0, HEIGHT), slice(0, WIDTH)
        if corners[:, 2].min() > _NEAR_MM:
            x, y = _projected(corners).T
            rows = slice(max(int(y.min()), 0), max(int(y.max()) + 1, 0))
            columns = slice(max(int(x.min()), 0), max(int(x.max()) + 1, 0))
        across, down = self._across[columns], self._down[rows, None]
        a, b, c = parts.sum(axis=0)
        nearness = a * across + (b * down + c)
        inside = nearness > self._nearness[rows, columns]
        for a, b, c in parts:
            inside &= a * across >= -(b * down + c) - 1e-9
        np.copyto(self._nearness[rows, columns], nearness, where=inside)
        np.copyto(self._pixels[rows, columns], colour, where=inside)

    def lines(
        self, ends: Floats, colour: Colour, hidden: Colour | None, width_mm: float = 0.0, least: float = 1.0
    ) -> None:
        """Lines shaped (n, 2, 3), `least` pixels wide or more. Parts behind a face take `hidden`, or are left out."""
        seen = _clipped(self._seen(ends))
        if not len(seen):
            return
        flat = np.concatenate([_projected(seen), 1 / seen[..., 2:]], axis=-1)
        steps = np.abs(flat[:, 1, :2] - flat[:, 0, :2]).max(axis=1).astype(int) + 2
        which = np.repeat(np.arange(len(steps)), steps)
        part = ((np.arange(len(which)) - (np.cumsum(steps) - steps)[which]) / (steps[which] - 1))[:, None]
        x, y, nearness = (flat[which, 0] * (1 - part) + flat[which, 1] * part).T
        x, y = np.clip(x.astype(int), 0, WIDTH - 1), np.clip(y.astype(int), 0, HEIGHT - 1)
        visible = nearness * 1.008 >= self._nearness[y, x]
        pen = _disc(min(max(least, width_mm * _FOCAL * float(np.median(nearness))), 40.0))
        for chosen, ink in ((~visible, hidden), (visible, colour)):
            if ink is not None:
                rows = np.clip(y[chosen, None] + pen[0], 0, HEIGHT - 1)
                self._pixels[rows, np.clip(x[chosen, None] + pen[1], 0, WIDTH - 1)] = self._index(ink)

    def png(self) -> bytes:
        chunks = (
            (b"IHDR", struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 3, 0, 0, 0)),
            (b"PLTE", bytes(channel for colour in self._palette for channel in colour)),
            (b"IDAT", zlib.compress(np.pad(self._pixels, ((0, 0), (1, 0))).tobytes())),
            (b"IEND", b""),
        )
        return b"\x89PNG\r\n\x1a\n" + b"".join(
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
            for kind, data in chunks
        )

    def _seen(self, points: Floats) -> Floats:
        return np.asarray((points - self._eye) @ self._axes.T)

    def _index(self, colour: Colour) -> int:
        return self._palette.setdefault(colour, len(self._palette))


def _projected(seen: Floats) -> Floats:
    return np.asarray(seen[..., :2] / seen[..., 2:] * (_FOCAL, -_FOCAL) + (WIDTH / 2, HEIGHT / 2))


def _clipped(ends: Floats) -> Floats:
    """The parts of lines that lie in the view."""
    start, end = (ends @ _NORMALS.T - _OFFSETS).transpose(1, 0, 2)
    crossing = start / np.where(start == end, 1.0, start - end)
    first, last = np.where(start < 0, crossing, 0).max(axis=1), np.where(end < 0, crossing, 1).min(axis=1)
    kept = (first <= last) & ~((start < 0) & (end < 0)).any(axis=1)
    parts = np.stack([first, last], axis=1)[kept, :, None]
    return np.asarray(ends[kept, :1] * (1 - parts) + ends[kept, 1:] * parts)


def _disc(diameter: float) -> Indices:
    reach = ceil(diameter / 2)
    offsets = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    return np.asarray(offsets[:, np.hypot(*(offsets - 0.25)) <= diameter / 2])
