"""The blocks (maximal parts without a cut node) that paths between terminals pass through."""

from typing import NamedTuple

from netrel.model.problem import Problem


class Block(NamedTuple):
    edges: list[int]
    terminals: list[int]
    """The block's nodes that are terminals or lead to some. There are at least two."""


def terminal_blocks(problem: Problem) -> list[Block] | None:
    """Hopcroft and Tarjan's search, without recursion. None if the terminals are not connected.

    >>> from netrel.model.problem import Edge
    >>> path = tuple(Edge(u, u + 1, 1, 0.5, 0.5) for u in range(3))
    >>> terminal_blocks(Problem(4, path, (0, 2)))
    [Block(edges=[1], terminals=[1, 2]), Block(edges=[0], terminals=[0, 1])]
    """
    around = problem.incidence()
    root = problem.terminals[0]
    found, low = [0] * problem.node_count, [0] * problem.node_count
    # A node counts as a terminal of its block once a block that hangs from it has one.
    needed = [False] * problem.node_count
    for node in problem.terminals:
        needed[node] = True
    found[root] = low[root] = clock = 1
    open_edges: list[int] = []
    open_nodes: list[int] = []
    blocks = []
    path = [(root, -1, iter(around[root]), 0, 0)]
    while path:
        node, came_by, neighbours, first_edge, first_node = path[-1]
        for other, number in neighbours:
            if not found[other]:
                found[other] = low[other] = clock = clock + 1
                path.append((other, number, iter(around[other]), len(open_edges), len(open_nodes)))
                open_edges.append(number)
                open_nodes.append(other)
                break
            if number != came_by and found[other] < found[node]:
                open_edges.append(number)
                low[node] = min(low[node], found[other])
        else:
            path.pop()
            if not path:
                break
            parent = path[-1][0]
            low[parent] = min(low[parent], low[node])
            if low[node] >= found[parent]:
                if terminals := [member for member in open_nodes[first_node:] if needed[member]]:
                    blocks.append(Block(open_edges[first_edge:], [parent, *terminals]))
                    needed[parent] = True
                del open_edges[first_edge:], open_nodes[first_node:]
    return blocks if all(found[node] for node in problem.terminals) else None
