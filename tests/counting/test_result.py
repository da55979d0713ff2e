import json
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from oracle import close

import netrel
from netrel.counting.comparison import compare_counts
from netrel.counting.result import PolynomialResult
from netrel.model.effort import Effort
from netrel.model.results import Size


@pytest.fixture(scope="module")
def k50():
    return netrel.polynomial(nx.complete_graph(50))


def test_exact_values():
    ring = netrel.polynomial(nx.cycle_graph(5))
    p = Fraction(9, 10)
    assert ring(p) == ring("0.9") == ring("9/10") == ring(Decimal("0.9")) == p**5 + 5 * p**4 * (1 - p)
    assert ring.unreliability(q=1 - p) == 1 - ring(p)
    assert (ring(0), ring(1), ring(np.int64(1))) == (0, 1, 1)


@pytest.mark.parametrize("p", [0.0, 1e-7, 0.01, 0.5, 0.9, 0.999999, 1.0])
def test_floats_keep_their_digits(k50, p):
    exact = k50(str(p))
    assert isinstance(k50(p), float)
    assert close(k50(p), exact, 1e-12)
    assert close(k50.unreliability(p), 1 - exact, 1e-12)
    assert close(k50.unreliability(q=p), k50.unreliability(q=str(p)), 1e-12)


def test_arrays_keep_their_shape(k50):
    points = np.array([[0, 0.05], [0.999, 1]])
    assert k50.unreliability(points).tolist() == [[k50.unreliability(p) for p in row] for row in points.tolist()]
    assert k50([]).shape == (0,)


@pytest.mark.parametrize("p", [1.5, -1, math.nan, [0.5, 2], "half", "1/0", None, True, [[1], "x"]])
def test_bad_points(k50, p):
    with pytest.raises(netrel.InputError):
        k50(p)


def test_petersen_graph():
    result = netrel.polynomial(nx.petersen_graph())
    assert (result.spanning_trees, result.smallest_cuts, result.smallest_pathsets) == (2000, (3, 10), (9, 2000))
    assert result.cutsets[:5] == (0, 0, 0, 10, 135)
    p = sympy.Symbol("p")
    assert sympy.expand(result.to_sympy("pathsets")) == result.to_sympy()
    assert result.to_sympy().subs(p, sympy.Rational(1, 3)) == result(Fraction(1, 3))
    assert pickle.loads(pickle.dumps(result)) == result


def test_constant_polynomials():
    always, never = netrel.polynomial(nx.path_graph(3), [0]), netrel.polynomial(nx.empty_graph(2))
    assert (always.to_latex(), always.smallest_cuts, always.spanning_trees) == ("1", None, None)
    assert always.to_latex("pathsets") == "(1 - p)^{2} + 2 p (1 - p) + p^{2}"
    assert (never.to_latex(), never.smallest_pathsets, never.smallest_cuts, never.spanning_trees) == (
        "0",
        None,
        (0, 1),
        0,
    )


def test_numbers_past_the_digit_limit_of_python():
    result = PolynomialResult(
        pathsets=(0, 10**5000), method="sweep", all_terminal=True, network=Size(2, 1), notes=(), seconds=0
    )
    text = "1" + "0" * 5000
    assert json.loads(json.dumps(result.to_dict()))["spanning_trees"] == text
    assert str(result.rows()[1]["pathsets"]) == text
    assert result.to_latex() == f"{text} p"
    assert result.to_pandas()["pathsets"][1] == 10**5000
    assert len(repr(result)) < 500


def test_comparison_of_networks():
    ring, k4 = netrel.polynomial(nx.cycle_graph(4)), netrel.polynomial(nx.complete_graph(4))
    assert (ring.compare(k4).better, k4.compare(ring).better, k4.compare(k4).better) == ("second", "first", "equal")
    # One link against two routes of two: p = 2 p^2 - p^4 at the golden section.
    link, routes = netrel.polynomial(nx.path_graph(2)), netrel.polynomial(nx.cycle_graph(4), [0, 2])
    found = link.compare(routes)
    assert (found.better, found.better_near_0, found.better_near_1) == ("neither", "first", "second")
    assert [point.p for point in found.crossings] == [pytest.approx((5**0.5 - 1) / 2, rel=1e-15)]


@pytest.mark.parametrize("seed", range(40))
def test_comparison_finds_planted_roots(seed):
    rng, x = random.Random(seed), sympy.Symbol("x")
    pool = [Fraction(text) for text in ["1e-30", "1/4", "1/3", "1/2", "0.5000000001", "3/4", "1", "2", "7/3", "1e25"]]
    roots = {odds: rng.randint(1, 3) for odds in sorted(rng.sample(pool, rng.randint(0, 5)))}
    factors = ((odds.denominator * x - odds.numerator) ** times for odds, times in roots.items())
    difference = [int(c) for c in sympy.Poly(x * (x * x - x + 1) * math.prod(factors), x).all_coeffs()[::-1]]
    found = compare_counts([max(c, 0) for c in difference], [max(-c, 0) for c in difference], Effort())
    for points, parity in ((found.crossings, 1), (found.touches, 0)):
        planted = [odds for odds, times in roots.items() if times % 2 == parity]
        assert [point.p for point in points] == pytest.approx([r / (1 + r) for r in planted], rel=1e-15, abs=0)
        assert [point.q for point in points] == pytest.approx([1 / (1 + r) for r in planted], rel=1e-15, abs=0)
    assert found.better == ("neither" if found.crossings else "first")
