"""How to make a report again, told without the folders of the machine that made it."""

import os
import re
import shlex
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from netrel.model.options import Options, listed
from netrel.model.service import NamedService
from netrel.prepare.study import Study
from netrel.present.flags import flag_of

SAVED_NETWORK = "network.json"
"""The name under which the page offers the network as it was read."""
SAVED_SERVICES, SAVED_DISASTERS = "services.csv", "disasters.csv"

_FLAGS = (
    "max_hops",
    "max_delay",
    "exact",
    "rtol",
    "atol",
    "time_limit",
    "memory_limit",
    "method",
    "seed",
    "samples",
    "max_states",
)
# The folders of an absolute path in a sentence. Their names may hold spaces.
_FOLDERS = re.compile(r"(?<![^\s'\"(])(?:[A-Za-z]:)?(?:[/\\][^/\\\"]*[^\s/\\'\"])+[/\\](?=[^\s/\\])")


@dataclass(frozen=True)
class Recipe:
    options: Options
    saved_command: str
    """Makes the report from the network that the page carries."""
    typed_command: str | None = None
    paths: tuple[str, ...] = ()
    """The files that notes may name."""
    services: tuple[NamedService, ...] = ()
    """If a table listed them, which the page must then carry too."""

    @staticmethod
    def of_call(
        study: Study, terminals: tuple[Hashable, ...] | None, options: Options, own: Mapping[str, object]
    ) -> "Recipe":
        """`own` has the keywords that only a report takes."""
        given: Mapping[str, object] = options
        table = study.services if options.get("services") is not None else ()
        sources = study.services[0].sources if study.services and not table else ()
        flags: dict[str, object] = {
            "t": list(terminals or ()),
            "sources": list(sources),
            "services": SAVED_SERVICES if table else None,
        }
        flags |= {"disasters": SAVED_DISASTERS if study.disasters else None, "directed": study.network.directed}
        flags |= {name: given.get(name) for name in _FLAGS}
        tables = (*listed(options.get("links")), *listed(options.get("nodes")), *listed(options.get("groups")))
        more = options.get("services"), options.get("disasters")
        files = (str(each) for each in (*tables, *more) if isinstance(each, str | os.PathLike))
        saved = command_line(SAVED_NETWORK, {**flags, **own, "o": "report.html"})
        return Recipe(options, saved, paths=(study.network.name, *files), services=table)

    def without_folders(self, text: str) -> str:
        for path in filter(None, self.paths):
            text = text.replace(path, public_path(path))
        return _FOLDERS.sub("", text)


def command_line(network: str, flags: Mapping[str, object]) -> str:
    """For a POSIX shell. A list repeats its flag.

    >>> command_line("a b.csv", {"t": ["Oslo", "$x"], "max_hops": 0, "q": 0.1, "exact": True, "seed": None})
    "netrel report 'a b.csv' -t Oslo -t '$x' --max-hops 0 --q 0.1 --exact"
    """
    words = ["netrel", "report", network]
    for name, given in flags.items():
        flag = f"-{name}" if name in ("t", "o") else flag_of(name)
        values: Iterable[object] = given if isinstance(given, list) else [given]
        for value in values:
            if value is True:
                words.append(flag)
            elif value is not None and value is not False:
                words += [flag, str(value).removesuffix(".0") if isinstance(value, float) else str(value)]
    return shlex.join(words)


def public_path(path: str) -> str:
    """An absolute path may come from `~` or a variable, so it is cut to what lies below the working folder."""
    whole = Path(path)
    if not whole.is_absolute():
        return path
    here = Path.cwd()
    return str(whole.relative_to(here)) if whole.is_relative_to(here) and here != here.parent else whole.name
