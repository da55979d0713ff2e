"""How often the 95% interval of each estimator holds the exact value.

An interval is clipped to the guaranteed bounds, which cannot miss. So a run counts only if the bounds leave it free to
fail: its answer is an estimate, and at least one end of its interval is the estimator's own.
"""

import random
import statistics
from collections.abc import Iterator
from typing import Any, NamedTuple

import networkx as nx

import netrel
from benchmarks.measure import Figure

_FAILURES = (0.5, 0.2, 0.05, 1e-2, 1e-4, 1e-6)
_SEEDS = 80
_TARGET = 0.93
_ESTIMATORS: dict[str, dict[str, Any]] = {
    "monte-carlo": {"samples": 20_000},
    "resample": {"samples": 32, "max_states": 128},
}


class _Case(NamedTuple):
    name: str
    graph: "nx.Graph[Any]"
    terminals: list[Any] | None
    options: dict[str, Any]


class _Trial(NamedTuple):
    covered: bool
    relative_width: float


def run() -> Iterator[Figure]:
    for method, settings in _ESTIMATORS.items():
        for q in _FAILURES:
            trials = {case.name: list(_trials(case, {"method": method, **settings})) for case in _cases(q)}
            yield _figure(f"Coverage of {method}, q = {q:g}", trials)


def _cases(q: float) -> Iterator[_Case]:
    yield _Case("expander", nx.random_regular_graph(4, 30, seed=1), None, {"q": q})
    yield _Case("K9, three terminals", nx.complete_graph(9), [0, 1, 2], {"q": q})
    yield _Case("4-cube within 6 hops", nx.hypercube_graph(4), [(0,) * 4, (1,) * 4], {"q": q, "max_hops": 6})

    uneven, rng = nx.grid_2d_graph(6, 6, periodic=True), random.Random(1)
    nx.set_edge_attributes(uneven, {link: q ** rng.uniform(0.5, 1.5) for link in uneven.edges}, "q")
    yield _Case("uneven torus", uneven, [(0, 0), (3, 3)], {})

    relays = nx.random_regular_graph(4, 24, seed=2)
    nx.set_node_attributes(relays, dict.fromkeys(range(2, 24), q), "q")
    yield _Case("failing nodes", relays, [0, 1], {"q": q})


def _trials(case: _Case, settings: dict[str, Any]) -> Iterator[_Trial]:
    network = netrel.Network.from_networkx(case.graph)
    exact = netrel.reliability(network, case.terminals, exact=True, **case.options)
    # Each case has seeds of its own, so that one unlucky stream of numbers is not counted several times.
    rng = random.Random(f"{case.name} {exact.unreliability:.3g}")
    for _ in range(_SEEDS):
        found = netrel.reliability(
            network, case.terminals, seed=rng.getrandbits(32), threads=1, **settings, **case.options
        )
        if exact.unreliability < exact.reliability:
            value, interval, bounds = exact.unreliability, found.confidence_interval, found.unreliability_bounds
        else:
            value, interval, bounds = exact.reliability, found.reliability_interval, found.reliability_bounds
        if interval is not None and interval != bounds:
            yield _Trial(interval[0] <= value <= interval[1], (interval[1] - interval[0]) / value)


def _figure(what: str, trials: dict[str, list[_Trial]]) -> Figure:
    def coverage(some: list[_Trial]) -> float:
        return statistics.fmean(trial.covered for trial in some)

    every = [trial for some in trials.values() for trial in some]
    if not every:
        return Figure(what, "no run could have failed", f"{_TARGET:.0%}", False)
    least, name = min((coverage(some), name) for name, some in trials.items() if some)
    width = statistics.median(trial.relative_width for trial in every)
    measured = f"{coverage(every):.1%} of {len(every)} runs (least: {least:.0%}, {name}); median width {width:.1e}"
    return Figure(what, measured, f"{_TARGET:.0%}", coverage(every) >= _TARGET)
