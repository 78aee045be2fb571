"""Copying a model, and saving one whole or not at all."""

import zipfile
from pathlib import Path
from typing import IO

import ifcopenshell

from bimscrew.files import replacing

_CHUNK = 1 << 20


def copy_of(file: ifcopenshell.file) -> ifcopenshell.file:
    """A model of its own, with the same header and entity numbers."""
    return ifcopenshell.file.from_string(file.to_string())


def save_model(file: ifcopenshell.file, path: Path) -> None:
    """Write STEP text, zipped if the name ends in .ifczip. On OutputError, `path` is as it was."""
    # ifcopenshell's own writer does not report a full disk, so Python does the writing.
    text = file.to_string()
    with replacing(path) as scratch:
        if path.suffix.lower() == ".ifczip":
            entry = zipfile.ZipInfo(f"{path.stem}.ifc")  # Dated 1980, so that the same model gives the same bytes.
            entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, len(text)
            with zipfile.ZipFile(scratch, "w") as archive, archive.open(entry, "w") as zipped:
                _write(text, zipped)
        else:
            with scratch.open("wb") as plain:
                _write(text, plain)


def _write(text: str, stream: IO[bytes]) -> None:
    for start in range(0, len(text), _CHUNK):
        stream.write(text[start : start + _CHUNK].encode("utf-8", "surrogateescape"))
