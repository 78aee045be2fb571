"""Merge what a model states about a screw with what its name says."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from bimscrew.catalogue import names
from bimscrew.catalogue.assessment import Assessment, Series
from bimscrew.catalogue.product import Statement


class NoSuchScrew(Exception):
    """The message is a sentence that says why, and what to supply."""


@dataclass(frozen=True)
class Request:
    """The screw asked for, in the catalogue's own words; None where it is left open."""

    d: float
    length: float
    steel: str
    head: str | None = None
    head_diameter: float | None = None
    thread: str | None = None
    thread_length: float | None = None
    head_thread_length: float | None = None
    point: str | None = None


def named_series(statement: Statement, assessments: Sequence[Assessment]) -> tuple[Assessment, Sequence[Series]]:
    """The assessment that covers the screw, and those of its series that the screw may belong to."""
    lines = [names.words_of(line) for line in statement.text.splitlines()]
    if stated := (statement.assessment or "").strip():
        assessment = _by_id(stated, assessments)
    else:
        assessment = _by_text(statement.text, lines, assessments)
        _refuse_other_products(assessment, lines)
    named = (found for line in lines if (found := _series_in(line, assessment)))
    return assessment, next(named, assessment.series)


def request(statement: Statement, series: Sequence[Series]) -> Request:
    """Stated fields win over the text, and an earlier line over a later one."""
    size = names.written_size(statement.text)
    d = _measure(statement.d, "diameter", 0.01) or (size and size.d)
    length = _measure(statement.length, "length", 0.5) or (size and size.length)
    if not d or not length:
        raise NoSuchScrew("The screw's size is not known; give its diameter and length, such as 8x200 in its name.")
    if size and (abs(size.d - d) > 0.05 or abs(size.length - length) > 0.5 or statement.thread_length):
        size = None  # its thread lengths belong to another screw
    heads = {head for one in series for each in one.sizes for head in each.heads_with("full")}
    points = {point for one in series for point in one.points}
    lines = [names.words_of(line) for line in statement.text.splitlines()]
    thread = _aspect("thread", statement.thread, lines, {"partial", "full", "double"})
    if statement.thread and thread == "full":
        size = None
    head_diameter = _measure(statement.head_diameter, "head diameter", 0.01)
    return Request(
        d=d,
        length=length,
        steel=_aspect("steel", statement.steel, lines, set()) or "carbon",
        head=_aspect("head", statement.head, lines, heads),
        head_diameter=head_diameter or (None if statement.head else names.written_head_diameter(statement.text)),
        thread=thread,
        thread_length=_measure(statement.thread_length, "thread length", 0.5) or (size.thread_length if size else None),
        head_thread_length=size.head_thread_length if size else None,
        point=_aspect("point", statement.point, lines, points),
    )


def _by_text(text: str, lines: Sequence[str], assessments: Sequence[Assessment]) -> Assessment:
    matches = ([one for one in assessments if _series_in(line, one)] for line in lines)
    named = next((found for found in matches if found), [])
    if number := names.assessment_number(text):
        # A user's file may name its screw without being filed under the number.
        if len(named) == 1 and names.assessment_number(named[0].id) is None:
            return named[0]
        cited = _by_id(number, assessments)
        if named and cited not in named:
            raise NoSuchScrew(f"The screw's name points to {named[0].id} and its text to {number}; state Assessment.")
        return cited
    if len(named) > 1:
        raise NoSuchScrew(f"The name fits {' and '.join(one.id for one in named)}; state Assessment.")
    if not named:
        raise NoSuchScrew(_why_unnamed(lines, assessments))
    return named[0]


def _refuse_other_products(assessment: Assessment, lines: Sequence[str]) -> None:
    """`SPAX-RA`, or `ASSY 8x200` described as `like SPAX`, is not the screw that was assessed."""
    words = {word for line in lines for word in line.split()}
    foreign = [brand for brand in names.brands() if brand in words and brand not in assessment.own_words]
    padded = [f" {line} " for line in lines]
    compared = [
        f"{phrase} {word}"
        for phrase in names.comparisons()
        if any(f" {phrase} " in line for line in padded)
        for word in sorted(assessment.own_words)
    ]
    for phrase in (*assessment.not_names, *foreign, *compared):
        if _holds(lines, phrase):
            raise NoSuchScrew(
                f"{assessment.id} does not cover a screw named {phrase!r}; state Assessment, or add a catalogue file."
            )


def _by_id(text: str, assessments: Sequence[Assessment]) -> Assessment:
    for wanted in (text, names.assessment_number(text) or names.assessment_number(f"ETA-{text}") or text):
        for assessment in assessments:
            if names.fold(assessment.id) == names.fold(wanted):
                return assessment
    held = ", ".join(assessment.id for assessment in assessments)
    raise NoSuchScrew(f"The catalogue holds {held}, not {text}; add a catalogue file for it.")


def _why_unnamed(lines: Sequence[str], assessments: Sequence[Assessment]) -> str:
    for assessment in assessments:
        if _holds(lines, assessment.maker) or _holds(lines, assessment.maker.replace("ü", "ue")):
            covered = " and ".join(dict.fromkeys(series.name for series in assessment.series))
            return (
                f"Of {assessment.maker}'s screws, {assessment.id} covers only {covered}; "
                "name the product, state Assessment, or add a catalogue file for this screw."
            )
    return (
        "No screw of the catalogue is named; give the product in a project rule, state Assessment, "
        "or add a catalogue file for this screw."
    )


def _holds(lines: Sequence[str], phrase: str) -> bool:
    padded = f" {names.fold(phrase)} "
    return any(padded in f" {line} " for line in lines)


def _series_in(line: str, assessment: Assessment) -> list[Series]:
    words = set(line.split())
    return [series for series in assessment.series if any(name <= words for name in series.word_sets)]


def _aspect(aspect: str, stated: str | None, lines: Sequence[str], own: set[str]) -> str | None:
    """`own` holds the values of the assessment, which a user's file may name as it likes."""
    if stated and stated.strip():
        for value in own:
            if names.fold(value) == names.fold(stated):
                return value
        values = names.described(names.fold(stated)).get(aspect, ())
        if len(values) != 1:
            return stated.strip()
        return values[0]
    for line in lines:
        values = names.described(line).get(aspect, ())
        values = values or tuple(sorted(value for value in own if _holds([line], f"{value} {aspect}")))
        if len(values) > 1:
            raise NoSuchScrew(f"The name gives the {aspect} as both {' and '.join(values)}; state {aspect.title()}.")
        if values:
            return values[0]
    return None


def _measure(value: float | None, what: str, step: float) -> float | None:
    """Rounded to `step`, since a length that has been through feet comes back with noise."""
    if value is None:
        return None
    if not math.isfinite(value) or not step <= value < 1e6:
        raise NoSuchScrew(f"The screw's {what} of {value:g} mm cannot be right; correct it in the model.")
    return round(round(value / step) * step, 2)
