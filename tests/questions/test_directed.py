import itertools
import math
import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest
from oracle import Case, close, random_case
from service_oracle import random_services

import netrel

SEEDS = pytest.mark.parametrize("seed", range(36))


def each_to_each(seed):
    return random_case(seed, limit=(None, "hops", "delay")[seed % 3], risks=seed % 2, most_nodes=5).make_one_way(seed)


def asked(seed):
    """A graph, terminals and keywords, with the oracle's case and its test of a state."""
    if seed % 2:
        served = random_services(seed // 2, directed=True)
        return (served.case.graph(), None), served.options(), served.case, lambda failed: not served.down[failed]
    case = each_to_each(seed // 2)
    return (case.graph(), case.terminals), case.options(), case, case.works


def unreliability(case, works, forced=None):
    return sum(mass for failed, mass in case.states(forced) if not works(failed))


def holds(bounds, value):
    return bounds[0] <= value <= bounds[1]


@pytest.mark.parametrize("seed", range(100))
def test_reliability_by_each_method(seed, ticking):
    arguments, options, case, works = asked(seed)
    wanted = unreliability(case, works)
    exact = netrel.reliability(*arguments, exact=True, **options)
    assert close(exact.unreliability, wanted) and close(exact.reliability, 1 - wanted)
    for effort in ({"method": "branching"}, {"method": "bounds", "rtol": 0.3}, {"max_states": 2, "method": "bounds"}):
        found = netrel.reliability(*arguments, time_limit=3, **effort, **options)
        assert holds(found.unreliability_bounds, wanted)


@pytest.mark.unsanitized
def test_samples_cover_the_truth(ticking):
    covered = []
    for seed in range(60):
        arguments, options, case, works = asked(seed)
        found = netrel.reliability(*arguments, method="monte-carlo", samples=2000, atol=0.03, seed=seed, **options)
        if found.kind == "estimated":
            covered.append(holds(found.confidence_interval, unreliability(case, works)))
    assert len(covered) > 20 and sum(covered) > 0.9 * len(covered)


@pytest.mark.parametrize("seed", range(60))
def test_the_sweep_agrees_with_branching_on_wider_networks(seed):
    rng, graph = random.Random(seed), nx.MultiDiGraph()
    for u, v in nx.connected_watts_strogatz_graph(9, 4, 0.5, seed=seed).edges:
        ends = (u, v) if rng.random() < 0.7 else (v, u)
        graph.add_edge(*ends, q=rng.choice([0.1, 0.5]), delay=rng.randint(0, 4), directed=rng.random() < 0.6)
    limit = [{}, {"max_hops": 4}, {"max_delay": 8}][seed % 3]
    options = {"sources": [0], "directed": True, "exact": True, **limit}
    terminals = rng.sample(range(1, 9), rng.choice([1, 2, 4, 8]))
    swept = netrel.reliability(graph, terminals, method="sweep", **options)
    (any_outage,) = netrel.services(graph, terminals, at_least=[1], **options).outage_sizes
    assert close(swept.unreliability, any_outage.probability, 1e-9)


@SEEDS
def test_services_and_lost_demand(seed, ticking):
    served = random_services(seed, directed=True)
    graph, options = served.case.graph(), served.options()
    result = netrel.services(graph, at_least=[2], exact=True, **options)
    rough = netrel.services(graph, at_least=[2], method="branching", **options)
    for number, (service, other) in enumerate(zip(result.services, rough.services, strict=True)):
        wanted = served.mean(lambda down, number=number: number in down)
        assert close(service.unreliability, wanted) and holds(other.unreliability_bounds, wanted)
    assert close(result.outage_sizes[0].probability, served.mean(lambda down: served.loss(down) >= 2))
    for effort in ({"exact": True}, {"method": "branching"}):
        for each in netrel.importance(graph, measure="lost-demand", **effort, **options).components:
            down, up = (served.lost_demand({(each.type, each.id): Fraction(p)}) for p in (0, 1))
            assert holds(each.birnbaum_bounds, down - up)


@SEEDS
def test_importance_compile_and_what_if(seed):
    arguments, options, case, works = asked(seed)
    compiled = netrel.compile(*arguments, **options)
    gradient = dict(zip(zip(compiled.types, compiled.ids, strict=True), compiled.gradient(), strict=True))
    for each in netrel.importance(*arguments, exact=True, **options).components:
        down, up = (unreliability(case, works, {(each.type, each.id): Fraction(p)}) for p in (0, 1))
        assert close(each.birnbaum, down - up, 1e-9) and close(gradient[each.type, each.id], down - up, 1e-9)
    after = netrel.what_if(*arguments, remove=["e0"], exact=True, **options).after
    assert close(after.unreliability, unreliability(case, works, {("link", "e0"): Fraction(0)}))


@SEEDS
def test_cuts_polynomial_and_irrelevant_links(seed):
    arguments, options, case, works = asked(seed)
    chances = case.components()
    states = [failed for failed, _ in case.states(dict.fromkeys(chances, Fraction(1, 2)))]
    failing = {failed for failed in states if not works(failed) and all(chances[each] < 1 for each in failed)}
    minimal = {failed for failed in failing if not any(failed - {each} in failing for each in failed)}
    found = netrel.cuts(*arguments, top=None, **options).cuts
    assert {frozenset(zip(cut.types, cut.components, strict=True)) for cut in found} == minimal
    working = [failed for failed in states if all(kind == "link" for kind, _ in failed) and works(failed)]
    counts = [sum(len(case.links) - len(failed) == up for failed in working) for up in range(len(case.links) + 1)]
    assert list(netrel.polynomial(*arguments, **options).pathsets) == counts
    for link in netrel.irrelevant(*arguments, **options).irrelevant:
        assert all(works(failed) == works(failed | {("link", link)}) for failed in states)


@SEEDS
@pytest.mark.parametrize(
    "effort", [{"exact": True}, {"method": "branching"}, {"method": "monte-carlo", "samples": 4000}]
)
def test_pairs_are_ordered(seed, effort, ticking):
    case = each_to_each(seed)
    found = netrel.pairs(case.graph(), **effort, **case.options()).pairs
    assert {(x.source, x.target) for x in found} == set(itertools.permutations(range(case.node_count), 2))
    limit = min(x for x in (case.max_hops, case.max_delay, 99) if x is not None)
    states = [(case.arcs(failed, case.max_delay is None), mass) for failed, mass in case.states()]
    for pair in found[:: len(found) // 3 + 1]:
        wanted = sum(mass for arcs, mass in states if case.reach(arcs, pair.source).get(pair.target, math.inf) > limit)
        assert holds(pair.unreliability_bounds, wanted) and abs(pair.unreliability - wanted) < 0.05


@SEEDS
@pytest.mark.parametrize("method", ["enumerate", "branch-and-bound", "heuristic"])
def test_design(seed, method, ticking):
    (graph, terminals), options, case, works = asked(seed)
    offers = [f"e{number}" for number in range(4)]
    for *_, data in graph.edges(data=True):
        data.update({"cost": 1} if data["id"] in offers else {"existing": True})
    best = min(
        unreliability(case, works, {("link", link): Fraction(0) for link in absent})
        for absent in itertools.combinations(offers, 2)
    )
    if best == 1:
        with pytest.raises(netrel.InputError):
            netrel.design(graph, terminals, budget=2, method=method, **options)
        return
    found = netrel.design(graph, terminals, budget=2, method=method, time_limit=5, **options)
    assert found.bounds[0] <= best * (1 + 1e-9) and close(found.designs[0].unreliability, best, 1e-9)


def test_the_curve_from_a_source():
    case = Case(4, [(u, v, Fraction(3, 4), 1, []) for u, v in [(0, 1), (1, 2), (2, 3), (0, 3), (3, 1)]])
    case = replace(case, one_way=frozenset(range(5)))
    found = netrel.distances(case.graph(), [1], sources=[0], directed=True).limits
    assert [(x.limit, x.unreliability) for x in found[:2]] == [(1, 0.25), (2, 0.25 * (1 - 0.75**2))]
    with pytest.raises(netrel.InputError, match="sources"):
        netrel.distances(case.graph(), directed=True)


@pytest.mark.parametrize("suffix", ["csv", "json", "graphml", "gml", "geojson"])
def test_files_keep_directions_and_are_refused_without_the_flag(cli, tmp_path, suffix):
    graph = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "a", {"directed": False})])
    for number, node in enumerate(graph):
        graph.nodes[node].update(longitude=number, latitude=number**2)
    network, path = netrel.Network.from_networkx(graph, directed=True), tmp_path / f"mixed.{suffix}"
    netrel.write(network, path)
    assert netrel.read(path, directed=True).links == network.links
    assert netrel.Network.from_networkx(network.to_networkx(), directed=True).links == network.links
    refusal = cli("reliability", path, "--q", 0.1)
    assert refusal.status == 2 and "--directed" in refusal.err


def test_what_tells_no_direction_is_refused():
    with pytest.raises(netrel.InputError, match="both ways"):
        netrel.reliability(nx.path_graph(3), q=0.1, directed=True)
    with pytest.raises(netrel.InputError, match="read it with"):
        netrel.reliability(netrel.generators.grid(2, 2), q=0.1, directed=True)
    with pytest.raises(netrel.InputError, match="no link"):
        route = {"source": 1, "target": 0, "routes": [[1, 0]]}
        netrel.services(nx.DiGraph([(0, 1)]), services=[route], q=0.1, directed=True)


def test_a_matrix_has_an_arc_for_each_entry_and_the_drawing_an_arrow(tmp_path):
    (tmp_path / "m.txt").write_text("0 1 1\n1 0 1\n1 1 0\n")
    network = netrel.read(tmp_path / "m.txt", directed=True, q=0.1)
    assert len(network.links) == 6
    assert netrel.report(network).html.count('class="arrow"') == 6
