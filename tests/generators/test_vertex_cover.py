import itertools
import random

import networkx as nx
import pytest

import netrel
from netrel import generators


def count_covers(graph):
    subsets = (set(nodes) for size in range(len(graph) + 1) for nodes in itertools.combinations(graph, size))
    return sum(all(u in subset or v in subset for u, v in graph.edges) for subset in subsets)


@pytest.mark.parametrize("terminals", [2, 3, 4, "all"])
@pytest.mark.parametrize("max_hops", [3, 4, 6])
def test_unreliability_counts_the_vertex_covers(terminals, max_hops):
    rng = random.Random(f"{terminals} {max_hops}")
    for _ in range(4):
        graph = nx.bipartite.random_graph(rng.randint(1, 4), rng.randint(1, 4), 0.6, seed=rng)
        network = generators.vertex_cover(graph, max_hops, terminals)
        chosen = None if terminals == "all" else [str(node) for node in range(terminals)]
        result = netrel.reliability(network, chosen, max_hops=max_hops, exact=True)
        assert result.unreliability * 2 ** len(graph) == pytest.approx(count_covers(graph), rel=1e-12)
