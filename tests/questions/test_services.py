import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import pytest
from oracle import close
from risk_cases import grid
from service_oracle import random_services

import netrel

SEEDS = pytest.mark.parametrize("seed", range(48))
SIZES = [Fraction(1, 2), 2, 6, 41, 1000]


def holds(bounds, value):
    return bounds[0] <= value <= bounds[1]


def outage(served, size):
    return served.mean(lambda down: served.loss(down) >= size)


@SEEDS
def test_each_service_the_lost_demand_and_the_sizes_are_exact(seed):
    served = random_services(seed)
    result = netrel.services(served.case.graph(), at_least=SIZES, exact=True, **served.options())
    for number, service in enumerate(result.services):
        wanted = served.mean(lambda down, number=number: number in down)
        assert service.kind == "exact"
        assert close(service.unreliability, wanted) and close(service.reliability, 1 - wanted)
    assert result.total_demand == served.total
    assert close(result.lost_demand.value, served.lost_demand())
    assert holds(result.lost_demand.bounds, served.lost_demand())
    for size, found in zip(SIZES, result.outage_sizes, strict=True):
        assert found.kind == "exact" and close(found.probability, outage(served, size))
        assert holds(found.bounds, outage(served, size))


@SEEDS
@pytest.mark.parametrize("effort", [{"rtol": 0.3}, {"max_states": 2}])
def test_bounds_hold(seed, effort, ticking):
    served = random_services(seed)
    result = netrel.services(served.case.graph(), at_least=SIZES, method="bounds", **effort, **served.options())
    assert holds(result.lost_demand.bounds, served.lost_demand())
    assert all(holds(x.bounds, outage(served, size)) for size, x in zip(SIZES, result.outage_sizes, strict=True))


@pytest.mark.unsanitized
def test_sampled_sizes_cover_the_truth(ticking):
    covered = []
    for seed in range(45):
        served = random_services(seed)
        asked = {"at_least": SIZES[:4], "method": "monte-carlo", "rtol": 0.2, "atol": 0.02, "samples": 100}
        asked["seed"] = seed
        for size, found in zip(SIZES, netrel.services(served.case.graph(), **asked, **served.options()).outage_sizes):  # noqa: B905
            assert holds(found.bounds, outage(served, size))
            if found.kind == "estimated":
                covered.append(holds(found.confidence_interval, outage(served, size)))
    assert len(covered) > 70 and sum(covered) > 0.94 * len(covered)


def test_many_different_demands_get_bounds_that_agree_with_branching():
    graph = grid(4)
    nx.set_node_attributes(graph, {node: 1000 + node**3 for node in graph}, "demand")
    asked = {"sources": [0], "q": 0.1, "at_least": [3000, 9000, 20000]}
    swept = netrel.services(graph, max_states=8, method="bounds", **asked).outage_sizes
    exact = netrel.services(graph, exact=True, **asked).outage_sizes
    branched = netrel.services(graph, max_hops=15, rtol=0.01, method="bounds", **asked).outage_sizes
    for rough, sure, other in zip(swept, exact, branched, strict=True):
        assert (
            rough.kind == "bounded" and holds(rough.bounds, sure.probability) and holds(other.bounds, sure.probability)
        )


@SEEDS
def test_the_network_works_when_every_service_is_up(seed):
    served = random_services(seed)
    graph, wanted = served.case.graph(), served.unreliability()
    assert close(netrel.reliability(graph, exact=True, **served.options()).unreliability, wanted)
    rough = netrel.reliability(graph, method="bounds", rtol=0.3, **served.options())
    assert holds(rough.unreliability_bounds, wanted)
    compiled = netrel.compile(graph, **served.options())
    assert close(compiled.unreliability(), wanted, 1e-9)


@SEEDS
@pytest.mark.parametrize("measure", ["reliability", "lost-demand"])
def test_importance_and_what_if(seed, measure):
    served = random_services(seed)
    graph, asked = served.case.graph(), {"measure": measure, **served.options()}
    value = served.lost_demand if measure == "lost-demand" else served.unreliability
    slopes = {key: value({key: 0}) - value({key: 1}) for key in served.case.components()}
    for each in netrel.importance(graph, exact=True, **asked).components:
        assert close(each.birnbaum, slopes[each.type, each.id], 1e-9)
    for each in netrel.importance(graph, method="branching" if seed % 4 else "bounds", rtol=0.2, **asked).components:
        assert holds(each.birnbaum_bounds, slopes[each.type, each.id])
    after = netrel.what_if(graph, remove=["e0"], exact=True, **asked).to_dict()["after"]
    assert close(after["unreliability"], served.unreliability({("link", "e0"): 0}))
    if measure == "lost-demand":
        assert close(after["lost_demand"]["value"], value({("link", "e0"): 0}))


@SEEDS
def test_cuts_say_who_is_cut_off(seed):
    served = random_services(seed)
    can_fail = {key for key, p in served.case.components().items() if p < 1}
    failing = {failed for failed, down in served.down.items() if down and failed <= can_fail}
    minimal = {failed for failed in failing if not any(failed - {each} in failing for each in failed)}
    found = netrel.cuts(served.case.graph(), top=None, **served.options()).cuts
    assert {frozenset(zip(cut.types, cut.components, strict=True)) for cut in found} == minimal
    for cut in found:
        down = served.down[frozenset(zip(cut.types, cut.components, strict=True))]
        assert len(cut.cut_off) == len(down) and cut.lost_demand == served.loss(down)


@pytest.mark.parametrize("seed", range(0, 48, 3))
def test_polynomial_and_irrelevant_links(seed):
    served = random_services(seed)
    graph, links = served.case.graph(), [key for key in served.case.components() if key[0] == "link"]
    found = netrel.polynomial(graph, **served.options())
    assert found(Fraction(1, 3)) == 1 - served.unreliability(dict.fromkeys(links, Fraction(1, 3)))
    for name in netrel.irrelevant(graph, **served.options()).irrelevant:
        assert all(down == served.down[failed | {("link", name)}] for failed, down in served.down.items())


@pytest.mark.parametrize("seed", range(3, 48, 4))
def test_joint_importance(seed):
    served = random_services(seed)
    found = netrel.importance(served.case.graph(), joint=["e0", "e1"], exact=True, **served.options()).joint
    corners = itertools.product((0, 1), repeat=2)
    wanted = -sum((-1) ** (a + b) * served.unreliability({("link", "e0"): a, ("link", "e1"): b}) for a, b in corners)
    assert math.isclose(found.value, wanted, abs_tol=1e-12)


def test_feeds_are_shared_out_to_an_executor():
    served = next(each for each in map(random_services, range(3, 99, 4)) if len(each.rows) > 2)
    with ThreadPoolExecutor(2) as executor:
        result = netrel.services(served.case.graph(), executor=executor, exact=True, **served.options())
    assert close(result.lost_demand.value, served.lost_demand())
