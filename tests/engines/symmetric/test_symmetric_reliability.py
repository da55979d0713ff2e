import math
import random
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import pytest
from oracle import Case, close, random_case

from netrel import generators
from netrel.engines.symmetric.finding import find_structure
from netrel.engines.symmetric.formula import promising_structure, symmetric_answer
from netrel.prepare.study import prepare_study

EXTREMES = [Fraction(1, 10**12), Fraction(3, 10), Fraction(1, 2), 1 - Fraction(1, 10**12)]


def answer(network, terminals=None, rival=math.inf, **options):
    study = prepare_study(network, terminals, options)
    found = promising_structure(study.problem, study.effort, rival)
    return found and symmetric_answer(study.problem, found, study.effort)


def structure(network, terminals=None):
    return find_structure(prepare_study(network, terminals, {}, structure_only=True).problem)


def assert_exact(got, reliability):
    assert got.kind == "exact"
    assert close(got.reliability, reliability, 1e-12)
    assert close(got.unreliability, 1 - reliability, 1e-12)
    assert got.reliability_bounds[0] <= reliability <= got.reliability_bounds[1]
    assert got.unreliability_bounds[0] <= 1 - reliability <= got.unreliability_bounds[1]


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_enumeration(seed):
    case = random_case(seed, most_links=8)
    p = [*EXTREMES, Fraction(0), Fraction(1)][seed % 6]
    case = Case(case.node_count, [(u, v, p, 0, []) for u, v, *_ in case.links], case.terminals)
    assert_exact(answer(case.graph(), case.terminals), 1 - case.unreliability())


@pytest.mark.parametrize("p", EXTREMES)
def test_complete_graph_agrees_with_the_formula_in_fractions(p):
    connected = [None]
    for n in range(1, 25):
        terms = (math.comb(n - 1, k - 1) * (1 - p) ** (k * (n - k)) * connected[k] for k in range(1, n))
        connected.append(1 - sum(terms))
    assert_exact(answer(generators.complete(24), p=p), connected[24])


@pytest.mark.parametrize("p", EXTREMES[1:])
def test_binomials_past_the_range_of_a_double(p):
    middle = 1100
    reliability = (1 - (1 - p) ** 2) ** middle - (2 * p * (1 - p)) ** middle
    assert_exact(answer(generators.multipartite([2, middle]), p=p), reliability)


def test_k200_fails_by_isolating_a_node():
    assert close(answer(generators.complete(200), p=0.9).unreliability, 200 * Fraction(1, 10**199))


def test_declines_what_it_cannot_do_or_would_do_late():
    k12 = generators.complete(12, p=0.9)
    assert answer(k12) is not None
    assert answer(k12, rival=1e-6) is None
    assert answer(k12, max_hops=2) is None
    assert answer(k12, node_p=0.9) is None
    assert answer(generators.grid(30), p=0.9) is None
    assert answer(generators.wheel(60), p=0.9, exact=True) is None
    assert answer(nx.gnp_random_graph(19, 0.6, seed=1), p=0.9, time_limit=1) is None
    uneven = nx.complete_graph(12)
    uneven.edges[3, 4]["p"] = 0.8
    assert answer(uneven, p=0.9) is None


def test_needs_no_heavy_import():
    code = "import sys, netrel.engines.symmetric.formula; sys.exit(bool({'flint', 'numpy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def crossed_cones(pairs):
    graph = nx.complete_graph(5)
    for pair in range(pairs):
        graph.add_edges_from([(("a", pair), ("b", pair)), (("a", pair), 0), (("b", pair), 0), (("b", pair), 1)])
    return graph


@pytest.mark.parametrize(
    ("network", "invariants"),
    [
        (generators.complete(30), 31),
        (generators.star(30), 2 * 30),
        (generators.complete_less_matching(40), math.comb(22, 2)),
        (generators.multipartite([6, 6, 6]), math.comb(9, 3)),
        (generators.sunflower(4, [3] * 8), 5 * math.comb(11, 3)),
        (generators.sunflower(2, [1, 2, 3, 4, 5, 6]), 3 * 429),  # The partitions in a staircase are a Catalan number.
        (generators.layered_cycle([4] * 5), 5**5),
        (generators.threshold(9, [3, 3, 6, 6, 6]), 4**3 * 3 * 4),
        (crossed_cones(9), 2 * 2 * 4 * math.comb(12, 3)),
    ],
)
def test_the_invariant_is_found_whatever_the_labels(network, invariants):
    links = list(network.edges) if isinstance(network, nx.Graph) else [(x.source, x.target) for x in network.links]
    random.Random(0).shuffle(links)
    assert structure(nx.MultiGraph(links)).invariants == pytest.approx(invariants)
