"""Complete graphs and their near relations, after Table I of Marlowe and Schoppmann."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, combinations, pairwise

from netrel.generators.building import Pair, build, build_with, listed, size, sizes
from netrel.model.decimals import Number
from netrel.model.network import Network
from netrel.model.probability import Probability


def complete(nodes: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """Every two nodes joined."""
    nodes = size(nodes, "nodes")
    return build(f"complete {nodes}", nodes, combinations(range(nodes), 2), p, q)


def four_classes(inner: int, q_st: Number, q_s: Number, q_t: Number, q_inner: Number) -> Network:
    """The complete graph on s = 0, t = 1 and inner more nodes, with four failure probabilities.

    They are those of the link st, the other links at s, the other links at t, and the rest. This is the graph G_A of
    Cancela and Petingi.
    """
    nodes = size(inner, "inner", 0) + 2
    direct, rest = Probability.from_q(q_st, "q_st"), Probability.from_q(q_inner, "q_inner")
    at_terminal = Probability.from_q(q_s, "q_s"), Probability.from_q(q_t, "q_t")

    def probability(u: int, v: int) -> Probability:
        return direct if v == 1 else at_terminal[u] if u < 2 else rest

    return build_with(f"four classes {inner}", nodes, combinations(range(nodes), 2), probability)


def complete_less_matching(
    nodes: int, missing: int | None = None, *, p: Number | None = None, q: Number | None = None
) -> Network:
    """The complete graph less the links 0--1, 2--3, ...; by default as many as there can be."""
    nodes = size(nodes, "nodes")
    removed = nodes // 2 if missing is None else size(missing, "missing", 0, nodes // 2)
    pairs = ((u, v) for u, v in combinations(range(nodes), 2) if not u // 2 == v // 2 < removed)
    return build(f"complete {nodes} less a matching of {removed}", nodes, pairs, p, q)


def multipartite(parts: Sequence[int], *, p: Number | None = None, q: Number | None = None) -> Network:
    """Sets of these sizes, with every two nodes of different sets joined."""
    parts = sizes(parts, "parts", 2)
    return build(f"multipartite {listed(parts)}", sum(parts), _joined(combinations(_blocks(parts), 2)), p, q)


def layered_path(layers: Sequence[int], *, p: Number | None = None, q: Number | None = None) -> Network:
    """Sets of these sizes in a line, each wholly joined to the next."""
    layers = sizes(layers, "layers", 2)
    return build(f"layered path {listed(layers)}", sum(layers), _joined(pairwise(_blocks(layers))), p, q)


def layered_cycle(layers: Sequence[int], *, p: Number | None = None, q: Number | None = None) -> Network:
    """Sets of these sizes in a ring, each wholly joined to the next."""
    layers = sizes(layers, "layers", 3)
    blocks = _blocks(layers)
    pairs = _joined([*pairwise(blocks), (blocks[0], blocks[-1])])
    return build(f"layered cycle {listed(layers)}", sum(layers), pairs, p, q)


def sunflower(core: int, petals: Sequence[int], *, p: Number | None = None, q: Number | None = None) -> Network:
    """Cliques that share the first core nodes; petals counts the further nodes of each."""
    counts = [size(core, "core"), *sizes(petals, "petals", 1)]
    blocks = _blocks(counts)
    inside = chain.from_iterable(combinations(block, 2) for block in blocks)
    pairs = chain(inside, _joined((blocks[0], petal) for petal in blocks[1:]))
    return build(f"sunflower {counts[0]} {listed(counts[1:])}", sum(counts), pairs, p, q)


def _blocks(counts: Iterable[int]) -> list[range]:
    return [range(start, stop) for start, stop in pairwise(accumulate(counts, initial=0))]


def _joined(block_pairs: Iterable[tuple[range, range]]) -> Iterator[Pair]:
    return ((u, v) for first, second in block_pairs for u in first for v in second)
