"""Reading back a JSON report."""

import json
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path

from bimscrew.errors import InputError
from bimscrew.report import Status
from bimscrew.reports.json_report import SCHEMA
from bimscrew.text import MOST_BYTES, decode, read_text
from bimscrew.triples import Vector


@dataclass(frozen=True)
class EarlierCheck:
    name: str
    status: Status
    case: str = ""


@dataclass(frozen=True, eq=False)
class EarlierConnection:
    id: str
    status: Status
    kind: str = ""
    name: str = ""
    utilisation: float | None = None
    position: Vector | None = None
    members: list[str] = field(default_factory=list)
    screws: list[str] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    checks: list[EarlierCheck] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not all(map(isfinite, self.position or ())):
            raise ValueError("not a position")


@dataclass(frozen=True)
class EarlierChange:
    id: str
    change: str
    first_id: str
    has_failed: bool
    now: Status | None = None


@dataclass(frozen=True)
class EarlierReport:
    connections: list[EarlierConnection]
    changes: list[EarlierChange] | None = None


def read_previous(path: Path) -> EarlierReport:
    import cattrs

    fault = f"{path}: not a report written by bimscrew with --json"
    try:
        data = json.loads(_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{fault}: line {error.lineno} is not valid JSON, or the file is cut short") from error
    except (RecursionError, ValueError) as error:
        raise InputError(fault) from error
    if not isinstance(data, dict) or "schema" not in data:
        raise InputError(f'{fault}: it has no "schema"')
    if data["schema"] != SCHEMA:
        raise InputError(f"{path}: its schema is {data['schema']!r:.40}, and this bimscrew reads schema {SCHEMA}")
    if not isinstance(data.get("connections"), list):
        raise InputError(f'{fault}: it has no list of "connections"')
    try:
        return cattrs.Converter().structure(data, EarlierReport)
    except cattrs.BaseValidationError as error:
        raise InputError(f"{fault}: {cattrs.transform_error(error)[0].replace('@ $.', 'at ')}") from error


def _text(path: Path) -> str:
    """The report of a large model exceeds the limit for files that people write."""
    try:
        if path.is_file() and path.stat().st_size > MOST_BYTES:
            return decode(path.read_bytes(), path)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror or error}") from error
    return read_text(path)
