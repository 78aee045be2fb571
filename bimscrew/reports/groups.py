"""Putting like things together, so that 300 equal rafter seats read as one."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from bimscrew.model import ScrewType
from bimscrew.report import STATUSES, Connection, Joint, Report, Status


def product_name(screw: ScrewType) -> str:
    if screw.product:
        return screw.product.name
    size = f"{screw.d:g} x {screw.length:g}"
    return f"{screw.name} ({size})" if screw.name else f"unknown screw {size}"


def products(connection: Connection) -> dict[str, int]:
    """The number of screws of each product."""
    counts: dict[str, int] = {}
    for screw, count in Counter([piece.type for piece in connection.pieces]).items():
        name = product_name(screw)
        counts[name] = counts.get(name, 0) + count
    return dict(sorted(counts.items()))


def worst_first(connections: Iterable[Connection]) -> list[Connection]:
    return sorted(
        connections, key=lambda c: (STATUSES.index(c.status), inf if c.utilisation is None else -c.utilisation)
    )


def alike(connections: Iterable[Connection]) -> list[list[Connection]]:
    """Connections of one family that have the same status for the same reasons; the worst first, at both levels."""
    groups = defaultdict(list)
    for connection in worst_first(connections):
        broken = frozenset(check.name for check in connection.checks if check.status == "fail")
        groups[connection.family or connection.id, connection.status, broken].append(connection)
    return list(groups.values())


class Cause(NamedTuple):
    """One thing to supply, and the connections that wait for it."""

    words: str
    waiting: list[Connection]


def causes(connections: Iterable[Connection]) -> dict[str, Cause]:
    """What these connections need, by `cause_key`; the most wanted first."""
    found: dict[str, dict[Connection, str]] = defaultdict(dict)
    for connection in connections:
        for need in needs(connection):
            found[cause_key(need, connection.name)].setdefault(connection, need)
    listed = {}
    for key, waiting in sorted(found.items(), key=lambda item: -len(item[1])):
        first, *others = dict.fromkeys(waiting.values())
        listed[key] = Cause(f"{first} Likewise for other members." if others else first, list(waiting))
    return listed


def cause_key(need: str, connection_name: str) -> str:
    """The need without the names of the members, so that the same lack in 300 of them is one cause."""
    for part in sorted(connection_name.split(" / "), key=len, reverse=True):
        # A reinforcement is named `Beam 1, notch reinforcement`.
        label = part if part in need else part.rpartition(", ")[0]
        if label and label in need:
            need = re.sub(rf"(?<!\w){re.escape(label)}(?!\w)", "*", need)
    return need


def with_status(report: Report, status: Status) -> list[Connection]:
    return [connection for connection in report.connections if connection.status == status]


def needs(connection: Connection) -> list[str]:
    """What keeps a connection incomplete. Never empty for one that is, so that none drops out of a list of causes."""
    stated = connection.needs or [
        check.message or f"The check {check.name} could not be made."
        for check in connection.checks
        if check.status == "incomplete"
    ]
    if not stated and connection.status == "incomplete":
        return ["The connection could not be checked in full."]
    return list(dict.fromkeys(stated))


def like_joints(joints: Iterable[Joint]) -> list[list[Joint]]:
    """Joints of one family that lack screws for the same reason; the commonest first."""
    groups = defaultdict(list)
    for joint in joints:
        groups[joint.family, joint.type, joint.reason].append(joint)
    return sorted(groups.values(), key=lambda group: -len(group))
