"""The words and figures that every report uses, so that all of them say the same."""

import re
from collections.abc import Mapping
from functools import lru_cache
from math import floor, isfinite, isnan, log10

from bimscrew.model import WOOD
from bimscrew.report import Check, Connection, Report, Step
from bimscrew.triples import Vector
from bimscrew.working import UPPER_LIMITS

DISCLAIMER = "These results support an engineer's judgement and do not replace it."
CHANGES = {"new": "new", "open": "still open", "mended": "mended", "gone": "gone"}
_TITLES = {
    "a1": "spacing along the grain a1",
    "a2": "spacing across the grain a2",
    "a3": "end distance a3",
    "a4": "edge distance a4",
    "angle": "angle to the grain",
    "axial": "axial load",
    "combined": "combined load",
    "lateral": "lateral load",
    "screw_count": "number of screws",
}
_UNITS = {"N/mm2": "N/mm²", "mm2": "mm²", "kg/m3": "kg/m³", "deg": "°", "degrees": "°", "-": ""}
# Control characters, surrogates and non-characters break XML and terminals; direction marks reorder the figures.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Text from a model, on one line and with nothing in it that a terminal or a parser would act on."""
    return _UNPRINTABLE.sub(lambda match: " " if match[0].isspace() else "\ufffd", text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3].rstrip() + "..."


def sentence(text: str) -> str:
    """With a capital, unless it starts with a symbol, and a full stop."""
    first = text.partition(" ")[0].rstrip(":,")
    opening = text[:1].upper() + text[1:] if first.isalpha() and first.islower() and len(first) > 1 else text
    return opening if opening.endswith(".") else f"{opening}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def extent(report: Report) -> str:
    timber = counted(sum(member.kind in WOOD for member in report.members), "timber member")
    if not report.connections:
        return f"{timber}, no screwed connection"
    count = sum(connection.screw_count for connection in report.connections)
    return f"{timber}, {counted(len(report.connections), 'connection')} with {counted(count, 'screw')}"


def labels(report: Report) -> dict[str, str]:
    return {member.guid: member.label for member in report.members}


def title(check_name: str) -> str:
    return _TITLES.get(check_name) or check_name.replace("_", " ")


def unit_sign(unit: str) -> str:
    return _UNITS.get(unit, unit)


def figure(value: float) -> str:
    """Four significant digits, never with an exponent: enough to follow the working with a pocket calculator."""
    if not isfinite(value):
        return "unknown" if isnan(value) else "unlimited"
    if abs(value) < 1e-9:
        return "0"
    text = f"{value:.{max(0, 3 - floor(log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def quantity(value: float | None, unit: str) -> str:
    """A result with its unit: forces in kN, lengths and angles to a tenth."""
    if value is None:
        return ""
    if not isfinite(value):
        return figure(value)
    unit = unit_sign(unit)
    if unit == "N":
        return f"{value / 1000:.2f} kN"
    if unit in ("mm", "°"):
        value = round(value, 1)
    return f"{figure(value)}{'' if unit in ('', '°') else ' '}{unit}"


def ratio(utilisation: float | None) -> str:
    """A utilisation over 1 never reads as 1.00."""
    if utilisation is None:
        return ""
    if not isfinite(utilisation):
        return figure(utilisation)
    return f"{max(utilisation, 1.01) if utilisation > 1 else utilisation:.2f}"


def place(position: Vector) -> str:
    return "({:.2f}, {:.2f}, {:.2f}) m".format(*(round(value / 1000, 2) + 0.0 for value in position))


def where(connection: Connection) -> str:
    return ", ".join(filter(None, (connection.storey, f"at {place(connection.position)}")))


def screws(products: Mapping[str, int]) -> str:
    return "; ".join(f"{count} of {name}" for name, count in products.items())


def figures(check: Check) -> str:
    """By how much a check holds or fails."""
    actual, required = quantity(check.actual, check.unit), quantity(check.required, check.unit)
    if check.utilisation is not None:
        compared = f" ({actual} against {required})" if actual and required and unit_sign(check.unit) else ""
        return f"utilisation {ratio(check.utilisation)}{compared}"
    limit = "allowed" if check.name in UPPER_LIMITS else "required"
    return f"{actual}, {limit} {required}" if actual and required else actual


def subject(check: Check, names: Mapping[str, str]) -> str:
    """Such as `end distance a3 in Rafter 12`."""
    return title(check.name) + (f" in {names.get(check.member, check.member)}" if check.member else "")


def finding(check: Check, names: Mapping[str, str]) -> str:
    """Such as `end distance a3 in Rafter 12: 60 mm, required 96 mm`."""
    amount = ", ".join(filter(None, (figures(check), check.case and f"case {check.case}")))
    return subject(check, names) + (f": {amount}" if amount else "")


def explained(check: Check, names: Mapping[str, str]) -> str:
    """The finding as a sentence, with its message and clause."""
    return sentence(finding(check, names)) + grounds(check)


def grounds(check: Check) -> str:
    message = "" if check.message in check.clause else f" {sentence(check.message)}"
    return message + (f" [{check.clause}]" if check.clause else "")


def broken(connection: Connection) -> list[Check]:
    """The failing checks, the governing one first."""
    governing = connection.governing
    return sorted((check for check in connection.checks if check.status == "fail"), key=lambda c: c is not governing)


def remedies(connection: Connection) -> list[str]:
    """The verified remedy or, where there is none, what each broken rule asks for."""
    if connection.remedy:
        return [sentence(connection.remedy)]
    return list(dict.fromkeys(sentence(check.remedy) for check in broken(connection) if check.remedy))


def unloaded(connection: Connection) -> str:
    """For which directions of load the detailing of a connection with no load holds."""
    limited = [check for check in connection.checks if check.status == "unloaded"]
    if not limited:
        return "no load given; the detailing holds for every direction"
    return "no load given; " + "; ".join(dict.fromkeys(f"{title(c.name)}: {c.message}" for c in limited))


def result(step: Step) -> str:
    unit = unit_sign(step.unit)
    return f"{figure(step.value)}{'' if unit in ('', '°') else ' '}{unit}"


def substituted(step: Step) -> str:
    """The formula with each name replaced by its value; empty where that would add nothing."""
    if not step.inputs or step.formula in step.inputs:
        return ""
    values = (f"({figure(value)})" if value < 0 else figure(value) for value in step.inputs.values())
    return _blanks(step.formula, tuple(step.inputs)).format(*values)


@lru_cache(maxsize=1024)
def _blanks(formula: str, names: tuple[str, ...]) -> str:
    """The formula as a format string. Angles are in degrees."""
    words = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    text = formula.replace("{", "{{").replace("}", "}}")
    text = re.sub(rf"(?<!\w)(?:{words})(?!\w)", lambda match: f"{{{names.index(match[0])}}}", text)
    return re.sub(r"\b(sin|cos|tan)\((\{\d+\})\)", r"\1(\2°)", text)
