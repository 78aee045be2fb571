"""The building of an open model, kept in step with objects that have moved in Blender and not yet in the IFC.

A move is written to the IFC only for as long as it takes to read the element. To write it for good would add an undo
step behind the user's back, and after an undo it would destroy the steps that could be redone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace

import numpy as np

from bimscrew.blender.atlas import Atlas, hulls, pairs
from bimscrew.catalogue.library import Catalogue
from bimscrew.geometry.vectors import Floats
from bimscrew.ifc.bodies import Bodies
from bimscrew.ifc.entities import Entity, File
from bimscrew.ifc.reading import read_building
from bimscrew.ifc.sorting import Sorter
from bimscrew.model import Building, Progress
from bimscrew.project import Project

Pose = Callable[[str], Floats | None]
"""From a GlobalId to the element's placement in the project, 4 x 4 in metres; None where the IFC's is still true."""
_NEAR_SCREW_MM = 25.0
"""As in `read_building`, which leaves out what is not wood and lies further from every screw."""
_REPORT_EVERY = 500


class CannotFollow(Exception):
    """Only a full check can take this move in. The message says why."""


@dataclass(frozen=True, eq=False)
class Mirror:
    file: File
    project: Project
    catalogue: Catalogue
    atlas: Atlas
    mm_per_unit: float
    optional: Mapping[str, int]
    """By GlobalId, rows of `envelopes`: the elements that are read, whole or in layers, only where a screw is near."""
    envelopes: Floats
    layered: frozenset[str]
    ambiguous: frozenset[str]
    """GlobalIds that do not name one element."""

    @staticmethod
    def read(file: File, name: str, project: Project, catalogue: Catalogue, progress: Progress | None = None) -> Mirror:
        building = read_building([file], [name], project, catalogue, progress=progress)
        sorter = Sorter(file, project)
        bodies, total = Bodies(file, sorter.unit.mm, sorter.relations), len(file.by_type("IfcElement"))
        numbers, envelopes, layered, uses = {}, {}, set(), Counter([""])
        for done, element in enumerate(sorter.elements()):
            numbers[element.guid] = element.number
            uses[element.guid] += 1
            if element.sort.strata:
                layered.add(element.guid)
            if element.sort.strata or element.sort.role == "part":
                envelopes[element.guid] = _envelope(bodies, element.entity)
            if progress and done % _REPORT_EVERY == 0:
                progress("Indexing", done, total)
        return Mirror(
            file,
            project,
            catalogue,
            Atlas.of(building, numbers),
            sorter.unit.mm,
            {guid: row for row, guid in enumerate(envelopes)},
            np.array(list(envelopes.values())).reshape(-1, 2, 3),
            frozenset(layered),
            frozenset(guid for guid, count in uses.items() if count > 1),
        )

    def moved(self, guids: Collection[str], pose: Pose) -> tuple[Mirror, set[str]]:
        """The mirror with these elements where they now stand, and the GlobalIds of all that was read again."""
        for guid in guids:
            self._refuse_hard_cases(guid)
        changed = {guid for guid in guids if guid in self.atlas.numbers}
        envelopes = self.envelopes.copy() if not changed.isdisjoint(self.optional) else self.envelopes
        with self._posed(changed, pose):
            atlas = self.atlas.with_elements(changed, self._read(changed))
            for guid in changed.intersection(self.optional):
                relations = Sorter(self.file, self.project, ()).relations
                bodies = Bodies(self.file, self.mm_per_unit, relations)
                envelopes[self.optional[guid]] = _envelope(bodies, relations.entity(atlas.numbers[guid]))
        mirror = replace(self, atlas=atlas, envelopes=envelopes)
        screws = np.concatenate([each.ends[each.screws_of(changed)] for each in (self.atlas, atlas)])
        parts, witnesses = mirror._parts_in_doubt(changed, screws)
        if not parts:
            return mirror, changed
        with self._posed(parts | witnesses, pose):
            fresh = self._read(parts | witnesses)
        # A part that stays as it was must not count as changed, or all that touches it would be checked again.
        known = {atlas.building.members[index].guid for index in atlas.members_of(parts).tolist()}
        trial = atlas.with_elements(parts, fresh)
        found = {trial.building.members[index].guid for index in trial.members_of(parts).tolist()}
        parts = {guid for guid in parts if guid in changed or any(each.startswith(guid) for each in known ^ found)}
        return replace(mirror, atlas=atlas.with_elements(parts, fresh)), changed | parts

    def _parts_in_doubt(self, changed: set[str], screws: Floats) -> tuple[set[str], set[str]]:
        """The optional elements that screws came to or left, and enough screws to have each read as it should be."""
        atlas, margin = self.atlas, _NEAR_SCREW_MM + self.project.touch_tolerance
        rows = set(pairs(hulls(screws, margin), hulls(self.envelopes))[1].tolist())
        parts = changed.intersection(self.optional)
        parts.update([guid for guid, row in self.optional.items() if row in rows] if rows else ())
        witnesses = atlas.screw_guids(atlas.screws_of(changed)) if parts else set()
        for guid in parts:
            near = atlas.screws_beside(self.envelopes[self.optional[guid]][None], margin)
            if guid in self.layered and guid not in changed:
                meshes = [atlas.building.members[index].solid for index in atlas.members_of([guid]).tolist()]
                bounds = [(each.mesh.vertices.min(axis=0), each.mesh.vertices.max(axis=0)) for each in meshes if each]
                near = np.concatenate([near[:1], *(atlas.screws_beside(np.array([box]), margin)[:1] for box in bounds)])
            witnesses |= atlas.screw_guids(near if guid in self.layered else near[:1])
        for guid in parts | witnesses:
            self._refuse_ambiguity(guid)
        return parts, witnesses

    def _read(self, guids: Collection[str]) -> Building:
        return read_building([self.file], self.atlas.building.models, self.project, self.catalogue, only=guids)

    def _refuse_ambiguity(self, guid: str) -> None:
        if guid in self.ambiguous:
            raise CannotFollow("An element near the move has no GlobalId of its own.")

    def _refuse_hard_cases(self, guid: str) -> None:
        self._refuse_ambiguity(guid)
        try:
            element = self.file.by_guid(guid)
        except RuntimeError:
            return
        if element.is_a("IfcFeatureElement") or (_openings(element) and element.IsDecomposedBy):
            raise CannotFollow("An opening has moved against the member that it cuts.")

    @contextmanager
    def _posed(self, guids: Collection[str], pose: Pose) -> Iterator[None]:
        with ExitStack() as undoing:

            def make(ifc_class: str, *values: object) -> Entity:
                entity = self.file.create_entity(ifc_class, *values)
                undoing.callback(self.file.remove, entity)
                return entity

            def point(owner: Entity, attribute: str, at: Entity) -> None:
                undoing.callback(setattr, owner, attribute, getattr(owner, attribute))
                setattr(owner, attribute, at)

            for guid in guids:
                if (matrix := pose(guid)) is None:
                    continue
                element = self.file.by_guid(guid)
                origin = make("IfcCartesianPoint", (matrix[:3, 3] * 1000 / self.mm_per_unit).tolist())
                z, x = (make("IfcDirection", matrix[:3, column].tolist()) for column in (2, 0))
                placement = make("IfcLocalPlacement", None, make("IfcAxis2Placement3D", origin, z, x))
                # As when Bonsai saves the move: openings that are placed on the element follow it, and parts do not.
                for opening in _openings(element):
                    parent = getattr(opening.ObjectPlacement, "PlacementRelTo", None)
                    if parent is not None and parent == element.ObjectPlacement:
                        point(opening.ObjectPlacement, "PlacementRelTo", placement)
                point(element, "ObjectPlacement", placement)
            yield


def _openings(element: Entity) -> list[Entity]:
    return [relation.RelatedOpeningElement for relation in getattr(element, "HasOpenings", ())]


def _envelope(bodies: Bodies, entity: Entity) -> Floats:
    return np.array(bodies.bounds(entity) or np.full((2, 3), np.nan))
