from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
from oracle import close, random_case
from risk_cases import every_kind, grid

import netrel


def by_pair(result):
    return {frozenset((pair.source, pair.target)): pair for pair in result.pairs}


@every_kind
def test_pairs_match_enumeration(limit, risks):
    for seed in range(20):
        case = random_case(seed, limit=limit, risks=risks, most_links=7)
        result = netrel.pairs(case.graph(), case.terminals, **case.options())
        wanted = list(combinations(set(case.terminals or range(case.node_count)), 2))
        assert len(result.pairs) == len(wanted)
        assert [p.unreliability for p in result.pairs] == sorted((p.unreliability for p in result.pairs), reverse=True)
        for ends in wanted:
            got, want = by_pair(result)[frozenset(ends)], replace(case, terminals=ends).unreliability()
            assert got.kind == "exact" and close(got.unreliability, want) and close(got.reliability, 1 - want), seed


@pytest.mark.parametrize("options", [{"q": 1e-9}, {"p": 1e-3}, {"q": 0.2, "node_q": 0.1}])
def test_the_shared_sweep_agrees_with_each_pair_alone(options):
    graph = grid(4, 9)
    together = by_pair(netrel.pairs(graph, **options))
    assert {pair.method for pair in together.values()} == {"shared sweep"}
    for ends, pair in list(together.items())[::23]:
        alone = netrel.reliability(graph, ends, **options)
        assert close(pair.unreliability, alone.unreliability) and close(pair.reliability, alone.reliability)
    from_one = by_pair(netrel.pairs(graph, from_=17, **options))
    assert len(from_one) == 35 and all(close(p.unreliability, together[e].unreliability) for e, p in from_one.items())


@pytest.mark.parametrize("width", [6, 30])
def test_shared_bounds_hold(width):
    options = {"q": 0.05, "node_q": 0.01}
    exact = by_pair(netrel.pairs(grid(5), **options))
    bounded = by_pair(netrel.pairs(grid(5), method="bounds", max_states=width, rtol=0.9, **options))
    assert "bounded shared sweep" in {pair.method for pair in bounded.values()}
    for ends, pair in bounded.items():
        assert pair.unreliability_bounds[0] <= exact[ends].unreliability <= pair.unreliability_bounds[1]


@pytest.mark.parametrize("limit", [{}, {"max_hops": 4}])
def test_shared_samples_cover_the_truth(limit):
    options = {"p": 0.7, "node_p": 0.95, **limit}
    exact = by_pair(netrel.pairs(grid(4), **options))
    sampled = by_pair(netrel.pairs(grid(4), method="monte-carlo", samples=100_000, **options))
    for ends, pair in sampled.items():
        assert pair.kind == ("estimated" if exact[ends].reliability else "exact")
        assert abs(pair.unreliability - exact[ends].unreliability) < 0.007


def test_a_wide_network_keeps_to_the_time_limit(ticking):
    result = netrel.pairs(grid(20), from_=0, p=0.7, max_hops=45, time_limit=1, method="monte-carlo", samples=1000)
    assert len(result.pairs) == 399 and result.pairs[0].kind == "estimated"
    with pytest.raises(netrel.LimitError):
        netrel.pairs(grid(20), [0, 210, 399], p=0.7, exact=True, memory_limit="20MB")


def test_an_executor_changes_nothing():
    with ThreadPoolExecutor(2) as executor:
        shared = netrel.pairs(grid(3), p=0.9, max_hops=4, executor=executor)
    assert shared.pairs == netrel.pairs(grid(3), p=0.9, max_hops=4).pairs


def test_sla_marks():
    marks = [pair.meets_sla for pair in netrel.pairs(nx.path_graph(4), p=0.9, sla=0.81).pairs]
    assert marks == [False, True, True, True, True, True]
    assert not netrel.pairs(nx.cycle_graph(4), q=1e-12, sla=1).pairs[-1].meets_sla


def test_too_many_pairs_are_refused():
    with pytest.raises(netrel.InputError, match="from_"):
        netrel.pairs(nx.path_graph(1500), p=0.9)


def test_command(cli):
    links = b"source,target,p\na,b,0.9\nb,c,0.8\n"
    found = cli("pairs", "-", "--from", "A", "--sla", 0.85, "--json", stdin=links).json["pairs"]
    assert [(pair["source"], pair["target"], pair["meets_sla"]) for pair in found] == [
        ("a", "c", False),
        ("a", "b", True),
    ]
    assert "2 of 3 pairs miss" in cli("pairs", "-", "--sla", 0.85, stdin=links).out
    assert cli("pairs", "-", "--sla", 99, stdin=links).status == 2
