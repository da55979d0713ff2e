from dataclasses import replace

import networkx as nx
import pytest

import netrel
from netrel.model import names
from netrel.prepare.candidates import with_candidates


@pytest.fixture
def files(save):
    return lambda **contents: [save(content, f"{name}.csv") for name, content in contents.items()]


def test_repeated_files_add_up(cli, files):
    lines, more, first, second, duct, pole, near, far = files(
        lines="bus0,bus1,srlg\n1,2,duct\n",
        more="From Bus,To Bus,srlg\n2,3,pole\n",
        first="node,q\n1,0.5\n",
        second="node,q\n3,0.5\n",
        duct="group,q\nduct,0.5\n",
        pole="group,q\npole,0.5\n",
        near="from,to,cost\n1,3,1\n",
        far="from,to,cost\n2,3,2\n",
    )
    flags = [
        lines,
        "--links",
        more,
        "--nodes",
        first,
        "--nodes",
        second,
        "--groups",
        duct,
        "--groups",
        pole,
        "--q",
        "0.5",
    ]
    assert cli("reliability", *flags, "--json").json["reliability"] == 0.5**6
    plan = cli("design", *flags, "--candidates", near, "--candidates", far, "--budget", "3", "--json").json
    assert plan["designs"][0]["added"] == ["1--3", "2--3#2"]
    assert netrel.reliability(nx.Graph([("1", "2")]), links=more, groups={"pole": 0.5}, q=0.5).reliability == 0.5**3


def test_files_that_contradict_or_repeat_each_other_are_refused(files):
    links, first, second = files(links="from,to\na,b\n", first="node,q\na,0.5\n", second="node,q\nb,0.1\nA,0.25\n")
    with pytest.raises(netrel.InputError, match=r"second.csv, line 3: 'a' has another probability at .*first.csv"):
        netrel.read(links, nodes=[first, second])
    with pytest.raises(netrel.InputError, match="twice"):
        netrel.read(links, links=[links])


def test_units_agree_across_files(files):
    first, second = files(first="from,to,Delay (ms)\na,b,2\n", second="from,to,Delay (us)\nb,c,500\n")
    with pytest.raises(netrel.InputError, match="delay in us, and another file in ms"):
        netrel.reliability(netrel.read(first, links=second, p=0.5), max_delay=3)
    assert netrel.reliability(netrel.read(first, links=second, p=0.5, units={"delay": "ms"}), max_delay=3).reliability


def test_a_choice_for_links_leaves_the_nodes_alone(files):
    links, own, located, bare, more = files(
        links="from,to,weight\na,b,0.9\n",
        own="node,q,weight\na,0.25,0.5\n",
        located="node,lon,lat,weight\na,1,2,0.5\n",
        bare="node,weight\na,0.5\n",
        more="from,to,p\nb,c,0.5\n",
    )

    def chance(nodes, **columns):
        return netrel.read(links, nodes=nodes, columns={"p": "weight", **columns}).nodes[0].probability

    assert (chance(own).q, chance(located), chance(bare).p) == (0.25, None, 0.5)
    assert chance(located, **{"node.q": "weight"}).q == 0.5
    assert len(netrel.read(more, links=links, columns={"p": "weight"}).links) == 2
    with pytest.raises(netrel.InputError, match="wieght"):
        netrel.read(more, links=links, columns={"p": "wieght"})


def test_looking_up_names_takes_linear_work(monkeypatch):
    today = netrel.Network.from_networkx(nx.path_graph([f"Site{number}" for number in range(300)]))
    offers = netrel.Network.from_networkx(nx.Graph((f"SITE{number}", f"new{number}") for number in range(300)))
    calls = []
    monkeypatch.setattr(names, "tidy", lambda name: calls.append(name) or name)
    assert len(with_candidates(replace(today), offers).nodes) == 600
    assert [today.find_link(f"site{number + 1}--site{number}") for number in range(299)] == list(range(299))
    assert 0 < len(calls) < 10 * 300
