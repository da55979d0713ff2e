"""Reading a network from a link table."""

import csv
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Unpack

import networkx as nx

from netrel.io.completion import complete
from netrel.model.network import Network
from netrel.model.options import NetworkOptions


def read(
    source: str | PathLike[str],
    *,
    format: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    **options: Unpack[NetworkOptions],
) -> Network:
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    with Path(source).open(encoding=encoding) as stream:
        for row in csv.DictReader(stream):
            ends = row.pop("source"), row.pop("target")
            graph.add_edge(*ends, **{"id": "--".join(ends), **row})
    return complete(graph, options)
