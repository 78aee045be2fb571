"""What takes the place of `bimscrew.blender.bridge` where there is no Bonsai.

Like Bonsai it holds the IFC beside the scene, leaves it stale when an object moves, shifts a far model to the
origin, and undoes the IFC's transactions when Blender undoes.
"""

import bpy
import ifcopenshell
import ifcopenshell.api.geometry
import ifcopenshell.geom
import numpy as np
from bpy.app.handlers import persistent
from mathutils import Matrix

_FAR_M = 1000
state = {"file": None, "path": "", "shift": np.eye(4), "installed": True}


def open_project(path):
    bpy.ops.wm.read_homefile(use_empty=True)
    state.update(file=ifcopenshell.open(path), path=str(path), shift=np.eye(4))
    elements = [each for each in file().by_type("IfcElement") if not each.is_a("IfcFeatureElement")]
    if np.linalg.norm(origin := _shape(elements[0])[2][:3, 3]) > _FAR_M:
        state["shift"][:3, 3] = -origin.round()
    load_objects([each.GlobalId for each in elements])
    bpy.context.scene["transactions"] = 0


def save_project(path):
    for obj in bpy.data.objects:
        if guid_of(obj):
            take_in(obj)
    file().write(str(path))


def _shape(element):
    shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), element)
    matrix = np.array(shape.transformation.matrix).reshape(4, 4).T
    return np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3)), matrix


@persistent
def _follow_blender(*_):
    wanted = bpy.context.scene.get("transactions", 0)
    while len(file().history) > wanted:
        file().undo()
    while len(file().history) < wanted:
        file().redo()


bpy.app.handlers.undo_post.append(_follow_blender)
bpy.app.handlers.redo_post.append(_follow_blender)


def is_installed():
    return state["installed"]


def file():
    return state["file"] if is_installed() else None


def path():
    return state["path"]


def guid_of(obj):
    return obj.get("guid")


def object_of(guid):
    return bpy.data.objects.get(guid)


def is_moved(obj):
    return not np.allclose(np.ravel(obj.matrix_world), obj["recorded"], atol=1e-5, rtol=0)


def is_reshaped(obj):
    return not np.allclose(obj.scale, 1, atol=1e-4)


def edited_objects():
    return []


def placement(obj):
    return np.linalg.inv(state["shift"]) @ np.array(obj.matrix_world, dtype=float)


def project_to_scene():
    return state["shift"]


def take_in(obj):
    if is_moved(obj) and not is_reshaped(obj):
        product = file().by_guid(guid_of(obj))
        ifcopenshell.api.geometry.edit_object_placement(file(), product=product, matrix=placement(obj))
        obj["recorded"] = np.ravel(obj.matrix_world).tolist()


def transact(edit):
    file().begin_transaction()
    try:
        edit()
    finally:
        file().end_transaction()
        bpy.context.scene["transactions"] = len(file().history)


def load_objects(guids):
    for guid in guids:
        if old := object_of(guid):
            bpy.data.objects.remove(old)
        vertices, faces, matrix = _shape(file().by_guid(guid))
        mesh = bpy.data.meshes.new(guid)
        mesh.from_pydata(vertices.tolist(), [], faces.tolist())
        obj = bpy.data.objects.new(guid, mesh)
        bpy.context.scene.collection.objects.link(obj)
        obj.matrix_world = Matrix((state["shift"] @ matrix).tolist())
        obj["guid"], obj["recorded"] = guid, np.ravel(obj.matrix_world).tolist()
