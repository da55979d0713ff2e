"""The `netrel` command: finds the subcommand and turns errors into messages and exit statuses."""

import io
import os
import sys
from importlib import import_module

import click

from netrel import __version__
from netrel.cli.parsing import as_command
from netrel.model.errors import LimitError, NetrelError, did_you_mean
from netrel.reporting.flags import with_flags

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
_OVERVIEW = """How likely a network is to keep its sites connected, which links matter, and what to build.

Example: netrel reliability links.csv -t Oslo -t Rome --q 0.001 --max-hops 8
"""


class _Commands(click.Group):
    """Loads only the command that was asked for, which keeps the start quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            ctx.fail(f"There is no command {cmd_name!r}.{did_you_mean(cmd_name, COMMANDS)}")
        return as_command(cmd_name, import_module(f"netrel.cli.{cmd_name.replace('-', '_')}").command)

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except KeyboardInterrupt:
            # Click would make this status 1.
            ctx.exit(INTERRUPTED)


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    # We do no heavy linear algebra, and OpenBLAS reserves memory for each of its threads on import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        commands = _Commands(
            help=_OVERVIEW, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
        )
        click.version_option(__version__, message="netrel %(version)s")(commands)(arguments, prog_name="netrel")
    except NetrelError as error:
        print(f"netrel: {with_flags(str(error))}", file=sys.stderr)
        sys.exit(LIMIT_REACHED if isinstance(error, LimitError) else BAD_INPUT)
    except MemoryError:
        print("netrel: Out of memory. Allow the process more, or lower --memory-limit.", file=sys.stderr)
        sys.exit(LIMIT_REACHED)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
