"""Building the extension's zip from what is installed, with no network.

Blender puts the wheels of all extensions into one folder, where the highest version wins. So none of Bonsai's own
packages is bundled: only bimscrew, and Jinja2, which is pure Python and which Bonsai 0.8.1 lacks.
"""

import base64
import hashlib
import io
import json
import re
import zipfile
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

from bimscrew.errors import InputError
from bimscrew.files import replacing
from bimscrew.version import __version__

_PACKAGE = Path(__file__).parents[1]
_MANIFEST = "blender_manifest.toml"
_BUNDLED = ("jinja2",)
_ENTRY = """from bimscrew.blender.addon import register, unregister

__all__ = ["register", "unregister"]
"""
_WHEEL = "Wheel-Version: 1.0\nGenerator: bimscrew\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_extension(path: Path) -> None:
    """The same installation gives the same bytes."""
    wheels = dict([_own_wheel(), *map(_installed_wheel, _BUNDLED)])
    manifest = re.sub(r"(?m)^version = .*", f'version = "{__version__}"', _manifest())
    manifest = re.sub(r"(?m)^wheels = .*", "wheels = " + json.dumps([f"./wheels/{name}" for name in wheels]), manifest)
    files = {_MANIFEST: manifest.encode(), "__init__.py": _ENTRY.encode()}
    with replacing(path) as scratch:
        scratch.write_bytes(_zipped(files | {f"wheels/{name}": content for name, content in wheels.items()}))


def _manifest() -> str:
    """Beside this module in an installed package, and under plugin_manifests in a checkout."""
    for folder in (_PACKAGE / "blender", _PACKAGE.parent / "plugin_manifests"):
        if (folder / _MANIFEST).is_file():
            return (folder / _MANIFEST).read_text(encoding="utf-8")
    raise InputError(f"{_PACKAGE / 'blender' / _MANIFEST}: the file is missing; install bimscrew again")


def _own_wheel() -> tuple[str, bytes]:
    paths = {path.relative_to(_PACKAGE).as_posix(): path for path in _PACKAGE.rglob("*") if path.is_file()}
    files = {
        f"bimscrew/{name}": paths[name].read_bytes()
        for name in sorted(paths)
        if not re.search(rf"^cli/|__main__|__pycache__|(^|/)\.|{_MANIFEST}", name)
    }
    # Blender keeps an installed wheel of the same version, so other code must have another.
    version = f"{__version__}+{hashlib.sha256(repr(files).encode()).hexdigest()[:8]}"
    description = f"Metadata-Version: 2.1\nName: bimscrew\nVersion: {version}\n"
    return _wheel("bimscrew", version, files | {f"bimscrew-{version}.dist-info/METADATA": description.encode()})


def _installed_wheel(name: str) -> tuple[str, bytes]:
    """With its metadata and licence."""
    try:
        distribution = metadata.distribution(name)
    except metadata.PackageNotFoundError:
        raise InputError(f"the extension needs the package {name}; install it with pip") from None
    files = {}
    for path in sorted(distribution.files or ()):
        if path.parts[0] == name and "__pycache__" not in path.parts:
            files[path.as_posix()] = path.read_binary()
        elif path.parts[0].endswith(".dist-info") and path.name.startswith(("METADATA", "LICENSE")):
            files["/".join([f"{name}-{distribution.version}.dist-info", *path.parts[1:]])] = path.read_binary()
    if f"{name}/__init__.py" not in files:
        raise InputError(f"the installed {name} does not list its files; install it again with pip")
    return _wheel(name, distribution.version, files)


def _wheel(name: str, version: str, files: dict[str, bytes]) -> tuple[str, bytes]:
    info = f"{name}-{version}.dist-info"
    files = files | {f"{info}/WHEEL": _WHEEL.encode()}
    record = [
        f"{path},sha256={base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip('=')},{len(content)}"
        for path, content in files.items()
    ]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,\n"]).encode()
    return f"{name}-{version}-py3-none-any.whl", _zipped(files)


def _zipped(files: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()
