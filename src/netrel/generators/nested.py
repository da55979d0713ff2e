"""Threshold graphs, after Marlowe and Schoppmann: a clique, then *cone points* with nested neighbourhoods in it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations
from math import comb

from netrel.generators.building import Pair, build, listed, size, sizes
from netrel.model.decimals import Number
from netrel.model.network import Network


def threshold(
    clique: int, degrees: Sequence[int], cross_links: int = 0, *, p: Number | None = None, q: Number | None = None
) -> Network:
    """A clique, and for each degree d a cone point joined to its first d nodes.

    The cross links join the first cone point to the second, the third to the fourth, and so on.
    """
    clique = size(clique, "clique")
    degrees = sizes(degrees, "degrees", 0, most=clique)
    cross_links = size(cross_links, "cross_links", 0, len(degrees) // 2)
    cross = ((cone, cone + 1) for cone in range(clique, clique + 2 * cross_links, 2))
    name = f"threshold {clique} {listed(degrees)}" + (f" with {cross_links} cross links" if cross_links else "")
    return build(name, clique + len(degrees), chain(_coned(clique, map(range, degrees)), cross), p, q)


def ladder_threshold(
    clique: int, first: Sequence[int], last: Sequence[int], *, p: Number | None = None, q: Number | None = None
) -> Network:
    """A clique with two nested sets of cone points, joined to its first and to its last d nodes."""
    clique = size(clique, "clique")
    first, last = sizes(first, "first", 1, most=clique), sizes(last, "last", 1, most=clique)
    neighbourhoods = [*map(range, first), *(range(clique - degree, clique) for degree in last)]
    name = f"ladder threshold {clique} {listed(first)} {listed(last)}"
    return build(name, clique + len(neighbourhoods), _coned(clique, neighbourhoods), p, q)


def balloon(nodes: int, links: int, *, p: Number | None = None, q: Number | None = None) -> Network:
    """The threshold lower bound: the largest clique, one cone point, and the other nodes as leaves.

    >>> balloon(7, 10).links[-4:] == threshold(4, [2, 1, 1]).links[-4:]
    True
    """
    nodes = size(nodes, "nodes", 2)
    links = size(links, "links", nodes - 1, comb(nodes, 2))
    # Past those of a spanning tree, a clique of k nodes takes C(k - 1, 2) links.
    spare, clique = links - (nodes - 1), 2
    while comb(clique, 2) <= spare:
        clique += 1
    degrees = [1] * (nodes - clique)
    if degrees:
        degrees[0] += spare - comb(clique - 1, 2)
    return build(f"balloon {nodes} {links}", nodes, _coned(clique, map(range, degrees)), p, q)


def _coned(clique: int, neighbourhoods: Iterable[range]) -> Iterator[Pair]:
    cones = ((node, cone) for cone, around in enumerate(neighbourhoods, clique) for node in around)
    return chain(combinations(range(clique), 2), cones)
