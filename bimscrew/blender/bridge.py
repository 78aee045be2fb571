"""Every call into Bonsai. It may be enabled after us, so it is imported inside each function."""

import logging
import sys
from collections.abc import Callable, Collection
from types import SimpleNamespace
from typing import Any, TypeAlias

import bpy
import numpy as np

Object: TypeAlias = Any


def _tool() -> Any:
    import bonsai.tool

    return bonsai.tool


def is_installed() -> bool:
    return "bonsai" in sys.modules and hasattr(bpy.types.Scene, "BIMProperties")


def file() -> Any:
    return _tool().Ifc.get() if is_installed() else None


def path() -> str:
    return _tool().Ifc.get_path() or ""


def guid_of(obj: Object) -> str | None:
    """None for anything but a building element."""
    element = _tool().Ifc.get_entity(obj)
    return element.GlobalId if element is not None and element.is_a("IfcElement") else None


def object_of(guid: str) -> Object | None:
    try:
        return _tool().Ifc.get_object(file().by_guid(guid))
    except RuntimeError:
        return None


def is_moved(obj: Object) -> bool:
    return bool(_tool().Ifc.is_moved(obj))


def is_reshaped(obj: Object) -> bool:
    return bool(_tool().Ifc.is_edited(obj))


def edited_objects() -> list[Object]:
    """Those whose mesh Bonsai will write when it saves."""
    from bonsai.bim.ifc import IfcStore

    return [obj for obj in IfcStore.edited_objs if _tool().Blender.is_valid_data_block(obj)]


def placement(obj: Object) -> Any:
    """In the project, 4 x 4 in metres."""
    return np.array(_tool().Surveyor.get_absolute_matrix(obj), dtype=float)


def project_to_scene() -> Any:
    """4 x 4 in metres. Far from the origin Bonsai shifts and turns the scene."""
    props = bpy.context.scene.BIMGeoreferenceProperties
    matrix = np.eye(4)
    if props.has_blender_offset:
        from bimscrew.ifc.units import length_unit

        offset = np.array([float(props.blender_offset_x), float(props.blender_offset_y), float(props.blender_offset_z)])
        turn = np.arctan2(float(props.blender_x_axis_ordinate), float(props.blender_x_axis_abscissa))
        matrix[:2, :2] = [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
        matrix[:3, 3] = -matrix[:3, :3] @ offset * length_unit(file()).mm / 1000
    return matrix


def take_in(obj: Object) -> None:
    """Write an object's shape and place to the IFC, as Bonsai does when it saves."""
    import bonsai.core.geometry

    tool = _tool()
    if is_reshaped(obj):
        bpy.ops.bim.update_representation(obj=obj.name)
    if is_moved(obj):
        bonsai.core.geometry.edit_object_placement(tool.Ifc, tool.Geometry, tool.Surveyor, obj=obj, apply_scale=False)


def transact(edit: Callable[[], object]) -> None:
    """As one transaction in Bonsai's history, which also refreshes its panels."""
    from bonsai.bim.ifc import IfcStore

    operator = SimpleNamespace(
        bl_idname="bimscrew.change", transaction_key="", transaction_data=None, _execute=lambda context: edit()
    )
    IfcStore.execute_ifc_operator(operator, bpy.context)


def load_objects(guids: Collection[str]) -> None:
    """Give these elements new objects, and their types too if they have none."""
    from bonsai.bim import import_ifc

    tool, model = _tool(), file()
    elements = {model.by_guid(guid) for guid in guids}
    for element in elements:
        if obj := tool.Ifc.get_object(element):
            if hasattr(tool.Geometry, "clear_cache"):  # The newest Bonsai keeps no cache of shapes.
                tool.Geometry.clear_cache(element)
            tool.Ifc.unlink(element=element)
            bpy.data.objects.remove(obj)
    settings = import_ifc.IfcImportSettings.factory(bpy.context, path(), logging.getLogger("ImportIFC"))
    # The cache goes by GlobalId, and a screw that is placed again after an undo has the same one.
    settings.should_cache = False
    importer = import_ifc.IfcImporter(settings)
    importer.file = model
    importer.process_context_filter()
    importer.material_creator.load_existing_materials()
    importer.load_existing_meshes()
    for style in model.by_type("IfcSurfaceStyle"):
        if tool.Ifc.get_object(style) is None:
            importer.create_style(style)
    types = {
        user.RelatingType for each in elements for user in model.get_inverse(each) if user.is_a("IfcRelDefinesByType")
    }
    for element_type in types:
        if tool.Ifc.get_object(element_type) is None:
            importer.create_element_type(element_type)
    importer.create_generic_elements(elements)
    importer.place_objects_in_collections()
