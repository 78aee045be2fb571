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

from bimscrew.blender.atlas import Atlas, element_of, hulls, pairs, upright
from bimscrew.catalogue.library import Catalogue
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats
from bimscrew.ifc import bolts
from bimscrew.ifc.bars import bar_of
from bimscrew.ifc.bodies import Bodies, bounds_of
from bimscrew.ifc.entities import Entity, File
from bimscrew.ifc.reading import NEAR_SCREW_MM, NEAR_WOOD_MM, read_building
from bimscrew.ifc.sorting import Sorter
from bimscrew.model import WOOD, Building, Progress
from bimscrew.project import Project

Pose = Callable[[str], Floats | None]
"""From a GlobalId to the element's placement in the project, 4 x 4 in metres; None where the IFC's is still true."""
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
    """By GlobalId, rows of `envelopes`: the elements that are read, whole or in layers, only where they may matter."""
    envelopes: Floats
    layered: frozenset[str]
    ambiguous: frozenset[str]
    """GlobalIds that do not name one element."""
    entangled: frozenset[str]
    """Elements that are read in the light of others: lamellae, bolts, and screws that are in doubt."""
    bolts: Floats
    """Their boxes."""

    @staticmethod
    def read(file: File, name: str, project: Project, catalogue: Catalogue, progress: Progress | None = None) -> Mirror:
        building = read_building([file], [name], project, catalogue, progress=progress)
        sorter = Sorter(file, project, None, catalogue)
        bodies, total = Bodies(file, sorter.unit.mm, sorter.relations), len(file.by_type("IfcElement"))
        numbers, envelopes, layered, uses = {}, {}, set(), Counter([""])
        entangled, bolt_boxes = {screw.guid for screw in building.screws if screw.type.needs and screw.type.product}, []
        for done, element in enumerate(sorter.elements()):
            is_bolt = element.sort.role == "fastener" and element.sort.kind in bolts.KINDS
            if is_bolt or bar_of(element.entity, sorter.relations) is not None:
                entangled.add(element.guid)
            if is_bolt and (box := bodies.bounds(element.entity)) is not None:
                bolt_boxes.append(box)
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
            frozenset(entangled),
            np.array(bolt_boxes).reshape(-1, 2, 3),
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
                relations = Sorter(self.file, self.project, (), self.catalogue).relations
                bodies = Bodies(self.file, self.mm_per_unit, relations)
                envelopes[self.optional[guid]] = _envelope(bodies, relations.entity(atlas.numbers[guid]))
        if len(self.bolts) and len(
            pairs(hulls(atlas.ends[atlas.screws_of(changed)], NEAR_SCREW_MM), hulls(self.bolts))[0]
        ):
            raise CannotFollow("A screw has moved close to a bolt or dowel.")
        mirror = replace(self, atlas=atlas, envelopes=envelopes)
        parts = mirror._parts_in_doubt(changed, self.atlas)
        if not parts:
            return mirror, changed
        wanted = parts.union(*(mirror._witnesses(guid, changed) for guid in parts))
        for guid in wanted:
            self._refuse_ambiguity(guid)
        with self._posed(wanted, pose):
            fresh = self._read(wanted)
        # A part that stays as it was must not count as changed, or all that touches it would be checked again.
        known, found = (
            {(each.guid, each.material_name) for each in members if element_of(each.guid) in parts}
            for members in ([atlas.building.members[index] for index in atlas.members_of(parts)], fresh.members)
        )
        parts = (parts & changed) | {element_of(guid) for guid, _ in known ^ found}
        return replace(mirror, atlas=atlas.with_elements(parts, fresh)), changed | parts

    def _parts_in_doubt(self, changed: set[str], before: Atlas) -> set[str]:
        """The optional elements that `read_building` may now read differently."""
        if not self.optional:
            return set()
        both = (before, self.atlas)
        screws = np.concatenate([each.ends[each.screws_of(changed)] for each in both])
        targets = [hulls(screws, self._near_screw)]
        for atlas, other in (both, both[::-1]):
            for index in {
                *atlas.members_beside(upright(np.sort(screws, axis=1)), NEAR_SCREW_MM),
                *atlas.members_of(changed),
            }:
                member = atlas.building.members[index]
                if member.kind in WOOD and member.solid:
                    box = _bounds(member.solid)
                    if element_of(member.guid) in changed or _kinds(atlas, box).keys() != _kinds(other, box).keys():
                        targets.append(hulls(box, self._near_wood))
        low, high = (np.concatenate(side) for side in zip(*targets, strict=True))
        rows = set(pairs((low, high), hulls(self.envelopes))[1].tolist())
        return {
            guid for guid, row in self.optional.items() if guid in changed or (row in rows and not self._stays(guid))
        }

    def _stays(self, part: str) -> bool:
        """Whether it has been read, whole, and still has a screw near."""
        near = self.atlas.screws_beside(self.envelopes[self.optional[part]][None], self._near_screw)
        return part not in self.layered and len(near) > 0 and len(self.atlas.members_of([part])) > 0

    def _witnesses(self, part: str, changed: set[str]) -> set[str]:
        """Enough of the screws and wood near a part for it to be read as it is in the whole model."""
        atlas, envelope = self.atlas, self.envelopes[self.optional[part]][None]
        near = atlas.screws_beside(envelope, self._near_screw)
        if part not in self.layered:
            found = atlas.screw_guids(near[:1])
            if found:
                return found
        elif part in changed:
            found = atlas.screw_guids(near)
        else:
            # A layer that has not been read can only be reached by a screw that has moved.
            layers = [
                _bounds(solid) for index in atlas.members_of([part]) if (solid := atlas.building.members[index].solid)
            ]
            found = atlas.screw_guids(np.intersect1d(near, atlas.screws_of(changed)))
            found.update(*(atlas.screw_guids(atlas.screws_beside(box, self._near_screw)[:1]) for box in layers))
        for index in atlas.members_beside(upright(envelope), self._near_wood):
            member = atlas.building.members[index]
            if member.kind in WOOD and member.solid and (kinds := _kinds(atlas, _bounds(member.solid))):
                found |= {element_of(member.guid), *kinds.values()}
        return found

    @property
    def _near_screw(self) -> float:
        return NEAR_SCREW_MM + self.project.touch_tolerance

    @property
    def _near_wood(self) -> float:
        return NEAR_WOOD_MM + self.project.joint_tolerance

    def _read(self, guids: Collection[str]) -> Building:
        return read_building([self.file], self.atlas.building.models, self.project, self.catalogue, only=guids)

    def _refuse_ambiguity(self, guid: str) -> None:
        if guid in self.ambiguous:
            raise CannotFollow("An element near the move has no GlobalId of its own.")

    def _refuse_hard_cases(self, guid: str) -> None:
        self._refuse_ambiguity(guid)
        if guid in self.entangled:
            raise CannotFollow("An element has moved that can only be read together with others.")
        if guid in self.optional and np.isnan(self.envelopes[self.optional[guid]]).any():
            raise CannotFollow("An element whose shape cannot be read has moved.")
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


def _bounds(solid: Solid) -> Floats:
    return np.array([bounds_of(solid.mesh.vertices)])


def _kinds(atlas: Atlas, box: Floats) -> dict[tuple[object, ...], str]:
    """One screw of each kind that lies wholly in a member's box."""
    near, (low, high) = atlas.screws_beside(box, NEAR_SCREW_MM), hulls(box, NEAR_SCREW_MM)
    inside = near[np.all((atlas.screw_corners[0][near] >= low) & (atlas.screw_corners[1][near] <= high), axis=1)]
    screws = (atlas.building.screws[index] for index in inside.tolist())
    return {(each.type.product, each.type.use): each.guid for each in screws}
