"""What a modeller does in Blender. With no event loop, the timer is called by hand."""

import math

import bpy
from mathutils import Vector

import bimscrew
from bimscrew.blender import addon, bridge
from bimscrew.blender.runtime import runtime


class User:
    def __init__(self, folder, has_bonsai):
        self.folder, self.has_bonsai, self.loads = folder, has_bonsai, None

    @property
    def view(self):
        return bpy.context.window_manager.bimscrew

    def open(self, model, loads=None, project=None):
        """A path or a Model; `loads` is a path or the text of a file."""
        path = model.save(self.folder / "model.ifc") if hasattr(model, "save") else model
        if self.has_bonsai:
            bpy.ops.bim.load_project(filepath=str(path))
        else:
            bridge.open_project(path)
        if isinstance(loads, str):
            (self.folder / "loads.csv").write_text(loads)
            loads = self.folder / "loads.csv"
        self.loads, files = loads, bpy.context.scene.bimscrew
        files.loads, files.project = str(loads or ""), str(project or "")
        for name in ("live", "colours", "states", "search", "least_utilisation", "overlay"):
            self.view.property_unset(name)
        bpy.context.view_layer.update()
        bpy.ops.ed.undo_push(message="Open")
        self.wait()

    def save(self):
        """Returns the report on the saved file."""
        path = self.folder / "saved.ifc"
        if self.has_bonsai:
            bpy.ops.bim.save_project(filepath=str(path), should_save_as=True)
        else:
            bridge.save_project(path)
        return bimscrew.check(path, loads=self.loads)

    def object(self, element):
        return bridge.object_of(getattr(element, "GlobalId", element))

    def select(self, *elements):
        for obj in bpy.context.view_layer.objects:
            obj.select_set(False)
        for obj in map(self.object, elements):
            obj.select_set(True)
            bpy.context.view_layer.objects.active = obj

    def move(self, element, by):
        """By mm along the project's axes, as one undo step."""
        self.object(element).location += Vector(bridge.project_to_scene()[:3, :3] @ by / 1000)
        bpy.context.view_layer.update()
        bpy.ops.ed.undo_push(message="Move")

    def undo(self):
        bpy.ops.ed.undo()
        self.wait()

    def redo(self):
        bpy.ops.ed.redo()
        self.wait()

    def wait(self):
        addon.tick()
        runtime.tick(math.inf)

    def states(self):
        return {row.name: row.state for row in runtime.rows}

    def click(self, name):
        self.view.index = [row.name for row in runtime.rows].index(name)

    def ifc(self):
        """The entities, in order."""
        return sorted(str(entity) for entity in bridge.file())
