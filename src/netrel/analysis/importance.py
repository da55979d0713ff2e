"""Which links, nodes and groups matter most."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Unpack

from netrel.analysis.naming import Type, component_number
from netrel.analysis.question import Component, Question, ask
from netrel.analysis.remarks import explain_zero, why_short
from netrel.engines.jobs.importance import ImportanceJob, Sensitivities, Sensitivity
from netrel.engines.jobs.joint import JointJob
from netrel.model.answer import HOURS_A_YEAR, Answer, Interval, Kind
from netrel.model.decimals import whole
from netrel.model.errors import InputError
from netrel.model.names import some
from netrel.model.options import NetworkLike, Options, Terminals
from netrel.model.results import Plottable, Result, plain
from netrel.model.tolerance import KNOWN
from netrel.solve.ladder import answered

MOST_JOINT = 10


@dataclass(frozen=True, kw_only=True)
class ComponentImportance:
    """With Q the network's unreliability. A ratio that is infinite or undefined is None."""

    id: str
    type: Type
    q: float
    birnbaum: float
    """Q with the component down, less Q with it up: the derivative of the reliability by its p."""
    criticality: float | None
    """The share of Q that goes if it never fails."""
    improvement: float
    """What Q falls by if it never fails."""
    raw: float | None
    """Risk achievement worth: Q with it down, over Q."""
    rrw: float | None
    """Risk reduction worth: Q, over Q with it up."""
    birnbaum_bounds: Interval
    """Guaranteed."""
    confidence_interval: Interval | None
    """95%, of the Birnbaum importance; only for an estimate."""


@dataclass(frozen=True, kw_only=True)
class JointImportance:
    """The derivative of the reliability by the p of each of these components in turn."""

    components: tuple[str, ...]
    kind: Kind
    value: float
    bounds: Interval


@dataclass(frozen=True, kw_only=True)
class ImportanceResult(Result, Plottable):
    kind: Kind
    components: tuple[ComponentImportance, ...]
    """Highest Birnbaum importance first."""
    overall: Answer
    """The network's own reliability."""
    outages_per_year: float | None = None
    mean_outage_hours: float | None = None
    joint: JointImportance | None = None

    def _fields(self) -> dict[str, Any]:
        own = plain(self, "kind", "outages_per_year", "mean_outage_hours") | {"joint": self.joint and plain(self.joint)}
        return {**own, "components": list(map(plain, self.components)), "overall": self.overall.answer_fields()}

    def rows(self) -> list[dict[str, Any]]:
        rows = [dict(vars(component)) for component in self.components]
        for row in rows:
            row["kind"] = self.kind
            row["birnbaum_low"], row["birnbaum_high"] = row.pop("birnbaum_bounds")
            row["confidence_low"], row["confidence_high"] = row.pop("confidence_interval") or (None, None)
        return rows


def importance(
    network: NetworkLike,
    terminals: Terminals = None,
    *,
    top: int | None = None,
    joint: Iterable[Hashable] | None = None,
    **options: Unpack[Options],
) -> ImportanceResult:
    """How much the reliability depends on each link, node and group.

    A component's Birnbaum importance is the probability that it alone decides whether the network works. If all that
    can fail has an MTBF and an MTTR, in hours, the result has the network's outages a year and their mean length.

    >>> import networkx as nx
    >>> triangle = nx.Graph([("a", "b", {"p": 0.9}), ("a", "c", {"p": 0.8}), ("b", "c", {"p": 0.8})])
    >>> [(each.id, round(each.birnbaum, 6)) for each in importance(triangle, top=1).components]
    [('a--b', 0.32)]

    This is the sensitivity of Koide, Shinmori and Ishii (2002), section 5.4; joint importance is their Theorem 7.

    Parameters
    ----------
    network, terminals, **options
        As for `reliability`: `p`, `q`, `max_hops`, `max_delay`, `time_limit` and the rest.
    top
        Keep only this many, the most important.
    joint
        Up to 10 components whose joint importance is wanted too: ids, nodes or NetworkX edges.
    """
    question = ask(network, terminals, options)
    problem, effort = question.problem, question.effort
    count = None if top is None else whole(top, "`top`", 1)
    chosen = _joint_numbers(question, joint)
    job = ImportanceJob(problem, effort.share(0.5) if chosen else effort)
    alone = answered(job, lambda: _result(question, job, count))
    if not chosen:
        return alone
    together, components = JointJob(problem, effort, chosen), question.components()

    def with_joint() -> ImportanceResult:
        found = JointImportance(components=tuple(components[n].id for n in chosen), **together.best._asdict())
        return replace(alone, joint=found, seconds=effort.elapsed)

    return answered(together, with_joint)


def _result(question: Question, job: ImportanceJob, count: int | None) -> ImportanceResult:
    components, found = question.components(), job.best
    overall, notes = explain_zero(job.problem, found.overall)
    measures = [_measures(*each, overall.unreliability) for each in zip(components, found.components, strict=True)]
    measures.sort(key=lambda each: -each.birnbaum)
    outages = _outages_per_year(components, found, notes)
    return ImportanceResult(
        kind=found.kind,
        components=tuple(measures[:count]),
        overall=overall,
        outages_per_year=outages,
        mean_outage_hours=_ratio(overall.unreliability * HOURS_A_YEAR, outages or 0.0),
        **question.footer([*notes, *_caveats(job)]),
    )


def _joint_numbers(question: Question, joint: Iterable[Hashable] | None) -> list[int]:
    if isinstance(joint, str):
        raise InputError(f"Give joint as a list of ids, such as [{joint!r}, ...].")
    numbers = [component_number(question, name) for name in joint or ()]
    if len(set(numbers)) < len(numbers) or len(numbers) > MOST_JOINT:
        raise InputError(f"`joint` takes at most {MOST_JOINT} components, each of them once.")
    return numbers


def _measures(component: Component, found: Sensitivity, unreliability: float) -> ComponentImportance:
    p, q = component.probability
    improvement = q * found.birnbaum
    criticality = _ratio(improvement, unreliability)
    reduction = _ratio(unreliability, found.fails_if_up)
    return ComponentImportance(
        id=component.id,
        type=component.type,
        q=q,
        birnbaum=found.birnbaum,
        criticality=criticality and min(criticality, 1.0),
        improvement=improvement,
        raw=_ratio(unreliability + p * found.birnbaum, unreliability),
        rrw=reduction and max(reduction, 1.0),
        birnbaum_bounds=found.bounds,
        confidence_interval=found.confidence_interval,
    )


def _ratio(above: float, below: float) -> float | None:
    return above / below if below and math.isfinite(above / below) else None


def _outages_per_year(components: list[Component], found: Sensitivities, notes: list[str]) -> float | None:
    """An outage begins when a component fails while it is critical."""
    if not any(component.repair for component in components):
        return None
    rates, lacking = [], []
    for component, each in zip(components, found.components, strict=True):
        if component.repair:
            rates.append(each.birnbaum / (float(component.repair.mtbf) + float(component.repair.mttr)))
        elif min(component.probability) and each.bounds[1]:
            lacking.append(component.id)
    if lacking:
        notes.append(f"Outages a year need an mtbf and an mttr for all that can fail. Without them: {some(lacking)}.")
        return None
    return math.fsum(rates) * HOURS_A_YEAR


def _caveats(job: ImportanceJob) -> list[str]:
    found = job.best
    if found.kind == "estimated":
        return ["The importances are approximate: estimates, each with a 95% confidence interval."]
    if found.kind == "exact" or job.effort.tolerance.gap(*found.widest) <= 1:
        return []
    width, greatest = found.widest
    vague = "The importances and their order are approximate: rely on the bounds. " * (width > KNOWN.rtol * greatest)
    return [
        f"{vague}rtol {job.effort.rtol:g} was not met: the widest bounds span {width and width / greatest:.2g} of the "
        f"greatest importance. {why_short(job)}"
    ]
