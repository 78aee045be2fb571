"""Rows of loads that load nothing, but seem meant for a connection. It must not pass on its other rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from bimscrew.inputs.matching import LoadIndex
from bimscrew.model import LoadRow, Member, Skipped
from bimscrew.report import Connection


def in_doubt_of_stray_rows(
    connections: Sequence[Connection], skipped: Sequence[Skipped], rows: Sequence[LoadRow], members: Sequence[Member]
) -> list[Connection]:
    """`members` are those of the whole building, and `skipped` names the rows that nothing in it has used."""
    origins = {each.name for each in skipped if each.role == "load"}
    stray = [row for row in rows if row.origin in origins] if origins else []
    if not stray:
        return list(connections)
    suspects: dict[str, list[tuple[str | None, LoadRow]]] = defaultdict(list)
    for member, support, row in LoadIndex(stray, members).likely_meanings():
        suspects[member.guid].append((support.guid if support else None, row))
    for row in stray:
        suspects[row.member].append((None, row))  # A row kept on a screw names that screw.
    return [_doubted(connection, suspects) for connection in connections]


def _doubted(connection: Connection, suspects: dict[str, list[tuple[str | None, LoadRow]]]) -> Connection:
    if connection.status != "pass":
        return connection
    origins = dict.fromkeys(
        row.origin
        for guid in (*connection.members, *connection.screws)
        for support, row in suspects.get(guid, ())
        if support is None or (support != guid and support in connection.members)
    )
    needs = tuple(
        f"{origin} loads nothing, and may be meant for this connection: mend its names." for origin in origins
    )
    return replace(connection, status="incomplete", needs=needs) if needs else connection
