import pickle
from dataclasses import asdict
from fractions import Fraction

import networkx as nx
import pytest

import netrel
from netrel.model.answer import Answer, combined
from netrel.model.bounds import Bounds
from netrel.model.probability import Probability


def test_ends_out_of_order_are_refused():
    for ends in (0.2, 0.1), (float("nan"), 1.0):
        with pytest.raises(AssertionError, match="out of order"):
            Bounds(*ends)


def test_bounds_that_contradict_each_other_never_look_converged():
    low, high = (Answer.between(Probability(0.99 - q, q), 0.01, "toy", 0) for q in (0.1, 0.5))
    with pytest.raises(AssertionError, match="out of order"):
        combined(low, high)
    assert Bounds(0.1, 0.2).intersection(Bounds(0.2 + 1e-15, 0.3)) == (0.2, 0.2 + 1e-15)


def test_an_interval_that_misses_the_bounds_says_nothing():
    assert Bounds(0.1, 0.2).narrowed_to(Bounds(0.3, 0.4)) == (0.1, 0.2)
    assert Bounds(0.1, 0.2).narrowed_to(Bounds(0.15, 0.4)) == (0.15, 0.2)


def test_arithmetic_rounds_outwards_with_either_sign():
    a, b = 0.1, 0.7
    for found, true in [
        (Bounds(a, a).minus(Bounds(b, b)), Fraction(a) - Fraction(b)),
        (Bounds(a, a).times(b), Fraction(a) * Fraction(b)),
        (Bounds(a, a).over(Bounds(b, b)), Fraction(a) / Fraction(b)),
        (Bounds(a, a).complement(), 1 - Fraction(a)),
        (Bounds.total([Bounds(a, a), Bounds(-b, -b)]), Fraction(a) - Fraction(b)),
    ]:
        assert found.low < true < found.high and found.width < 1e-14


def test_users_see_plain_pairs():
    result = netrel.reliability(nx.cycle_graph(4), p=0.5)
    bounds = result.unreliability_bounds
    assert repr(bounds) == repr(tuple(bounds)) and asdict(result)["unreliability_bounds"] == tuple(bounds)
    assert pickle.loads(pickle.dumps(result)) == result
