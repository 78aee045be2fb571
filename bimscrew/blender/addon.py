"""Registering with Blender."""

import gc
from typing import Any

import bpy
from bpy.app.handlers import persistent

from bimscrew.blender import operators, overlay, panels, settings
from bimscrew.blender.runtime import runtime

_CLASSES = (settings.Files, settings.Slot, settings.View, *operators.CLASSES, *panels.CLASSES)
_drawing: list[Any] = []


def tick() -> float:
    try:
        return runtime.tick()
    except Exception as error:
        # Blender drops a timer that raises, and then no move would ever withdraw a pass.
        runtime.session.fail(error)
        return 1.0


def _after_update(scene: Any, depsgraph: Any) -> None:
    if depsgraph.id_type_updated("OBJECT"):
        runtime.scene.is_stirred = True


def _before_undo_or_load(*_: Any) -> None:
    """A task may hold objects, which will not outlive this."""
    runtime.session.interrupt()


def _after_undo(*_: Any) -> None:
    runtime.after_undo()


def _after_load(*_: Any) -> None:
    runtime.after_load()


_HANDLERS = {
    "depsgraph_update_post": _after_update,
    "undo_pre": _before_undo_or_load,
    "redo_pre": _before_undo_or_load,
    "load_pre": _before_undo_or_load,
    "undo_post": _after_undo,
    "redo_post": _after_undo,
    "load_post": _after_load,
}


def register() -> None:
    for each in _CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Scene.bimscrew = bpy.props.PointerProperty(type=settings.Files)
    bpy.types.WindowManager.bimscrew = bpy.props.PointerProperty(type=settings.View)
    for event, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, event).append(persistent(handler))
    _drawing.append(bpy.types.SpaceView3D.draw_handler_add(overlay.draw, (), "WINDOW", "POST_PIXEL"))
    bpy.app.timers.register(tick, first_interval=0.2, persistent=True)


def unregister() -> None:
    if bpy.app.timers.is_registered(tick):
        bpy.app.timers.unregister(tick)
    runtime.reset()
    gc.unfreeze()
    bpy.types.SpaceView3D.draw_handler_remove(_drawing.pop(), "WINDOW")
    for event, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, event).remove(handler)
    del bpy.types.Scene.bimscrew, bpy.types.WindowManager.bimscrew
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
