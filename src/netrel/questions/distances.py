"""Reliability against the limit, and the distribution of the terminals' distance."""

from dataclasses import dataclass, replace
from typing import Any, Literal, Unpack

from netrel.model.answer import Answer
from netrel.model.errors import InputError
from netrel.model.options import NetworkLike, Options, Terminals
from netrel.model.problem import LONGEST, Problem
from netrel.model.results import Plottable, Result
from netrel.model.table import Table
from netrel.prepare.study import Study, prepare_study
from netrel.questions.remarks import shortfall, underflow
from netrel.reduce.paths import LONG_LOOK, graph_of, longest_path_bound, terminal_distance
from netrel.reduce.reduction import settle
from netrel.reduce.source_groups import as_plain, source_groups
from netrel.solve.jobs.curve import CurveJob, Point
from netrel.solve.jobs.job import CasesJob
from netrel.solve.ladder import answered

_MOST_FLAT_HOPS = 10_000
_MOST_LIMITS = 24


@dataclass(frozen=True, kw_only=True)
class LimitAnswer(Answer):
    """The reliability under one hop or delay limit."""

    limit: int | float
    probability: float | None
    """That the distance is just `limit`. At least this if bounded, and None if each limit was solved alone."""


@dataclass(frozen=True, kw_only=True)
class DistancesResult(Result, Plottable):
    measure: Literal["max_hops", "max_delay"]
    limits: tuple[LimitAnswer, ...]

    def _fields(self) -> dict[str, Any]:
        return {
            "limits": [{self.measure: x.limit, **x.answer_fields(), "probability": x.probability} for x in self.limits]
        }

    def _table(self) -> Table[LimitAnswer]:
        return Table(self.limits, lambda x: {self.measure: x.limit, **x.answer_row(), "probability": x.probability})


def distances(
    network: NetworkLike, terminals: Terminals = None, *, by_delay: bool = False, **options: Unpack[Options]
) -> DistancesResult:
    """The reliability under each limit, from the intact network's distance up, in one sweep.

    The distance is the largest between two terminals. It counts hops, or delay with `max_delay` or `by_delay`. The
    curve runs to `max_hops` or `max_delay`, or else to where it ends. For delays it lists the limits at which it steps.

    >>> import networkx as nx
    >>> result = distances(nx.cycle_graph(4), [0, 1], p=0.5)
    >>> [(point.limit, point.reliability) for point in result.limits]
    [(1, 0.5), (2, 0.5), (3, 0.5625)]

    Parameters
    ----------
    network, terminals, **options
        As for `reliability`: `p`, `q`, `max_hops`, `max_delay`, `time_limit` and the rest.
    by_delay
        Measure delay and not hops, even without a `max_delay`.
    """
    study = prepare_study(network, terminals, options, by_delay=by_delay)
    if study.services:
        return _from_sources(study, options)
    if study.network.directed:
        raise InputError("With one-way links, the curve is of the distance from a source. Name it with `sources`.")
    problem, given = study.problem, study.problem.limit
    longest = min(longest_path_bound(problem), LONGEST)
    if study.unit is None and given is not None and given > max(longest, _MOST_FLAT_HOPS):
        raise InputError(f"No path here has more than {longest} hops. Lower `max_hops`, or leave it out.")
    problem = replace(problem, limit=longest if given is None else given)
    usable = settle(replace(problem, limit=None), study.effort).whole
    first = terminal_distance(usable, LONG_LOOK)
    if first > (longest if given is None else given):
        reach = "connected" if given is None else "within the limit of each other"
        return _result(study, [], [f"The terminals are not {reach} even when everything that can work does."])
    job = CurveJob(problem, study.effort, int(first), every_limit=study.unit is None, to_the_limit=given is not None)

    def result() -> DistancesResult:
        points = job.best
        notes = shortfall((point.answer for point in points), job)
        if points[0].answer.kind == "exact":
            notes += underflow(points[0].answer.reliability, "reliability under the lowest limits")
        return _result(study, points, notes)

    return answered(job, result)


def _from_sources(study: Study, options: Options) -> DistancesResult:
    """Limit by limit."""
    served, given = study.served, "max_hops" if study.unit is None else "max_delay"
    if options.get("services") is not None:
        raise InputError("Each of `services` may have its own limit, so there is no one curve. Use `sources`.")
    by_hops, asked = given == "max_hops", served.services[0].limit
    unlimited = replace(served, services=tuple(x._replace(limit=LONGEST, by_hops=by_hops) for x in served.services))
    feeds = [feed.problem for feed in source_groups(unlimited)]
    reach = [(graph_of(feed).distances(feed.terminals[0]), feed.terminals) for feed in feeds]
    first = max(distances.get(site, LONGEST + 1) for distances, sites in reach for site in sites)
    last = max(map(longest_path_bound, feeds)) if asked is None else asked
    if first > last:
        return _result(study, [], ["Not every terminal reaches a source in time, even when everything works."])
    # The curve is steepest at its start.
    steps = [round((last - first) * (step / _MOST_LIMITS) ** 2) for step in range(_MOST_LIMITS + 1)]
    limits = sorted({first + step for step in (range(last - first + 1) if last - first <= _MOST_LIMITS else steps)})

    def at(limit: int) -> Problem:
        services = tuple(service._replace(limit=limit) for service in unlimited.services)
        return as_plain(replace(served, services=services), study.node_risks)

    job = CasesJob(served, study.effort, limits, at)
    points = (Point(limit, answer, None) for limit, answer in job.answers.items())
    return answered(job, lambda: _result(study, list(points), shortfall(job.answers.values(), job)))


def _result(study: Study, points: list[Point], notes: list[str]) -> DistancesResult:
    unit = study.unit
    limits = tuple(
        LimitAnswer(**vars(answer), limit=limit if unit is None else float(limit * unit), probability=probability)
        for limit, answer, probability in points
    )
    return DistancesResult(measure="max_hops" if unit is None else "max_delay", limits=limits, **study.footer(notes))
