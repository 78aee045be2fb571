"""One element that stands for several members, such as all the studs of a wall."""

import numpy as np

from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import Solid, analyse
from bimscrew.ifc.shells import closed_runs, shells, welded
from bimscrew.ifc.transforms import joined

_TOUCH_MM = 0.1


def separate_pieces(mesh: Mesh, kind: str) -> list[Mesh]:
    """Each closed shell on its own. Boards of glued wood, and plates of steel, stay together where they touch."""
    found = [shell for run in closed_runs(welded(mesh)) for shell in shells(run)]
    if len(found) == 1:
        return found
    solids = analyse(found)
    if any(solid.fault for solid in solids):
        # Loose faces, or the inward shell of a hollow: these are sound only together.
        return [mesh]
    if kind in ("solid", "panel"):
        return [solid.mesh for solid in solids]
    low = np.array([solid.mesh.vertices.min(axis=0) for solid in solids])
    high = np.array([solid.mesh.vertices.max(axis=0) for solid in solids])
    groups = np.arange(len(solids))
    for k, solid in enumerate(solids):
        for other in np.flatnonzero(((low[:k] < high[k] + _TOUCH_MM) & (high[:k] > low[k] - _TOUCH_MM)).all(axis=1)):
            if groups[other] != groups[k] and _belong_together(solid, solids[other], kind):
                groups[groups == groups[other]] = groups[k]
    return [
        joined([solids[k].mesh for k in np.flatnonzero(groups == group)]) for group in dict.fromkeys(groups.tolist())
    ]


def _belong_together(one: Solid, other: Solid, kind: str) -> bool:
    for first, second in ((one, other), (other, one)):
        reach = (second.mesh.vertices - first.centre) @ first.axes.T
        half = np.array(first.size) / 2 + _TOUCH_MM
        if (reach.min(axis=0) > half).any() or (reach.max(axis=0) < -half).any():
            return False
    along = 2 if kind == "clt" else 0
    return kind == "steel" or abs(one.axes[along] @ other.axes[along]) > 0.9999
