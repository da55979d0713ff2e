import base64
import itertools
import random
import re
import shlex
from fractions import Fraction

import networkx as nx
import pytest
from oracle import close, random_case
from service_oracle import random_services

import netrel

SEEDS = pytest.mark.parametrize("seed", range(24))


class Stormy:
    """Random disasters on an oracle's case. A figure is the mean of the oracle's own under each of them."""

    def __init__(self, case, seed):
        rng, self.case = random.Random(seed), case
        parts = sorted({*case.components(), ("node", "0"), ("node", "1")})
        self.scenarios = [
            (
                Fraction(rng.choice([1, 30, 200]), 1000),
                {x: rng.choice([1, Fraction(3, 10)]) for x in rng.sample(parts, 3)},
            )
            for _ in range(3)
        ]
        self.rows = [
            {"disaster": f"d{number}", "probability": chance, "component": ":".join(part), "q": q}
            for number, (chance, hits) in enumerate(self.scenarios)
            for part, q in hits.items()
        ]
        self.scenarios.append((1 - sum(chance for chance, _ in self.scenarios), {}))

    def parts(self, figure, forced=None):
        own = self.case.components() | (forced or {})
        return [
            chance * figure(own | {part: own.get(part, 1) * (1 - q) for part, q in hits.items()})
            for chance, hits in self.scenarios
        ]

    def mean(self, figure, forced=None):
        return sum(self.parts(figure, forced))


def plain(seed):
    case = random_case(seed, limit=(None, "hops", "delay")[seed % 3], risks=seed % 2, most_links=7)
    case = case.make_one_way(seed) if seed % 4 == 0 else case
    return case, Stormy(case, seed)


def with_services(seed):
    served = random_services(seed, directed=seed % 5 == 0, most_links=7)
    graph = served.case.graph()
    served.case.node_p = {0: Fraction(1), 1: Fraction(1)} | served.case.node_p
    return served, graph, Stormy(served.case, seed)


def holds(bounds, value):
    return bounds[0] <= value <= bounds[1]


@SEEDS
def test_reliability_and_each_disasters_share(seed, ticking):
    case, storms = plain(seed)
    parts, options = storms.parts(case.unreliability), {"disasters": storms.rows, **case.options()}
    for effort in ({"exact": True}, {"method": "branching"}, {"method": "bounds", "max_states": 2}):
        found = netrel.reliability(case.graph(), case.terminals, **effort, **options)
        assert holds(found.unreliability_bounds, sum(parts)) and holds(found.reliability_bounds, 1 - sum(parts))
        assert found.kind == "exact" or "exact" not in effort
        assert found.kind != "exact" or close(found.unreliability, sum(parts))
        for each in found.disasters if sum(parts) else ():
            assert holds(each.share.bounds, parts[int(each.disaster[1])] / sum(parts))


@SEEDS
@pytest.mark.parametrize("rtol", [0.5, 1e-9])
def test_scenarios_share_the_elimination_tree(seed, rtol, monkeypatch):
    monkeypatch.setattr("netrel.engines.decompositions.scenarios.ScenarioByScenario.supports", lambda _: False)
    case = random_case(seed, risks=True)
    storms = Stormy(case, seed)
    options = {"disasters": storms.rows, "method": "elimination", "rtol": rtol, **case.options()}
    found, wanted = netrel.reliability(case.graph(), case.terminals, **options), storms.mean(case.unreliability)
    assert holds(found.unreliability_bounds, wanted) and abs(found.unreliability - wanted) <= rtol * wanted + 1e-300


@SEEDS
def test_importance_and_what_if(seed, ticking):
    case, storms = plain(seed)
    arguments, options = (case.graph(), case.terminals), {"disasters": storms.rows, **case.options()}
    total = storms.mean(case.unreliability)
    exact, rough = (netrel.importance(*arguments, **x, **options) for x in ({"exact": True}, {"method": "bounds"}))
    for each in exact.components[::2]:
        down, up = (storms.mean(case.unreliability, {(each.type, each.id): Fraction(p)}) for p in (0, 1))
        assert close(each.birnbaum, down - up, 1e-9) and (not up or close(each.rrw, total / up, 1e-9))
        assert all(
            holds(x.birnbaum_bounds, down - up) for x in rough.components if (x.type, x.id) == (each.type, each.id)
        )
    after = netrel.what_if(*arguments, set_p={"e0": 0.5}, exact=True, **options).after
    assert close(after.unreliability, storms.mean(case.unreliability, {("link", "e0"): Fraction(1, 2)}))


@SEEDS
def test_services(seed, ticking):
    served, graph, storms = with_services(seed)
    options, lost = {"disasters": storms.rows, **served.options()}, storms.parts(served.lost_demand)
    large = storms.mean(lambda forced: served.mean(lambda down: served.loss(down) >= 2, forced))
    exact = netrel.services(graph, at_least=[2], exact=True, **options)
    assert close(exact.lost_demand.value, sum(lost)) and close(exact.outage_sizes[0].probability, large)
    assert all(close(x.share.value * sum(lost), lost[int(x.disaster[1])], 1e-9) for x in exact.disasters)
    rough = netrel.services(graph, at_least=[2], method="branching", **options)
    assert holds(rough.lost_demand.bounds, sum(lost)) and holds(rough.outage_sizes[0].bounds, large)
    for each in netrel.importance(graph, measure="lost-demand", exact=True, top=3, **options).components:
        down, up = (storms.mean(served.lost_demand, {(each.type, each.id): Fraction(p)}) for p in (0, 1))
        assert close(each.birnbaum, down - up, 1e-9)


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("method", ["auto", "branch-and-bound"])
def test_design(seed, method):
    served, graph, storms = with_services(seed)
    offers, measure = ["e0", "e1", "e2"], ("reliability", "lost-demand")[seed // 4 % 2]
    for *_, data in graph.edges(data=True):
        data.update({"cost": 1} if data["id"] in offers else {"existing": True})
    figure, worst = (served.unreliability, 1) if measure == "reliability" else (served.lost_demand, served.total)
    choices = ({("link", link): Fraction(0) for link in absent} for absent in itertools.combinations(offers, 2))
    best = min(storms.mean(figure, choice) for choice in choices)
    options = {"budget": 1, "measure": measure, "method": method, "disasters": storms.rows, **served.options()}
    if best == worst:
        with pytest.raises(netrel.InputError):
            netrel.design(graph, **options)
        return
    found = netrel.design(graph, **options)
    (chosen,) = found.designs
    assert found.bounds[0] <= best * (1 + 1e-9)
    assert close(chosen.lost_demand.value if chosen.lost_demand else chosen.unreliability, best, 1e-6)


@pytest.fixture
def coast(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text("source,target,q\nW,E,0\nE,N,0\n")
    (tmp_path / "sites.csv").write_text("node,longitude,latitude\nW,178,0\nE,-178,0\nN,-178,10\n")

    def with_disasters(table):
        (tmp_path / "d.csv").write_text(table)
        return "links.csv", "--nodes", "sites.csv", "--disasters", "d.csv"

    return with_disasters


# A degree is 111.19 km.
@pytest.mark.parametrize(
    ("circles", "hit"),
    [
        (["180,1,111,0.5"], 0),
        (["180,1,112,0.5"], 0.5),
        (["177,0,111,0.5"], 0),
        (["177,0,112,0.5"], 0.75),
        (["180,0,10,0.5", "180,0,100,0.2"], 0.5),
    ],
)
def test_a_circle_hits_the_sites_inside_and_the_links_that_cross_it(cli, coast, circles, hit):
    table = "disaster,probability,longitude,latitude,radius_km,q\n" + "".join(f"quake,1%,{x}\n" for x in circles)
    assert cli("reliability", *coast(table), "--json").json["unreliability"] == pytest.approx(0.01 * hit)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("disaster,probability,component\na,0.1,W\na,0.2,E\n", "line 3: 'a' needs the same probability"),
        ("disaster,probability,component\na,0.6,W\nb,0.6,E\n", "add up to 1.2"),
        ("disaster,probability,component\na,0.1,Atlantis\n", "line 2"),
        ("disaster,probability,component,radius_km\na,0.1,W,5\n", "line 2: give a component, or else"),
        ("disaster,probability,component,loss\na,0.1,W,0.5\n", "call it q"),
        ("disaster,probability,component,damage\na,0.1,W,50%\n", "call it q"),
        ("disaster,component\na,W\n", "no column probability"),
        ("disaster,probability,longitude,latitude,radius_km\na,0.1,0,95,5\n", "not on the globe"),
    ],
)
def test_a_wrong_table_is_refused(cli, coast, table, words):
    outcome = cli("reliability", *coast(table))
    assert outcome.status == 2 and "d.csv" in outcome.err and words in outcome.err


@pytest.mark.parametrize(
    "command", ["cuts", "pairs", "distances", "polynomial", "irrelevant", "subnetworks", "transitions"]
)
def test_a_command_that_cannot_take_them_says_so(cli, coast, command):
    outcome = cli(command, *coast("disaster,probability,component\na,0.1,W\n"))
    assert outcome.status == 2 and "cannot take --disasters" in outcome.err


def test_the_report_names_the_disasters_and_carries_them(cli, coast, tmp_path):
    arguments = coast("disaster,probability,component,longitude,latitude,radius\n=a,0.1,W,,,\nb,0.3,,180,0,9\n")
    (tmp_path / "new.csv").write_text("source,target,q,cost\nW,N,0,1\n")
    assert cli("report", *arguments, "--candidates", "new.csv", "--json").json["unreliability"] == pytest.approx(0.4)
    page = (tmp_path / "report.html").read_text()
    assert re.search(r'<th scope="row">b</th><td[^>]*>75.0%', page) and "90.0%" in page
    for name, content in re.findall(r'download="([^"]+)" href="[^,]+,([^"]+)"', page):
        (tmp_path / name).write_bytes(base64.b64decode(content))
    again = shlex.split(re.search(r'id="saved-command">([^<]+)', page)[1])[1:]
    assert cli(*again, "--json").json["unreliability"] == pytest.approx(0.4)


def test_what_time_does_not_reach_stays_inside_the_bounds(ticking):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3))
    rows = [{"disaster": n, "probability": 0.01, "component": x, "q": 0.5} for n, x in enumerate(graph.edges)]
    exact = netrel.reliability(graph, q=0.01, disasters=rows, exact=True)
    hurried = netrel.reliability(graph, q=0.01, disasters=rows, method="branching", time_limit=1)
    assert hurried.kind != "exact" and holds(hurried.unreliability_bounds, exact.unreliability)


def test_estimates_from_one_branching_cover_the_truth(monkeypatch, ticking):
    monkeypatch.setattr("netrel.engines.branching.sites.FIRST_SECONDS", 0)
    monkeypatch.setattr("netrel.engines.branching.search.BRANCHING_STEPS_A_SECOND", 1e4)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5))
    rows = [{"disaster": n // 3, "probability": 0.002, "component": x, "q": 0.4} for n, x in enumerate(graph.edges)]
    options = {"sources": [0], "q": 0.02, "disasters": rows, "at_least": []}
    exact, covered = netrel.services(graph, exact=True, **options), []
    shares = {each.disaster: each.share.value for each in exact.disasters}
    for seed in range(12):
        found = netrel.services(graph, method="branching", rtol=0.1, seed=seed, **options)
        assert all(holds(each.share.bounds, shares[each.disaster]) for each in found.disasters)
        covered += [holds(each.share.likely_range, shares[each.disaster]) for each in found.disasters]
        pairs = zip(found.services, exact.services, strict=True)
        covered += [holds(x.confidence_interval, truth.unreliability) for x, truth in pairs if x.kind == "estimated"]
    assert len(covered) > 50 and sum(covered) > 0.92 * len(covered)
