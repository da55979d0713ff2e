"""The benchmarks' real networks."""

from importlib.resources import files
from pathlib import Path

import networkx as nx

import netrel


def topohub_names() -> list[str]:
    """Every topology of the real collections, and the first Gabriel graph of each size."""
    root = Path(str(files("topohub"))) / "data"
    patterns = ("sndlib/*", "topozoo/*", "caida/*/*", "backbone/*", "gabriel/*/0")
    found = (path for pattern in patterns for path in sorted(root.glob(f"{pattern}.json")))
    return [path.relative_to(root).with_suffix("").as_posix() for path in found]


def most_distant(network: netrel.Network) -> tuple[list[str], int]:
    """Two nodes that are the most hops apart, and that number."""
    graph = nx.Graph(network.to_networkx())
    source = nx.periphery(graph, usebounds=True)[0]
    target, hops = max(nx.single_source_shortest_path_length(graph, source).items(), key=lambda item: item[1])
    return [source, target], hops
