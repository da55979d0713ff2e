import networkx as nx
import pytest

from netrel._native import core
from netrel._native.sweep import find_order
from netrel.prepare.study import prepare_study
from netrel.solve.ordering import quick_orders


def grid_with_a_hub():
    graph = nx.grid_2d_graph(4, 60)
    graph.add_edges_from(("hub", node) for node in list(graph))
    return graph


@pytest.mark.parametrize(
    ("graph", "width"),
    [(nx.wheel_graph(500), 4), (nx.ladder_graph(300), 3), (nx.grid_2d_graph(7, 30), 7), (grid_with_a_hub(), 6)],
)
def test_the_frontier_is_as_narrow_as_the_structure_allows(graph, width):
    study = prepare_study(graph, None, {"p": 0.5})
    assert quick_orders(study.problem, study.effort).width <= width


@pytest.mark.parametrize("beam", [1, 5, 64])
def test_an_order_lists_each_link_of_the_component_once(beam):
    for seed in range(40):
        graph = nx.MultiGraph(nx.gnm_random_graph(25, 20 + seed, seed=seed))
        graph.add_edges_from([(0, 0), (0, 1), (0, 1)])
        study = prepare_study(graph, [0], {"p": 0.5})
        reached = nx.node_connected_component(graph, 0)
        wanted = [number for number, edge in enumerate(study.problem.edges) if edge.u in reached and edge.u != edge.v]
        order = find_order(core.Problem(study.problem), beam, 3.0, [], study.effort.control(""))
        assert sorted(order.links) == wanted
        assert order.widths[-1] == 0
