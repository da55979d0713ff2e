"""A measure is one class. These two are added from this file alone."""

import itertools
from dataclasses import replace

import networkx as nx
import pytest
from oracle import close

import netrel
from netrel.measures.lost_demand import LostDemand
from netrel.measures.measure import Measure
from netrel.measures.registry import MEASURES, RELIABILITY, register
from netrel.model.answer import Answer
from netrel.model.probability import Probability


class SitesDown(LostDemand):
    """The number of services that are down, whatever their demand."""

    name = "sites-down"

    def problem(self, study):
        return replace(study.served, services=tuple(each._replace(demand=1) for each in study.served.services))

    def total(self, study):
        return len(study.services)


class LinksUp(Measure):
    """The number of links that work. Failures lower it, and it is no sum over services."""

    name, is_amount, is_monotone = "links-up", True, False

    def total(self, study):
        return 10.0

    def share(self, problem, effort):
        share = sum(edge.p for edge in problem.edges) / 10
        return Answer.exactly(Probability(1 - share, share), "counting", 10)


@pytest.fixture(autouse=True)
def toys():
    toys = register(SitesDown()), register(LinksUp())
    yield
    for toy in toys:
        del MEASURES[toy.name]
    register(RELIABILITY)


@pytest.fixture
def chain():
    """A serves B and then C, whose demand would drown the others'. Two links are on offer."""
    graph = nx.MultiGraph()
    graph.add_nodes_from([("A", {"demand": 0}), ("B", {"demand": 1}), ("C", {"demand": 1000})])
    graph.add_edge("A", "B", id="near", q=0.25, existing=True)
    graph.add_edge("B", "C", id="far", q=0.375, existing=True)
    graph.add_edge("A", "B", id="second near", q=0.0, cost=1)
    graph.add_edge("B", "C", id="second far", q=0.0, cost=1)
    return graph


def test_a_toy_measure_is_at_work_in_the_questions(chain):
    asked = {"sources": ["A"], "measure": "sites-down"}
    assert netrel.design(chain, budget=1, sources=["A"], measure="lost-demand").designs[0].added == ("second far",)
    for method in "auto", "branch-and-bound":
        found = netrel.design(chain, budget=1, method=method, **asked)
        assert (found.kind, found.designs[0].added) == ("optimal", ("second near",))
        assert close(found.designs[0].lost_demand.value, 0.375)
    today = found.to_network()
    changed = netrel.what_if(today, remove=["second near"], **asked)
    assert close(changed.before.lost_demand.value, 0.375) and close(changed.after.lost_demand.value, 0.25 + 0.53125)
    weights = {each.id: each.birnbaum for each in netrel.importance(today, **asked).components}
    assert weights == pytest.approx({"far": 1.0, "near": 0.0, "second near": 0.25 * 1.625})


def test_a_measure_that_is_not_monotone_gets_no_bound_that_assumes_so(chain):
    asked = {"sources": ["A"], "measure": "links-up"}
    found = netrel.design(chain, pareto=True, **asked)
    assert (found.kind, [each.added for each in found.designs]) == ("optimal", [()])
    assert close(netrel.what_if(chain, remove=["near"], **asked).after.lost_demand.value, 2.625)
    with pytest.raises(netrel.InputError, match="links-up"):
        netrel.importance(chain, **asked)


def test_the_help_and_the_messages_name_a_toy_measure(cli, chain):
    for command, name in itertools.product(("importance", "what-if", "design"), ("sites-down", "links-up")):
        assert name in "".join(cli(command, "--help").out.split())
    with pytest.raises(netrel.InputError, match="sites-down"):
        netrel.importance(chain, measure="sites")
