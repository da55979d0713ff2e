"""Components, bridges, cut nodes and the diameter, on plain lists so that large networks stay quick."""

from collections import Counter

from netrel.model.problem import Edge, Problem
from netrel.solve.blocks import terminal_blocks


def components_of(neighbours: list[list[int]]) -> list[list[int]]:
    components: list[list[int]] = []
    reached: set[int] = set()
    for node in range(len(neighbours)):
        if node not in reached:
            components.append(list(_hops_from(node, neighbours)))
            reached.update(components[-1])
    return components


def weak_points(problem: Problem, components: list[list[int]]) -> tuple[list[int], list[int]]:
    """The bridges, which are blocks of one edge, and the cut nodes, which lie in several blocks."""
    # Extra bridges join the components without changing any of their blocks.
    joins = tuple(Edge(components[0][0], other[0], 1, 1.0, 0.0) for other in components[1:])
    joined = Problem(problem.node_count, problem.edges + joins, tuple(range(problem.node_count)))
    blocks = [block for block in terminal_blocks(joined) or () if block.edges[0] < len(problem.edges)]
    memberships = Counter(node for block in blocks for node in block.terminals)
    bridges = sorted(block.edges[0] for block in blocks if len(block.edges) == 1)
    return bridges, sorted(node for node, count in memberships.items() if count > 1)


def diameter_bounds(neighbours: list[list[int]], component: list[int], searches: int) -> tuple[int, int]:
    """Bounds on a component's diameter in hops, which meet unless it takes more than so many searches.

    A search from v, whose farthest node is e away, puts that of a node d away between max(d, e - d) and e + d.
    Searches alternate between the nodes that may be outermost and innermost, as in Takes and Kosters's method.
    """
    # A shortest path from a node passes only one of its neighbours.
    most = {node: len(component) - max(len(neighbours[node]), 1) for node in component}
    least = dict.fromkeys(component, 0)
    low, high = 0, max(most.values())
    for search in range(searches):
        if low == high:
            break
        start = max(most, key=most.__getitem__) if search % 2 == 0 else min(least, key=least.__getitem__)
        hops = _hops_from(start, neighbours)
        farthest = max(hops.values())
        low = max(low, farthest)
        most = {node: min(bound, farthest + hops[node]) for node, bound in most.items() if bound > low}
        least = {node: max(bound, hops[node], farthest - hops[node]) for node, bound in least.items() if node != start}
        high = max(low, max(most.values(), default=0))
    return low, high


def _hops_from(start: int, neighbours: list[list[int]]) -> dict[int, int]:
    hops, queue = {start: 0}, [start]
    for node in queue:
        further = hops[node] + 1
        for neighbour in neighbours[node]:
            if neighbour not in hops:
                hops[neighbour] = further
                queue.append(neighbour)
    return hops
