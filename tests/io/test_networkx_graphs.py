import copy
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from netrel import InputError, Network


def only_link(**attributes):
    return Network.from_networkx(nx.Graph([(0, 1, attributes)])).links[0]


def test_names_stay_the_callers_objects_and_the_graph_is_unchanged():
    graph = nx.grid_2d_graph(2, 2)
    graph.add_node(frozenset("a"), pos=np.array([1, 2]), label="alone")
    graph.edges[(0, 0), (0, 1)].update(q=0.5, groups=["x"], weight=object())
    before = copy.deepcopy(list(graph.nodes)), [dict(data) for *_, data in graph.edges(data=True)]
    network = Network.from_networkx(graph)
    assert [node.name for node in network.nodes] == before[0]
    assert [data for *_, data in graph.edges(data=True)] == before[1]
    assert (network.nodes[-1].x, network.nodes[-1].y, network.geographic) == (1, 2, False)


@pytest.mark.parametrize("p", [0.9, np.float32(0.9), np.float64(0.9), Fraction(9, 10), Decimal("0.9"), "0.9", "90%"])
def test_every_kind_of_number_is_a_probability(p):
    assert only_link(p=p).probability == (0.9, 0.1)


@pytest.mark.parametrize("absent", [None, float("nan"), np.float32("nan"), Decimal("NaN"), ""])
def test_none_and_nan_are_absent(absent):
    link = only_link(p=absent, q=0.25, delay=absent, id=absent, groups=absent, existing=absent)
    assert link == only_link(q=0.25)


@pytest.mark.parametrize("p", [1.5, True, [0.5], np.array([0.5, 0.5]), float("inf"), 1j])
def test_a_bad_probability_names_its_link(p):
    with pytest.raises(InputError, match="link 0--1: p "):
        only_link(p=p)


def test_directed_graphs():
    symmetric = nx.path_graph(3).to_directed()
    assert len(Network.from_networkx(symmetric).links) == 2
    assert len(Network.from_networkx(symmetric, keep_parallel=True).links) == 4
    symmetric.edges[0, 1]["p"] = 0.5
    for graph in (symmetric, nx.DiGraph([(0, 1)])):
        with pytest.raises(InputError, match="undirected=True"):
            Network.from_networkx(graph)
        assert len(Network.from_networkx(graph, undirected=True).links) == len(graph.edges)


def test_an_x_that_is_no_coordinate_is_left_alone():
    graph = nx.Graph()
    graph.add_node(0, x=np.zeros(5), y="a class")
    assert Network.from_networkx(graph).nodes[0].x is None


def test_a_path_is_not_a_graph():
    with pytest.raises(InputError, match=r"netrel\.read"):
        Network.from_networkx("links.csv")
