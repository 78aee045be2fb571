"""`bimscrew extension`."""

from pathlib import Path
from typing import Annotated

import typer

from bimscrew.errors import OutputError
from bimscrew.files import refuse_overwriting


def extension(out: Annotated[Path, typer.Argument(metavar="OUT.zip", help="Where to write it.")]) -> None:
    """Build the Blender extension, which checks and places screws inside Bonsai."""
    from bimscrew.blender.packaging import write_extension

    if out.suffix.lower() != ".zip":
        raise OutputError(f"{out}: Blender installs an extension from a .zip; give a name that ends so")
    refuse_overwriting([out], [])
    write_extension(out)
    typer.echo(
        f"Wrote {typer.format_filename(out)}. "
        "Install it in Blender 4.2 or later, beside Bonsai: Preferences > Get Extensions > Install from Disk."
    )
