"""From entries of the table of options to a Click command, with its flags grouped by purpose in `--help`.

Typer does much the same, but takes longer to start than most of our runs take.
"""

import inspect
from collections.abc import Callable
from typing import NamedTuple

import click

from netrel.cli.query import Query
from netrel.model.options import (
    OUTPUT,
    OWN,
    OWN_OPTIONS,
    TOPICS,
    FileOptions,
    NetworkOptions,
    Option,
    Options,
    all_options,
    flags_of,
    options_of,
)
from netrel.present.flags import with_flags


class Argument(Option):
    """An option that is given by its place. It may be left out if its metavar is in brackets."""


# A keyword of the table, a typed dictionary for all of its entries, or entries that only a command has.
Part = str | type | dict[str, Option]

NETWORK: Part = {
    "network": Argument("NETWORK", "A file, - for standard input, or topohub:sndlib/germany50.", file="read")
}
FORMATS: Part = {
    "json": Option(None, "Print JSON, for programs.", OUTPUT),
    "csv": Option(None, "Print a CSV table, for programs.", OUTPUT),
}
PLOT: Part = {"plot": Option("FILE", "Also draw the result, as PNG, SVG or PDF.", OUTPUT, file="written")}
VERBOSE: Part = {
    "verbose": Option(None, "Explain the reductions and the choice of method.", OUTPUT, flags=("--verbose", "-v"))
}
READING: tuple[Part, ...] = (NetworkOptions, FileOptions)
ASKING: tuple[Part, ...] = (*READING, "terminals", Options)
ANALYSIS: tuple[Part, ...] = (NETWORK, *ASKING, FORMATS, VERBOSE)


class Command(NamedTuple):
    run: Callable[[Query], None]
    """Its docstring is the command's help."""
    parts: tuple[Part, ...]


def takes(*parts: Part) -> Callable[[Callable[[Query], None]], Command]:
    """Makes a command of a function. It has `--scheduler` only if it names "executor"."""
    return lambda run: Command(run, parts)


def output(text: str, default: str | None = None) -> Part:
    """`--output`, with the command's own account of what it writes."""
    return {"output": OWN_OPTIONS["output"]._replace(help=text, default=default)}


class ClickCommand(click.Command):
    def __init__(self, name: str, command: Command) -> None:
        self._run, self._table = command.run, _table_of(command.parts)
        # Click leaves a paragraph that starts with \b unwrapped, so that the example can be copied.
        description = (inspect.getdoc(command.run) or "").replace("\nExample:", "\n\b\nExample:")
        arguments = [f"{each.metavar}: {each.help}" for each in self._table.values() if isinstance(each, Argument)]
        super().__init__(
            name,
            params=[_parameter(keyword, option) for keyword, option in self._table.items()],
            help="\n\n".join([description, *arguments]),
            short_help=description.partition("\n")[0],
        )

    def invoke(self, ctx: click.Context) -> None:
        self._run(Query(self._table, ctx.params))

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records: dict[str | None, list[tuple[str, str]]] = {topic: [] for topic in TOPICS}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                option = self._table.get(parameter.name or "")
                records[option.topic if option else OWN].append((record[0], with_flags(record[1])))
        for topic in filter(records.get, TOPICS):
            with formatter.section(topic):
                formatter.write_dl(records[topic])


def _table_of(parts: tuple[Part, ...]) -> dict[str, Option]:
    known, table = all_options(), dict[str, Option]()
    for part in parts:
        table |= {part: known[part]} if isinstance(part, str) else part if isinstance(part, dict) else options_of(part)
    if "executor" not in parts:
        table.pop("executor", None)
    return {keyword: option for keyword, option in table.items() if option.topic}


def _parameter(keyword: str, option: Option) -> click.Parameter:
    is_repeated = option.takes in ("several", "assignments")
    if isinstance(option, Argument):
        is_required = not str(option.metavar).startswith("[")
        return click.Argument([keyword], is_required, metavar=option.metavar, nargs=-1 if is_repeated else 1)
    return click.Option(
        [*flags_of(keyword, option), keyword],
        # Click 8.2.0 ignores a flag that is given a type.
        type=option.parse if option.metavar else None,
        is_flag=not option.metavar,
        multiple=is_repeated,
        default=() if is_repeated else option.default if option.metavar else False,
        metavar=option.metavar,
        help=f"{option.help} Repeat it for more." if is_repeated else option.help,
    )
