"""The properties that the panels show."""

# bpy has no types, and declares properties by annotations that are calls.
# mypy: disable-error-code="misc, valid-type"

from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from bimscrew.blender.listing import STATES
from bimscrew.blender.runtime import runtime


def _refresh(view: Any, context: Any) -> None:
    runtime.refresh()


def _active_index(view: Any) -> int:
    return next((index for index, row in enumerate(runtime.rows) if row.key == runtime.active_key), -1)


def _activate(view: Any, index: int) -> None:
    if 0 <= index < len(runtime.rows):
        runtime.show(runtime.rows[index])


class Files(bpy.types.PropertyGroup):
    """On the scene, and so saved in a .blend."""

    project: StringProperty(name="Project", description="Settings and rules (.toml); optional", subtype="FILE_PATH")
    loads: StringProperty(
        name="Loads", description="Loads (.csv or .xlsx), beside those in the model; optional", subtype="FILE_PATH"
    )


class Slot(bpy.types.PropertyGroup):
    """One line of the list."""


class View(bpy.types.PropertyGroup):
    """On the window manager, where an undo leaves it alone."""

    live: BoolProperty(name="Live", description="Check again whatever a move or an edit touches")
    overlay: BoolProperty(
        name="Overlay",
        description="Draw the active connection's distances, zone, grain and force, and mark faults while coloured",
        default=True,
    )
    colours: EnumProperty(
        name="Colour",
        items=[
            ("off", "Own", "The objects' own colours"),
            ("status", "Status", "Red fails, orange is incomplete, blue has no load, green passes, grey is unchecked"),
            ("utilisation", "Utilisation", "Blue to 0.5, teal to 0.8, yellow to 1; red fails; grey has no verdict"),
        ],
        update=_refresh,
    )
    states: EnumProperty(
        name="Show",
        items=[(state.replace(" ", "_"), state.capitalize(), "Shift-click to show several") for state in STATES],
        options={"ENUM_FLAG"},
        default={state.replace(" ", "_") for state in STATES},
        update=_refresh,
    )
    search: StringProperty(
        name="Search",
        description="Words of a member's name, the storey, the kind of connection or the screw",
        options={"TEXTEDIT_UPDATE"},
        update=_refresh,
    )
    least_utilisation: FloatProperty(
        name="From", description="The least utilisation to list", min=0.0, soft_max=1.5, step=5, update=_refresh
    )
    slots: CollectionProperty(type=Slot)
    index: IntProperty(name="Connection", get=_active_index, set=_activate)
