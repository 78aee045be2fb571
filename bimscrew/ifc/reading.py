"""A building from one or more IFC models."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.vectors import Floats
from bimscrew.ifc import bolts
from bimscrew.ifc.bodies import Bodies, Bounds, has_body
from bimscrew.ifc.identities import Identities
from bimscrew.ifc.members import Findings, MemberReader
from bimscrew.ifc.model_loads import loads_in
from bimscrew.ifc.nearness import are_near, holding
from bimscrew.ifc.screws import ScrewReader
from bimscrew.ifc.sorting import Element, Sort, Sorter
from bimscrew.ifc.suspects import named_screws, rods_in_wood, thin_bodied, undecided
from bimscrew.ifc.unplaced import Kin, with_needs
from bimscrew.model import Building, Progress, Screw, Skipped

if TYPE_CHECKING:
    import ifcopenshell

    from bimscrew.catalogue.library import Catalogue
    from bimscrew.project import Project

_BATCH = 1000
NEAR_SCREW_MM = 25.0
NEAR_WOOD_MM = 100.0


def read_building(
    files: Sequence[ifcopenshell.file],
    names: Sequence[str],
    project: Project,
    catalogue: Catalogue,
    *,
    everything: bool = False,
    only: Collection[str] | None = None,
    progress: Progress | None = None,
) -> Building:
    """All wood and screws, and the other parts that a screw might meet or that lie near a reinforced member.

    With `everything`, the parts near any wood are read too.
    `only` limits the reading to the elements with those GlobalIds. The files are not changed.
    """
    findings = Findings()
    models = [
        _Model(file, name, index, project, catalogue, only, findings)
        for index, (file, name) in enumerate(zip(files, names, strict=True))
    ]
    screws = []
    for model, batch in _batches(models, "screw", "Reading screws", progress):
        screws += model.screws.screws(batch)
    for model, batch in _batches(models, "wood", "Reading timber", progress):
        for element in batch:
            model.members.add(element)
    if any(model.undecided for model in models):
        timber = [mesh for model in models for mesh in model.timber()] if only is None else None
        for model in models:
            screws += model.screws.screws(model.screws_by_place(timber))
    has_bolts = False
    for index, model in enumerate(models):
        if screws and (
            found := [e for e in model.by_role["fastener"] if e.sort.kind in bolts.KINDS and _is_a_thing(e)]
        ):
            screws, has_bolts = with_needs(screws, bolts.clashes(screws, found, model.bodies)), True
        if model.screws.unplaced:
            own = {place: screw for place, screw in enumerate(screws) if screw.model == index}
            kin = Kin(own, model.by_role["screw"], model.bodies, model.sorter.relations)
            screws = with_needs(screws, kin.needs(model.screws.unplaced))

    targets = _screw_boxes(screws, NEAR_SCREW_MM + project.touch_tolerance)
    reinforcing = [] if everything else _could_reinforce(screws)
    if everything or reinforcing:
        wood = np.array([box for model in models for box in model.members.wood_bounds()]).reshape(-1, 2, 3)
        # A reinforcement's load and bearing lengths depend on what its member rests on and carries.
        wood = wood if everything else wood[holding(_screw_boxes(reinforcing, 0.0), _widened(wood, NEAR_SCREW_MM))]
        targets = np.concatenate([targets, _widened(wood, NEAR_WOOD_MM + project.joint_tolerance)])
    if len(targets):
        for model in models:
            model.keep_parts_near(targets)
        for model, batch in _batches(models, "part", "Reading other parts", progress):
            for element in batch:
                model.members.add(element)
        for model in models:
            model.members.admit_layers(partial(are_near, targets=targets))

    bars = {part: bar for model in models for part, bar in model.members.unite_parts(model.elements).items()}
    loads = [
        replace(row, member=bars.get(row.member, row.member), support=bars.get(row.support, row.support))
        for model in models
        for row in loads_in(model.sorter, model.elements, model.name)
    ]
    identities = Identities([(model.name, model.elements) for model in models])
    members = [member for model in models for member in model.members.members(identities, model.needs)]
    return Building(
        members=tuple(members),
        screws=tuple(identities.marked(screws)),
        loads=tuple(loads),
        skipped=tuple(findings.skipped),
        other_fasteners=dict(
            sorted(
                Counter(
                    each.sort.kind for model in models for each in model.by_role["fastener"] if _is_a_thing(each)
                ).items()
            )
        ),
        models=tuple(names),
        warnings=(
            *(_idle_rules(project, models) if only is None else ()),
            *identities.warnings(),
            *(line for model in models for line in model.warnings()),
            *findings.warnings,
            *([bolts.WARNING] if has_bolts else []),
        ),
    )


def _idle_rules(project: Project, models: Sequence[_Model]) -> list[str]:
    """A misspelt selector would otherwise lose a service class or a species unseen."""
    used = {index for model in models for index in model.sorter.rules_used()}
    rules = [("members", rule.select) for rule in project.members] + [
        ("screws", rule.select) for rule in project.screws
    ]
    return [
        f"The project's [[{table}]] rule for {selector} selects nothing in the model."
        for index, (table, selector) in enumerate(rules)
        if index not in used
    ]


class _Model:
    def __init__(
        self,
        file: ifcopenshell.file,
        name: str,
        index: int,
        project: Project,
        catalogue: Catalogue,
        only: Collection[str] | None,
        findings: Findings,
    ) -> None:
        self.name, self._findings = name, findings
        self.sorter = Sorter(file, project, only, catalogue)
        self.elements = list(self.sorter.elements())
        self.by_role: dict[str, list[Element]] = {
            role: [] for role in ("wood", "part", "screw", "fastener", "ignore", "malformed")
        }
        for element in self.elements:
            self.by_role[element.sort.role].append(element)
        self.bodies = Bodies(file, self.sorter.unit.mm, self.sorter.relations)
        self.members = MemberReader(self.bodies, self.sorter.relations, index, findings)
        self.needs: tuple[str, ...] = ()
        if not self.sorter.unit.stated and self.elements:
            guess = "millimetres" if self.sorter.unit.mm == 1 else "metres"
            self.needs = (f"Give {name} one length unit; it is read as if in {guess}.",)
            findings.skipped.append(Skipped(None, f"it states no length unit, and is read as if in {guess}", name))
        self.screws = ScrewReader(self.bodies, self.sorter.relations, index, findings, project, catalogue, self.needs)
        for element in self.by_role["malformed"]:
            reason = f"{name} #{element.number} has missing or malformed attributes"
            role: Literal["screw", "member"] = "screw" if "Fastener" in element.entity.is_a() else "member"
            bounds = self.bodies.bounds(element.entity)
            findings.skipped.append(Skipped(element.guid or None, reason, element.name, role, bounds))
            if bounds is None and role == "screw":
                self.screws.unplaced.append(element)
        suspects = [element for element in self.elements if element.sort.suspicion]
        named = {element.number for element in self._as_screws(named_screws(suspects, self.bodies))}
        self.undecided = undecided([each for each in suspects if each.number not in named], self.sorter.relations)

    def timber(self) -> list[Mesh]:
        """The wood that is read, less what may itself be a screw."""
        doubtful = [each for each in self.undecided if each.sort.role == "wood"]
        return self.members.meshes(but={each.number for each in thin_bodied(doubtful, self.bodies)})

    def screws_by_place(self, timber: Sequence[Mesh] | None) -> list[Element]:
        """The thin rods that lie in timber. Where only a few elements are read, there is no `timber` to tell by."""
        if timber is None:
            return self._as_screws(thin_bodied(self.undecided, self.bodies))
        rods, fittings = rods_in_wood(self.undecided, self.bodies, timber)
        reason = "its body holds what may be screws together with other parts; model them as elements of their own"
        self._findings.skipped += [
            Skipped(each.guid or None, reason, each.name, "screw", self.bodies.bounds(each.entity)) for each in fittings
        ]
        return self._as_screws(rods)

    def _as_screws(self, elements: Sequence[Element]) -> list[Element]:
        """Take these for screws, whatever they were sorted as."""
        if not elements:
            return []
        sorts = {
            sort: Sort("screw", "screw", "shape", sort.description, screw_rules=sort.screw_rules)
            for sort in {element.sort for element in elements}
        }
        screws = {element.number: element._replace(sort=sorts[element.sort]) for element in elements}
        self.elements = [screws.get(element.number, element) for element in self.elements]
        for role, sorted_so in self.by_role.items():
            self.by_role[role] = [element for element in sorted_so if element.number not in screws]
        self.by_role["screw"] = [element for element in self.elements if element.sort.role == "screw"]
        self.members.withdraw(screws)
        return list(screws.values())

    def keep_parts_near(self, targets: Floats) -> None:
        located: list[tuple[Element, Bounds]] = []
        for element in self.by_role["part"]:
            is_bodiless = not has_body(element.entity)
            if is_bodiless and (element.sort.kind == "other" or self.members.is_made_of_its_parts(element)):
                continue
            if (box := self.bodies.bounds(element.entity)) is not None:
                located.append((element, box))
            else:
                reason = "it has no body" if is_bodiless else "its shape or placement cannot be read"
                role: Literal["member", "other"] = (
                    "member" if element.sort.kind == "steel" and not is_bodiless else "other"
                )
                self._findings.skipped.append(Skipped(element.guid or None, reason, element.name, role))
        near = are_near([box for _, box in located], targets)
        self.by_role["part"] = [element for (element, _), is_near in zip(located, near, strict=True) if is_near]

    def warnings(self) -> list[str]:
        """One for all the members that are in the same doubt."""
        doubts: dict[str, list[Element]] = {}
        for element in self.by_role["wood"]:
            for doubt in element.sort.makeup.warnings if element.sort.makeup else ():
                doubts.setdefault(doubt, []).append(element)
        return [
            f"{first.name or 'A member'} ({first.guid}) {doubt}" + (f"; so are {len(rest)} more." if rest else ".")
            for doubt, (first, *rest) in doubts.items()
        ]


def _batches(
    models: Sequence[_Model], role: str, stage: str, progress: Progress | None
) -> Iterator[tuple[_Model, list[Element]]]:
    total, done = sum(len(model.by_role[role]) for model in models), 0
    size = _BATCH if role == "screw" else _BATCH // 40
    for model in models:
        elements = model.by_role[role]
        for start in range(0, len(elements), size):
            batch = elements[start : start + size]
            yield model, batch
            done += len(batch)
            if progress is not None:
                progress(stage, done, total)


def _is_a_thing(fastener: Element) -> bool:
    """A proxy with no body, such as `Bolt layout`, only groups the bolts."""
    return "Fastener" in fastener.entity.is_a() or has_body(fastener.entity)


def _could_reinforce(screws: Sequence[Screw]) -> list[Screw]:
    kinds = {
        kind
        for kind in {screw.type for screw in screws}
        if (kind.use or "").endswith("_reinforcement") or (kind.product and kind.product.thread == "full")
    }
    return [screw for screw in screws if screw.type in kinds] if kinds else []


def _screw_boxes(screws: Sequence[Screw], margin: float) -> Floats:
    ends = np.fromiter((value for screw in screws for value in screw.head + screw.tip), np.float64, 6 * len(screws))
    return _widened(np.sort(ends.reshape(-1, 2, 3), axis=1), margin)


def _widened(boxes: Floats, margin: float) -> Floats:
    return np.asarray(boxes + np.array([[-margin], [margin]]))
