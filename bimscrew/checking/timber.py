"""The timber round a joint against one load: splitting, and block and plug shear."""

import math
from typing import NamedTuple

from bimscrew.catalogue.annex import Annex
from bimscrew.checking.site import Bundle, Seat, Site
from bimscrew.design import brittle
from bimscrew.design.embedment import d_ef
from bimscrew.design.factors import DESIGN_VALUE, R_d, k_mod
from bimscrew.design.formula import given, resists, verdict
from bimscrew.design.lateral import Lateral
from bimscrew.design.sharing import NEGLIGIBLE
from bimscrew.model import LoadCase
from bimscrew.triples import Vector, add, dot, norm, scale
from bimscrew.working import Check

SPLITS = ("solid", "glulam", "lvl")


class Pull(NamedTuple):
    """A force across the grain towards a member's loaded edge, and the crack that it would open."""

    force: float
    towards: Vector
    b: float
    h: float
    h_e: float
    """From the loaded edge to the farthest screw."""
    crack: Vector

    @property
    def strength(self) -> float:
        return brittle.F_90_Rk(brittle.SPLITTING, b=self.b, h_e=self.h_e, h=self.h).value


def pulls(site: Site, slot: int, force: Vector) -> list[Pull]:
    """For each direction of the member's section in which the screws pull it with `force`."""
    seats = [(bundle, bundle.seats[slot]) for bundle in site.bundles]
    first = seats[0][1]
    if first.member.kind not in SPLITS or not first.measured:
        return []
    found = []
    for axis in (first.along if first.ground.end_grain else first.normal, first.across):
        component = dot(force, axis)
        if abs(component) > NEGLIGIBLE * norm(force):
            towards = scale(axis, math.copysign(1, component))
            options = [_farthest(bundle, seat, abs(component), towards) for bundle, seat in seats]
            pull = max((option for option in options if option), key=lambda option: option.h_e, default=None)
            found += (
                [pull] if pull and pull.h_e < pull.h - 0.5 and pull.h < math.inf and min(pull.b, pull.h_e) > 0 else []
            )
    return found


def _farthest(bundle: Bundle, seat: Seat, force: float, towards: Vector) -> Pull | None:
    best = None
    lean = abs(dot(bundle.direction, seat.normal))
    for point, sides, depths, (start, end) in zip(seat.points, seat.sides, seat.depths, seat.spans, strict=True):
        middle = add(add(seat.origin, seat.along, point[0]), seat.across, point[1])
        reach = (end - start) * lean
        if abs(cosine := dot(towards, seat.normal)) > 0.7:
            h, h_e, b = sum(depths), depths[cosine > 0] + reach / 2, sides[2] + sides[3]
            crack = add(seat.origin, towards, seat.depths[0][cosine > 0] - h_e)
        else:
            way = 2 if abs(dot(towards, seat.across)) > 0.7 else 0
            cosine = dot(towards, seat.across if way else seat.along)
            if abs(cosine) < 0.7:
                return None
            h, h_e, b, crack = sides[way] + sides[way + 1], sides[way + (cosine > 0)], min(sum(depths), reach), middle
        if best is None or h_e > best.h_e:
            best = Pull(force, towards, b, h, min(h_e, h), crack)
    return best


def splitting(seat: Seat, pull: Pull, case: LoadCase, annex: Annex, beside: float = 0.0) -> Check:
    """The force counts as the shear on one side, since the model does not say how it divides.

    `beside` is the part of it that stands for other joints at the same place.
    """
    characteristic = brittle.F_90_Rk(brittle.SPLITTING, b=pull.b, h_e=pull.h_e, h=pull.h)
    factor = k_mod(seat.part, case.duration)
    design = R_d(DESIGN_VALUE, k_mod=factor, R_k=characteristic.value, gamma_M=annex.gamma_M_connection)
    note = "across the grain, from the screws within two depths of the member"
    note += f"; {beside:.0f} N of it stands for other joints at this place" if beside else ""
    effect = given("F_v,Ed", pull.force, "N", case.origin, note)
    return resists(
        "splitting",
        seat.member.guid,
        pull.force,
        design.value,
        "N",
        brittle.SPLITTING,
        message=f"the farthest screw stands {pull.h_e:.0f} of {pull.h:.0f} mm from the loaded edge",
        remedy="set screws further from the loaded edge, or reinforce the member across the grain",
        case=case.name,
        steps=(effect, characteristic, design),
    )


def block_shear(
    site: Site, slot: int, force: Vector, lateral: Lateral | None, case: LoadCase, annex: Annex
) -> Check | None:
    """For timber under steel, with `force` from the screws towards one of its ends.

    Inclined screws have no `lateral` mode; their block is as deep as they reach.
    """
    bundle = max(site.bundles, key=lambda bundle: len(bundle.screws))
    seat, product = bundle.seats[slot], bundle.stacks[0][0].product
    component = dot(force, seat.along)
    if seat.member.kind not in SPLITS or seat.ground.end_grain or abs(component) <= NEGLIGIBLE * norm(force):
        return None
    side, d, grade = int(component > 0), product.d, seat.part.wood
    shear_length = 0.0
    for row in (seat.rows[0], seat.rows[-1]):
        own = [i for i, point in enumerate(seat.square_points) if row.level - 0.01 <= point[1] < row.level + d - 0.1]
        shear_length += max(seat.sides[i][side] for i in own) - (len(own) - 0.5) * d
    if not shear_length < math.inf:
        return None
    if grade.f_t_0_k is None or grade.f_v_k is None:
        message = f"{grade.name} has no tension and shear strengths here"
        return verdict("block_shear", seat.member.guid, "incomplete", brittle.BLOCK_SHEAR, message)
    steps = brittle.block_shear(
        L_net_t=max(seat.rows[-1].level - seat.rows[0].level - (len(seat.rows) - 1) * d, 0.0),
        L_net_v=max(shear_length, 0.0),
        t_1=min(end - start for start, end in seat.spans) * abs(dot(bundle.direction, seat.normal)),
        letters=lateral.letters if lateral and lateral.letters else ("c",),
        f_t_0_k=grade.f_t_0_k,
        f_v_k=grade.f_v_k,
        M_y=product.M_y_Rk,
        f_h=lateral.f_h if lateral else 0.0,
        d=d_ef(product),
    )
    design = R_d(
        DESIGN_VALUE, k_mod=k_mod(seat.part, case.duration), R_k=steps[-1].value, gamma_M=annex.gamma_M_connection
    )
    return resists(
        "block_shear",
        seat.member.guid,
        abs(component),
        design.value,
        "N",
        brittle.BLOCK_SHEAR,
        message=steps[-2].note,
        remedy="spread the screws wider, or further from the end",
        case=case.name,
        steps=(*steps, design),
    )
