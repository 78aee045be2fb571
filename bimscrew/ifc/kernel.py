"""ifcopenshell's geometry kernels, for the shapes that the quick readers leave."""

import re
from typing import Any, get_args

import numpy as np

from bimscrew.geometry.meshes import Mesh
from bimscrew.ifc.entities import Entity, File, Unreadable, label
from bimscrew.ifc.extrusions import CHORD_MM

FULL, LIGHT = "opencascade", "manifold"
_GAVE_UP = re.compile(r"^\[error\](?: \[[^\]]*\])* *(.*)(?:\n#\d+=(\w+))?", re.IGNORECASE | re.MULTILINE)
_LOOKS = re.compile("material|style|colour", re.IGNORECASE)


def _settings() -> Any:
    import ifcopenshell.geom

    settings = ifcopenshell.geom.settings()
    settings.set("convert-back-units", True)
    settings.set("no-normals", True)
    settings.set("mesher-linear-deflection", 4 * CHORD_MM / 1000)
    settings.set("circle-segments", 32)
    return settings


class Kernel:
    def __init__(self, file: File, unit: float) -> None:
        import ifcopenshell.geom

        self._file, self._unit = file, unit
        self._settings = {FULL: _settings(), LIGHT: _settings()}
        # The light kernel swells each cutter by ten times the model's precision: at the finest, by a micrometre.
        # Where the model states no precision that is 0.1 mm whatever is set, which is too coarse.
        self._settings[LIGHT].set("precision-factor", 1e-6)
        contexts = file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
        is_precise = bool(contexts) and all(
            context.Precision for context in contexts if context.CoordinateSpaceDimension == 3
        )
        self.has_light = is_precise and LIGHT in get_args(getattr(ifcopenshell.geom.main, "GEOMETRY_LIBRARY", None))

    def mesh(self, entity: Entity, representation: Entity | None = None, library: str = FULL) -> Mesh:
        """An item, or an element's representation less its openings, in its own coordinates."""
        import ifcopenshell.geom

        find = self._file.by_id
        ifcopenshell.get_log()
        try:
            shape = ifcopenshell.geom.create_shape(
                self._settings[library],
                find(entity.id()),
                None if representation is None else find(representation.id()),
                geometry_library=library,
            )
        except RuntimeError as error:
            raise Unreadable(f"ifcopenshell cannot build {label(entity)}") from error
        geometry: Any = shape if representation is None else shape.geometry
        for complaint, culprit in _GAVE_UP.findall(ifcopenshell.get_log()):
            if not _LOOKS.search(complaint + culprit):
                raise Unreadable(f"ifcopenshell cannot build all of {label(entity)} ({complaint.strip(' :')})")
        triangles = np.frombuffer(geometry.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.intp)
        if not len(triangles):
            raise Unreadable(f"{label(entity)} has no faces")
        return Mesh(np.frombuffer(geometry.verts_buffer, dtype=np.float64).reshape(-1, 3) * self._unit, triangles)


def difference(body: Mesh, tools: list[Mesh]) -> Mesh:
    """One mesh less others, through a scratch model in metres."""
    import ifcopenshell

    file, anchor = ifcopenshell.file(schema="IFC4"), body.vertices[0]

    def solid(mesh: Mesh) -> Any:
        points = [file.createIfcCartesianPoint(point) for point in ((mesh.vertices - anchor) / 1000).tolist()]
        loops = [file.createIfcPolyLoop([points[index] for index in triangle]) for triangle in mesh.triangles.tolist()]
        faces = [file.createIfcFace([file.createIfcFaceOuterBound(loop, True)]) for loop in loops]
        return file.createIfcFacetedBrep(file.createIfcClosedShell(faces))

    result = solid(body)
    for tool in tools:
        result = file.createIfcBooleanResult("DIFFERENCE", result, solid(tool))
    mesh = Kernel(file, 1000.0).mesh(result)
    return Mesh(mesh.vertices + anchor, mesh.triangles)
