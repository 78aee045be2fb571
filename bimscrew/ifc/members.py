"""Members from elements: their bodies, cut into layers or split into separate pieces where they must be."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import cast

from bimscrew import triples
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import Solid, analyse
from bimscrew.ifc.bars import bar_of, glued
from bimscrew.ifc.bodies import Bodies, Bounds, bounds_of, has_body
from bimscrew.ifc.descriptions import Description
from bimscrew.ifc.entities import Unreadable
from bimscrew.ifc.grading import Makeup
from bimscrew.ifc.identities import Identities
from bimscrew.ifc.layers import Stratum, cut_to, stacking
from bimscrew.ifc.pieces import separate_pieces
from bimscrew.ifc.recognising import BY_ROLE, SHEETS
from bimscrew.ifc.relations import Relations
from bimscrew.ifc.shells import volume
from bimscrew.ifc.sorting import Element
from bimscrew.ifc.transforms import axis
from bimscrew.ifc.words import meaning
from bimscrew.model import WOOD, Layer, Member, Skipped
from bimscrew.triples import Vector

_WIDEST_PLANK_MM = 400.0
_LEAST_FILL = 0.45
"""Of its bounding box, for something that only its role calls timber: steel sections fill less."""


@dataclass(slots=True)
class _Draft:
    element: Element
    makeup: Makeup
    mesh: Mesh | None
    fault: str | None = None
    material_name: str | None = None
    layers: tuple[Layer, ...] = ()
    layer_direction: Vector | None = None
    part: Element | None = None
    """Where `element` has its body from parts, the first of them."""


@dataclass
class Findings:
    """What reading has to tell, beside members and screws."""

    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class MemberReader:
    def __init__(self, bodies: Bodies, relations: Relations, model: int, findings: Findings) -> None:
        self._bodies, self._relations, self._model, self._findings = bodies, relations, model, findings
        self._drafts: list[_Draft] = []
        self._layers_in_waiting: list[_Draft] = []

    def add(self, element: Element) -> None:
        """Read an element. Of a layered one, what is not wood waits for `admit_layers`."""
        whole = cast(Makeup, element.sort.makeup)
        if self.is_made_of_its_parts(element):
            return
        try:
            mesh = self._bodies.mesh(element.entity)
        except Unreadable as error:
            self._drafts.append(_Draft(element, whole, None, str(error)))
            return
        if element.sort.strata:
            self._add_layers(element, whole, mesh)
        elif len(mesh.triangles) < 16 or whole.kind not in WOOD | {"steel"}:
            self._drafts.append(_Draft(element, whole, mesh))
        else:
            self._drafts += [_Draft(element, whole, piece) for piece in separate_pieces(mesh, whole.kind)]

    def is_made_of_its_parts(self, element: Element) -> bool:
        if not self._relations.parts(element.number):
            return False
        parts = list(self._relations.descendants(element.number))
        if not has_body(element.entity):
            return any(map(has_body, parts))
        # A wall's body beside those of its layers or studs only repeats them.
        is_build_up = element.entity.is_a().startswith((*SHEETS, "IfcElementAssembly", "IfcCurtainWall"))
        return is_build_up and any(
            has_body(part) and "Fastener" not in part.is_a() and "Accessory" not in part.is_a() for part in parts
        )

    def meshes(self, but: Collection[int]) -> list[Mesh]:
        """Of all that is read so far, except the elements with these numbers."""
        return [draft.mesh for draft in self._drafts if draft.mesh is not None and draft.element.number not in but]

    def withdraw(self, numbers: Collection[int]) -> None:
        self._drafts = [draft for draft in self._drafts if draft.element.number not in numbers]

    def wood_bounds(self) -> list[Bounds]:
        return [bounds_of(draft.mesh.vertices) for draft in self._drafts if draft.mesh is not None]

    def admit_layers(self, are_near: Callable[[Sequence[Bounds]], Sequence[bool]]) -> None:
        waiting, self._layers_in_waiting = self._layers_in_waiting, []
        boxes = [bounds_of(cast(Mesh, draft.mesh).vertices) for draft in waiting]
        self._drafts += [draft for draft, is_near in zip(waiting, are_near(boxes), strict=True) if is_near]

    def unite_parts(self, elements: Sequence[Element]) -> dict[str, str]:
        """Make one member of each bar's only part, or of its lamellae. Returns the bars' GlobalIds by the parts'."""
        groups: dict[int, list[_Draft]] = {}
        for draft in self._drafts:
            is_part = draft.makeup.kind in WOOD and self._relations.wholes(draft.element.number)
            if is_part and (bar := bar_of(draft.element.entity, self._relations)):
                groups.setdefault(bar.id(), []).append(draft)
        bars = [element for element in elements if element.number in groups and element.sort.description]
        renamed: dict[str, str] = {}
        replaced: set[int] = set()
        for bar in bars:
            first, *rest = drafts = groups[bar.number]
            mesh = _as_one(bar, drafts) if rest else first.mesh
            if mesh is not None:
                replaced |= {id(draft) for draft in drafts}
                renamed |= {draft.element.guid: bar.guid for draft in drafts}
                material = first.material_name or cast(Description, first.element.sort.description).material.name
                self._drafts.append(replace(first, element=bar, mesh=mesh, material_name=material, part=first.element))
        self._drafts = [draft for draft in self._drafts if id(draft) not in replaced]
        return renamed

    def members(self, identities: Identities, needs: tuple[str, ...]) -> list[Member]:
        drafts = sorted(self._drafts, key=lambda draft: draft.element.number)
        solids = iter(analyse([draft.mesh for draft in drafts if draft.mesh is not None]))
        members = []
        for draft in drafts:
            guid = identities.member_guid(draft.element)
            members.append(
                self._member(
                    draft, None if draft.mesh is None else next(solids), guid, needs + identities.needs(draft.element)
                )
            )
        return members

    def _add_layers(self, element: Element, whole: Makeup, mesh: Mesh) -> None:
        layers: Sequence[tuple[Stratum, Makeup]] = element.sort.strata
        material = cast(Description, element.sort.description).material
        drafts = []
        try:
            face, direction = stacking(analyse([mesh])[0], material, self._bodies.placement(element.entity))
            for stratum, makeup in layers:
                piece = cut_to(mesh, stratum, face, direction, layers[-1][0].end)
                name = ", ".join(dict.fromkeys(part.name for part in stratum.parts))
                along = direction if makeup.kind == "clt" else None
                drafts.append(_Draft(element, makeup, piece, None, name, stratum.boards, along))
        except Unreadable as error:
            # A panel of boards alone is whole without its layers, and a build-up with no wood is no member anyway.
            is_harmless = len(layers) == 1 or whole.kind not in WOOD
            self._drafts.append(_Draft(element, whole, mesh, None if is_harmless else str(error)))
            return
        self._drafts += [draft for draft in drafts if draft.makeup.kind in WOOD]
        self._layers_in_waiting += [draft for draft in drafts if draft.makeup.kind not in WOOD]

    def _member(self, draft: _Draft, solid: Solid | None, guid: str, needs: tuple[str, ...]) -> Member:
        element, makeup = draft.element, draft.makeup
        description, name = cast(Description, element.sort.description), element.name or (draft.part or element).name
        kind, grade, sources = makeup.kind, makeup.grade, makeup.sources
        own_needs = makeup.needs
        if solid is not None and sources["kind"] == BY_ROLE and _is_thin_walled(solid):
            kind, grade, own_needs, sources = "other", None, (), {"kind": "shape"}
            self._findings.warnings.append(
                f"{name or guid} ({guid}) is named as timber is, but its shape is too hollow for that and its material "
                "says nothing; give its kind in a project rule."
            )
        needs = own_needs + needs
        if fault := draft.fault or (solid and solid.fault):
            needs += (f"Mend the model: {fault}.",)
            bounds = self._bodies.bounds(element.entity) if solid is None else bounds_of(solid.mesh.vertices)
            self._findings.skipped.append(Skipped(guid, fault, name, "member", bounds))
        grain = makeup.grain
        if isinstance(grain, int):
            grain = None if solid is None else axis(self._bodies.placement((draft.part or element).entity), grain)
        elif grain is None and solid is not None and _is_of_unknown_make(makeup, description, solid):
            needs += (
                "Say whether this wall or slab is CLT, a panel or solid timber: give its kind in a project rule.",
            )
        return Member(
            guid, name, kind, solid, grade, makeup.species, makeup.service_class,
            None if grain is None else triples.unit(grain), draft.layers, draft.layer_direction,
            makeup.compressive_stress, makeup.elastic_modulus, element.tag,
            description.type.name or description.object_type, draft.material_name or description.material.name,
            description.ifc_class, self._relations.storey(element.number), self._model, sources, needs,
        )  # fmt: skip


def _as_one(bar: Element, drafts: Sequence[_Draft]) -> Mesh | None:
    """Sawn boards side by side may be a nailed or screwed post, so something must say that they are glued."""
    makeups = [draft.makeup for draft in drafts]
    facts = {(m.kind, m.grade and m.grade.name, m.species, m.service_class, m.grain, m.needs) for m in makeups}
    is_glued = (
        makeups[0].kind == "glulam"
        or bar.sort.kind == "glulam"
        or all("lamella" in meaning(draft.element.name).words for draft in drafts)
    )
    meshes = [draft.mesh for draft in drafts if draft.mesh is not None and not draft.fault and not draft.layers]
    return glued(meshes) if is_glued and len(facts) == 1 and len(meshes) == len(drafts) else None


def _is_thin_walled(solid: Solid) -> bool:
    return not solid.is_box and solid.fault is None and volume(solid.mesh) < _LEAST_FILL * prod(solid.size)


def _is_of_unknown_make(makeup: Makeup, description: Description, solid: Solid) -> bool:
    return (
        makeup.kind == "solid"
        and not makeup.is_of_stated_make
        and solid.size[1] > _WIDEST_PLANK_MM
        and description.ifc_class.startswith((*SHEETS, "IfcPlate"))
    )
