"""The `bimscrew` command. Commands import the heavy libraries only when they run."""

import sys
from typing import Annotated

import typer

from bimscrew.cli import calc, check, design, extension, init, screws
from bimscrew.errors import BimScrewError
from bimscrew.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (check.check, init.init, design.design, calc.calc, screws.screws, extension.extension):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"bimscrew {__version__}")
        raise typer.Exit


@app.callback()
def _bimscrew(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Verify the screwed timber connections of an IFC model to Eurocode 5 and the screws' assessments.

    Exit 0: nothing fails. 1: a connection fails. 2: could not run.
    """


def main() -> None:
    try:
        app(prog_name="bimscrew")
    except BimScrewError as error:
        _stop(str(error))
    except MemoryError:
        _stop("the run needs more memory than is free")
    except Exception as error:
        # Exit 1 means that a connection fails, so a fault of ours must not end that way.
        _stop(
            f"stopped by a fault in bimscrew itself ({type(error).__name__}: {error}); please report it with the model"
        )


def _stop(message: str) -> None:
    from bimscrew.reports.wording import printable

    encoding = sys.stderr.encoding or "utf-8"
    print("bimscrew:", printable(message).encode(encoding, "replace").decode(encoding), file=sys.stderr)
    # A library's half-written files fail again as they are cleared away, each with a traceback.
    sys.unraisablehook = lambda _: None
    sys.exit(2)
