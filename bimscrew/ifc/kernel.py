"""ifcopenshell's geometry kernels, for the shapes that the quick readers leave."""

import re
from typing import Any, get_args

import numpy as np

from bimscrew.geometry.meshes import Mesh
from bimscrew.ifc.entities import Entity, File, Unreadable, label
from bimscrew.ifc.extrusions import CHORD_MM
from bimscrew.ifc.transforms import Transform

FULL, LIGHT = "opencascade", "manifold"
_GAVE_UP = re.compile(r"^\[error\](?: \[[^\]]*\])* *(.*)", re.IGNORECASE | re.MULTILINE)


class Kernel:
    def __init__(self, file: File, unit: float) -> None:
        import ifcopenshell.geom

        self._file, self._unit = file, unit
        self._settings = ifcopenshell.geom.settings()
        self._settings.set("convert-back-units", True)
        self._settings.set("no-normals", True)
        self._settings.set("mesher-linear-deflection", 4 * CHORD_MM / 1000)
        self._settings.set("circle-segments", 32)
        self.has_light = LIGHT in get_args(getattr(ifcopenshell.geom.main, "GEOMETRY_LIBRARY", None))

    def mesh(self, entity: Entity, representation: Entity | None = None, library: str = FULL) -> Mesh:
        """An item, or an element's representation less its openings, in its own coordinates."""
        import ifcopenshell.geom

        find = self._file.by_id
        ifcopenshell.get_log()
        try:
            shape = ifcopenshell.geom.create_shape(
                self._settings,
                find(entity.id()),
                None if representation is None else find(representation.id()),
                geometry_library=library,
            )
        except RuntimeError as error:
            raise Unreadable(f"ifcopenshell cannot build {label(entity)}") from error
        geometry: Any = shape if representation is None else shape.geometry
        for complaint in _GAVE_UP.findall(ifcopenshell.get_log()):
            if "material" not in complaint.lower():
                raise Unreadable(f"ifcopenshell cannot build all of {label(entity)} ({complaint.strip(' :')})")
        triangles = np.frombuffer(geometry.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.intp)
        if not len(triangles):
            raise Unreadable(f"{label(entity)} has no faces")
        return Mesh(np.frombuffer(geometry.verts_buffer, dtype=np.float64).reshape(-1, 3) * self._unit, triangles)


def placement_transform(placement: Entity, unit: float) -> Transform:
    raise Unreadable(f"its placement, {label(placement)}, is of a kind that is not read")
