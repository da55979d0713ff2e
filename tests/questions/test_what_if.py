import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest
from oracle import PROBABILITIES, close, random_case
from risk_cases import every_kind

import netrel


@every_kind
def test_changes_match_enumeration(limit, risks):
    for seed in range(12):
        case, rng = random_case(seed, limit=limit, risks=risks, most_links=7), random.Random(seed)
        first, second, gone = rng.sample([*case.components(), ("node", "0")][: None if 0 not in case.node_p else -1], 3)
        p, q, new, common = rng.choices(PROBABILITIES, k=4)
        result = netrel.what_if(
            case.graph(),
            case.terminals,
            set_p={":".join(first): p},
            set_q={":".join(second): q},
            remove=[":".join(gone)],
            add=[(0, 1, new, Fraction(1, 10))],
            curve=[common],
            **case.options(),
        )
        uniform = replace(case, links=[(u, v, common, *rest) for u, v, _, *rest in case.links])
        for got, before in ((result, case), (result.curve[0], uniform)):
            after = replace(before, links=[*before.links, (0, 1, new, Fraction(1, 10), [])])
            assert close(got.before.unreliability, before.unreliability())
            assert close(got.after.unreliability, after.unreliability({first: p, second: 1 - q, gone: 0}))


def test_a_small_gain_keeps_its_digits():
    result = netrel.what_if(nx.path_graph(2), q=1e-20, add=[(0, 1, 0.5)])
    assert close(result.gain, 5e-21) and result.changes == ("link 0--1#2: added, p = 0.5",)


def test_a_change_beats_the_side_tables():
    assert netrel.what_if(nx.path_graph("ab"), p=1, nodes={"a": 0.5}, set_p={"a": 0.25}).after.reliability == 0.25


LINKS = b'id,source,target,p,delay\nRome,"Oslo, N",Rome,0.5,1\nx,Rome,"Paris, F",0.5,1\n'


def test_names_with_commas_and_a_delay(cli):
    command = "what-if", "-", "-t", "Oslo, N", "-t", "Paris, F", "--max-delay", 2, "--json", "--add"
    for added, after in (("Oslo, N,Paris, F,0.5,2", 0.625), ("Oslo, N,Paris, F,0.5,3", 0.25)):
        assert close(cli(*command, added, stdin=LINKS).json["after"]["reliability"], after)
    assert "falls by 0.25" in cli("what-if", "-", "--remove", "link:Rome", stdin=LINKS).out


def test_a_curve_needs_no_other_probabilities(cli):
    curve = cli("what-if", "-", "--curve", "0:1:3", "--json", stdin=b"source,target\na,b\nb,c\n").json["curve"]
    assert [(point["p"], point["before"]["reliability"]) for point in curve] == [(0, 0), (0.5, 0.25), (1, 1)]


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ([], "Nothing to try"),
        (["--remove", "Rome"], "'link:Rome' or 'node:Rome'"),
        (["--remove", "Roma"], "Did you mean"),
        (["--remove", "x", "--set-p", "x=0.5"], "changed twice"),
        (["--set-p", "x=2"], "between 0 and 1"),
        (["--add", "Rome,Bonn,0.5"], "no node 'Bonn'"),
        (["--add", "Rome,Oslo, N,0.5", "--max-delay", 3], "needs a delay"),
        (["--curve", "0.9:0.5"], "LOW < HIGH"),
    ],
)
def test_bad_changes_are_refused(cli, arguments, hint):
    status, _, error = cli("what-if", "-", *arguments, stdin=LINKS)
    assert status == 2 and hint in error
