import pytest

import netrel
from netrel import generators
from netrel.cli.generate import FAMILIES


@pytest.mark.parametrize(
    ("arguments", "network"),
    [
        ("grid 2 3 --p 0.9", generators.grid(2, 3, p=0.9)),
        ("dodecahedron --q 1e-30", generators.dodecahedron(q=1e-30)),
        ("threshold 4 1,2,2 1", generators.threshold(4, [1, 2, 2], 1)),
        ("four-classes 3 0.1 0.2 0.3 0.4", generators.four_classes(3, 0.1, 0.2, 0.3, 0.4)),
    ],
    ids=str,
)
@pytest.mark.parametrize("name", ["network.csv", "network.graphml"])
def test_the_file_holds_the_family(cli, tmp_path, name, arguments, network):
    def links(of):
        return {frozenset((link.source, link.target)): link.probability for link in of.links}

    assert cli("generate", *arguments.split(), "-o", tmp_path / name).status == 0
    assert links(netrel.read(tmp_path / name)) == links(network)


def test_a_pipeline_counts_the_covers_of_a_hexagon(cli):
    hexagon = cli("generate", "cycle", 6).out
    network = cli("generate", "vertex-cover", "-", 4, "all", stdin=hexagon.encode()).out
    answer = cli("reliability", "-", "--max-hops", 4, "--json", stdin=network.encode()).json
    assert answer["unreliability"] * 2**6 == pytest.approx(18)


def test_help_lists_every_family(cli):
    lines = cli("generate", "--help").out.splitlines()
    assert set(FAMILIES) <= {line.split()[0] for line in lines if line.strip()}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gird 3", "Did you mean 'grid'"),
        ("grid", "netrel generate grid ROWS [COLUMNS]"),
        ("circulant 9 1 2", "circulant NODES JUMPS,..."),
        ("grid five", "rows must be a whole number"),
        ("multipartite 2,x", "Each of parts must be a whole number"),
        ("grid 3 --p 2", "between 0 and 1"),
        ("four-classes 3 0.1 0.2 0.3 0.4 --p 0.5", "sets its own probabilities"),
    ],
)
def test_bad_usage(cli, arguments, message):
    outcome = cli("generate", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
