"""Writing a file whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from bimscrew.errors import OutputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same file name; once the block ends well, it takes the place of `path`."""
    try:
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".bimscrew-") as folder:
            scratch = Path(folder, path.name)
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if target.is_file():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise OutputError(f"{path}: cannot write: {error.strerror or error}") from error


def refuse_overwriting(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Stop before any work if an output is an input, another output, or cannot be a file."""
    for index, output in enumerate(outputs):
        for other in inputs:
            if _same(output, other):
                is_model = other.suffix.lower().startswith(".ifc")
                raise OutputError(f"{output}: this is an input; give another path" + is_model * ", or use --in-place")
        if any(_same(output, other) for other in outputs[:index]):
            raise OutputError(f"{output}: given for two outputs")
        try:
            is_file_or_new, has_folder = output.is_file() or not output.exists(), output.resolve().parent.is_dir()
        except OSError as error:
            raise OutputError(f"{output}: cannot write: {error.strerror or error}") from error
        if not is_file_or_new:
            raise OutputError(f"{output}: cannot write: this is a folder or a device, not a file")
        if not has_folder:
            raise OutputError(f"{output}: cannot write: the folder {output.parent} does not exist")


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
