"""Face sets and faceted Breps as meshes."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from bimscrew import triples
from bimscrew.geometry.meshes import Mesh
from bimscrew.ifc.entities import Entity, NeedsKernel, Unreadable, label, optional
from bimscrew.ifc.polygons import Point, Triangle, face_triangles, fan, loop_normal


def triangulated(item: Entity, unit: float) -> Mesh:
    get = item.get_argument
    points, faces = get(0).get_argument(0), get(3)
    triangles = _rows_of_three(item, faces, np.intp) - 1
    order = get(4)
    # The first edition of IFC4 has a list of normal indices in the place of PnIndex.
    if order and isinstance(order[0], int):
        triangles = np.array(order, dtype=np.intp)[triangles] - 1
    return _mesh(item, points, triangles, unit)


def polygonal(item: Entity, unit: float, *, exact: bool) -> Mesh:
    points, order = item.get_argument(0).get_argument(0), optional(item, "PnIndex")
    if order:
        points = [points[k - 1] for k in order]
    points = (points[0], *points)  # Indices count from 1.
    triangles: list[Triangle] = []
    for face in optional(item, "Faces"):
        outer = face.get_argument(0)
        if not exact:
            triangles += fan(outer)
        else:
            holes = face.get_argument(1) if face.is_a() == "IfcIndexedPolygonalFaceWithVoids" else ()
            triangles += face_triangles(points, (outer, *holes))
    return _mesh(item, points[1:], _rows_of_three(item, triangles, np.intp) - 1, unit)


def faceted(item: Entity, shells: Iterable[Entity], unit: float, *, exact: bool) -> Mesh:
    """The faces of some shells. Unless `exact`, only the corners and what they are joined to are right."""
    numbers: dict[Point, int] = {}
    number = numbers.setdefault
    faces = []
    for shell in shells:
        for face in shell.get_argument(0):
            loops = []
            for bound in face.get_argument(0):
                loop = bound.get_argument(0)
                if loop.is_a() != "IfcPolyLoop":
                    raise NeedsKernel
                corners = [number(point.get_argument(0), len(numbers)) for point in loop.get_argument(0)]
                if corners[0] == corners[-1]:
                    corners.pop()
                loops.append(corners[::-1] if exact and bound.get_argument(1) is False else corners)
            faces.append(loops)
    points = list(numbers)
    triangles: list[Triangle] = []
    for loops in faces:
        if not exact:
            triangles += fan(loops[0] if len(loops) == 1 else list(chain(*loops)))
            continue
        if len(loops) > 1:
            loops.sort(key=lambda loop: -triples.norm(loop_normal(points, loop)))
        triangles += face_triangles(points, loops)
    return _mesh(item, points, _rows_of_three(item, triangles, np.intp), unit)


def _rows_of_three(item: Entity, rows: Sequence[Sequence[float]], kind: type) -> np.ndarray:
    if not rows:
        raise Unreadable(f"{label(item)} has no faces")
    return np.fromiter(chain.from_iterable(rows), kind).reshape(len(rows), 3)


def _mesh(item: Entity, points: Sequence[Point], triangles: np.ndarray, unit: float) -> Mesh:
    try:
        uses = np.bincount(triangles.ravel(), minlength=len(points)) if triangles.max() < len(points) else None
    except ValueError:
        uses = None
    if uses is None:
        raise Unreadable(f"{label(item)} refers to a point that it does not have")
    if uses.all():
        return Mesh(_rows_of_three(item, points, np.float64) * unit, triangles)
    used = [points[k] for k in np.flatnonzero(uses).tolist()]
    return Mesh(_rows_of_three(item, used, np.float64) * unit, (np.cumsum(uses > 0) - 1)[triangles])
