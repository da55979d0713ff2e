"""Reliability against the limit, and the distribution of the terminals' distance."""

from dataclasses import dataclass, replace
from typing import Any, Literal, Unpack

from netrel.analysis.question import Question, ask
from netrel.analysis.remarks import shortfall, underflow
from netrel.engines.jobs.curve import CurveJob, Point
from netrel.model.answer import Answer
from netrel.model.errors import InputError
from netrel.model.options import NetworkLike, Options, Terminals
from netrel.model.problem import LONGEST
from netrel.model.results import Plottable, Result
from netrel.reduce.paths import LONG_LOOK, longest_path_bound, terminal_distance
from netrel.reduce.reduction import settle
from netrel.solve.ladder import answered

_MOST_FLAT_HOPS = 10_000


@dataclass(frozen=True, kw_only=True)
class LimitAnswer(Answer):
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

    def rows(self) -> list[dict[str, Any]]:
        return [{self.measure: x.limit, **x.answer_row(), "probability": x.probability} for x in self.limits]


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
    question = ask(network, terminals, options, by_delay=by_delay)
    problem, given = question.problem, question.problem.limit
    longest = min(longest_path_bound(problem), LONGEST)
    if question.unit is None and given is not None and given > max(longest, _MOST_FLAT_HOPS):
        raise InputError(f"No path here has more than {longest} hops. Lower `max_hops`, or leave it out.")
    problem = replace(problem, limit=longest if given is None else given)
    usable = settle(replace(problem, limit=None), question.effort).whole
    first = terminal_distance(usable, LONG_LOOK)
    if first > (longest if given is None else given):
        reach = "connected" if given is None else "within the limit of each other"
        return _result(question, [], [f"The terminals are not {reach} even when everything that can work does."])
    job = CurveJob(
        problem, question.effort, int(first), every_limit=question.unit is None, to_the_limit=given is not None
    )

    def result() -> DistancesResult:
        points = job.best
        notes = shortfall((point.answer for point in points), job)
        if points[0].answer.kind == "exact":
            notes += underflow(points[0].answer.reliability, "reliability under the lowest limits")
        return _result(question, points, notes)

    return answered(job, result)


def _result(question: Question, points: list[Point], notes: list[str]) -> DistancesResult:
    unit = question.unit
    limits = tuple(
        LimitAnswer(**vars(answer), limit=limit if unit is None else float(limit * unit), probability=probability)
        for limit, answer, probability in points
    )
    return DistancesResult(measure="max_hops" if unit is None else "max_delay", limits=limits, **question.footer(notes))
