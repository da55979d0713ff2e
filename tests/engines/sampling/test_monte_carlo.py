import math
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from multiprocessing import get_context
from typing import NamedTuple

import networkx as nx
import pytest
from oracle import close, random_case

import netrel
from netrel.engines.registry import solve
from netrel.engines.sampling.monte_carlo import MonteCarlo
from netrel.prepare.study import prepare_study
from netrel.solve.jobs.reliability import ReliabilityJob


class Found(NamedTuple):
    answer: netrel.Answer
    samples: int

    def __getattr__(self, name):
        return getattr(self.answer, name)


def estimate(graph, terminals=None, seconds=0.2, **options):
    """The sampler's own answer, with no bounds around it."""
    study = prepare_study(graph, terminals, {"time_limit": math.inf, **options})
    engine = MonteCarlo(ReliabilityJob(study.problem, study.effort), solve)
    with suppress(KeyboardInterrupt):
        engine.run(replace(study.effort, work_seconds=seconds))
    return Found(engine.job.best, engine.sampling.total.samples)


def holds(interval, value, widths=0.0):
    """Whether the value is in the interval, stretched at both ends by so many of its widths."""
    low, high = interval
    slack = (high - low) * widths + high * 1e-12
    return low - slack <= value <= high + slack


def complete_unreliability(n, q):
    """Gilbert's recursion on the size of one node's component."""
    failing = {}
    for size in range(1, n + 1):
        parts = (math.comb(size - 1, k - 1) * (1 - failing[k]) * q ** (k * (size - k)) for k in range(1, size))
        failing[size] = sum(parts, Fraction(0))
    return failing[n]


@pytest.mark.parametrize("limit", [None, "hops", "delay"])
@pytest.mark.parametrize("risks", [False, True])
def test_estimates_agree_with_enumeration(limit, risks):
    covered = 0
    for seed in range(40):
        case = random_case(seed, limit=limit, risks=risks, most_links=8)
        found = estimate(case.graph(), case.terminals, samples=20_000, seed=seed, threads=1, **case.options())
        q = case.unreliability()
        assert holds(found.confidence_interval, q, widths=1), seed
        assert holds(found.reliability_interval, 1 - q, widths=1), seed
        assert holds(found.confidence_interval, found.unreliability)
        covered += holds(found.confidence_interval, q)
    assert covered >= 35


@pytest.mark.parametrize("q", ["0.5", "0.1", "0.001", "0.000001"])
def test_rare_failures_of_a_dense_graph_get_a_narrow_interval(q):
    found = estimate(nx.complete_graph(16), q=q, samples=100_000)
    low, high = found.confidence_interval
    assert holds((low, high), complete_unreliability(16, Fraction(q)), widths=0.5)
    assert 0 < high - low < 0.25 * high


def test_a_bottleneck_far_from_the_terminals_is_found():
    graph = nx.disjoint_union(nx.random_regular_graph(6, 200, seed=1), nx.random_regular_graph(6, 200, seed=2))
    graph.add_edges_from([(50, 250), (90, 290), (130, 330)])
    found = estimate(graph, [0, 399], seconds=1, q=1e-6)
    assert holds(found.confidence_interval, 1e-18)
    assert close(found.unreliability, 1e-18, 1e-3)
    assert close(found.confidence_interval[1], 1e-18, 1e-2)


def test_rare_failures_under_a_limit():
    found = estimate(nx.complete_graph(8), [0, 1], q=1e-6, max_hops=2)
    q = 1e-6 * (2e-6 - 1e-12) ** 6
    assert holds(found.confidence_interval, q)
    assert close(found.confidence_interval[1], q, 1e-2)


def test_a_network_that_seldom_works_keeps_the_digits_of_its_reliability():
    found = estimate(nx.cycle_graph(10), [0, 5], p=1e-4)
    assert holds(found.reliability_interval, 2e-20)
    assert close(found.reliability_interval[1], 2e-20, 1e-2)


def test_a_network_with_countless_pathsets_gets_a_wide_honest_interval():
    found = estimate(nx.complete_graph(14), p=0.01)
    assert holds(found.reliability_interval, 1 - complete_unreliability(14, Fraction(99, 100)))


def test_the_interval_stays_open_when_no_failure_is_drawn():
    found = estimate(nx.complete_graph(30), q=1e-3, seconds=1e-5)
    assert (found.method, found.unreliability) == ("monte-carlo", 0)
    assert found.confidence_interval[1] > 3 / found.samples


def test_fine_delays_on_a_graph_where_every_sample_takes_its_own_route():
    graph = nx.random_regular_graph(6, 1000, seed=1)
    for u, v, link in graph.edges(data=True):
        link["delay"] = 1_000_000 + (997 * u + 31 * v * v) % 10_000
    # The limit admits the paths of eight links, and no longer ones.
    by_delay = estimate(graph, [0, 1, 2], p=0.5, max_delay=8_500_000, samples=600, seconds=2)
    assert by_delay == estimate(graph, [0, 1, 2], p=0.5, max_hops=8, samples=600, seconds=2)
    assert 0.1 < by_delay.unreliability < 0.9


@pytest.mark.parametrize("q", [0.4, 0.01])
def test_the_seed_alone_decides_the_answer(q):
    def run(**options):
        return estimate(nx.petersen_graph(), q=q, samples=30_001, **options)

    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert run(threads=1) == run(threads=3) == run(executor=pool) != run(seed=1)
    assert run().samples == 30_001


def test_a_loose_tolerance_stops_the_run_early():
    found = estimate(nx.petersen_graph(), q=0.4, rtol=0.05, samples=10**9)
    low, high = found.confidence_interval
    assert high - low <= 0.05 * high
    assert found.samples < 100_000


@pytest.mark.parametrize("q", [0.3, 1e-3])
def test_the_time_limit_keeps_the_samples_so_far(q, ticking):
    found = estimate(nx.grid_2d_graph(20, 20), [(0, 0), (19, 19)], q=q, rtol=0, time_limit=0.1, samples=10**12)
    assert found.samples > 0


def test_ctrl_c_keeps_the_samples_so_far():
    def interrupt(task, done):
        raise KeyboardInterrupt

    found = estimate(nx.petersen_graph(), q=0.4, samples=10**9, progress=interrupt)
    assert 0 < found.samples < 10**6


def test_without_memory_nothing_is_claimed():
    found = netrel.reliability(nx.petersen_graph(), q=0.4, method="monte-carlo", memory_limit=100)
    assert (found.method, found.confidence_interval) == ("packing bounds", None)


@pytest.mark.parametrize(
    ("nodes", "options"),
    [(7, {"q": 0.1, "max_hops": 3}), (9, {"q": 0.01, "nodes": dict.fromkeys(range(2, 9), "0.99")})],
)
def test_overlapping_cuts_do_not_hide_each_other(nodes, options):
    graph = nx.complete_graph(nodes)
    q = netrel.reliability(graph, [0, 1], exact=True, **options).unreliability
    intervals = [estimate(graph, [0, 1], 0.3, seed=seed, **options).confidence_interval for seed in range(5)]
    assert sum(holds(interval, q) for interval in intervals) >= 4
