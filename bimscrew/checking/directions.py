"""A joint with no load: the directions for which its detailing holds, and what it could carry in each."""

import math

from bimscrew.checking import timber
from bimscrew.checking.reinforcing import TRIAL_N
from bimscrew.checking.shear_planes import demand, pushes, pushes_out_of_panel, side
from bimscrew.checking.site import Bundle, Outcome, Seat, Site
from bimscrew.checking.spacings import judged, report
from bimscrew.checking.strength import Demand, Strength
from bimscrew.design.distances import ANY_PUSH, Verdict
from bimscrew.model import LoadCase
from bimscrew.project import Project
from bimscrew.triples import Vector, across, add, cross, norm, scale, unit

_Seats = list[tuple[Bundle, Seat]]


def check_without_load(site: Site, project: Project, outcome: Outcome, *, bridged: bool, no_axial: bool) -> None:
    """`no_axial`: the screws lie too near the grain to be pulled."""
    seats = [(bundle, seat) for bundle in site.bundles for seat in bundle.seats]
    worst = [judged(bundle, seat, ANY_PUSH) for bundle, seat in seats]
    trials = _trials(site, project, 45, no_axial)
    sound = trials
    if _hold(worst):
        outcome.notes.append("The distances hold for a load in any direction.")
    else:
        doubtful = [pair for pair, found in zip(seats, worst, strict=True) if found and not found.holds]
        sound = [trial for trial in trials if _holds(doubtful, trial)]
        if not sound:
            trials = _trials(site, project, 5, no_axial)
            sound = [trial for trial in trials if _holds(doubtful, trial)]
        if sound:
            names = "; ".join(trial.case.name for trial in sound)
            outcome.notes.append(f"The distances hold only for these loads on {site.members[0].label}: {names}.")
        else:
            outcome.notes.append(
                "The distances hold for no direction of load; the figures are for the most favourable."
            )
            worst = max((_verdicts(seats, trial) for trial in trials), key=_nearness)
    for (bundle, seat), found in zip(seats, worst, strict=True):
        report(bundle, seat, found, outcome, broken="unloaded" if sound else "fail")

    # Not the joint's own Strength, which reports the weakest resistance that a real load has called on.
    strength = Strength(site, project)
    in_edges = [(bundle, seat) for bundle, seat in seats if seat.ground.kind == "clt_edge"]
    for trial in sound:
        uncovered = any(pushes_out_of_panel(seat, pushes(bundle, seat, [trial])) for bundle, seat in in_edges)
        uncovered = uncovered or (bridged and (bool(trial.share.lateral) or trial.share.action != "square"))
        if not trial.case.origin and not uncovered:
            outcome.capacities[trial.case.name] = _capacity(site, trial, strength, project)


def _trials(site: Site, project: Project, step: int, no_axial: bool) -> list[Demand]:
    """A pull off the joint, and shear at every `step` degrees. Those between the main axes carry an `origin`."""
    normal, first = site.bundles[0].normals[0], site.bundles[0].seats[0]
    axes = [across(seat.along, normal) for seat in site.bundles[0].seats[:2]]
    x = unit(next((axis for axis in axes if norm(axis) > 0.5), across(first.across, normal)))
    y = cross(normal, x)
    cases = [LoadCase("pulled off the joint", "medium", scale(normal, -TRIAL_N))]
    for angle in range(0, 360, step):
        direction = add(scale(x, math.cos(math.radians(angle))), y, math.sin(math.radians(angle)))
        between = "between the axes" if angle % 90 else ""
        cases.append(
            LoadCase(f"shear towards {_words(direction)}", "medium", scale(direction, TRIAL_N), origin=between)
        )
    trials = [demand(site, 0, case, project) for case in cases]
    return [trial for trial in trials if not (no_axial and any(trial.share.tension))] or trials


def _words(direction: Vector) -> str:
    for name, part in zip("XYZ", direction, strict=True):
        if abs(part) > 0.9999:
            return f"{'+' if part > 0 else '-'}{name}"
    return "({:.2f}, {:.2f}, {:.2f})".format(*(round(part, 2) + 0.0 for part in direction))


def _hold(verdicts: list[Verdict | None]) -> bool:
    return all(found is None or found.holds for found in verdicts)


def _holds(seats: _Seats, trial: Demand) -> bool:
    return all(_hold([judged(bundle, seat, pushes(bundle, seat, [trial]))]) for bundle, seat in seats)


def _verdicts(seats: _Seats, trial: Demand) -> list[Verdict | None]:
    return [judged(bundle, seat, pushes(bundle, seat, [trial])) for bundle, seat in seats]


def _nearness(verdicts: list[Verdict | None]) -> list[float]:
    """How much of each distance is kept, the worst first; of two loads, the greater list is the more favourable."""
    findings = [finding for found in verdicts if found for finding in found.findings if finding.required]
    return sorted(round(finding.actual / finding.required, 3) for finding in findings)


def _capacity(site: Site, trial: Demand, strength: Strength, project: Project) -> float:
    """Every check is linear in the load, but for the sum of squares."""
    checks = strength.checks(trial)
    for slot in (0, 1):
        force, seat = scale(trial.share.carried, side(0, slot)), site.bundles[0].seats[slot]
        checks += [timber.splitting(seat, pull, trial.case, project.annex) for pull in timber.pulls(site, slot, force)]
        checks += strength.block_shear(trial, slot, force)
    if any(check.utilisation is None or not check.required for check in checks if check.actual != 0):
        return 0.0
    highest = max((check.utilisation or 0.0) ** (0.5 if check.name == "combined" else 1) for check in checks)
    return TRIAL_N / highest if highest else 0.0
