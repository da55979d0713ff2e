import math
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
from oracle import close, random_case

import netrel


def distribution(case):
    masses = Counter()
    for failed, mass in case.states():
        masses[case.distance(failed)] += mass
    return masses


def beyond(masses, limit):
    return sum(mass for distance, mass in masses.items() if distance > Fraction(str(limit)))


@pytest.mark.parametrize("limit", ["hops", "delay"])
@pytest.mark.parametrize("capped", [False, True])
def test_agrees_with_enumeration(limit, capped):
    for seed in range(100):
        case = random_case(seed, limit=limit, risks=seed % 3 == 0, terminals=2 if seed % 2 else None, most_nodes=7)
        options = case.options() if capped else {"groups": case.group_p, "by_delay": limit == "delay"}
        points = netrel.distances(case.graph(), case.terminals, **options).limits
        masses = distribution(case)
        top = options.get(f"max_{limit}", math.inf)
        steps = {float(distance) for distance in masses if distance <= top and distance < math.inf}
        assert steps <= {point.limit for point in points}, case
        if steps:
            assert points[0].limit == min(steps), case
            assert capped or points[-1].limit == max(steps), case
        for point in points:
            assert point.kind == "exact"
            assert close(point.unreliability, beyond(masses, point.limit)), case
            assert close(point.reliability, 1 - beyond(masses, point.limit)), case
            assert close(point.probability, masses[Fraction(str(point.limit))]), case


@pytest.mark.parametrize("method", ["bounds", "resample"])
def test_tiny_budgets_hold_the_enumerated_curve(method):
    inexact = 0
    for seed in range(40):
        case = random_case(seed, limit="hops", most_links=10)
        masses = distribution(case)
        for point in netrel.distances(case.graph(), case.terminals, method=method, max_states=2).limits:
            low, high = point.unreliability_bounds
            assert low <= beyond(masses, point.limit) <= high, case
            inexact += point.kind != "exact"
    assert inexact > 20


def test_a_complete_graph_uses_its_closed_form():
    points = netrel.distances(nx.complete_graph(25), [0, 1], p=0.1, max_hops=6, exact=True).limits
    assert [point.limit for point in points] == [1, 2, 3, 4, 5, 6]
    assert close(points[1].unreliability, 0.9 * 0.99**23)


def test_the_command_lists_each_hop(cli):
    links = b"source,target\na,b\nb,c\nc,d\nd,a\n"
    limits = cli("distances", "-", "-t", "a", "-t", "b", "--p", "0.5", "--max-hops", "4", "--json", stdin=links).json
    assert [(x["max_hops"], x["reliability"]) for x in limits["limits"]] == [
        (1, 0.5),
        (2, 0.5),
        (3, 0.5625),
        (4, 0.5625),
    ]
    assert "0.5625" in cli("distances", "-", "-t", "a", "-t", "b", "--p", "0.5", stdin=links).out


def test_a_long_curve_from_a_source_has_every_hop_and_agrees_with_each_limit():
    graph = nx.circular_ladder_graph(16)
    points = netrel.distances(graph, [5], sources=[0], q=0.001).limits
    assert [point.limit for point in points] == list(range(5, points[-1].limit + 1))
    for point in points[::4]:
        truth = netrel.reliability(graph, [0, 5], q=0.001, max_hops=point.limit, exact=True).unreliability
        low, high = point.unreliability_bounds
        assert low * (1 - 1e-12) <= truth <= high * (1 + 1e-12)


def test_a_curve_from_a_source_ends_where_it_stops_rising():
    assert [x.limit for x in netrel.distances(nx.star_graph(40), sources=[0], q=0.01).limits] == [1]


def test_a_thinned_curve_by_delay_reaches_its_end():
    graph = nx.cycle_graph(150)
    nx.set_edge_attributes(graph, {edge: 1 + place % 7 for place, edge in enumerate(graph.edges)}, "delay")
    result = netrel.distances(graph, sources=[0], q=1e-4, by_delay=True)
    assert any("more steps" in note for note in result.notes)
    assert result.limits[-1].unreliability == pytest.approx(netrel.reliability(graph, q=1e-4).unreliability, rel=1e-5)
