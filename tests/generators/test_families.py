from math import comb

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.threshold import is_threshold_graph

from netrel import InputError, generators


def as_graph(network):
    graph = nx.empty_graph(len(network.nodes))
    graph.add_edges_from((int(link.source), int(link.target)) for link in network.links)
    assert graph.number_of_edges() == len(network.links)
    assert [node.name for node in network.nodes] == [str(node) for node in graph]
    return graph


def numbered(graph):
    return nx.convert_node_labels_to_integers(graph, ordering="sorted")


@pytest.mark.parametrize(
    ("network", "graph"),
    [
        (generators.path(5), nx.path_graph(5)),
        (generators.cycle(5), nx.cycle_graph(5)),
        (generators.star(5), nx.star_graph(4)),
        (generators.wheel(6), nx.wheel_graph(6)),
        (generators.grid(3, 4), numbered(nx.grid_2d_graph(3, 4))),
        (generators.grid(3), numbered(nx.grid_2d_graph(3, 3))),
        (generators.ladder(4), nx.ladder_graph(5)),
        (generators.fan(2), nx.Graph([(0, 1), (1, 2), (0, 3), (1, 3), (2, 3)])),
        (generators.circulant(20, [1, 10, 19]), nx.circulant_graph(20, [1, 10])),
        (generators.dodecahedron(), nx.dodecahedral_graph()),
        (generators.hypercube(4), numbered(nx.hypercube_graph(4))),
        (generators.complete(1), nx.complete_graph(1)),
        (generators.complete(6), nx.complete_graph(6)),
        (generators.complete_less_matching(7), nx.complete_multipartite_graph(2, 2, 2, 1)),
        (generators.complete_less_matching(5, 1), nx.complete_multipartite_graph(2, 1, 1, 1)),
        (generators.multipartite([2, 3, 1]), nx.complete_multipartite_graph(2, 3, 1)),
        (generators.layered_path([1, 2, 1]), nx.Graph([(0, 1), (0, 2), (1, 3), (2, 3)])),
        (generators.layered_cycle([2, 1, 1, 1]), nx.Graph([(0, 2), (1, 2), (2, 3), (3, 4), (0, 4), (1, 4)])),
        (generators.sunflower(1, [2, 2]), nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3), (0, 4), (3, 4)])),
        (generators.threshold(2, [1, 2], 1), nx.Graph([(0, 1), (0, 2), (0, 3), (1, 3), (2, 3)])),
        (generators.ladder_threshold(3, [1], [2]), nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3), (1, 4), (2, 4)])),
    ],
    ids=str,
)
def test_family_has_the_expected_numbering(network, graph):
    assert nx.utils.graphs_equal(as_graph(network), nx.Graph(graph.edges) if graph.edges else nx.empty_graph(1))


def test_balloon_has_the_fewest_spanning_trees():
    fewest = {}
    for graph in nx.graph_atlas_g()[2:209]:
        if nx.is_connected(graph):
            size = len(graph), graph.number_of_edges()
            fewest[size] = min(
                fewest.get(size, 6**4), round(np.linalg.det(nx.laplacian_matrix(graph).toarray()[1:, 1:]))
            )
    assert len(fewest) == sum(comb(nodes - 1, 2) + 1 for nodes in range(2, 7))
    for size, trees in fewest.items():
        graph = as_graph(generators.balloon(*size))
        assert (len(graph), graph.number_of_edges()) == size
        assert is_threshold_graph(graph)
        assert round(np.linalg.det(nx.laplacian_matrix(graph).toarray()[1:, 1:])) == trees


def test_probabilities():
    assert {link.probability for link in generators.grid(2).links} == {None}
    assert {link.probability.q for link in generators.grid(2, p="0.999999999999").links} == {1e-12}
    classes = {link.id: link.probability.q for link in generators.four_classes(2, 0.1, 0.2, 0.3, 0.4).links}
    assert classes == {"0--1": 0.1, "0--2": 0.2, "0--3": 0.2, "1--2": 0.3, "1--3": 0.3, "2--3": 0.4}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: generators.grid(0), "rows must be a whole number"),
        (lambda: generators.grid(10**6), "more than 2,000,000"),
        (lambda: generators.complete(10**5), "more than 2,000,000"),
        (lambda: generators.complete(10**30), "at most 2,000,000"),
        (lambda: generators.circulant(5, 2), "must be a list"),
        (lambda: generators.circulant(5, [5]), "at most 4"),
        (lambda: generators.layered_cycle([2, 2]), "at least 3"),
        (lambda: generators.balloon(5, 11), "at most 10"),
        (lambda: generators.path(3, p=0.5, q=0.5), "not both"),
        (lambda: generators.vertex_cover(generators.cycle(5)), "odd length"),
    ],
)
def test_bad_sizes_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
