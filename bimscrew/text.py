"""Text as people type it and their programs save it."""

import codecs
import re
import stat
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from bimscrew.errors import InputError

MOST_BYTES = 50_000_000
_MOST_TOML_CHARACTERS = 5_000_000
_DEEPEST = 30
_LONG_KEY = re.compile(r"^(?:[^.=#\n]*+\.){200}", re.MULTILINE)
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UTF_8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# What other scripts turn into: unused bytes, long runs of accented letters, and signs inside a word.
_NOT_WESTERN = re.compile(r"\ufffd|[^\x00-\x7f\xa0]{4}|[A-Za-z][\xa1-\xac\xaf\xb3\xb6\xb9\xbc-\xbf][A-Za-z]")
_RESAVE = "save the file as UTF-8"
_INVISIBLE = re.compile(r"[\u200b-\u200f\u2060\ufeff\u00ad]")
_TOML_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)
_TOML_HINTS = (
    (r"[\u2018\u2019\u201c\u201d\u201e]", 'use straight quotes (")'),
    (r"\u00a0", "the line holds a non-breaking space"),
    (r"=\s*[-+]?\d+,\d", "write decimals with a point, and no separator for thousands"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true and false in lower case"),
    (r'"[^"]*\\', "write paths with / or in single quotes"),
    (r"=\s*[-+]?[\d.]+\s*[^\W\d]", "write the number without its unit"),
    (r"=\s*(?!true|false)[^\W\d]", "put text in quotes"),
)


def fold(text: str) -> str:
    """For comparing names: without letter case, outer or repeated spaces, and differences that cannot be seen."""
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
    return " ".join(text.casefold().split())


def read_bytes(path: Path) -> bytes:
    """The whole file, unless it is missing, unreadable or far larger than any real input."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError(f"{path}: this is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read: {getattr(error, 'strerror', None) or error}") from error
    if len(data) > MOST_BYTES:
        raise InputError(f"{path}: the file is larger than the limit of {MOST_BYTES // 1_000_000} MB")
    return data


def read_text(path: Path) -> str:
    """The file's text, with `\\n` for every line ending."""
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path) -> str:
    """Text from UTF-8, UTF-16 or UTF-32, else from the Western Windows code page."""
    encoding = _stated_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            before = data[: error.start].decode(encoding, "replace")
            raise InputError(f"{path} line {_line(before)}: the text is not valid {encoding.upper()}") from error
        text = _western(data, error, path)
    if "\0" in text:
        raise InputError(f"{path} line {_line(text, text.index(chr(0)))}: a zero byte; this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _western(data: bytes, error: UnicodeDecodeError, path: Path) -> str:
    """A file does not say which code page it is in, and a garbled name would match no member."""
    text = data.decode("cp1252", "replace")
    if "\0" in text:
        return text
    if _UTF_8_LETTER.search(data):
        raise InputError(f"{path} line {_line(text, error.start)}: UTF-8 is mixed with another encoding; {_RESAVE}")
    if foreign := _NOT_WESTERN.search(text):
        raise InputError(f"{path} line {_line(text, foreign.start())}: the text's code page cannot be told; {_RESAVE}")
    return text


def _line(text: str, position: int | None = None) -> int:
    return text.count("\n", 0, position) + 1


def _stated_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 with no mark: Latin text has a zero in every other byte.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def read_toml(path: Path) -> dict[str, Any]:
    """The file's tables, as `tomllib` gives them."""
    text = read_text(path)
    if len(text) > _MOST_TOML_CHARACTERS:
        raise InputError(f"{path}: the file is larger than the limit of {_MOST_TOML_CHARACTERS // 1_000_000} MB")
    # tomllib takes quadratic time over the parts of one dotted key.
    if long_key := _LONG_KEY.search(text):
        raise InputError(f"{path} line {_line(text, long_key.start())}: lists or tables are nested too deeply")
    try:
        table = tomllib.loads(text)
    except RecursionError as error:
        raise InputError(f"{path}: lists or tables are nested too deeply") from error
    except ValueError as error:
        raise InputError(_toml_fault(path, text, str(error))) from error
    _check_extent(table, path, ())
    return table


def _check_extent(value: object, path: Path, keys: tuple[str, ...]) -> None:
    """tomllib accepts depths and integers that later steps could not even print."""
    if len(keys) > _DEEPEST:
        raise InputError(f"{path}: {keys[0]!r}: lists or tables are nested too deeply")
    if isinstance(value, dict):
        for key, item in value.items():
            _check_extent(item, path, (*keys, key))
    elif isinstance(value, list):
        for item in value:
            _check_extent(item, path, (*keys, keys[-1]))
    elif isinstance(value, int) and value.bit_length() > 63:
        raise InputError(f"{path}: {keys[-1]!r}: the number is too large")


def _toml_fault(path: Path, text: str, message: str) -> str:
    place = _TOML_PLACE.fullmatch(message)
    if place is None:
        return f"{path}: not valid TOML: {message}"
    lines = text.rstrip("\n").split("\n")
    number = min(int(place[2] or len(lines)), len(lines))
    line = lines[number - 1].strip()[:200]
    hint = next((f"; {hint}" for pattern, hint in _TOML_HINTS if re.search(pattern, line)), "")
    return f"{path} line {number}: not valid TOML ({place[1][:1].lower()}{place[1][1:]}) in {line!r}{hint}"
