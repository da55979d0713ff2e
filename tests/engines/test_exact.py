import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from oracle import close, random_case

import netrel
from netrel._native import core
from netrel._native.sweep import Pruning, find_order, record, sweep
from netrel.prepare.study import prepare_study

LIMITS = [None, "hops", "delay"]


def check(result, case):
    wanted = case.unreliability()
    assert result.kind == "exact"
    assert close(result.unreliability, wanted), case
    assert close(result.reliability, 1 - wanted), case
    assert result.unreliability_bounds[0] <= wanted <= result.unreliability_bounds[1], case
    assert result.reliability_bounds[0] <= 1 - wanted <= result.reliability_bounds[1], case


def bare_sweep(graph, terminals, shuffle=None, **options):
    """With no reductions, and perhaps in a bad order."""
    study = prepare_study(graph, terminals, options)
    problem, control = core.Problem(study.problem), study.effort.control("")
    order = find_order(problem, 4, 3.0, [], control).links
    if shuffle is not None:
        random.Random(shuffle).shuffle(order)
    return sweep(problem, order, Pruning(), control)


@pytest.mark.parametrize("method", ["auto", "sweep"])
@pytest.mark.parametrize("risks", [False, True])
@pytest.mark.parametrize("limit", LIMITS)
def test_agrees_with_enumeration(limit, risks, method):
    for seed in range(80):
        case = random_case(seed + 1000 * (method == "sweep"), limit=limit, risks=risks, most_nodes=7)
        check(netrel.reliability(case.graph(), case.terminals, method=method, **case.options()), case)


@pytest.mark.parametrize("limit", LIMITS)
def test_the_sweep_needs_neither_reductions_nor_a_good_order(limit):
    for seed in range(100):
        case = random_case(seed, limit=limit, risks=seed % 3 == 0)
        outcome = bare_sweep(case.graph(), case.terminals, shuffle=seed, **case.options())
        assert close(outcome.fails, case.unreliability()), case
        assert close(outcome.works, 1 - case.unreliability()), case


@pytest.mark.parametrize("scale", [7, 10**3, 10**7, 10**15])
def test_every_width_of_distance(scale):
    for seed in range(25):
        case = random_case(seed, limit="delay")
        rng = random.Random(seed)
        case.links = [(u, v, p, delay * 10 * scale + rng.randrange(3), []) for u, v, p, delay, _ in case.links]
        case.max_delay = case.max_delay * 10 * scale + 3
        assert close(bare_sweep(case.graph(), case.terminals, **case.options()).fails, case.unreliability()), case


@pytest.mark.parametrize("nodes", [14, 17, 40, 150, 900])
@pytest.mark.parametrize("terminal_count", [2, 5, None])
@pytest.mark.parametrize("limited", [False, True])
def test_every_width_of_frontier(nodes, terminal_count, limited):
    """A shuffled order of a network that is certain but for a few links is wide, yet has few states."""
    if limited:
        nodes = min(nodes, 180 if terminal_count else 60)
    for seed in range(3):
        rng = random.Random(seed)
        graph = nx.cycle_graph(nodes)
        graph.add_edges_from(rng.sample(range(nodes), 2) for _ in range(nodes if nodes < 20 else 2))
        nx.set_edge_attributes(graph, 1, "p")
        unsure = rng.sample(list(graph.edges), 4) if nodes > 20 else list(graph.edges(0)) + list(graph.edges(5))[:2]
        nx.set_edge_attributes(graph, dict.fromkeys(unsure, 0.5), "p")
        terminals = [0, *rng.sample(range(1, nodes), terminal_count - 1)] if terminal_count else list(graph)

        def distance(kept, terminals=terminals):
            reach = {
                node: nx.single_source_shortest_path_length(kept, node) for node in terminals[: None if limited else 1]
            }
            return max(found.get(node, np.inf) for found in reach.values() for node in terminals)

        limit = distance(graph) + seed if limited else None
        failures = 0
        for state in range(2 ** len(unsure)):
            down = [edge for bit, edge in enumerate(unsure) if state >> bit & 1]
            failures += distance(nx.restricted_view(graph, [], down)) > (limit or nodes)
        assert bare_sweep(graph, terminals, shuffle=seed, max_hops=limit).fails == failures / 2 ** len(unsure)


@pytest.mark.parametrize(
    ("terminals", "limit"), [(None, None), ([0, 17, 40, 80], None), ([0, 60], 14), ([0, 8, 40], 9)]
)
def test_threads_change_no_bit(terminals, limit):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))
    results = [netrel.reliability(graph, terminals, p=0.83, max_hops=limit, exact=True, threads=n) for n in (1, 2, 5)]
    assert len({replace(result, seconds=0) for result in results}) == 1


def test_a_recorded_diagram_holds_for_any_probabilities():
    study = prepare_study(nx.grid_2d_graph(8, 8), None, {"p": 1})
    problem, control = core.Problem(study.problem), study.effort.control("")
    outcome, diagram = record(problem, find_order(problem, 4, 3.0, [], control).links, Pruning(), control)
    assert outcome.works == 1
    assert diagram.complete
    assert diagram.size == sum(bare_sweep(nx.grid_2d_graph(8, 8), None, p=0.5).states_by_level)


@pytest.mark.unsanitized
def test_baseline_instructions_give_the_same_bits():
    script = (
        "import netrel; grid = netrel.generators.grid(4, 4, p=0.7);"
        "print([netrel.reliability(grid, t, max_hops=d).unreliability"
        " for t in (None, ['0', '15']) for d in (None, 7)])"
    )
    outputs = [
        subprocess.run([sys.executable, "-c", script], env={**os.environ, **extra}, capture_output=True, check=True)
        for extra in ({}, {"NETREL_BASELINE_CPU": "1"})
    ]
    assert outputs[0].stdout == outputs[1].stdout != b""


def test_both_sides_keep_their_digits():
    rare = netrel.reliability(nx.dodecahedral_graph(), [0, 15], p="0.999999999999")
    assert close(rare.unreliability, 2.0000000000060002e-36)
    hopeless = netrel.reliability(nx.cycle_graph(10), p=1e-20, method="sweep")
    assert close(hopeless.reliability, 1e-179)


def test_a_true_zero_differs_from_an_underflow():
    assert netrel.reliability(nx.path_graph(3), p=1).unreliability_bounds == (0, 0)
    assert netrel.reliability(nx.path_graph(3), p=0.5, max_hops=1).reliability_bounds == (0, 0)
    tiny = netrel.reliability(nx.path_graph(40), p=1e-10)
    assert tiny.reliability_bounds[1] > 0
    assert "below 1e-300" in tiny.notes[0]


@pytest.mark.parametrize("p", [0.75, "0.75", Fraction(3, 4), Decimal("0.75"), np.float32(0.75), np.float64(0.75)])
def test_any_kind_of_number_is_a_probability(p):
    assert netrel.reliability(nx.path_graph(2), p=p).unreliability == 0.25


def test_delays_add_as_decimals():
    graph = nx.Graph([(0, 1, {"delay": 0.1}), (1, 2, {"delay": 0.2})])
    assert netrel.reliability(graph, [0, 2], p=0.5, max_delay=0.3).reliability == 0.25
    assert netrel.reliability(graph, [0, 2], p=0.5, max_delay="0.29999999999999999999").reliability == 0


def test_blocks_under_a_limit_are_convolved():
    chain = nx.Graph()
    for block in range(3):
        nx.add_cycle(chain, [3 * block, 3 * block + 1, 3 * block + 3, 3 * block + 2])
        chain.add_edge(3 * block, 3 * block + 3)
    result = netrel.reliability(chain, [0, 9], p=0.6, max_hops=5)
    assert "convolution" in result.method
    assert close(result.unreliability, bare_sweep(chain, [0, 9], p=0.6, max_hops=5).fails)


def test_a_limit_that_cannot_bind_is_dropped():
    said = []
    result = netrel.reliability(nx.grid_2d_graph(7, 7), p=0.9, max_hops=48, explain=said.append)
    assert "too large to bind" in said[0]
    assert result.unreliability == netrel.reliability(nx.grid_2d_graph(7, 7), p=0.9).unreliability


def test_calls_from_several_threads_leave_the_graph_alone():
    graph = nx.grid_2d_graph(7, 7)
    before = nx.to_dict_of_dicts(graph.copy())
    with ThreadPoolExecutor(4) as pool:
        values = set(pool.map(lambda _: netrel.reliability(graph, p=0.9).unreliability, range(8)))
    assert len(values) == 1
    assert nx.to_dict_of_dicts(graph) == before


@pytest.mark.parametrize(("limit", "word"), [({"time_limit": 0.2}, "time"), ({"memory_limit": "5MB"}, "memory")])
def test_a_limit_stops_an_exact_answer(limit, word):
    with pytest.raises(netrel.LimitError, match=f"`{word}_limit`"):
        netrel.reliability(nx.grid_2d_graph(20, 20), p=0.9, exact=True, **limit)
