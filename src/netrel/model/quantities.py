"""Figures other than a probability, and how far to trust them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from netrel.model.answer import Answer, Interval, Kind, complement, likely_range, likely_reliability
from netrel.model.ranges import outwards, times
from netrel.model.results import json_fields


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """A figure that may not be exact. The bounds always hold, and only an estimate has a 95% interval."""

    kind: Kind
    value: float
    bounds: Interval
    confidence_interval: Interval | None = None

    @staticmethod
    def of_share(share: Answer, total: float) -> "Quantity":
        """From the share of the total that is lost, as an unreliability."""
        interval = share.confidence_interval and times(share.confidence_interval, total)
        bounds = times(share.unreliability_bounds, total)
        return Quantity(kind=share.kind, value=share.unreliability * total, bounds=bounds, confidence_interval=interval)

    def as_share(self, total: float) -> Answer:
        """As the unreliability of an answer."""
        low, high = times(self.bounds, 1 / total)
        interval = self.confidence_interval and times(self.confidence_interval, 1 / total)
        return Answer(
            kind=self.kind,
            reliability=max(1 - self.value / total, 0.0),
            unreliability=min(self.value / total, 1.0),
            reliability_bounds=complement((low, min(high, 1.0))),
            unreliability_bounds=(low, min(high, 1.0)),
            confidence_interval=interval,
            reliability_interval=interval and complement(interval),
            method="",
        )

    def to_dict(self) -> dict[str, Any]:
        return json_fields(self)

    def row(self, name: str) -> dict[str, Any]:
        """As flat columns of a table."""
        return {
            name: self.value,
            f"{name}_kind": self.kind,
            f"{name}_low": self.bounds[0],
            f"{name}_high": self.bounds[1],
        }

    @property
    def likely_range(self) -> Interval:
        return (self.value, self.value) if self.kind == "exact" else self.confidence_interval or self.bounds


def weakest(kinds: Iterable[Kind]) -> Kind:
    return max(kinds, key=("exact", "bounded", "estimated").index, default="exact")


def weighted_mean(answers: Sequence[Answer], weights: Sequence[float]) -> Answer:
    """The ends of 95% intervals are added up like bounds, which errs on the wide side."""
    total = math.fsum(weights)
    terms = [(answer, weight / total) for answer, weight in zip(answers, weights, strict=True) if weight]

    def mean(intervals: Iterable[Interval]) -> Interval:
        scaled = (times(interval, share) for interval, (_, share) in zip(intervals, terms, strict=True))
        low, high = outwards(*map(math.fsum, zip(*scaled, strict=True))) if terms else (0.0, 0.0)
        return low, min(high, 1.0)

    kind = weakest(answer.kind for answer, _ in terms)
    is_estimate = kind == "estimated"
    return Answer(
        kind=kind,
        reliability=min(math.fsum(answer.reliability * share for answer, share in terms), 1.0) if terms else 1.0,
        unreliability=min(math.fsum(answer.unreliability * share for answer, share in terms), 1.0),
        reliability_bounds=mean(answer.reliability_bounds for answer, _ in terms) if terms else (1.0, 1.0),
        unreliability_bounds=mean(answer.unreliability_bounds for answer, _ in terms),
        confidence_interval=mean(likely_range(answer) for answer, _ in terms) if is_estimate else None,
        reliability_interval=mean(likely_reliability(answer) for answer, _ in terms) if is_estimate else None,
        method=next((answer.method for answer, _ in terms if answer.kind == kind), "none"),
    )
