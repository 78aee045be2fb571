"""The limits of use that hold for a screw whatever it does."""

import math

from bimscrew.design.axial import least_angle
from bimscrew.design.formula import ROUNDING_MM, at_least, verdict
from bimscrew.design.parts import Part, Stack
from bimscrew.working import Check


def of_use(stack: Stack) -> list[Check]:
    """Thickness, materials, predrilling, species and service class."""
    checks = [_service_class(stack)]
    for index, part in enumerate(stack.parts):
        if index and part.kind in ("steel", "panel"):
            checks += _on_head_side(stack, part)
        if part.kind == "panel":
            checks.append(_panel_thickness(stack, part))
            if part.wood.name in (rules := stack.product.rules).limits.excluded_panels:
                message, remedy = f"{rules.id} does not cover {part.wood.name}", "use another panel or screw"
                checks.append(verdict("material", part.member, "incomplete", rules.limits.clause, message, remedy))
        elif part.grade is not None:
            checks += _timber_thickness(stack, part)
            checks += _timber(stack, part)
        if part.grade is not None and not any(part.grade.k_mod[part.service_class - 1]):
            message = f"{part.grade.name} is not permitted in service class {part.service_class}"
            remedy = "use a grade that is made for this service class"
            checks.append(verdict("service_class", part.member, "fail", "EN 1995-1-1 Table 3.1", message, remedy))
    return checks


def screw_count(stack: Stack, count: int) -> Check:
    limits = stack.product.rules.limits
    return at_least("screw_count", None, count, limits.least_screws, "", limits.clause, "", "add a screw")


def penetration(stack: Stack) -> list[Check]:
    """Of the thread in the point-side member."""
    product, part = stack.product, stack.parts[-1]
    limits = product.rules.limits
    if part.grade is None:
        return []
    needed = limits.penetration * product.d
    if limits.penetration_over_sine and (part.grain_known or part.angle >= 15):
        needed = min(needed / max(math.sin(math.radians(part.angle)), 1e-9), 20 * product.d)
    actual, message = part.thread, "thread in the point-side member"
    if part.length - limits.lateral_penetration * product.d < actual - needed:
        actual, needed, message = part.length, limits.lateral_penetration * product.d, "in the point-side member"
    remedy = f"use a screw that reaches {math.ceil(needed - actual - ROUNDING_MM)} mm further"
    return [at_least("penetration", part.member, actual, needed, "mm", limits.clause, message, remedy)]


def angle(stack: Stack, count: int, axially_loaded: bool | None) -> list[Check]:
    """Between screw and grain. `axially_loaded` is None where no load is given."""
    product = stack.product
    limits, checks = product.rules.limits, []
    for index, part in enumerate(stack.parts):
        if part.kind in ("steel", "panel"):
            continue
        holds_thread = index == len(stack.parts) - 1
        for_withdrawal = max(least_angle(product, part), limits.least_angle_any_load)
        always = limits.least_angle_any_load
        if count < limits.shallow_screws or part.thread < limits.shallow_penetration * product.d - ROUNDING_MM:
            for_withdrawal = max(for_withdrawal, limits.shallow_angle)
            always = max(always, limits.shallow_angle if holds_thread else 0.0)
        if not part.grain_known and part.angle < max(for_withdrawal, 15) - ROUNDING_MM:
            if axially_loaded:
                message = "the screws may lie along the grain of a layer, where they have no withdrawal capacity"
                remedy = "state the layers and GrainDirection, or incline the screws to the panel's plane"
                checks.append(verdict("angle", part.member, "incomplete", limits.clause, message, remedy))
            continue
        needed = for_withdrawal if holds_thread and axially_loaded is not False else always
        remedy = f"set the screws at {needed:g} degrees or more to the grain"
        check = at_least("angle", part.member, part.angle, needed, "deg", limits.clause, "to the grain", remedy)
        if check.status == "fail" and axially_loaded is None and part.angle >= always:
            check = check._replace(status="unloaded", message="holds only with no load along the screws")
        checks.append(check)
    return checks


def _service_class(stack: Stack) -> Check:
    product = stack.product
    limits = product.rules.limits
    actual, allowed = (
        max(part.service_class for part in stack.parts if part.grade or part.service_class > 2),
        limits.service_class.get(product.steel, 0),
    )
    message = f"{product.steel} steel is assessed up to service class {allowed}"
    if actual <= allowed:
        return Check("service_class", None, "pass", actual, allowed, "", limits.clause, None, message)
    remedy = "use a stainless screw that is assessed for this service class"
    return Check("service_class", None, "fail", actual, allowed, "", limits.clause, None, message, remedy)


def _on_head_side(stack: Stack, part: Part) -> list[Check]:
    limits = stack.product.rules.limits
    if not limits.panels_and_steel_on_head_side:
        return []
    message = "panels and steel may lie on the head side only"
    return [verdict("head_side", part.member, "fail", limits.clause, message, "drive the screws from the other side")]


def _panel_thickness(stack: Stack, part: Part) -> Check:
    limits = stack.product.rules.limits
    needed = max(limits.panel_thickness_d * stack.product.d, limits.panel_thickness.get(part.wood.panel or "", 0.0))
    remedy = "use a thicker panel or a thinner screw"
    return at_least("thickness", part.member, part.thickness, needed, "mm", limits.clause, "of the panel", remedy)


def _timber_thickness(stack: Stack, part: Part) -> list[Check]:
    limits, d = stack.product.rules.limits, stack.product.d
    if stack.predrilled and (limits.thickness_waived_if_predrilled or not limits.thickness):
        return []
    if limits.thickness:
        needed = next((least for up_to, least in limits.thickness if d <= up_to), limits.thickness[-1][1])
        clause = limits.clause
    elif part.species in ("fir", "douglas fir"):
        needed, clause = max(14 * d, (13 * d - 30) * part.wood.rho_k / 200), "EN 1995-1-1 (8.19)"
    else:
        needed, clause = max(7 * d, (13 * d - 30) * part.wood.rho_k / 400), "EN 1995-1-1 (8.18)"
    remedy = "use a thicker member or a thinner screw"
    return [at_least("thickness", part.member, part.thickness, needed, "mm", clause, "of the member", remedy)]


def _timber(stack: Stack, part: Part) -> list[Check]:
    product, grade = stack.product, part.wood
    limits, d, checks = product.rules.limits, product.d, []
    covered = part.kind in limits.hardwood and grade.rho_k <= limits.hardwood_rho_k_max
    if grade.hardwood and not (covered and limits.hardwood_d[0] <= d <= limits.hardwood_d[1]):
        message = f"{product.rules.id} does not cover this screw in this hardwood"
        remedy = "use a screw that is assessed for hardwood"
        checks.append(verdict("material", part.member, "incomplete", limits.clause, message, remedy))
    if part.kind == "lvl" and part.narrow_face and not limits.lvl_edge:
        message = f"{product.rules.id} covers LVL only square to the veneers"
        checks.append(
            verdict("material", part.member, "incomplete", limits.clause, message, "screw into the wide face")
        )
    if part.kind == "clt" and limits.clt_least_d:
        remedy = "use a thicker screw"
        checks.append(at_least("diameter", part.member, d, limits.clt_least_d, "mm", limits.clause, "in CLT", remedy))

    why = None
    if grade.hardwood:
        why = "hardwood"
    elif grade.rho_k > limits.predrill_above_rho_k:
        why = f"timber denser than {limits.predrill_above_rho_k:g} kg/m3"
    elif d > limits.predrill_above_d:
        why = f"timber for a diameter over {limits.predrill_above_d:g} mm"
    elif d >= limits.species_from_d and part.species not in limits.species:
        why = f"{part.species}, for a diameter of {limits.species_from_d:g} mm or more,"
    if why and not stack.predrilled:
        remedy = "predrill, and set Predrilled on the screws"
        checks.append(verdict("predrilling", part.member, "fail", limits.clause, f"{why} must be predrilled", remedy))
    else:
        message = "predrilled" if stack.predrilled else f"not needed in {part.species}"
        checks.append(verdict("predrilling", part.member, "pass", limits.clause, message))
    return checks
