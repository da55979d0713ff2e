"""The measures that follow from a component's Birnbaum importance and the unreliability, each with its range."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from netrel.model.answer import Answer, Interval, complement, likely_range
from netrel.model.errors import InputError
from netrel.model.probability import Probability
from netrel.model.ranges import outwards, over, times
from netrel.prepare.naming import Type
from netrel.prepare.study import Component
from netrel.solve.jobs.importance import Sensitivity

MEASURES = ("reliability", "lost-demand")
OpenInterval: TypeAlias = tuple[float | None, float | None]
"""None stands for infinity, which JSON lacks."""


@dataclass(frozen=True, kw_only=True)
class ComponentImportance:
    """How much one component matters. A ratio that is infinite or undefined is None. All bounds are guaranteed."""

    id: str
    type: Type
    q: float
    birnbaum: float
    """The chance that it alone decides whether the network works: the reliability's derivative by its p."""
    criticality: float | None
    """The share of the unreliability that would go if it never failed."""
    improvement: float
    """How much the unreliability would fall if it never failed."""
    raw: float | None
    """Risk achievement worth: how many times larger the unreliability is while it is down."""
    rrw: float | None
    """Risk reduction worth: how many times smaller the unreliability would be if it never failed."""
    birnbaum_bounds: Interval
    confidence_interval: Interval | None
    """95%, of the Birnbaum importance; only for an estimate."""
    criticality_bounds: Interval
    improvement_bounds: Interval
    raw_bounds: OpenInterval
    rrw_bounds: OpenInterval


class Ranges(NamedTuple):
    criticality: Interval
    improvement: Interval
    raw: Interval
    rrw: Interval


def measures(component: Component, found: Sensitivity, overall: Answer) -> ComponentImportance:
    (p, q), total = component.probability, overall.unreliability
    sure = _ranges(component.probability, found.bounds, overall.unreliability_bounds, found.fails_if_up_bounds)
    return ComponentImportance(
        id=component.id,
        type=component.type,
        q=q,
        birnbaum=found.birnbaum,
        criticality=ratio(q * found.birnbaum, total, sure.criticality),
        improvement=q * found.birnbaum,
        raw=ratio(total + p * found.birnbaum, total, sure.raw),
        rrw=ratio(total, found.fails_if_up, sure.rrw),
        birnbaum_bounds=found.bounds,
        confidence_interval=found.confidence_interval,
        criticality_bounds=sure.criticality,
        improvement_bounds=sure.improvement,
        raw_bounds=open_ended(sure.raw),
        rrw_bounds=open_ended(sure.rrw),
    )


def is_lost_demand(measure: str) -> bool:
    if measure not in MEASURES:
        raise InputError(f"`measure` is {' or '.join(MEASURES)}, not {measure!r}.")
    return measure == "lost-demand"


def in_units(each: ComponentImportance, total: float) -> ComponentImportance:
    """From shares of the total demand. The ratios stay as they are."""
    return replace(
        each,
        birnbaum=each.birnbaum * total,
        improvement=each.improvement * total,
        birnbaum_bounds=times(each.birnbaum_bounds, total),
        improvement_bounds=times(each.improvement_bounds, total),
    )


def likely_ranges(each: ComponentImportance, overall: Answer) -> Ranges:
    """The bounds, or for an estimate what follows from the two 95% intervals."""
    if each.confidence_interval is None:
        return Ranges(
            each.criticality_bounds, each.improvement_bounds, *map(closed, (each.raw_bounds, each.rrw_bounds))
        )
    total = likely_range(overall)
    return _ranges(Probability(1 - each.q, each.q), each.confidence_interval, total, (0.0, 1.0))


def _ranges(chance: Probability, birnbaum: Interval, total: Interval, if_up: Interval) -> Ranges:
    improvement = times(birnbaum, chance.q)
    share = over(improvement, total)
    share = min(share[0], 1.0), min(share[1], 1.0)
    added = over(times(birnbaum, chance.p), total)
    least, most = outwards(1 + added[0], 1 + added[1])
    # Near a share of 1 its complement has no digits, but the other quotient does.
    one, other = over((1.0, 1.0), complement(share)), over(total, if_up)
    reduction = max(one[0], other[0], 1.0), min(one[1], other[1] or math.inf)
    return Ranges(share, improvement, (max(least, 1.0), most), reduction)


def ratio(above: float, below: float, bounds: Interval) -> float | None:
    return min(max(above / below, bounds[0]), bounds[1]) if below and math.isfinite(above / below) else None


def open_ended(interval: Interval) -> OpenInterval:
    low, high = (end if math.isfinite(end) else None for end in interval)
    return low, high


def closed(interval: OpenInterval) -> Interval:
    low, high = (math.inf if end is None else end for end in interval)
    return low, high
