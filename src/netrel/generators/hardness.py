"""The networks through which the hardness proofs count a bipartite graph's vertex covers."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Literal

from netrel.generators.building import Pair, build_with, size
from netrel.model.errors import InputError
from netrel.model.network import Network
from netrel.model.options import NetworkLike
from netrel.model.probability import PERFECT, Probability

_SOURCE, _TARGET = 0, 1
_EVEN_ODDS = Probability(0.5, 0.5)


def vertex_cover(bipartite: NetworkLike, max_hops: int = 3, terminals: int | Literal["all"] = 2) -> Network:
    """A network whose unreliability within max_hops is the share of node sets that cover a bipartite graph.

    The terminals are the first `terminals` nodes, or all. A graph of n nodes has 2^n times the unreliability vertex
    covers. Two terminals and a fixed number are Theorems 3.2 and 4.1 of Cancela and Petingi (2004); all nodes is
    Theorem 4.3 of Cancela, Robledo, Romero and Sartor.

    >>> from netrel.generators import cycle
    >>> vertex_cover(cycle(6), max_hops=6)
    <Network vertex cover: 11 nodes, 15 links>
    """
    graph = bipartite if isinstance(bipartite, Network) else Network.from_networkx(bipartite)
    max_hops = size(max_hops, "max_hops", 3)
    first = 2 if terminals == "all" else size(terminals, "terminals", 2)

    # After the terminals come the graph's nodes, the stem from the source, and the detours of the further terminals.
    ends = [(graph.position[link.source], graph.position[link.target]) for link in graph.links]
    on_left = _two_colouring(graph, ends)
    left = [first + node for node, side in enumerate(on_left) if side]
    right = [first + node for node, side in enumerate(on_left) if not side]
    stem_start = first + len(on_left)
    detour_start = stem_start + max_hops - 3
    stem = [_SOURCE, *range(stem_start, detour_start)]
    uncertain = [(stem[-1], node) for node in left] + [(_TARGET, node) for node in right]

    def pairs() -> Iterator[Pair]:
        yield from uncertain
        yield from dict.fromkeys((first + min(pair), first + max(pair)) for pair in ends)
        yield from pairwise(stem)
        for terminal in range(2, first):
            # Just short enough for this terminal, and one link too long for the source.
            start = detour_start + (terminal - 2) * (max_hops - 1)
            yield from pairwise([_SOURCE, terminal, *range(start, start + max_hops - 1), _TARGET])
        if terminals == "all":
            yield from combinations(left, 2)
            yield from combinations(right, 2)

    may_fail = set(uncertain)
    node_count = detour_start + (first - 2) * (max_hops - 1)
    return build_with("vertex cover", node_count, pairs(), lambda u, v: _EVEN_ODDS if (u, v) in may_fail else PERFECT)


def _two_colouring(graph: Network, ends: list[Pair]) -> list[bool]:
    around: list[list[tuple[int, int]]] = [[] for _ in graph.nodes]
    for link, (u, v) in enumerate(ends):
        around[u].append((v, link))
        around[v].append((u, link))
    sides: dict[int, bool] = {}
    for root in range(len(around)):
        pending = [] if root in sides else [root]
        sides.setdefault(root, True)
        for node in pending:
            for neighbour, link in around[node]:
                if neighbour not in sides:
                    sides[neighbour] = not sides[node]
                    pending.append(neighbour)
                elif sides[neighbour] == sides[node]:
                    raise InputError(f"{graph.place(link)} closes a cycle of odd length. Give a bipartite graph.")
    return [sides[node] for node in range(len(around))]
