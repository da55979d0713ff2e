import networkx as nx
import pytest


@pytest.fixture
def odd_names():
    return ["</script><b>x", "$a_1$", "東京", r"$\frac$", "\"'&amp;{{ 7 }}"]


@pytest.fixture
def ring(odd_names):
    """Five sites with awkward names, whose links fail ever more often."""
    graph = nx.Graph()
    for number, name in enumerate(odd_names):
        graph.add_edge(name, odd_names[(number + 1) % 5], q=(number + 1) / 100, delay=number + 1)
    return graph


@pytest.fixture
def chords(odd_names):
    a, b, c, d, _ = odd_names
    return nx.Graph([(a, c, {"q": 0.01, "delay": 1, "cost": 5}), (b, d, {"q": 0.02, "delay": 1, "cost": 8})])
