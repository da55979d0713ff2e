import networkx as nx
import pytest
from oracle import random_case

import netrel
from netrel import generators


def links_that_never_matter(case):
    links = list(case.components())
    works = {failed: case.works(failed) for failed, _ in case.states(dict.fromkeys(links, 0.5))}
    return {link[1] for link in links if all(works[failed] == works[failed | {link}] for failed in works)}


@pytest.mark.parametrize("limit", [None, "hops", "delay"])
def test_sound_always_and_complete_when_it_says_so(limit):
    for seed in range(60):
        case = random_case(seed, limit=limit, most_links=8)
        result = netrel.irrelevant(case.graph(), case.terminals, **case.options())
        truth = links_that_never_matter(case)
        assert set(result.irrelevant) == truth if result.complete else set(result.irrelevant) <= truth, seed
        if limit is None or len(set(case.terminals or range(case.node_count))) <= 2:
            assert result.complete


def test_each_rule_finds_more_than_the_last():
    # A path s-a-t, with a loop of four links that hangs from a.
    graph = nx.Graph(["sa", "at", "ab", "bc", "cd", "da"])
    found = {rule: netrel.irrelevant(graph, ["s", "t"], max_hops=5, rule=rule) for rule in (7, 8, "exact")}
    assert [len(result.irrelevant) for result in found.values()] == [2, 4, 4]
    assert [result.complete for result in found.values()] == [False, True, True]
    found = {rule: netrel.irrelevant(graph, ["s", "t"], max_hops=6, rule=rule) for rule in (7, 8, "exact")}
    assert [len(result.irrelevant) for result in found.values()] == [0, 0, 4]


def test_bad_rules():
    with pytest.raises(netrel.InputError, match="one of exact, 7, 8"):
        netrel.irrelevant(generators.path(3), rule=9)
    with pytest.raises(netrel.InputError, match="takes two terminals, not 3"):
        netrel.irrelevant(generators.path(3), rule=7)


def test_command(cli, tmp_path):
    table = tmp_path / "links.csv"
    table.write_text("source,target\na,b\na,c\nb,c\n")
    arguments = "irrelevant", table, "-t", "a", "-t", "b", "--max-hops", 1
    assert cli(*arguments).out == "Irrelevant links: 2 of 3. Each of the others matters.\n  a--c\n  b--c\n"
    answer = cli(*arguments, "--rule", 8, "--json").json
    assert (sorted(answer["irrelevant"]), answer["complete"], answer["rule"]) == (["a--c", "b--c"], True, "8")
