"""What was typed for a command, and the steps that commands share: reading, connecting, asking and printing."""

import sys
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any, TypeVar, cast

from netrel.cli.cluster import connected
from netrel.cli.output import print_result
from netrel.cli.overwriting import check_outputs
from netrel.cli.progress import clear_bar, explain, progress_bar
from netrel.model.errors import InputError
from netrel.model.network import Network
from netrel.model.options import (
    OWN_OPTIONS,
    EffortOptions,
    GoalOptions,
    NetworkOptions,
    Option,
    files_named,
    flags_of,
    options_of,
)
from netrel.model.results import Interrupted, Result

R = TypeVar("R", bound=Result)

# The command acts on these itself, and does not hand them to its question as keywords.
_NOT_PASSED_ON = ("terminals", "candidates", "output")


class Query:
    def __init__(self, table: Mapping[str, Option], parsed: Mapping[str, Any]) -> None:
        """Refuses, before any work, every output that could not be written."""
        self.table = table
        given = (name for name in table if parsed[name] is not False and parsed[name] not in (None, ()))
        self.given = {name: list(parsed[name]) if isinstance(parsed[name], tuple) else parsed[name] for name in given}
        """The options that were given, by keyword and as they were typed."""
        check_outputs(*(files_named(self.given, table, use) for use in ("read", "written", "appended")))
        if "json" in self.given and "csv" in self.given:
            raise InputError("Give --json or --csv, not both.")
        if "plot" in self.given:
            from netrel.present import plots

            plots.check_path(self["plot"])

    def __getitem__(self, keyword: str) -> Any:
        """The value as Python takes it, or None if it was not given."""
        if keyword not in self.given or self.table[keyword].takes != "assignments":
            return self.given.get(keyword)
        return dict(_split(text, keyword, self.table[keyword]) for text in self.given[keyword])

    def keywords(self, *families: type) -> Any:
        """Those of these typed dictionaries that were given."""
        return {name: self[name] for name in options_of(*families) if name in self.given}

    def options(self) -> Any:
        """The shared keywords for a network that is already read. It has no executor yet."""
        reporting = {"progress": progress_bar(), "explain": explain if self["verbose"] else None}
        return self.keywords(GoalOptions, EffortOptions) | reporting | {"executor": None}

    @cached_property
    def network(self) -> Network:
        """With the candidates, if there are any."""
        return self.read(self["network"])

    def read(self, source: str) -> Network:
        from netrel.io.reading import read_files
        from netrel.prepare.candidates import with_candidates

        choices = self["format"], self["columns"], self["encoding"]
        return read_files(source, *choices, self.keywords(NetworkOptions), self["candidates"] or (), with_candidates)

    def answer(self, question: Callable[..., R], describe: Callable[[R], str], **converted: object) -> R:
        """Ask the question with all that was given, and print. `converted` replaces what was typed for a keyword."""
        own = {name: self[name] for name in OWN_OPTIONS if name in self.given and name not in _NOT_PASSED_ON}
        network = self.network
        with connected(self["executor"]) as executor:
            keywords = self.options() | own | converted | {"executor": executor}
            return self.show(partial(question, network, self["terminals"], **keywords), describe)

    def show(self, compute: Callable[[], R], describe: Callable[[R], str]) -> R:
        """Compute, print and plot. After Ctrl-C, print the best result so far if there is one."""
        form = "json" if self["json"] else "csv" if self["csv"] else "text"
        try:
            result = compute()
        except Interrupted as interrupted:
            print_result(cast(R, interrupted.result), form, describe)
            print("Interrupted: this is only what was known by then.", file=sys.stderr)
            raise
        finally:
            clear_bar()
        print_result(result, form, describe)
        if "plot" in self.given:
            from netrel.present import plots

            plots.save(result, self["plot"])
        return result


def _split(assignment: str, keyword: str, option: Option) -> tuple[str, str]:
    name, equals, value = assignment.rpartition("=")
    if not (name and equals and value):
        flag = flags_of(keyword, option)[0]
        raise InputError(
            f"{flag} takes a name, an equals sign and a value, such as {flag} {option.example}, not {assignment!r}."
        )
    return name, value
