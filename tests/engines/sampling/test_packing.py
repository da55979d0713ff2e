from fractions import Fraction

import networkx as nx
import pytest
from oracle import close, random_case

from netrel.engines.packing import packing_bounds
from netrel.model.answer import Answer
from netrel.prepare.study import prepare_study
from netrel.reduce.reduction import settle


def bounds(graph, terminals=None, **options):
    study = prepare_study(graph, terminals, options)
    settled = settle(study.problem, study.effort)
    return Answer.between(*packing_bounds(settled.whole, study.effort, settled.factor), "packing", 9)


@pytest.mark.parametrize("limit", [None, "hops", "delay"])
@pytest.mark.parametrize("risks", [False, True])
def test_the_bounds_hold_the_enumerated_value(limit, risks):
    for seed in range(50):
        case = random_case(seed, limit=limit, risks=risks, most_links=7)
        answer, q = bounds(case.graph(), case.terminals, **case.options()), case.unreliability()
        for (low, high), value in ((answer.unreliability_bounds, q), (answer.reliability_bounds, 1 - q)):
            assert Fraction(low) <= value <= Fraction(high), seed


def test_two_hops_in_a_complete_graph_are_packed_exactly_from_above():
    answer = bounds(nx.complete_graph(30), [0, 1], q=1e-3, max_hops=2)
    assert close(answer.unreliability_bounds[1], 1e-3 * (1 - 0.999**2) ** 28, 1e-9)
    assert close(answer.unreliability_bounds[0], 1e-3**29, 1e-9)


def test_a_dense_graph_packs_many_trees():
    low, high = bounds(nx.complete_graph(40), q=1e-6).unreliability_bounds
    assert 0 < low < high < 1e-50


def test_a_large_grid_at_even_odds_is_known_to_hardly_ever_work():
    low, high = bounds(nx.grid_2d_graph(30, 30), p=0.5).reliability_bounds
    assert 0 < low < high < 1e-12
