"""Blender's scene as a session's host, and the colouring, selecting and framing of its objects."""

import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from bimscrew.blender import bridge
from bimscrew.blender.host import Inputs
from bimscrew.blender.jobs import SLICE_S, Stage, Task
from bimscrew.blender.listing import Colour

_OWN_COLOUR, _OWN_SHADING = "bimscrew_own_colour", "bimscrew_own_shading"
"""Custom properties, so that what the user had survives an undo, a copy and a saved .blend."""


class Scene:
    def __init__(self) -> None:
        self.is_stirred = True
        """Set whenever an object may have moved."""
        self._ids: Any = np.zeros(0, dtype=np.int32)
        self._matrices: Any = np.zeros((0, 16), dtype=np.float32)

    def file(self) -> Any:
        return bridge.file()

    def path(self) -> Path | None:
        return Path(bridge.path()) if bridge.path() else None

    def inputs(self) -> Inputs:
        files = bpy.context.scene.bimscrew
        project, loads = (Path(bpy.path.abspath(text)) if text else None for text in (files.project, files.loads))
        return Inputs.of(project, loads)

    def moves(self) -> set[str]:
        """All matrices are compared, since the dependency graph does not tell what an undo has moved."""
        if not self.is_stirred:
            return set()
        self.is_stirred = False
        objects = bpy.data.objects
        ids, flat = np.empty(len(objects), dtype=np.int32), np.empty(16 * len(objects), dtype=np.float32)
        objects.foreach_get("session_uid", ids)
        objects.foreach_get("matrix_world", flat)
        matrices, old_ids, old = flat.reshape(-1, 16), self._ids, self._matrices
        self._ids, self._matrices = ids, matrices
        if np.array_equal(ids, old_ids):
            moved = np.flatnonzero((matrices != old).any(axis=1))
        else:
            _, now, before = np.intersect1d(ids, old_ids, assume_unique=True, return_indices=True)
            moved = now[(matrices[now] != old[before]).any(axis=1)]
            # A new object may already have been moved, as a copy is.
            new = np.setdiff1d(np.arange(len(ids)), now) if len(old_ids) else now
            moved = np.concatenate([moved, new])
        # To index Blender's list walks it from the start.
        objects = list(objects) if len(moved) > 20 else objects
        return {guid for index in moved.tolist() if (guid := bridge.guid_of(objects[index])) is not None}

    def forget(self) -> None:
        self.is_stirred, self._ids = True, self._ids[:0]

    def pose(self, guid: str) -> Any:
        obj = bridge.object_of(guid)
        return bridge.placement(obj) if obj is not None and bridge.is_moved(obj) else None

    def is_reshaped(self, guids: Collection[str]) -> bool:
        objects = [*bridge.edited_objects(), *map(bridge.object_of, guids)]
        return any(obj is not None and bridge.guid_of(obj) is not None and bridge.is_reshaped(obj) for obj in objects)

    def can_change(self) -> bool:
        return bool(bpy.context.mode == "OBJECT")

    def unsaved(self) -> Task[list[tuple[str, Any]]]:
        found, objects, until = [], list(bpy.data.objects), time.perf_counter() + SLICE_S
        for done, obj in enumerate(objects):
            if time.perf_counter() > until:
                yield Stage("Looking for moves", done, len(objects))
                until = time.perf_counter() + SLICE_S
            if _is_element(obj) and (bridge.is_moved(obj) or bridge.is_reshaped(obj)):
                found.append((bridge.guid_of(obj) or "", obj))
        return found

    def take_in(self, objects: list[Any]) -> None:
        def edit() -> None:
            for obj in filter(_is_element, objects):
                bridge.take_in(obj)

        self.change("Take Moves into the IFC", edit)

    def change(self, label: str, edit: Callable[[], Collection[str] | None]) -> None:
        def edit_and_show() -> None:
            if guids := edit():
                selected = [guid for guid in selection() if guid in guids]
                bridge.load_objects(guids)
                for obj in filter(None, map(bridge.object_of, selected)):
                    obj.select_set(True)

        # A timer has no window. The step is pushed after a fault too, so that Bonsai's history and Blender's agree.
        with bpy.context.temp_override(window=bpy.context.window or bpy.context.window_manager.windows[0]):
            try:
                bridge.transact(edit_and_show)
            finally:
                bpy.context.view_layer.update()
                bpy.ops.ed.undo_push(message=label)


def _is_element(obj: Any) -> bool:
    try:
        return not obj.library and bridge.guid_of(obj) is not None
    except ReferenceError:
        return False


class Painter:
    def __init__(self) -> None:
        self._painted: Mapping[str, Colour] | None = None

    def forget(self) -> None:
        """After an undo or a load, any object may have any colour."""
        self._painted = None

    def paint(self, colours: Mapping[str, Colour]) -> None:
        """All other objects get their own colours back."""
        if self._painted is None or not colours:
            for obj in bpy.data.objects if self._painted is None or self._painted else ():
                if _OWN_COLOUR in obj:
                    _restore(obj)
            self._painted = {}
        painted, self._painted = self._painted, colours
        for obj in filter(None, map(bridge.object_of, [guid for guid in painted if guid not in colours])):
            _restore(obj)
        for guid in [guid for guid, colour in colours.items() if painted.get(guid) != colour]:
            if (obj := bridge.object_of(guid)) is not None:
                if _OWN_COLOUR not in obj:
                    obj[_OWN_COLOUR] = list(obj.color)
                obj.color = colours[guid]
        if bool(painted) != bool(colours) or not colours:
            _show_object_colours(bool(colours))


def _restore(obj: Any) -> None:
    if _OWN_COLOUR in obj:
        obj.color = list(obj[_OWN_COLOUR])
        del obj[_OWN_COLOUR]


def _show_object_colours(on: bool) -> None:
    for screen in bpy.data.screens:
        shadings = [area.spaces.active.shading for area in screen.areas if area.type == "VIEW_3D"]
        if on and shadings:
            if _OWN_SHADING not in screen:
                screen[_OWN_SHADING] = " ".join(shading.color_type for shading in shadings)
            for shading in shadings:
                shading.color_type = "OBJECT"
        elif not on and _OWN_SHADING in screen:
            own = screen.pop(_OWN_SHADING).split()
            for index, shading in enumerate(shadings):
                shading.color_type = own[min(index, len(own) - 1)]


def selection() -> list[str]:
    return [guid for obj in bpy.context.view_layer.objects.selected if (guid := bridge.guid_of(obj)) is not None]


def active() -> str | None:
    obj = bpy.context.view_layer.objects.active
    return bridge.guid_of(obj) if obj is not None and obj.select_get() else None


def select(guids: Sequence[str]) -> None:
    """The last becomes the active object."""
    layer = bpy.context.view_layer
    for obj in list(layer.objects.selected):
        obj.select_set(False)
    for obj in filter(None, map(bridge.object_of, guids)):
        if obj.visible_get():
            obj.select_set(True)
            layer.objects.active = obj


def in_scene(points: Any) -> Any:
    """From mm in the project to metres in the scene, shifted before Blender's single precision can round them."""
    matrix = bridge.project_to_scene()
    return np.array(points, dtype=float).reshape(-1, 3) / 1000 @ matrix[:3, :3].T + matrix[:3, 3]


def frame(points: Any) -> None:
    """Not `view_selected`, which would frame the whole of a long beam."""
    _look_at(in_scene(points))


def frame_object(obj: Any) -> None:
    _look_at(np.array([obj.matrix_world @ Vector(corner) for corner in obj.bound_box]))


def _look_at(places: Any) -> None:
    low, high = places.min(axis=0), places.max(axis=0)
    for area in viewports():
        view = area.spaces.active.region_3d
        if view.view_perspective == "CAMERA":
            view.view_perspective = "PERSP"
        view.view_location = Vector((low + high) / 2)
        view.view_distance = 1.5 * float(np.linalg.norm(high - low)) + 0.7


def viewports() -> Iterator[Any]:
    windows = bpy.context.window_manager.windows
    return (area for window in windows for area in window.screen.areas if area.type == "VIEW_3D")
