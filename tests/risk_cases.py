"""The kinds of random case that every risk analysis is held against."""

from fractions import Fraction

import networkx as nx
import pytest
from oracle import Case

every_kind = pytest.mark.parametrize(
    ("limit", "risks"), [(limit, risks) for limit in (None, "hops", "delay") for risks in (False, True)]
)


def failing_sets(case):
    """Each set of components whose failure brings the case down."""
    even = dict.fromkeys(case.components(), Fraction(1, 2))
    return {failed for failed, _ in case.states(even) if not case.works(failed)}


def unreliability(case, failing, forced=None):
    return sum((mass for failed, mass in case.states(forced) if failed in failing), Fraction(0))


def case_of(graph, p, terminals=None):
    graph = nx.convert_node_labels_to_integers(graph)
    return Case(len(graph), [(u, v, p, 1, []) for u, v in graph.edges()], terminals)


def grid(rows, columns=None):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns or rows))
