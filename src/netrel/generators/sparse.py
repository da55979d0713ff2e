"""Families with few links at each node."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from netrel.generators.building import LARGEST, Pair, build, listed, size, sizes
from netrel.model.decimals import Number
from netrel.model.network import Network

# Each node's chord on a Hamiltonian cycle, in Lederberg-Coxeter-Frucht notation.
_DODECAHEDRON_CHORDS = (10, 7, 4, -4, -7, 10, -4, 7, -7, 4) * 2


def path(nodes: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """Nodes in a line."""
    nodes = size(nodes, "nodes")
    return build(f"path {nodes}", nodes, pairwise(range(nodes)), p, q)


def cycle(nodes: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """Nodes in a ring."""
    nodes = size(nodes, "nodes", 3)
    return build(f"cycle {nodes}", nodes, _ring(range(nodes)), p, q)


def star(nodes: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """Node 0 joined to each of the others."""
    nodes = size(nodes, "nodes")
    return build(f"star {nodes}", nodes, ((0, leaf) for leaf in range(1, nodes)), p, q)


def wheel(nodes: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """Node 0 joined to a ring of the others."""
    nodes = size(nodes, "nodes", 4)
    rim = range(1, nodes)
    return build(f"wheel {nodes}", nodes, chain(((0, node) for node in rim), _ring(rim)), p, q)


def grid(rows: int, columns: int | None = None, *, p: Number | None = None, q: Number | None = None) -> Network:
    """A lattice numbered row by row; square by default."""
    rows = size(rows, "rows")
    width = rows if columns is None else size(columns, "columns")
    nodes = rows * width
    across = ((node, node + 1) for node in range(nodes) if (node + 1) % width)
    down = ((node, node + width) for node in range(nodes - width))
    return build(f"grid {rows}x{width}", nodes, chain(across, down), p, q)


def ladder(steps: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """The grid of 2 rows and steps + 1 columns.

    The terminals of Cancela, Robledo, Romero and Sartor are the opposite corners, 0 and 2 steps + 1.
    """
    steps = size(steps, "steps", most=(LARGEST - 1) // 3)
    return replace(grid(2, steps + 1, p=p, q=q), name=f"ladder {steps}")


def fan(steps: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """The Spanish fan: a path from 0 to steps, all joined to one more node.

    The terminals of Cancela, Robledo, Romero and Sartor are the ends of the path.
    """
    steps = size(steps, "steps")
    hub = steps + 1
    return build(f"fan {steps}", hub + 1, chain(pairwise(range(hub)), ((node, hub) for node in range(hub))), p, q)


def circulant(nodes: int, jumps: Sequence[int], *, p: Number | None = None, q: Number | None = None) -> Network:
    """Node i joined to i + j modulo nodes, for each jump j."""
    nodes = size(nodes, "nodes", 2)
    distinct = sorted({min(jump, nodes - jump) for jump in sizes(jumps, "jumps", 1, most=nodes - 1)})

    def pairs() -> Iterator[Pair]:
        for jump in distinct:
            # A jump half way round reaches each of its links from both ends.
            for node in range(jump if 2 * jump == nodes else nodes):
                other = (node + jump) % nodes
                yield min(node, other), max(node, other)

    return build(f"circulant {nodes} {listed(distinct)}", nodes, pairs(), p, q)


def dodecahedron(*, p: Number | None = None, q: Number | None = None) -> Network:
    """20 nodes and 30 links; 0 and 15 are antipodal."""
    chords = ((node, (node + jump) % 20) for node, jump in enumerate(_DODECAHEDRON_CHORDS))
    return build("dodecahedron", 20, chain(_ring(range(20)), ((u, v) for u, v in chords if u < v)), p, q)


def hypercube(dimension: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """Nodes joined when their numbers differ in one bit."""
    dimension = size(dimension, "dimension", most=17)
    bits = [1 << place for place in range(dimension)]
    pairs = ((node, node | bit) for node in range(2**dimension) for bit in bits if not node & bit)
    return build(f"hypercube {dimension}", 2**dimension, pairs, p, q)


def _ring(nodes: range) -> Iterator[Pair]:
    return chain(pairwise(nodes), [(nodes[0], nodes[-1])])
