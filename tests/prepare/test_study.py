import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest
from oracle import close

import netrel
from netrel.counting.methods import count_pathsets
from netrel.engines.diagrams.recording import record
from netrel.measures.registry import LOST_DEMAND, RELIABILITY
from netrel.model.problem import Edge, Problem
from netrel.prepare.changes import read_change
from netrel.prepare.study import prepare_study
from netrel.questions.cuts import cuts_of
from netrel.questions.distances import distances_of
from netrel.questions.importance import importance_of
from netrel.questions.pairs import pairs_of
from netrel.questions.reliability import reliability_of
from netrel.questions.services import services_of
from netrel.solve.ordering import Orders

HARD = nx.random_regular_graph(8, 60, seed=1)
ENDLESS = {"p": 0.5, "rtol": 1e-12, "time_limit": 600}


def test_a_study_reads_its_files_once(tmp_path):
    (tmp_path / "sites.csv").write_text("node,q,demand\n1,0.5,3\n2,0,4\n")
    (tmp_path / "floods.csv").write_text("disaster,probability,component\nflood,0.25,1--2\n")
    options = {"p": 1, "sources": [0], "nodes": tmp_path / "sites.csv", "disasters": tmp_path / "floods.csv"}
    study = prepare_study(nx.path_graph(3), None, options, takes_disasters=True)
    for path in tmp_path.iterdir():
        path.unlink()
    assert close(services_of(study, None, [], None).lost_demand.value, 3 * 0.5 + 4 * 0.625)
    changed = study.changed(read_change(study.network, None, None, None, [(0, 2, 1)])[0])
    assert close(importance_of(changed, LOST_DEMAND).lost_demand.value, 1.5)


@pytest.mark.parametrize("set_q", [{"0--1": 0.5}, {1: 0.5}, {2: 0.5}, {"duct": 0.5, "1--2": 1}])
@pytest.mark.parametrize("goal", [{}, {"sources": [0, 3], "max_hops": 2}])
def test_a_changed_copy_is_the_study_of_the_changed_network(set_q, goal):
    graph = nx.wheel_graph(5)
    nx.set_edge_attributes(graph, {(0, 1): "duct", (0, 2): "duct"}, "groups")
    study = prepare_study(graph, None, {"q": 0.1, "nodes": {1: 0.9}, "groups": {"duct": 0.9}, **goal})
    before, change = study.problem, read_change(study.network, None, set_q, None, None)[0]
    copy, anew = study.changed(change), prepare_study(change.applied_to(study.network), None, goal)
    assert (copy.problem, copy.served, copy.components) == (anew.problem, anew.served, anew.components)
    assert copy.problem != before == study.problem


def test_a_changed_copy_shares_orders_and_diagrams():
    study = prepare_study(nx.grid_2d_graph(4, 4), None, {"q": 0.1})
    copy = study.changed(read_change(study.network, None, {((0, 0), (0, 1)): 0.5}, None, None)[0])
    assert record(copy.problem, copy.effort) is record(study.problem, study.effort)
    assert Orders(copy.problem, copy.effort).best is Orders(study.problem, study.effort).best
    other = prepare_study(nx.grid_2d_graph(4, 4), None, {"q": 0.1})
    assert record(other.problem, other.effort) is not record(study.problem, study.effort)


@pytest.mark.parametrize("question", [reliability_of, pairs_of, lambda study: importance_of(study, RELIABILITY)])
def test_another_thread_cancels_a_study(question):
    started = threading.Event()
    study = prepare_study(HARD, None, {**ENDLESS, "progress": lambda *_: started.set()})
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(question, study)
        assert started.wait(120)
        study.cancel()
        result = future.result(120)
    assert any("interrupted" in note or "approximate" in note for note in result.notes)


def test_ctrl_c_sets_the_token_and_the_handler_is_put_back():
    sent = []

    def press_once(*_):
        if not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))

    handler = signal.getsignal(signal.SIGINT)
    with pytest.raises(netrel.Interrupted) as stop:
        netrel.reliability(HARD, progress=press_once, **ENDLESS)
    assert "interrupted" in stop.value.result.notes[-1]
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize("sources", [np.array([0]), iter([0]), {0}, {0: "a"}.keys()])
def test_sources_may_be_any_iterable(sources):
    assert close(netrel.reliability(nx.path_graph(5), [2], p=0.9, sources=sources).reliability, 0.81)


def test_a_report_reads_a_generator_of_sources_once():
    assert close(netrel.report(nx.path_graph(3), p=0.9, sources=(x for x in [0])).answer.reliability, 0.81)


def test_no_sources_get_a_note():
    assert "`sources` is empty" in netrel.reliability(nx.path_graph(5), [2], p=0.9, sources=[]).notes[0]


@dataclass(frozen=True)
class Tunnelled(Problem):
    tunnels: tuple = ()


class LitEdge(NamedTuple):
    u: int
    v: int
    length: int
    p: float
    q: float
    risks: tuple = ()
    one_way: bool = False
    tunnels: int = 0

    probability = Edge.probability


def on_the_problem(problem):
    return Tunnelled(**{name: getattr(problem, name) for name in Problem.__dataclass_fields__}, tunnels=(0,))


def on_an_edge(problem):
    return replace(problem, edges=tuple(LitEdge(*edge, number == 1) for number, edge in enumerate(problem.edges)))


@pytest.mark.parametrize("with_new_field", [on_the_problem, on_an_edge])
@pytest.mark.parametrize("goal", [{}, {"sources": [0, 2], "max_hops": 2}])
@pytest.mark.parametrize(
    "question",
    [
        reliability_of,
        pairs_of,
        distances_of,
        lambda study: cuts_of(study, 3),
        lambda study: importance_of(study, RELIABILITY),
        lambda study: count_pathsets(study.problem, study.effort),
        lambda study: record(study.problem, study.effort),
    ],
)
def test_a_new_field_is_refused_and_never_dropped(question, goal, with_new_field):
    study = prepare_study(nx.cycle_graph(5), None, {"p": 0.5, **goal})
    study = replace(study, problem=with_new_field(study.problem), served=with_new_field(study.served))
    with pytest.raises(netrel.InputError, match="tunnels"):
        question(study)


@pytest.mark.parametrize(("name", "after"), [(1, 0.595 * 0.19), ("1", 0.19 * 0.595)])
def test_a_change_tells_a_number_from_its_spelling(name, after):
    square = nx.Graph([(1, 2), (2, "1"), (1, 3), (3, "1")])
    assert close(netrel.what_if(square, [2, 3], q=0.1, set_q={name: 0.5}).after.unreliability, after)


def test_links_that_repeat_an_id_stay_apart():
    read = netrel.Network.from_networkx(nx.MultiGraph([(1, 2, {"q": q, "cost": 1}) for q in (0.1, 0.3)]))
    twins = replace(read, links=tuple(link._replace(id="x") for link in read.links))
    assert close(netrel.what_if(twins, remove=["x"]).after.unreliability, 0.3)
    (best,) = netrel.design(twins, budget=1).designs
    assert best.links == ("x",) and close(best.unreliability, 0.1)


def test_a_mask_does_not_name_the_nodes_0_and_1():
    with pytest.raises(netrel.InputError, match="not a mask"):
        netrel.reliability(nx.path_graph(3), np.array([True, False, True]), p=0.9)


def test_a_polynomial_takes_any_iterable():
    curve = netrel.polynomial(nx.path_graph(3))
    assert curve(x for x in [0.5]).tolist() == curve({0.5}).tolist() == [0.25]


@pytest.mark.parametrize("kind", [set, iter, np.array])
def test_the_sources_and_routes_of_a_service_are_any_iterables(kind):
    service = {"source": kind([0, 2]), "target": 4, "routes": kind([(2, 3, 4)])}
    assert close(netrel.reliability(nx.cycle_graph(5), services=[service], p=0.9).reliability, 0.81)
