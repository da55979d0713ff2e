import random

import networkx as nx

import netrel


def test_agrees_with_networkx():
    rng = random.Random(0)
    for _ in range(150):
        count = rng.randrange(1, 25)
        graph = nx.empty_graph(count, nx.MultiGraph)
        graph.add_edges_from(rng.choices(range(count), k=2) for _ in range(rng.randrange(2 * count)))
        result = netrel.info(graph)
        parts = [graph.subgraph(part) for part in nx.connected_components(graph)]
        assert result.components == len(parts)
        assert set(result.bridges) == {f"{min(ends)}--{max(ends)}" for ends in nx.bridges(graph)}
        assert set(result.cut_nodes) == set(map(str, nx.articulation_points(graph)))
        assert result.diameter == max(map(nx.diameter, parts))
        assert result.loops == nx.number_of_selfloops(graph)
        pairs = [frozenset(ends) for ends in graph.edges() if len(set(ends)) == 2]
        assert result.parallel_links == len(pairs) - len(set(pairs))


def test_a_bounded_diameter_is_not_called_exact(monkeypatch):
    monkeypatch.setattr("netrel.questions.info._SEARCH_STEPS", 0)
    result = netrel.info(nx.cycle_graph(100))
    low, high = result.diameter_bounds
    assert result.diameter is None
    assert low <= 50 < high
    assert "only bounded" in result.notes[0]


def test_a_complete_graph_needs_one_search(monkeypatch):
    monkeypatch.setattr("netrel.questions.info._SEARCH_STEPS", 0)
    assert netrel.info(nx.complete_graph(20)).diameter == 1


def test_the_frontier_of_a_grid_spans_its_short_side():
    assert netrel.info(nx.grid_2d_graph(4, 12)).frontier_width in (4, 5)
