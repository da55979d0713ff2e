import math
import random
import statistics
from dataclasses import replace

import networkx as nx
import pytest
from oracle import random_case

import netrel
from netrel._native import core
from netrel._native.sweep import Pruning, find_order, sweep
from netrel.prepare.study import prepare_study
from netrel.solve import masses


def holds(bounds, value):
    return bounds[0] <= value <= bounds[1]


@pytest.mark.parametrize("limit", [None, "hops", "delay"])
def test_tiny_budgets_hold_the_enumerated_value(limit):
    inexact = 0
    for seed in range(60):
        case = random_case(seed, limit=limit, risks=seed % 2 == 0, most_nodes=6, most_links=11)
        wanted = case.unreliability()
        for options in ({"max_states": 1}, {"max_states": 3}, {"rtol": 0.3}):
            result = netrel.reliability(case.graph(), case.terminals, method="bounds", **options, **case.options())
            assert holds(result.unreliability_bounds, wanted), case
            assert holds(result.reliability_bounds, 1 - wanted), case
            assert holds(result.unreliability_bounds, result.unreliability)
            inexact += result.kind == "bounded"
    assert inexact > 20


@pytest.mark.parametrize(("terminals", "limit"), [(None, None), ([(0, 0), (8, 8)], None), ([(0, 0), (6, 6)], 14)])
@pytest.mark.parametrize("q", [0.3, 1e-2, 1e-9])
@pytest.mark.parametrize("rtol", [1e-2, 1e-7])
def test_the_budget_rises_until_rtol_is_met(terminals, limit, q, rtol):
    graph, options = nx.grid_2d_graph(9, 9), {"q": q, "max_hops": limit}
    result = netrel.reliability(graph, terminals, method="bounds", rtol=rtol, **options)
    assert result.relative_width <= rtol
    assert not result.notes
    assert holds(result.unreliability_bounds, netrel.reliability(graph, terminals, exact=True, **options).unreliability)


def test_a_wide_network_is_bounded_by_default_whatever_the_threads():
    first, second = (netrel.reliability(nx.grid_2d_graph(30, 30), q=1e-3, threads=threads) for threads in (1, 3))
    assert first.kind == "bounded"
    assert first.relative_width <= 1e-6
    assert holds(first.unreliability_bounds, 4.1208855186e-06)
    assert replace(first, seconds=0) == replace(second, seconds=0)


@pytest.mark.parametrize("limit", [{"time_limit": 0.5}, {"memory_limit": "1MB", "time_limit": 2}, {"time_limit": 1e-4}])
def test_a_limit_gives_the_best_answer_and_says_so(limit):
    result = netrel.reliability(nx.grid_2d_graph(25, 25), q=0.2, **limit)
    assert result.kind != "exact"
    assert "was not met" in result.notes[-1]


def test_ctrl_c_carries_the_best_answer():
    def interrupt(message):
        if message.startswith("Bounds with"):
            raise KeyboardInterrupt

    with pytest.raises(netrel.Interrupted) as stop:
        netrel.reliability(nx.grid_2d_graph(30, 30), q=1e-3, explain=interrupt)
    assert holds(stop.value.result.unreliability_bounds, 4.1208855186e-06)
    assert 0 < stop.value.result.unreliability_bounds[0] < stop.value.result.unreliability_bounds[1] < 0.1
    assert "interrupted" in stop.value.result.notes[-1]


@pytest.mark.parametrize("limit", [None, 6])
def test_resampling_is_unbiased(limit):
    study = prepare_study(nx.grid_2d_graph(4, 4), [(0, 0), (3, 3), (0, 3)], {"p": 0.7, "max_hops": limit})
    problem, control = core.Problem(study.problem), study.effort.control("")
    order = find_order(problem, 4, 3.0, [], control).links
    values = [sweep(problem, order, Pruning(3, resampling_seed=seed), control).fails for seed in range(4000)]
    error = statistics.stdev(values) / len(values) ** 0.5
    assert 0 < error < 0.01
    assert abs(statistics.fmean(values) - sweep(problem, order, Pruning(), control).fails) < 4 * error


@pytest.mark.parametrize("q", [0.7, 0.1, 1e-6])
def test_a_resampled_interval_repeats_has_width_and_lies_within_the_bounds(q):
    graph = nx.grid_2d_graph(7, 7)
    wanted = netrel.reliability(graph, q=q)
    results = [netrel.reliability(graph, q=q, method="resample", max_states=20, seed=seed) for seed in (*range(20), 0)]
    assert results[0].confidence_interval == results[-1].confidence_interval
    for result in results:
        assert result.kind == "estimated"
        low, high = result.confidence_interval
        assert result.unreliability_bounds[0] <= low < high <= result.unreliability_bounds[1]
    assert sum(holds(result.reliability_interval, wanted.reliability) for result in results) >= 18
    assert sum(holds(result.confidence_interval, wanted.unreliability) for result in results) >= 18


@pytest.mark.unsanitized
def test_an_expander_is_estimated(ticking):
    graph, rng = nx.random_regular_graph(3, 400, seed=1), random.Random(1)
    result = netrel.reliability(graph, [0, 1], p=0.6, time_limit=2, samples=200_000)
    assert result.kind == "estimated"
    states = (nx.Graph([(0, 0), (1, 1), *(link for link in graph.edges if rng.random() < 0.6)]) for _ in range(1500))
    counted = statistics.fmean(not nx.has_path(state, 0, 1) for state in states)
    low, high = result.confidence_interval
    assert counted - 0.04 < low < high < counted + 0.04


def test_an_interval_allows_for_rounding_where_the_replicas_agree():
    graph, options = nx.complete_graph(9), {"q": 1e-6}
    low, high = netrel.reliability(graph, [0, 1, 2], method="resample", max_states=128, **options).confidence_interval
    assert low < netrel.reliability(graph, [0, 1, 2], exact=True, **options).unreliability < high


def seldom_working(side, seed):
    graph, rng = nx.grid_2d_graph(side, side), random.Random(seed)
    nx.set_edge_attributes(graph, {link: 10 ** rng.uniform(-3, 0) for link in graph.edges}, "p")
    return graph, [(0, 0), (side - 1, side - 1)]


@pytest.mark.parametrize("seed", range(12))
def test_a_tiny_reliability_gets_no_narrow_wrong_interval(seed):
    graph, ends = seldom_working(9, seed)
    result = netrel.reliability(graph, ends, method="resample", max_states=30, seed=seed)
    assert holds(result.reliability_interval, netrel.reliability(graph, ends, exact=True).reliability)
    likeliest = math.exp(-nx.dijkstra_path_length(graph, *ends, weight=lambda u, v, link: -math.log(link["p"])))
    assert result.reliability_bounds[0] >= 0.999 * likeliest


def test_fine_delays_over_many_blocks_keep_their_heaviest_sums(monkeypatch):
    graph, rng = nx.MultiGraph(), random.Random(1)
    graph.add_edges_from((n, n + 1, {"delay": rng.randrange(10**6)}) for n in range(5) for _ in range(4))
    options = {"q": 0.1, "max_delay": 2 * 10**6}
    wanted = netrel.reliability(graph, [0, 5], **options)
    monkeypatch.setattr(masses, "_MOST_PRODUCTS", 10)
    monkeypatch.setattr(masses, "_HEAVIEST_PRODUCTS", 10)
    last = netrel.distances(graph, [0, 5], method="bounds", max_states=100, **options).limits[-1]
    assert (
        wanted.kind == "exact"
        and last.kind == "bounded"
        and 0 < last.unreliability_bounds[0] < last.unreliability_bounds[1] < 0.1
    )
    assert holds(last.unreliability_bounds, wanted.unreliability)
    assert netrel.reliability(graph, [0, 5], method="sweep", **options).kind == "exact"
