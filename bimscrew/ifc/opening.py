"""Opening an IFC file as people save it, and refusing one that would be read only in part."""

from __future__ import annotations

import codecs
import re
import zipfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING

from bimscrew.errors import InputError
from bimscrew.ifc import limits
from bimscrew.ifc.entities import native

if TYPE_CHECKING:
    import ifcopenshell

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"), (b"I\0S\0", "utf-16-le"), (b"\0I\0S", "utf-16-be"),
)  # fmt: skip
_START = re.compile(r"(?:\s|/\*.*?\*/)*+ISO-10303-21\s*;", re.DOTALL)
_END = re.compile(r"END-ISO-10303-21\s*;?(?:[\s\x00\x1a]|/\*.*?\*/)*+\Z", re.DOTALL)
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_FAMILIES = {"IFC4X3": "IFC4X3_ADD2", "IFC2X3": "IFC2X3", "IFC4": "IFC4"}
_BEYOND_ASCII = re.compile("[^\x00-\x7f]+")
_LOGGED = re.compile(r"^\[(error|warning)\](?: \[[^\]]*\])* *(.*)", re.IGNORECASE | re.MULTILINE)
_DANGLING = re.compile(r"reference #(\d+) used by instance #(\d+) at attribute index (\d+)")
_UNKNOWN = re.compile(r"Entity with name '(.*?)' not found")
_NO_TEXT = re.compile(r"(Requested type <string> .*|Type held) at index 0\b")
_LOOKS = re.compile(
    "STYLE|COLOUR|TEXTURE|PRESENTATION|OWNERHISTORY|PERSON|ORGANIZATION|APPLICATION|ADDRESS", re.IGNORECASE
)
_HARMLESS = ("Inconsistent aggregate valuation", "attribute values, found", "non-unique GlobalId", "Duplicate guid")
_EXPORT_AGAIN = "export it again"


def is_open_model(candidate: object) -> bool:
    import ifcopenshell

    return isinstance(candidate, ifcopenshell.file)


def open_model(path: Path) -> ifcopenshell.file:
    """An IFC2X3, IFC4 or IFC4X3 model, plain or zipped. Raises InputError for one that cannot be read whole."""
    text = _text_if_changed(path)
    import ifcopenshell

    ifcopenshell.get_log()
    try:
        file = ifcopenshell.open(path, ".ifc") if text is None else ifcopenshell.file.from_string(text)
    except (ifcopenshell.Error, OSError, RuntimeError) as error:
        logged = [message for level, message in _LOGGED.findall(ifcopenshell.get_log()) if level.lower() == "error"]
        raise _damaged(path, text, logged[0] if logged else "", "it is not valid IFC") from error
    for level, message in _LOGGED.findall(ifcopenshell.get_log()):
        if loss := _loss(file, level.lower(), message):
            raise _damaged(path, text, message, loss)
    if not native(file).good():
        raise _damaged(path, text, "", "it is not valid IFC")
    if not file.by_type("IfcProject") and not file.by_type("IfcRoot"):
        raise InputError(f"{path}: the model is empty")
    return file


def _text_if_changed(path: Path) -> str | None:
    """None where ifcopenshell can read the file as it is, which takes less time and memory."""
    content, is_zipped = _content(path)
    decoded = _decoded(path, content)
    text = _checked(path, decoded)
    # On Windows it cannot always open a path that is not ASCII.
    is_plain = not is_zipped and str(path.absolute()).isascii() and content.startswith(b"ISO") and content.isascii()
    return None if is_plain and text is decoded else text


def _damaged(path: Path, text: str | None, message: str, loss: str) -> InputError:
    line = ""
    if at := re.search(r"at offset (\d+)", message):
        before = (text or _decoded(path, _content(path)[0]))[: int(at[1])]
        line = f" line {len(before.splitlines()) or 1}:"
    return InputError(f"{path}:{line} {loss}; the file is damaged, {_EXPORT_AGAIN}")


def _content(path: Path) -> tuple[bytes, bool]:
    """The model's bytes, and whether they came out of an archive."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, not an IFC file")
        _within_limit(path, path.stat().st_size, "the file is")
        content = path.read_bytes()
        return (_unzipped(path), True) if content.startswith(b"PK") else (content, False)
    except FileNotFoundError as error:
        raise InputError(f"{path}: no such file") from error
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror or error}") from error


def _within_limit(path: Path, size: int, subject: str) -> None:
    if size > limits.MOST_FILE_BYTES:
        raise InputError(
            f"{path}: {subject} {size / 1e6:,.0f} MB, past the limit of {limits.MOST_FILE_BYTES / 1e6:,.0f} MB; "
            "export the structure alone, or in parts"
        )


def _unzipped(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            models = [
                entry
                for entry in archive.infolist()
                if entry.filename.lower().endswith(".ifc") and not entry.filename.rpartition("/")[2].startswith("._")
            ]
            if len(models) != 1:
                advice = "; unzip it and name each" if models else ""
                raise InputError(f"{path}: the archive holds {len(models) or 'no'} .ifc files{advice}")
            _within_limit(path, models[0].file_size, "unzipped, the model is")
            with archive.open(models[0]) as packed:
                return packed.read(models[0].file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"{path}: the archive is damaged, cut off or locked ({error})") from error


def _decoded(path: Path, content: bytes) -> str:
    """As ASCII, with IFC's escapes for the rest: ifcopenshell drops any other letter without a word."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{path}: it is not whole {encoding.upper()} text; the file is cut off or damaged"
            ) from error
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff")
    return text if text.isascii() else _BEYOND_ASCII.sub(_escaped, text)


def _escaped(run: re.Match[str]) -> str:
    width, encoding = (4, "utf-32-be") if max(run[0]) > "\uffff" else (2, "utf-16-be")
    return f"\\X{width}\\{run[0].encode(encoding).hex().upper()}\\X0\\"


def _checked(path: Path, text: str) -> str:
    head = text[:100_000]
    if not head.strip():
        raise InputError(f"{path}: the file is empty")
    if not _START.match(head):
        hint = "; ifcXML is not read, export it as .ifc" if "<ifc" in head.lower() or "iso_10303" in head else ""
        raise InputError(f"{path}: not an IFC file: it does not start with ISO-10303-21{hint}")
    if not _END.search(text[-10_000:]):
        lines = text.count("\n") + 1
        raise InputError(
            f"{path}: line {lines}: the file is cut off (it does not end with END-ISO-10303-21); {_EXPORT_AGAIN}"
        )
    if text.count("END-ISO-10303-21;") > 1 and len(re.findall(r"^END-ISO-10303-21;", text, re.MULTILINE)) > 1:
        raise InputError(f"{path}: it holds several models one after another; give each as a file of its own")
    schema = _SCHEMA.search(head)
    if schema is None:
        raise InputError(f"{path}: its header names no schema (FILE_SCHEMA); {_EXPORT_AGAIN}")
    name = schema[1].strip().upper()
    family = re.fullmatch(r"(IFC2X3|IFC4X3|IFC4)(?:_?(?:ADD|TC)\d|_FINAL)*", name)
    if family is None:
        raise InputError(f"{path}: the schema {schema[1][:40]!r} is not supported; export it as IFC2X3, IFC4 or IFC4X3")
    import ifcopenshell.ifcopenshell_wrapper as wrapper

    if schema[1] in wrapper.schema_names():
        return text
    return text[: schema.start(1)] + _FAMILIES[family[1]] + text[schema.end(1) :]


def _runs_on(file: ifcopenshell.file, number: int) -> bool:
    """Whether a text of this entity has swallowed the start of the next."""
    try:
        return re.search(r"\);\s*#\d+\s*=\s*IFC", str(file.by_id(number))) is not None
    except RuntimeError:
        return False


def _without_global_id(file: ifcopenshell.file) -> str | None:
    found = sorted((each for each in file.by_type("IfcRoot") if not isinstance(each[0], str)), key=lambda e: e.id())
    if not found:
        return None
    name = f" {found[0][2][:40]!r}" if isinstance(found[0][2], str) else ""
    others = f", nor have {len(found) - 1} more" if len(found) > 1 else ""
    return f"#{found[0].id()} ({found[0].is_a()}{name}) has no GlobalId{others}"


def _loss(file: ifcopenshell.file, level: str, message: str) -> str | None:
    """What a line of the parser's log says was lost, unless that is only looks or authorship."""
    if dangling := _DANGLING.search(message):
        missing, user, index = map(int, dangling.groups())
        try:
            entity = file.by_id(user)
        except RuntimeError:
            return f"#{user} refers to #{missing}, which is not in the file"
        if _LOOKS.search(entity.is_a()) and not entity.is_a("IfcRoot") and "Representation" not in entity.is_a():
            return None
        if entity.is_a("IfcRoot") and index == 1:
            return None
        return f"#{user} ({entity.is_a()}) refers to #{missing}, which is not in the file"
    if unknown := _UNKNOWN.search(message):
        is_looks = re.fullmatch(r"IFC[A-Z0-9]+", unknown[1]) and _LOOKS.search(unknown[1])
        return None if is_looks else f"{unknown[1][:40]!r} is no entity of {file.schema}"
    if overwritten := re.search(r"Overwriting instance with name (#\d+)", message):
        return f"two entities have the number {overwritten[1]}"
    # Of a missing quote, ifcopenshell 0.8.1 only warns that the entity is short.
    short = re.search(r"attribute values, found \d+ for instance #(\d+)", message)
    if short and _runs_on(file, int(short[1])):
        return f"a text of #{short[1]} has no closing quote"
    if level == "warning" or any(phrase in message for phrase in _HARMLESS):
        return None
    if _NO_TEXT.search(message) and (nameless := _without_global_id(file)):
        return nameless
    return f"the parser reports {message[:160]!r}"
