"""Which topics a report gives, and what they say."""

import uuid
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from math import dist

from bimscrew.report import Connection, Report, Status
from bimscrew.reports import groups, wording
from bimscrew.reports.history import FollowedChange, followed
from bimscrew.triples import Vector

_NAMESPACE = uuid.UUID("8c1f6a52-3d7e-4b09-9a41-5be2c7d0f316")
"""Changing this doubles every topic in every user's BCF tool."""
_MOST_SHOWN = 100
_MOST_NAMED = 20
_LONGEST_TITLE = 128


@dataclass(frozen=True)
class Topic:
    guid: str
    title: str
    paragraphs: tuple[str, ...]
    is_failure: bool
    status: Status
    """Of the connections shown, today."""
    shown: tuple[Connection, ...] = ()
    position: Vector | None = None
    """Where to look if there is no connection left to show."""
    is_closed: bool = False
    change: str = ""


def stable_id(*parts: str) -> str:
    return str(uuid.uuid5(_NAMESPACE, ascii(parts)))


def topics(report: Report) -> list[Topic]:
    """One for each failing connection and each cause of `incomplete`; and those of the previous report, updated."""
    names, changes = wording.labels(report), followed(report)
    by_id = {change.id: change for change in changes if change.now}
    present = {connection.id: connection for connection in report.connections}
    causes = groups.causes(groups.with_status(report, "incomplete"))
    failing = groups.worst_first(groups.with_status(report, "fail"))
    found = [
        *(_failure(connection, by_id.get(connection.id), names) for connection in failing),
        *(_cause(key, *cause) for key, cause in causes.items()),
        *(
            _former_failure(c, present.get(c.id) if c.now else None)
            for c in changes
            if c.has_failed and c.now != "fail"
        ),
        *_former_causes(report, changes, causes),
    ]
    # A new connection may take the id that another had at first; neither topic may be lost.
    unique: dict[str, Topic] = {}
    for topic in found:
        guid = topic.guid
        while guid in unique:
            guid = stable_id(guid)
        unique[guid] = replace(topic, guid=guid)
    return list(unique.values())


def _title(words: str) -> str:
    return wording.shortened(words[:1].upper() + words[1:], _LONGEST_TITLE)


def _failure(connection: Connection, change: FollowedChange | None, names: Mapping[str, str]) -> Topic:
    broken = wording.broken(connection)
    what = f"{wording.title(broken[0].name)} fails" if broken else "fails"
    amount = f" ({wording.figures(broken[0])})" if broken and wording.figures(broken[0]) else ""
    paragraphs = (
        *(wording.explained(check, names) for check in broken),
        *(f"Remedy: {remedy}" for remedy in wording.remedies(connection)),
        *(f"Also needed: {need}" for need in groups.needs(connection)),
        f"Screws: {wording.screws(groups.products(connection))}",
        f"Place: {wording.where(connection)}",
        f"Connection: {connection.name} ({connection.id})",
    )
    return Topic(
        stable_id("failure", change.first_id if change else connection.id),
        _title(f"{what} at {wording.shortened(connection.name, 60)}{amount}"),
        paragraphs,
        True,
        "fail",
        (connection,),
        change=wording.CHANGES[change.change] if change else "",
    )


def _cause(key: str, need: str, waiting: list[Connection]) -> Topic:
    shown = sorted(waiting, key=lambda connection: dist(connection.position, waiting[0].position))[:_MOST_SHOWN]
    paragraphs = [need, f"This keeps {wording.counted(len(waiting), 'connection')} from being verified:"]
    paragraphs += [f"- {connection.name}, {wording.where(connection)}" for connection in waiting[:_MOST_NAMED]]
    if len(waiting) > _MOST_NAMED:
        paragraphs.append(f"and {len(waiting) - _MOST_NAMED:,} more, which the HTML report lists.")
    if len(shown) < len(waiting):
        paragraphs.append(f"The viewpoint shows {len(shown)} of them.")
    title = _title(f"Cannot verify {wording.counted(len(waiting), 'connection')}: {need}")
    return Topic(stable_id("cause", key), title, tuple(paragraphs), False, "incomplete", tuple(shown))


def _former_failure(change: FollowedChange, connection: Connection | None) -> Topic:
    if change.change == "gone":
        heading, words = "Gone", "The connection failed, and its screws are no longer in the model."
    elif change.change == "mended":
        heading, words = "Mended", f"The connection failed, and its status is now {change.now}."
    else:
        now = {"incomplete": "it is incomplete", "unloaded": "it has no load"}.get(change.now or "", "it is skipped")
        heading, words = "Not shown to be mended", f"The connection failed, and cannot be verified now: {now}."
    return Topic(
        stable_id("failure", change.first_id),
        _title(f"{heading}: {change.name}"),
        (words, *(groups.needs(connection) if connection else ()), f"Connection: {change.name} ({change.id})"),
        True,
        change.now or "fail",
        (connection,) if connection else (),
        change.position,
        is_closed=change.change in ("mended", "gone"),
        change=wording.CHANGES[change.change],
    )


def _former_causes(report: Report, changes: list[FollowedChange], listed: Container[str]) -> Iterator[Topic]:
    # A connection that now fails may still lack the same thing.
    still_wanted = groups.causes(groups.with_status(report, "fail"))
    for key, need in dict(cause for change in changes for cause in change.earlier_causes).items():
        if key in listed:
            continue
        if key in still_wanted:
            yield _cause(key, *still_wanted[key])
        else:
            paragraphs = ("No connection waits for this any more:", need)
            yield Topic(stable_id("cause", key), _title(f"Settled: {need}"), paragraphs, False, "pass", is_closed=True)
