"""The `netrel` command: finds the subcommand and turns errors into messages and exit statuses."""

import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from netrel import __version__
from netrel.model.errors import LimitError, NetrelError

# Each is a module here with a function `command`.
COMMANDS = (
    "reliability",
    "distances",
    "importance",
    "what-if",
    "cuts",
    "pairs",
    "design",
    "subnetworks",
    "transitions",
    "report",
    "polynomial",
    "irrelevant",
    "info",
    "convert",
    "generate",
    "batch",
)
BAD_INPUT, LIMIT_REACHED, INTERRUPTED = 2, 3, 130


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"netrel {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """How likely a network is to keep its sites connected when links fail, which links matter, and what to build.

    Example: netrel reliability links.csv -t Oslo -t Rome --q 0.001 --max-hops 8
    """


def build_app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_overview)
    # Loading only the command that was asked for keeps the start quick.
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        command = import_module(f"netrel.cli.{name.replace('-', '_')}").command
        app.command(name, short_help=command.__doc__.splitlines()[0])(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    # We do no heavy linear algebra, and OpenBLAS reserves memory for each of its threads on import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        build_app(arguments)(arguments, prog_name="netrel")
    except NetrelError as error:
        print(f"netrel: {error}", file=sys.stderr)
        sys.exit(LIMIT_REACHED if isinstance(error, LimitError) else BAD_INPUT)
    except MemoryError:
        print("netrel: Out of memory. Allow the process more, or lower --memory-limit.", file=sys.stderr)
        sys.exit(LIMIT_REACHED)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
