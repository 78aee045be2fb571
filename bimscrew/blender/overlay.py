"""Drawing marks and the active connection's sketch over the 3D view, in pixels and in front of the model."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import blf
import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from bimscrew.blender.runtime import obstacle, runtime
from bimscrew.blender.scene import in_scene
from bimscrew.reports.palette import COLOURS
from bimscrew.reports.wording import printable

if TYPE_CHECKING:
    from bimscrew.blender.sketch import Sketch

_INKS = {**COLOURS, "outline": "30343A", "screw": "101214", "zone": "3FA34D", "grain": "8A5A1E", "force": "7B2FBE"}
_PAPER = (1.0, 1.0, 1.0, 0.85)
_ZONE_ALPHA = 0.4
_DIAMOND = np.array([(-1, 0), (0, -1), (1, 0), (-1, 0), (1, 0), (0, 1)])
Box = tuple[float, float, float, float]


def draw() -> None:
    context = bpy.context
    size = (context.region.width, context.region.height)
    draw_over(context.region_data.perspective_matrix, size, context.preferences.system.ui_scale or 1.0)


def draw_over(perspective: Any, size: tuple[int, int], scale: float) -> None:
    view, listing = bpy.context.window_manager.bimscrew, runtime.listing
    if listing is None or obstacle() or not view.overlay:
        return

    def pixels(points: Any, together: int) -> Any:
        """Lines and triangles with a corner behind the eye are left out."""
        places = in_scene(points)
        clip = (np.column_stack([places, np.ones(len(places))]) @ np.array(perspective).T).reshape(-1, together, 4)
        clip = clip[(clip[:, :, 3] > 1e-6).all(axis=1)].reshape(-1, 4)
        return (clip[:, :2] / clip[:, 3:] + 1) / 2 * size

    gpu.state.blend_set("ALPHA")
    sketch = runtime.sketch
    for status, places in listing.marks.items() if view.colours != "off" else ():
        own = runtime.active.subject.position if sketch and runtime.active else None
        centres = pixels([place for place in places if place != own], 1)
        for radius, colour in ((9, _PAPER), (7, _ink(status))):
            _fill((centres[:, None] + _DIAMOND * radius * scale).reshape(-1, 2), colour)
    if sketch:
        _draw_sketch(sketch, pixels, scale)
    gpu.state.blend_set("NONE")


def _draw_sketch(sketch: Sketch, pixels: Callable[[Any, int], Any], scale: float) -> None:
    _fill(pixels(sketch.zone, 3), _ink("zone", _ZONE_ALPHA))
    lines = {ink: pixels(points, 2) for ink, points in sketch.lines.items()}
    # A pale edge keeps the lines legible on a dark theme and on a light one.
    for ends in lines.values():
        _fill(_strips(ends, 4.0 * scale), (1.0, 1.0, 1.0, 0.55))
    for ink, ends in lines.items():
        _fill(_strips(ends, (3.0 if ink == "fail" else 1.8) * scale), _ink(ink))
    blf.size(0, 13 * scale)
    taken: list[Box] = []
    for label in sorted(sketch.labels, key=lambda label: label.ink != "fail"):
        for x, y in pixels([label.at], 1).tolist():
            text = printable(label.text)
            left, bottom, right, top = _clear_of(taken, x, y, blf.dimensions(0, text)[0] + 8 * scale, 19 * scale)
            gpu.state.blend_set("ALPHA")
            _fill(_strips(np.array([(x, y), (left, (bottom + top) / 2)]), scale), _ink(label.ink))
            _fill(_strips(np.array([(left, (bottom + top) / 2), (right, (bottom + top) / 2)]), top - bottom), _PAPER)
            blf.color(0, *_ink(label.ink))
            blf.position(0, left + 4 * scale, bottom + 5 * scale, 0)
            blf.draw(0, text)


def _clear_of(taken: list[Box], x: float, y: float, width: float, height: float) -> Box:
    """A place beside the point that no other label has, which is then taken."""
    left, bottom = x + height, y + height / 3
    while any(
        left < box[2] and left + width > box[0] and bottom < box[3] and bottom + height > box[1] for box in taken
    ):
        bottom += height / 4
    taken.append((left, bottom, left + width, bottom + height))
    return taken[-1]


def _strips(ends: Any, width: float) -> Any:
    """Lines as triangles: wide lines are not drawn alike by every graphics backend."""
    start, end = ends[::2], ends[1::2]
    run = end - start
    side = run[:, ::-1] * (-1, 1) / np.maximum(np.linalg.norm(run, axis=1, keepdims=True), 1e-9) * width / 2
    return np.stack([start - side, start + side, end + side, start - side, end + side, end - side], axis=1).reshape(
        -1, 2
    )


def _fill(corners: Any, colour: tuple[float, ...]) -> None:
    if len(corners):
        shader = gpu.shader.from_builtin("UNIFORM_COLOR")
        shader.uniform_float("color", colour)
        batch_for_shader(shader, "TRIS", {"pos": corners.tolist()}).draw(shader)


def _ink(name: str, alpha: float = 1.0) -> tuple[float, ...]:
    return (*(byte / 255 for byte in bytes.fromhex(_INKS[name])), alpha)
