import csv
import json
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

import netrel
from netrel.model.network import Group, Link, Network, Node, Repair
from netrel.model.probability import Probability

FORMATS = ["csv", "graphml", "gml", "json"]
NAMES = [
    *(
        "source",
        "target",
        "p",
        "007",
        "7",
        "NA",
        "nan",
        "Malmö",
        "東京",
        "🙂",
        "=1+1",
        "'=a",
        "-5",
        "@b",
        "'",
        "#1",
        "//",
    ),
    *('say "hi" , ok', '"', "a,b", "a;=b", "two\n#lines", "a\tb", "<&>", "&amp;", "[x]", "{y}", "\\", "a--b", "sep=;"),
]


def random_network(rng):
    def chance():
        digits = f"{rng.random():.{rng.randrange(1, 18)}f}e-{rng.choice([0, 0, 9, 30])}"
        repair = Repair(Decimal(rng.randrange(1, 10**12)), Decimal("4.5"))
        forms = [(Probability.from_p(digits), None), (Probability.from_q(digits), None), (None, None)]
        return rng.choice([*forms, (Probability.from_repair(*repair), repair)])

    def amount():
        return rng.choice([None, Decimal(rng.randrange(10**12)).scaleb(rng.randrange(-20, 5)), Decimal("1.234")])

    located, failing = rng.random() < 0.5, rng.random() < 0.3
    nodes = []
    for name in rng.sample(NAMES, rng.randrange(1, 5)):
        probability, repair = chance() if failing else (None, None)
        x, y = (rng.uniform(-90, 90), rng.choice([0.0, 1e-7, -45.5])) if located else (None, None)
        nodes.append(Node(name, probability, x, y, repair))
    links = []
    for name in rng.sample(NAMES, rng.randrange(6)):
        source, target = (node.name for node in rng.choices(nodes, k=2))
        default = f"{source}--{target}"
        name = name if rng.random() < 0.2 or any(link.id == default for link in links) else default
        probability, repair = chance()
        groups, existing = tuple(rng.sample(NAMES, rng.choice([0, 0, 1, 2]))), rng.random() < 0.2
        links.append(Link(name, source, target, probability, amount(), amount(), amount(), groups, existing, repair))
    groups = tuple(Group(name, *chance()) for name in dict.fromkeys(name for link in links for name in link.groups))
    return Network(tuple(nodes), tuple(links), groups, located and rng.random() < 0.5)


@pytest.mark.parametrize("extension", [*FORMATS, "csv.gz"])
def test_write_then_read_is_the_identity(tmp_path, extension):
    path = tmp_path / f"network.{extension}"
    for seed in range(150):
        network = random_network(random.Random(seed))
        netrel.write(network, path)
        back = netrel.read(path)
        assert (back.links, back.groups, back.geographic) == (network.links, network.groups, network.geographic), seed
        assert set(back.nodes) == set(network.nodes), seed
        assert back.nodes == network.nodes or "csv" in extension


def test_networkx_and_back_is_the_identity():
    def unordered(network):
        return {link._replace(source=frozenset(link[1:3]), target=None) for link in network.links}

    for seed in range(100):
        network = random_network(random.Random(seed))
        back = Network.from_networkx(network.to_networkx())
        assert (back.nodes, unordered(back), set(back.groups)) == (
            network.nodes,
            unordered(network),
            set(network.groups),
        )


@pytest.mark.parametrize("extension", FORMATS)
def test_links_that_were_kept_apart_stay_apart(read, tmp_path, extension):
    network = read("source,target,p\na,b,0.9\nb,a,0.9\n", keep_parallel=True)
    netrel.write(network, path := tmp_path / f"network.{extension}")
    assert netrel.read(path) == network


@pytest.mark.parametrize(
    ("extension", "reader"),
    [
        ("gml", nx.read_gml),
        ("graphml", nx.read_graphml),
        ("json", lambda p: nx.node_link_graph((data := json.loads(p.read_bytes())) | {"links": data["edges"]})),
    ],
)
def test_networkx_reads_what_we_write(read, tmp_path, extension, reader):
    network = read("source,target,q\nMalmö,b c,1e-30\nMalmö,b c,0.5\n")
    netrel.write(network, path := tmp_path / f"network.{extension}")
    assert list(reader(path).edges(data="q")) == [("Malmö", "b c", 1e-30), ("Malmö", "b c", 0.5)]


def test_a_plain_network_is_a_plain_table_without_formulas(tmp_path):
    netrel.write(nx.Graph([("=cmd()", (0, 1), {"p": 0.9, "cost": Fraction(1, 4)})]), path := tmp_path / "links.csv")
    rows = list(csv.reader(path.read_text().splitlines()))
    assert rows == [["source", "target", "p", "cost"], ["'=cmd()", "(0, 1)", "0.9", "0.25"]]


@pytest.mark.parametrize(
    ("graph", "name", "cause"),
    [
        (nx.Graph([(1, "1")]), "a.csv", "would be called '1'"),
        (nx.Graph([("a\1", "b")]), "a.graphml", "control character"),
        (nx.Graph([("a", "b", {"groups": ["x|y"]})]), "a.gml", "separates groups"),
        (nx.Graph([("a", "b")]), "a.xlsx", "End its name in"),
    ],
)
def test_a_refused_write_leaves_the_old_file(save, graph, name, cause):
    path = save("old", name)
    with pytest.raises(netrel.InputError, match=cause):
        netrel.write(graph, path)
    assert path.read_text() == "old"
