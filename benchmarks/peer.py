"""Graphillion, asked the way its documentation suggests."""

import itertools
import math
from collections.abc import Sequence
from functools import partial
from importlib import import_module

import netrel
from benchmarks.isolation import GIGABYTE, Failure, Run, isolated
from netrel.machine import cores
from netrel.prepare.study import prepare_study
from netrel.reduce.relevance import without_dead_weight
from netrel.solve.ordering import Orders

SECONDS = 20
MEMORY = 8 * GIGABYTE

Link = tuple[int, int, float]


def graphillion(
    network: netrel.Network,
    terminals: Sequence[str] | None,
    max_hops: int | None,
    *,
    our_order: bool,
    seconds: float = SECONDS,
    threads: int | None = None,
) -> Run | Failure:
    """Its reliability and time. Finding our order and the irrelevant links is not charged to it."""
    study = prepare_study(network, terminals, {"max_hops": max_hops})
    problem, effort = without_dead_weight(study.problem, study.effort), study.effort
    order: Sequence[int] = range(len(problem.edges))
    if our_order:
        orders = Orders(problem, effort)
        orders.improve(effort)
        order = orders.exact_order(effort)
    links = [(edge.u, edge.v, edge.p) for edge in (problem.edges[number] for number in order) if edge.u != edge.v]
    job = partial(_reliability, links, list(problem.terminals), max_hops, our_order)
    return isolated(job, seconds, MEMORY, prepare=partial(_load, threads or cores()))


def in_both_orders(
    name: str,
    network: netrel.Network,
    terminals: Sequence[str] | None,
    max_hops: int | None,
    ours: float,
    seconds: float = SECONDS,
) -> list[Run | Failure]:
    """With our order, and as installed. Each value is checked against our reliability."""
    runs = [graphillion(network, terminals, max_hops, our_order=given, seconds=seconds) for given in (True, False)]
    for theirs in filter(None, runs):
        if not math.isclose(theirs.value, ours, rel_tol=1e-9):
            raise AssertionError(f"{name}: we have {ours}, Graphillion {theirs.value}")
    return runs


def _load(threads: int) -> None:
    import_module("graphillion").GraphSet.omp_set_num_threads(threads)


def _reliability(links: list[Link], terminals: list[int], max_hops: int | None, as_is: bool) -> float:
    from graphillion import GraphSet

    chances = {(u, v): p for u, v, p in links}
    GraphSet.set_universe(list(chances), **({"traversal": "as-is"} if as_is else {}))
    if max_hops is None:
        return float(GraphSet.reliability(chances, terminals))
    everything, working = GraphSet({}), GraphSet({})
    for source, target in itertools.combinations(terminals, 2):
        working &= everything.supergraphs(GraphSet.paths(source, target).smaller(max_hops + 1))
    return float(working.probability(chances))
