"""The screws of a joint against one load: axial, lateral and combined."""

import math
from typing import NamedTuple

from bimscrew.checking import timber
from bimscrew.checking.effects import across_screw, along_screw
from bimscrew.checking.site import Bundle, Outcome, Seat, Site
from bimscrew.checking.spacings import in_plan
from bimscrew.design import axial, lateral
from bimscrew.design.effective_number import n_ef_axial, n_ef_inclined, n_ef_row
from bimscrew.design.embedment import depends_on_force_angle, follows_bolt_rules
from bimscrew.design.factors import DESIGN_VALUE, k_mod_between
from bimscrew.design.formula import Formula, given, ratio, resists, verdict
from bimscrew.design.lateral import Lateral
from bimscrew.design.parts import Part, Stack
from bimscrew.design.sharing import Share
from bimscrew.geometry.spacing import Row, rows
from bimscrew.model import TIMBER, LoadCase
from bimscrew.project import Project
from bimscrew.triples import Vector, across, add, cross, dot, minus, norm, unit
from bimscrew.working import Check, Step

_AXIAL_IN_GROUP = Formula("F_ax,Rd,ef", "n_ef / n * F_ax_Rd", "N", "for one screw of the group")
_LATERAL = Formula("F_v,Rd", "k_mod * F_v_Rk / gamma_M", "N")
_LATERAL_IN_ROW = Formula("F_v,Rd,ef", "n_ef / n * F_v_Rd", "N", "for one screw of the row")
_COMBINED = Formula("u", "u_ax^2 + u_v^2")


class Demand(NamedTuple):
    """One load case on one shear plane, shared out. Its force acts on the member before the plane."""

    plane: int
    case: LoadCase
    share: Share
    symmetric: bool = False
    all_count: bool = False
    """Every inclined screw counts in full, as in a jointed beam."""
    steps: tuple[Step, ...] = ()


class Strength:
    """The resistances of a joint's screws, each worked out once."""

    def __init__(self, site: Site, project: Project) -> None:
        self.site, self.annex, self.planes = site, project.annex, len(site.members) - 1
        self._friction = project.friction
        self._modes = {
            stack: [axial.tension_modes(stack, plane) for plane in range(self.planes)] for stack in site.stacks
        }
        self._F_ax_Rk = {
            stack: axial.F_ax_Rk([mode for modes in planes for mode in modes]) for stack, planes in self._modes.items()
        }
        self._laterals: dict[tuple[object, ...], Lateral | None] = {}
        self._used: dict[int, Lateral] = {}
        """By shear plane, the weakest lateral resistance that a load has called on."""

    def describe(self, outcome: Outcome, *, bridged: bool) -> None:
        """The characteristic values of the weakest screw."""
        stack = min(self._F_ax_Rk, key=lambda stack: self._F_ax_Rk[stack].value)
        outcome.F_ax_Rk = self._F_ax_Rk[stack].value
        shown = [mode.step for modes in self._modes[stack] for mode in modes]
        others = [mode.step for mode in axial.head_side(stack)[1:]]
        outcome.working += [*shown[:1], *others, *shown[1:], self._F_ax_Rk[stack]]
        if slip := axial.K_ser_ax(stack):
            outcome.working.append(slip)
        if bridged:
            return
        found: list[Lateral | None] = [*self._used.values()]
        found = found or [
            self._lateral(each, back, plane, 1.0, None, True)
            for bundle in self.site.bundles
            for each, back in bundle.stacks
            for plane in range(self.planes)
        ]
        if None in found:
            outcome.needs.append("No formula is held for the lateral resistance of screws in these members.")
            return
        weakest = min((each for each in found if each), key=lambda each: each.F_v_Rk)
        outcome.F_v_Rk = weakest.F_v_Rk
        outcome.working += [*weakest.steps, lateral.K_ser(stack)]
        if weakest.with_tight_holes is not None:
            outcome.notes.append(
                "The steel counts as thin, since its holes are not known to be less than 0.1 d oversize. "
                f"With tight holes F_v,Rk would be {weakest.with_tight_holes:.0f} N."
            )

    def checks(self, demand: Demand) -> list[Check]:
        along = self._axial(demand)
        u_ax = along.utilisation or 0.0
        spare = max(0.0, 1 - u_ax) if self.annex.rope_from_spare_axial else 1.0
        sideways = self._sideways(demand, spare if demand.share.rope else 0.0)
        if not (u_ax and sideways.utilisation):
            return [along, sideways]
        step = _COMBINED("EN 1995-1-1 8.7.3, (8.28)", u_ax=u_ax, u_v=sideways.utilisation)
        remedy = "use more or larger screws"
        combined = resists(
            "combined", None, step.value, 1, "", step.clause, remedy=remedy, case=along.case, steps=(step,)
        )
        return [along, sideways, combined]

    def block_shear(self, demand: Demand, slot: int, force: Vector) -> list[Check]:
        """For the member in `slot`, if steel lies across the plane from it. Call it after `checks`."""
        if self.site.members[2 * demand.plane + 1 - slot].kind != "steel":
            return []
        mode = self._used.get(demand.plane) if demand.share.action in ("square", "reversed") else None
        check = timber.block_shear(self.site, slot, force, mode, demand.case, self.annex)
        return [check] if check else []

    def _own_plane(self, plane: int, backwards: bool) -> int:
        return self.planes - 1 - plane if backwards else plane

    def _axial(self, demand: Demand) -> Check:
        share, case = demand.share, demand.case
        options: list[tuple[float, axial.Resistance, Stack, Bundle]] = []
        for index, pulled, pushed in zip(share.bundles, share.tension, share.compression, strict=True):
            bundle = self.site.bundles[index]
            for stack, backwards in bundle.stacks:
                plane = self._own_plane(demand.plane, backwards)
                pair = (stack.parts[plane], stack.parts[plane + 1])
                if pulled > 0 or not (pushed > 0 or options):
                    found = axial.design_value(self._modes[stack][plane], case.duration, self.annex, pair)
                    options.append((pulled, found, stack, bundle))
                if pushed > 0 and axial.takes_compression(stack):
                    options.append((pushed, axial.compression(stack, case.duration, self.annex), stack, bundle))
        effect, found, stack, bundle = max(options, key=lambda option: ratio(option[0], option[1].value))
        n_ef = self._n_ef_axial(demand, stack)
        each = _AXIAL_IN_GROUP(n_ef.clause, n_ef=n_ef.value, n=n_ef.inputs.get("n", n_ef.value), F_ax_Rd=found.value)
        steps = (
            *demand.steps,
            along_screw(effect, share, case, bundle.direction, bundle.normals[demand.plane], self._friction),
            *found.steps,
            n_ef,
            each,
        )
        clause = stack.product.rules.formulas.clause
        if effect > 0 and not found.value and any(not part.grain_known and part.angle < 30 for part in stack.parts):
            return verdict("axial", None, "incomplete", clause, "no withdrawal capacity can be shown in the CLT edge")
        if effect > 0 and not found.value and not stack.seated and self.site.flaws.proud <= stack.product.d:
            message = "the heads bear on a layer, a washer or the rim of a hole whose hold is not known"
            return verdict("axial", None, "incomplete", clause, message, "let wide heads bear on the member itself")
        remedy = "use more, longer or thicker screws"
        if "head" in found.mode:
            remedy = "use more screws, wider heads or a full thread" if stack.seated else "drive the heads home"
        return resists(
            "axial",
            None,
            effect,
            each.value,
            "N",
            clause,
            message=found.mode,
            remedy=remedy,
            case=case.name,
            steps=steps,
        )

    def _n_ef_axial(self, demand: Demand, stack: Stack) -> Step:
        share, formulas = demand.share, stack.product.rules.formulas
        in_shear = share.action == "inclined" or (share.action == "crossed" and any(share.compression))
        if in_shear and demand.all_count:
            return given("n_ef", share.screws, "", formulas.clause, "all screws of a jointed beam count")
        if not (in_shear and formulas.inclined_rows):
            return n_ef_axial(share.screws)
        longest = max(_longest_row(self.site.bundles[index], demand.plane, stack.product.d) for index in share.bundles)
        return n_ef_inclined(longest, formulas.clause)

    def _lateral(
        self, stack: Stack, backwards: bool, plane: int, rope: float, angles: tuple[float, ...] | None, symmetric: bool
    ) -> Lateral | None:
        key = (stack, backwards, plane, rope, angles, symmetric or self.planes == 1)
        if key not in self._laterals:
            self._laterals[key] = lateral.resistance(
                stack,
                self._own_plane(plane, backwards),
                rope * self._F_ax_Rk[stack].value,
                self.annex,
                force_angles=angles[::-1] if angles and backwards else angles,
                symmetric=symmetric,
            )
        return self._laterals[key]

    def _sideways(self, demand: Demand, rope: float) -> Check:
        share, case, plane = demand.share, demand.case, demand.plane
        options: list[tuple[Step, Lateral, Stack]] = []
        for bundle in (self.site.bundles[index] for index in share.bundles):
            for stack, backwards in bundle.stacks:
                angles = _force_angles(bundle, share) if depends_on_force_angle(stack.product) else None
                found = self._lateral(stack, backwards, plane, rope, angles, demand.symmetric)
                if found is None:
                    return verdict("lateral", None, "incomplete", "EN 1995-1-1 8.2", "no formula covers these members")
                k_mod = k_mod_between(bundle.seats[plane].part, bundle.seats[plane + 1].part, case.duration)
                options.append(
                    (_LATERAL(DESIGN_VALUE, k_mod=k_mod, F_v_Rk=found.F_v_Rk, gamma_M=found.gamma_M), found, stack)
                )
        design, found, stack = min(options, key=lambda option: option[0].value)
        effect, resistance = max(map(norm, share.lateral), default=0.0), design.value
        steps = (
            *demand.steps,
            across_screw(effect, share, case, bundle.direction, bundle.normals[plane]),
            found.steps[-1],
            design,
        )
        message = found.mode if rope else f"{found.mode}, with no rope effect"
        if share.lateral and (plane not in self._used or found.F_v_Rk < self._used[plane].F_v_Rk):
            self._used[plane] = found
        if row := self._worst_row(demand, stack):
            along_row, n_ef, part = row
            each = _LATERAL_IN_ROW("EN 1995-1-1 8.1.2", n_ef=n_ef.value, n=n_ef.inputs["n"], F_v_Rd=design.value)
            if ratio(along_row, each.value) > ratio(effect, resistance):
                note = f"its component along the grain of {part.label}"
                effect, resistance = along_row, each.value
                steps += (given("F_v,0,Ed", along_row, "N", case.origin, note), n_ef, each)
        clause, remedy = found.steps[-1].clause, "use more or thicker screws"
        return resists(
            "lateral",
            None,
            effect,
            resistance,
            "N",
            clause,
            message=message,
            remedy=remedy,
            case=case.name,
            steps=steps,
        )

    def _worst_row(self, demand: Demand, stack: Stack) -> tuple[float, Step, Part] | None:
        """The force along the grain on one screw, and n_ef of the row in which that counts for most."""
        worst, worst_effect = None, 0.0
        d, bolt_rules = stack.product.d, follows_bolt_rules(stack.product)
        for slot in (demand.plane, demand.plane + 1) if demand.share.lateral else ():
            seats = [self.site.bundles[index].seats[slot] for index in demand.share.bundles]
            for direction, lines in _rows_along_grain(seats, d):
                force = max(abs(dot(each, direction)) for each in demand.share.lateral)
                for count, spacing in sorted({(n, round(a_1, 2)) for row in lines for n, a_1 in row.runs}):
                    n_ef = n_ef_row(count, spacing, d, bolt_rules=bolt_rules)
                    if force * count / n_ef.value > worst_effect * (1 + 1e-9):
                        worst, worst_effect = (force, n_ef, seats[0].part), force * count / n_ef.value
        return worst


def _rows_along_grain(seats: list[Seat], d: float) -> list[tuple[Vector, list[Row]]]:
    """Of all the seats in one member together, for each way that its grain may run."""
    first = seats[0]
    if first.member.kind not in TIMBER or first.ground.end_grain:
        return []
    points, lines = first.square_points, first.rows
    if len(seats) > 1:
        middles = [add(add(seat.origin, seat.along, p), seat.across, q) for seat in seats for p, q in seat.points]
        offsets = [minus(middle, first.origin) for middle in middles]
        points = [(round(dot(each, first.along), 2), round(dot(each, first.across), 2)) for each in offsets]
        lines = [*rows(points, d), *(row for seat in seats for row in seat.rows)]
    crosswise = [(first.across, rows([(q, p) for p, q in points], d))] if first.ground.any_direction else []
    return [(first.along, lines), *crosswise]


def _longest_row(bundle: Bundle, plane: int, d: float) -> int:
    """Of inclined screws, along the way that they lean."""
    normal, points = bundle.normals[plane], bundle.crossings[plane]
    lean = unit(across(bundle.direction, normal))
    sideways = cross(normal, lean)
    offsets = [minus(point, points[0]) for point in points]
    return max(row.screws for row in rows([(dot(each, lean), dot(each, sideways)) for each in offsets], d))


def _force_angles(bundle: Bundle, share: Share) -> tuple[float, ...] | None:
    return tuple(_force_angle(seat, bundle, share) for seat in bundle.seats) if share.lateral else None


def _force_angle(seat: Seat, bundle: Bundle, share: Share) -> float:
    if seat.ground.end_grain or seat.member.kind == "clt":
        return 90.0
    directions = [in_plan(seat, bundle.direction, force) or (0.0, 1.0) for force in share.lateral]
    return round(max(math.degrees(math.atan2(abs(over), abs(along))) for along, over in directions), 2)
