import math
import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest
from oracle import close, random_case
from risk_cases import failing_sets, grid, unreliability

import netrel
from netrel._native import core, elimination
from netrel.prepare.study import prepare_study

CUTOFFS = (0.0, 1e-300, 1e-9, 1e-3, 0.05, 2.0, 1e4)
with_and_without_risks = pytest.mark.parametrize("risks", [False, True])


def holds(low, width, value):
    return low * (1 - 1e-12) <= value <= (low + width) * (1 + 1e-12)


def run(function, study, cutoff, *more, every_edge=False):
    control = study.effort.control("")
    tree = elimination.make_tree(core.Problem(study.problem), every_edge, control)
    return function(tree, *more, elimination.Pruning(cutoff, math.inf), control)


def mesh(seed, risks, nodes=24):
    """Too large to enumerate, and large enough for joins to drop states. The exact sweep stands in."""
    rng = random.Random(seed)
    graph = nx.MultiGraph(nx.connected_watts_strogatz_graph(nodes, 4, 0.2, seed=seed))
    graph.add_edges_from([(0, nodes), (3, 4), (5, 5)])
    for *_, link in graph.edges(data=True):
        link.update(
            q=rng.choice([1e-3, 0.03, 0.2, 0.9]), groups=rng.choice(["a", "b", "a|b|c|d|e", *[""] * 14]) * risks
        )
    nx.set_node_attributes(graph, dict.fromkeys(rng.sample(range(nodes), 4 * risks), 0.05), "q")
    terminals = rng.choice([None, rng.sample(range(nodes), 2), rng.sample(range(nodes), 5)])
    return graph, terminals, {"groups": dict.fromkeys("abcde", 0.98) if risks else None}


@with_and_without_risks
def test_it_gives_the_enumerated_value(risks):
    for seed in range(60):
        case = random_case(seed, risks=risks)
        result = netrel.reliability(case.graph(), case.terminals, method="elimination", exact=True, **case.options())
        wanted = case.unreliability()
        assert result.kind == "exact" and result.method == "elimination"
        assert close(result.unreliability, wanted) and close(result.reliability, 1 - wanted), case


@with_and_without_risks
def test_the_way_down_gives_every_site_and_every_importance(risks):
    for seed in range(25):
        case = random_case(seed, risks=risks, most_links=8)
        options = {"method": "elimination", **case.options()}
        for pair in netrel.pairs(case.graph(), from_=0 if seed % 2 else None, exact=True, **options).pairs:
            assert close(pair.unreliability, replace(case, terminals=[pair.source, pair.target]).unreliability()), case
        failing = failing_sets(case)
        found = netrel.importance(case.graph(), case.terminals, **options)
        assert risks or found.kind == "exact"
        for each in found.components:
            down, up = (unreliability(case, failing, {(each.type, each.id): Fraction(p)}) for p in (0, 1))
            assert each.birnbaum_bounds[0] <= down - up <= each.birnbaum_bounds[1], (case, each)
            assert found.kind != "exact" or close(each.birnbaum, down - up), (case, each)


@with_and_without_risks
def test_any_cutoff_bounds_the_enumerated_value(risks):
    dropped = 0
    for seed in range(12):
        case = random_case(seed, risks=risks, most_nodes=6, most_links=11)
        case.node_p = {node: p for node, p in case.node_p.items() if case.terminals and node not in case.terminals}
        study, wanted = prepare_study(case.graph(), case.terminals, case.options()), case.unreliability()
        for cutoff in CUTOFFS:
            ((works, fails, undecided),) = run(elimination.reliability, study, cutoff).masses
            assert holds(fails, undecided, wanted) and holds(works, undecided, 1 - wanted), (case, cutoff)
            dropped += undecided > 0
    assert dropped


@with_and_without_risks
@pytest.mark.parametrize("seed", [*range(5), pytest.param(5, marks=pytest.mark.unsanitized)])
def test_any_cutoff_bounds_what_the_sweep_finds(seed, risks):
    graph, terminals, options = mesh(seed, risks)
    exact = {"method": "sweep", **options}
    sites = {
        pair.target: netrel.reliability(graph, [0, pair.target], **exact)
        for pair in netrel.pairs(graph, from_=0, **options).pairs
    }
    study = prepare_study(graph, [0], options)
    study = replace(study, problem=replace(study.problem, required=(), terminals=(0, *sites)))
    feeds = [elimination.SourceGroup([0], list(sites))]
    if risks:
        nx.set_node_attributes(graph, dict.fromkeys(terminals or graph, None), "q")
    whole = prepare_study(graph, terminals, options)
    weights = {(each.type, each.id): each for each in netrel.importance(graph, terminals, **exact).components}
    widths = []
    for cutoff in CUTOFFS:
        for site, (works, fails, rest) in zip(
            sites.values(), run(elimination.availability, study, cutoff, feeds).masses, strict=True
        ):
            assert holds(fails, rest, site.unreliability) and holds(works, rest, site.reliability), cutoff
        outcome = run(elimination.importance, whole, cutoff, every_edge=True)
        for component, (_, critical, _, _, contested) in zip(whole.components, outcome.splits, strict=True):
            assert holds(critical, contested, weights[component.type, component.id].birnbaum), (cutoff, component)
        widths.append(outcome.masses[0][2])
    assert widths[0] == 0 < widths[-1]


def test_a_site_is_not_drowned_by_what_is_dropped_elsewhere():
    graph = nx.compose(grid(9), nx.complete_graph([0, 100, 101, 102]))
    study = prepare_study(graph, None, {"q": 0.01})
    near, far = (study.network.position[name] for name in (101, 80))
    masses = run(
        elimination.availability,
        study,
        1e-5,
        [elimination.SourceGroup([study.network.position[100]], [near, far])],
    ).masses
    assert masses[0][2] < 1e-3 * masses[1][2]


def test_the_cutoff_falls_until_the_tolerance_is_met_on_any_number_of_threads():
    results = [netrel.reliability(grid(24), q=1e-3, rtol=1e-8, method="elimination", threads=n) for n in (1, 3)]
    assert results[0].unreliability_bounds == results[1].unreliability_bounds
    assert (results[0].method, results[0].kind) == ("bounded elimination", "bounded")
    assert 0 < results[0].relative_width <= 1e-8
    low, high = netrel.reliability(grid(24), q=1e-3, method="bounds", max_states=2000).unreliability_bounds
    assert low <= results[0].unreliability <= high < 1.001 * low


def test_a_boundary_too_wide_for_bytes():
    graph = nx.complete_graph(130)
    graph.add_edges_from([("x", 0), ("x", 64)], q=1e-3)
    ((_, fails, undecided),) = run(elimination.reliability, prepare_study(graph, None, {"q": 1e-12}), 1e-11).masses
    assert holds(fails, undecided, 1e-6) and undecided < 1e-7


def test_the_ladder_takes_it_where_no_sweep_is_narrow():
    rng, graph, faces = random.Random(0), nx.complete_graph(3), [(0, 1, 2)]
    for node in range(3, 1000):
        a, b, c = faces.pop(rng.randrange(len(faces)))
        graph.add_edges_from((node, corner) for corner in (a, b, c))
        faces += [(a, b, node), (a, c, node), (b, c, node)]
    for options in ({}, {"exact": True}):
        result = netrel.reliability(graph, q=0.05, **options)
        assert (result.kind, result.method) == ("exact", "elimination")
    assert netrel.reliability(grid(9), q=0.05, exact=True).method == "sweep"


def test_limits_and_delays_are_refused():
    with pytest.raises(netrel.InputError, match="no hop or delay limit"):
        netrel.reliability(grid(3), p=0.9, max_hops=4, method="elimination")
    with pytest.raises(netrel.LimitError, match="memory"):
        netrel.reliability(grid(20), p=0.5, method="elimination", exact=True, memory_limit="2MB")


def test_all_pairs_come_from_those_within_blocks():
    graph = nx.Graph([*nx.cycle_graph(4).edges, (3, 4), (4, 5), (5, 6), (6, 4), (1, 7), (7, 8), (5, 9)])
    for terminals in (None, [8, 2, 9, 6]):
        for pair in netrel.pairs(graph, terminals, q=0.1).pairs:
            alone = netrel.reliability(graph, [pair.source, pair.target], q=0.1)
            assert pair.kind == "exact" and close(pair.unreliability, alone.unreliability)
            assert pair.unreliability_bounds[0] <= alone.unreliability <= pair.unreliability_bounds[1]
