"""Checking a whole building."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import combinations

from bimscrew.checking.assembling import Assembler, governing
from bimscrew.checking.bearing import verify_bearing
from bimscrew.checking.blind_spots import BlindSpots
from bimscrew.checking.cracks import verify_notch, verify_tension
from bimscrew.checking.detailing import check_detailing
from bimscrew.checking.fastening import Reliefs, verify_joint
from bimscrew.checking.groups import Group
from bimscrew.checking.holes import verify_hole
from bimscrew.checking.insulation import verify_insulation
from bimscrew.checking.jointed_beam import JointedBeams
from bimscrew.checking.joints import find_joints, near_misses
from bimscrew.checking.loading import Loading
from bimscrew.checking.shear_zone import verify_shear
from bimscrew.checking.site import Outcome, Site
from bimscrew.checking.spacings import measured_only
from bimscrew.checking.splitting import companions
from bimscrew.checking.stray_rows import in_doubt_of_stray_rows
from bimscrew.checking.surroundings import Surroundings
from bimscrew.checking.survey import Survey
from bimscrew.model import WOOD, Building, LoadRow, Member, Progress, Skipped
from bimscrew.project import Project
from bimscrew.report import Connection, Fact, Report

_VERIFIERS = {
    "compression_reinforcement": verify_bearing,
    "notch_reinforcement": verify_notch,
    "hole_reinforcement": verify_hole,
    "shear_reinforcement": verify_shear,
    "insulation": verify_insulation,
}


def check_building(
    building: Building,
    project: Project,
    loads: Sequence[LoadRow] = (),
    *,
    joints: bool = True,
    whole: bool = True,
    progress: Progress | None = None,
) -> Report:
    """Verify every connection against `loads` and the building's own; with `joints`, list the unscrewed ones too.

    Where the building is not `whole`, a row that loads nothing here may load another part, and casts no doubt.
    """
    if progress:
        progress("Measuring", 0, 1)
    rows = [*building.loads, *loads]
    loading = Loading(rows, building.members, project.annex)
    survey = Survey(building.members, building.screws, project)
    verifier = _Verifier(survey, building, project, loading)
    connections = []
    for connection in verifier.connections():
        connections.append(connection)
        if progress and len(connections) % 50 == 0:
            progress("Verifying", len(connections), len(survey.groups))

    if progress and joints:
        progress("Finding joints", 0, 1)
    met, screwed = survey.met, verifier.around.screwed
    members = tuple(member for member in building.members if member.kind in WOOD or member in met)
    unused = loading.index.unused()
    if whole:
        connections = in_doubt_of_stray_rows(connections, unused, rows, building.members)
    return Report(
        members=members,
        connections=tuple(connections),
        joints=find_joints(building.members, screwed, project) if joints else (),
        skipped=(*building.skipped, *_astray(survey), *unused),
        models=building.models,
        settings=settings(project),
        other_fasteners=building.other_fasteners,
        warnings=(*building.warnings, *(near_misses(building.members, screwed, project) if joints else ())),
    )


class _Verifier:
    def __init__(self, survey: Survey, building: Building, project: Project, loading: Loading) -> None:
        self.survey, self.project = survey, project
        screwed = {
            frozenset((survey.members[a].guid, survey.members[b].guid))
            for group in survey.groups
            for a, b in combinations(group.members, 2)
        }
        for group in survey.groups:
            for layer in survey.layers(group):
                screwed |= {frozenset((layer.guid, survey.members[index].guid)) for index in group.members}
        self.around = Surroundings(
            project,
            loading,
            survey.members,
            survey.bodies,
            {},
            defaultdict(list),
            screwed,
            companions(survey) if loading.has_rows else {},
        )
        self.beams, self.assembler = JointedBeams(project), Assembler()
        self.blind_spots = BlindSpots(building.skipped, {member.guid for member in survey.members})
        self.reliefs: dict[Group, Reliefs] = defaultdict(list)

    def connections(self) -> Iterator[Connection]:
        """Sites are made one at a time to save memory, but for those that others need to know of."""
        around, groups = self.around, self.survey.groups
        served = {*around.companions, *(joint for group in groups for joint in group.serves)}
        for index, group in enumerate(groups):
            if around.loading.has_spans or group in served or group.kind.endswith("_reinforcement"):
                site = around.sites[group] = self.survey.site(index)
                if group.kind == "compression_reinforcement":
                    around.bearings[site.members[0]].append(site)
        self.beams.enrol([site for site in around.sites.values() if site.group.kind == "joint"], around.loading)
        early = {
            group: self._verify(site) for group, site in around.sites.items() if group.kind == "tension_reinforcement"
        }
        for index, group in enumerate(groups):
            site = around.sites.get(group) or self.survey.site(index)
            yield self.assembler.connection(site, early.get(group) or self._verify(site), self._beside(site))

    def _beside(self, site: Site) -> list[Member]:
        feature = site.group.feature
        indices = [feature] if isinstance(feature, int) else [i for joint in site.group.serves for i in joint.members]
        return [self.survey.members[index] for index in indices if index not in site.group.members]

    def _verify(self, site: Site) -> Outcome:
        outcome, group, around = Outcome(), site.group, self.around
        known = check_detailing(site, self.project.touch_tolerance, outcome)
        joins_nothing = len(site.members) == 1 and group.kind == "joint"
        if joins_nothing or not known:
            self._without_rules(site, outcome)
        elif group.kind == "joint":
            verify_joint(site, around, self.beams, self.reliefs.get(group, []), outcome)
        elif group.kind == "tension_reinforcement":
            self._tension(site, outcome)
        else:
            _VERIFIERS[group.kind](site, around, outcome)
        before = len(outcome.needs)
        self.blind_spots.apply(site, self.project.touch_tolerance, outcome)
        if len(outcome.needs) > before:
            # What was lost is the cause; advice on the screws would mislead.
            outcome.checks = [c._replace(remedy="") if c.status == "incomplete" else c for c in outcome.checks]
        elif joins_nothing:
            outcome.needs.append(
                f"The screws lie in {site.members[0].label} alone and join nothing, nor do they stand where "
                "reinforcement would. Lengthen them, narrow any oversize holes that they pass, or state their `use` in "
                "the project file."
            )
        return outcome

    def _without_rules(self, site: Site, outcome: Outcome) -> None:
        for bundle in site.bundles:
            for seat in bundle.seats:
                measured_only(bundle, seat, outcome)
        loading, members = self.around.loading, [*site.members, *self._beside(site)]
        for member, other in combinations(dict.fromkeys(members), 2):
            outcome.cases += [case for case, _ in loading.between(site, member, other, outcome, jointed=True)]
        if site.group.kind in ("hole_reinforcement", "shear_reinforcement"):
            outcome.cases += loading.within(site, site.members[0], outcome)

    def _tension(self, site: Site, outcome: Outcome) -> None:
        direction = verify_tension(site, self.around, outcome)
        checks = governing(outcome.checks)
        sound = not outcome.needs and all(check.status == "pass" for check in checks)
        for joint in site.group.serves if sound else ():
            self.reliefs[joint] += [(direction, check) for check in checks if check.name == "tension"]


def _astray(survey: Survey) -> list[Skipped]:
    screws = [survey.screws[index] for index in survey.astray]
    counts = Counter(screw.guid for screw in screws)
    return [
        Skipped(
            screw.guid,
            "the screw meets no timber"
            if counts[guid] == 1
            else f"{counts[guid]} screws of this element meet no timber",
            screw.type.name,
            "screw",
        )
        for guid, screw in {screw.guid: screw for screw in screws}.items()
    ]


def settings(project: Project) -> tuple[Fact, ...]:
    """The project's settings and the national values in use."""
    annex = project.annex
    own = ("service_class", "strength_class", "tight_steel_holes", "touch_tolerance", "joint_tolerance", "friction")
    defaults = Project()
    facts = [
        Fact("project", name, _text(value), "default" if value == getattr(defaults, name) else "project file")
        for name in own
        if (value := getattr(project, name)) is not None
    ]
    facts.append(Fact("project", "national_annex", annex.name, "default" if annex.name == "EN" else "project file"))
    return (
        *facts,
        *(
            Fact("annex", field.name, _text(value), annex.sources.get(field.name, "recommended"))
            for field in fields(annex)
            if field.name not in ("name", "sources") and (value := getattr(annex, field.name)) is not None
        ),
    )


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:g}" if isinstance(value, float) else str(value)
