"""Which links, nodes and groups matter most."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

from netrel.model.answer import HOURS_A_YEAR, Answer, Interval, Kind, likely_range
from netrel.model.decimals import whole
from netrel.model.errors import InputError
from netrel.model.options import NetworkLike, Options, Terminals
from netrel.model.quantities import Quantity
from netrel.model.ranges import outwards, over, times
from netrel.model.results import Plottable, Result, json_fields
from netrel.model.table import Table
from netrel.model.tolerance import KNOWN
from netrel.prepare.naming import component_number
from netrel.prepare.study import Component, Study, prepare_study
from netrel.questions.importance_figures import (
    ComponentImportance,
    OpenInterval,
    Ranges,
    in_units,
    is_lost_demand,
    measures,
    open_ended,
    ratio,
)
from netrel.questions.remarks import explain_zero, why_short, without_repair_times
from netrel.solve.jobs.importance import ImportanceJob, Sensitivities, Sensitivity
from netrel.solve.jobs.joint import JointJob
from netrel.solve.jobs.services import LossImportanceJob
from netrel.solve.ladder import answered, solve

MOST_JOINT = 10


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
    outages_per_year_bounds: Interval | None = None
    mean_outage_hours: float | None = None
    mean_outage_hours_bounds: OpenInterval | None = None
    joint: JointImportance | None = None
    lost_demand: Quantity | None = None
    """If that is the measure. The components' figures are then of it, and not of the unreliability."""
    _likely_outages: Interval | None = field(default=None, repr=False)

    def _outage_ranges(self) -> tuple[Interval, Interval] | None:
        """Outages a year and their mean length: the bounds, or what follows from the 95% intervals."""
        if self._likely_outages is None:
            return None
        down = likely_range(self.overall)
        return self._likely_outages, over(times(down, HOURS_A_YEAR), self._likely_outages)

    def _fields(self) -> dict[str, Any]:
        outages = ("outages_per_year", "outages_per_year_bounds", "mean_outage_hours", "mean_outage_hours_bounds")
        own = json_fields(self, "kind", *outages) | {"joint": self.joint and json_fields(self.joint)}
        own |= {"lost_demand": self.lost_demand.to_dict()} if self.lost_demand else {}
        return {**own, "components": list(map(json_fields, self.components)), "overall": self.overall.answer_fields()}

    def _table(self) -> Table[ComponentImportance]:
        return Table(self.components, self._row)

    def _row(self, component: ComponentImportance) -> dict[str, Any]:
        row = {**vars(component), "kind": self.kind}
        row["birnbaum_low"], row["birnbaum_high"] = row.pop("birnbaum_bounds")
        row["confidence_low"], row["confidence_high"] = row.pop("confidence_interval") or (None, None)
        for name in Ranges._fields:
            row[f"{name}_low"], row[f"{name}_high"] = row.pop(f"{name}_bounds")
        return row


def importance(
    network: NetworkLike,
    terminals: Terminals = None,
    *,
    top: int | None = None,
    joint: Iterable[Hashable] | None = None,
    measure: str = "reliability",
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
    measure
        "reliability", or "lost-demand" for the expected demand without service. `birnbaum` is then its derivative by q.
    """
    study = prepare_study(network, terminals, options, needs_services=is_lost_demand(measure), takes_disasters=True)
    problem, effort = study.problem, study.effort
    count = None if top is None else whole(top, "`top`", 1)
    chosen = _joint_numbers(study, joint)
    if chosen and study.disasters:
        raise InputError("`joint` takes no `disasters`. Leave out one of them.")
    if is_lost_demand(measure):
        if chosen:
            raise InputError("`joint` is of the reliability. Leave it out, or leave out `measure`.")
        return _for_lost_demand(study, count)
    job = ImportanceJob(problem, effort.share(0.5) if chosen else effort)
    job.unlisted = _unlisted(study)
    alone = answered(job, lambda: _result(study, job, count))
    if not chosen:
        return alone
    together, components = JointJob(problem, effort, chosen), study.components()

    def with_joint() -> ImportanceResult:
        found = JointImportance(components=tuple(components[n].id for n in chosen), **together.best._asdict())
        return replace(alone, joint=found, seconds=effort.elapsed)

    return answered(together, with_joint)


def _result(study: Study, job: ImportanceJob, count: int | None) -> ImportanceResult:
    components, found = study.components(), job.best
    overall, notes = explain_zero(job.problem, found.overall)
    each = _ranked(study, found._replace(overall=overall))
    rates = None if study.disasters else _failures_a_year(components, found, notes)
    result = ImportanceResult(
        kind=found.kind, components=tuple(each[:count]), overall=overall, **study.footer([*notes, *_caveats(job)])
    )
    return result if rates is None else _with_outages(result, rates)


def _for_lost_demand(study: Study, count: int | None) -> ImportanceResult:
    total, effort = float(study.total_demand), study.effort
    if not total:
        raise InputError("No service has a demand, so none can be lost. Give demands in `nodes` or `services`.")
    overall = solve(study.problem, replace(effort if effort.exact else effort.share(0.15), method="auto"))
    job = LossImportanceJob(study.served, effort.share(1.0))
    job.unlisted = _unlisted(study)

    def result() -> ImportanceResult:
        found = job.best
        each = _ranked(study, found)
        return ImportanceResult(
            kind=found.kind,
            components=tuple(in_units(component, total) for component in each[:count]),
            overall=overall,
            lost_demand=Quantity.of_share(found.overall, total),
            **study.footer(_caveats(job)),
        )

    return answered(job, result)


def _unlisted(study: Study) -> frozenset[int]:
    return frozenset(risk for node, risk in study.node_risks.items() if not study.network.nodes[node].probability)


def _ranked(study: Study, found: Sensitivities) -> list[ComponentImportance]:
    unlisted = {len(study.problem.edges) + risk for risk in _unlisted(study)}
    pairs = enumerate(zip(study.components(), found.components, strict=True))
    each = (measures(*pair, found.overall) for number, pair in pairs if number not in unlisted)
    return sorted(each, key=lambda component: -component.birnbaum)


def _joint_numbers(study: Study, joint: Iterable[Hashable] | None) -> list[int]:
    if isinstance(joint, str):
        raise InputError(f"Give joint as a list of ids, such as [{joint!r}, ...].")
    numbers = [component_number(study, name) for name in joint or ()]
    if len(set(numbers)) < len(numbers) or len(numbers) > MOST_JOINT:
        raise InputError(f"`joint` takes at most {MOST_JOINT} components, each of them once.")
    return numbers


def _failures_a_year(
    components: list[Component], found: Sensitivities, notes: list[str]
) -> list[tuple[float, Sensitivity]] | None:
    """Of each component that has repair times, if all that matter do."""
    if not any(component.repair for component in components):
        return None
    rates, lacking = [], []
    for component, each in zip(components, found.components, strict=True):
        if component.repair:
            rates.append((HOURS_A_YEAR / (float(component.repair.mtbf) + float(component.repair.mttr)), each))
        elif min(component.probability) and each.bounds[1]:
            lacking.append(component.id)
    if lacking:
        notes.append(without_repair_times(lacking))
        return None
    return rates


def _with_outages(result: ImportanceResult, rates: list[tuple[float, Sensitivity]]) -> ImportanceResult:
    """An outage begins when a component fails while it is critical."""

    def total(intervals: Iterable[Interval]) -> Interval:
        terms = [times(interval, rate) for (rate, _), interval in zip(rates, intervals, strict=True)]
        return outwards(*map(math.fsum, zip(*terms, strict=True)))

    outages, sure = math.fsum(rate * each.birnbaum for rate, each in rates), total(each.bounds for _, each in rates)
    hours = over(times(result.overall.unreliability_bounds, HOURS_A_YEAR), sure)
    return replace(
        result,
        outages_per_year=outages,
        outages_per_year_bounds=sure,
        mean_outage_hours=ratio(result.overall.unreliability * HOURS_A_YEAR, outages, hours),
        mean_outage_hours_bounds=open_ended(hours),
        _likely_outages=total(each.confidence_interval or each.bounds for _, each in rates),
    )


def _caveats(job: ImportanceJob | LossImportanceJob) -> list[str]:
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
