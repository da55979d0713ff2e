from dataclasses import dataclass, replace

import networkx as nx
import pytest
from oracle import close

import netrel
from netrel._native import core
from netrel.engines.registry import ENGINES, climb, solve
from netrel.model.answer import Answer
from netrel.model.probability import Probability
from netrel.model.problem import Problem
from netrel.prepare.study import prepare_study
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.curve import CurveJob
from netrel.solve.jobs.importance import ImportanceJob
from netrel.solve.jobs.pairs import PairsJob
from netrel.solve.jobs.reliability import OVERALL, ReliabilityJob

WIDE = nx.random_regular_graph(8, 60, seed=1)


class Toy(Engine):
    """Claims the same answer to everything."""

    rung, jobs, methods, can_be_exact = Rung.EXACT, (ReliabilityJob,), ("auto", "toy"), True

    def run(self, effort):
        self.job.offer(OVERALL, Answer.exactly(Probability(0.75, 0.25), "toy", 0))


def bounding(works, fails):
    class Bounding(Toy):
        rung, can_be_exact = Rung.BOUNDS, False

        def run(self, effort):
            self.job.offer(OVERALL, Answer.between(Probability(works, fails), 1 - works - fails, "toy", 0))

    return Bounding


@pytest.fixture
def engines():
    before = list(ENGINES)
    yield ENGINES
    ENGINES[:] = before


def test_a_registered_engine_is_used_where_it_says_it_can_be(engines):
    engines.append(Toy)
    assert netrel.reliability(WIDE, p=0.5).method == "toy"
    assert netrel.reliability(nx.path_graph(3), p=0.5, method="toy").method == "toy"
    assert netrel.what_if(WIDE, p=0.5, add=[(0, 1, 0.5)]).after.method == "toy"
    # It has not said that it knows about limits.
    assert netrel.reliability(nx.petersen_graph(), p=0.5, max_hops=3).method == "sweep"
    with pytest.raises(netrel.InputError, match="toy"):
        netrel.reliability(nx.petersen_graph(), p=0.5, max_hops=3, method="toy")


def test_an_engine_that_predicts_too_much_work_is_passed_over(engines):
    class Slow(Toy):
        def predicted_seconds(self, effort):
            return 1e6

    engines[:] = [Slow, bounding(0.5, 0.25)]
    assert netrel.reliability(WIDE, p=0.5).kind == "bounded"


def test_the_bounds_of_all_engines_are_intersected(engines):
    engines[:] = [bounding(0.5, 0.125), bounding(0.25, 0.25)]
    assert netrel.reliability(WIDE, p=0.5).unreliability_bounds == (0.25, 0.5)


def test_an_engine_at_a_limit_gives_way_to_the_next(engines):
    class Full(Toy):
        def run(self, effort):
            raise core.MemoryFull

    engines[:] = [Full, Toy]
    assert netrel.reliability(WIDE, p=0.5, exact=True).method == "toy"
    engines[:] = [Full]
    with pytest.raises(netrel.LimitError, match="memory_limit"):
        netrel.reliability(WIDE, p=0.5, exact=True)


@dataclass(frozen=True)
class Futuristic(Problem):
    tunnels: tuple = ()


@pytest.mark.parametrize("method", ["auto", "sweep", "bounds", "monte-carlo"])
@pytest.mark.parametrize(
    "job",
    [
        ReliabilityJob,
        ImportanceJob,
        lambda *asked: CurveJob(*asked, 2, every_limit=True, to_the_limit=True),
        lambda *asked: PairsJob(*asked, [(0, 1)], {}),
    ],
)
def test_a_feature_that_no_engine_supports_is_refused(job, method):
    study = prepare_study(nx.cycle_graph(4), None, {"p": 0.5, "max_hops": 2, "method": method})
    problem = Futuristic(**vars(study.problem), tunnels=(0,))
    with pytest.raises(netrel.InputError, match="tunnels"):
        climb(job(problem, study.effort))
    with pytest.raises(TypeError, match="unknown feature"):
        core.Problem(problem)
    assert close(solve(replace(problem, tunnels=()), replace(study.effort, method="auto")).reliability, 1 / 16)


@pytest.mark.parametrize(
    "call",
    [
        lambda **more: netrel.importance(nx.grid_2d_graph(30, 30), **more).overall,
        lambda **more: netrel.what_if(nx.grid_2d_graph(30, 30), remove=[((0, 0), (0, 1))], **more).before,
    ],
)
def test_ctrl_c_keeps_the_best_so_far(call):
    def interrupt(message):
        if message.startswith("Bounds with"):
            raise KeyboardInterrupt

    with pytest.raises(netrel.Interrupted) as stop:
        call(q=1e-3, explain=interrupt)
    result = stop.value.result
    low, high = (getattr(result, "overall", None) or result.before).unreliability_bounds
    assert 0 < low <= 4.1208855186e-06 <= high < 0.1
    assert "interrupted" in result.notes[-1]


@pytest.mark.parametrize(
    "call",
    [
        lambda graph: netrel.what_if(graph, q=0.1, remove=["e0"], curve=[n / 200 for n in range(200)], time_limit=0.2),
        lambda graph: netrel.importance(graph, q=0.1, joint=[f"e{n}" for n in range(8)], time_limit=0.2),
        lambda graph: netrel.transitions(graph, q=0.1, around=[f"e{n}" for n in range(240)], time_limit=0.2),
    ],
)
def test_no_case_is_set_up_once_time_is_out(call, ticking, monkeypatch):
    graph, started, start = WIDE.copy(), [], ReliabilityJob.__init__
    nx.set_edge_attributes(graph, {link: {"id": f"e{n}", "cost": 1} for n, link in enumerate(graph.edges)})
    monkeypatch.setattr(ReliabilityJob, "__init__", lambda *given: started.append(start(*given)))
    call(graph)
    assert 0 < len(started) < 10


def narrowing(widths):
    """Each round takes a second, and leaves the next of these widths around a Q of 0.01."""

    class Narrowing(Toy):
        rung, can_be_exact, now = Rung.BOUNDS, False, 0.0

        def run(self, effort):
            Narrowing.now += 1
            width = widths(Narrowing.now)
            self.job.offer(OVERALL, answer := Answer.between(Probability(0.99 - width, 0.01), width, "toy", 0))
            self.record(1, lambda tolerance: tolerance.gap_of(answer), effort)
            self.has_more = True

        def predicted_seconds(self, effort):
            return 1.0

    return Narrowing


@pytest.mark.parametrize(
    ("widths", "options", "least", "most"),
    [
        (lambda now: 5e-6, {}, 3, 5),
        (lambda now: 5e-6, {"rtol": 1e-6}, 55, 60),
        (lambda now: 5e-6, {"time_limit": 20}, 17, 20),
        (lambda now: 5e-6, {"atol": 1e-5}, 1, 1),
        (lambda now: 5e-6 / now**2, {}, 23, 23),
        (lambda now: 1e-3, {"rtol": 0.2}, 1, 1),
        (lambda now: 0.1, {"time_limit": 20}, 18, 20),
    ],
)
def test_stops_early_only_when_tolerance_is_out_of_reach(engines, monkeypatch, widths, options, least, most):
    engines[:] = [engine := narrowing(widths)]
    monkeypatch.setattr("netrel.machine.clock", lambda: engine.now)
    netrel.reliability(WIDE, p=0.5, threads=1, **options)
    assert least <= engine.now <= most
