"""One reliability, and how far to trust it."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from netrel.model.probability import Probability
from netrel.model.results import json_fields

Kind: TypeAlias = Literal["exact", "bounded", "estimated"]
Interval: TypeAlias = tuple[float, float]

ROUNDING = sys.float_info.epsilon
"""A bound on the relative error of one floating-point operation, with a factor of two to spare."""

HOURS_A_YEAR = 365.25 * 24


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A reliability, and how sure it is: `kind` is "exact", "bounded" or "estimated".

    The bounds always hold, rounding included. Only an estimate has a 95% interval, which is of the unreliability.
    """

    kind: Kind
    reliability: float
    unreliability: float
    reliability_bounds: Interval
    unreliability_bounds: Interval
    confidence_interval: Interval | None = None
    reliability_interval: Interval | None = None
    """The same interval for the reliability, which keeps its digits when the network seldom works."""
    method: str

    @staticmethod
    def exactly(value: Probability, method: str, operations: float) -> "Answer":
        """An exact value, reached through at most `operations` roundings in a row and no subtraction."""
        return Answer.between(value, 0.0, method, operations)

    @staticmethod
    def between(sure: Probability, undecided: float, method: str, operations: float) -> "Answer":
        """From the mass known to work, the mass known to fail and the rest."""
        small = min(sure)
        value, bounds = min(small + undecided / 2, 1.0), _widened(small, small + undecided, operations)
        # A long sum drifts near 1, so the larger side is better had from the smaller.
        sides = [(value, bounds), (1 - value, complement(bounds))]
        (reliability, on_reliability), (unreliability, on_unreliability) = sides if sure.p < sure.q else sides[::-1]
        if undecided > 0.5:
            lows = (_widened(side, side, operations)[0] for side in sure)
            highs = on_reliability[1], on_unreliability[1]
            on_reliability, on_unreliability = zip(lows, highs, strict=True)
        return Answer(
            kind="bounded" if undecided else "exact",
            reliability=reliability,
            unreliability=unreliability,
            reliability_bounds=on_reliability,
            unreliability_bounds=on_unreliability,
            method=method,
        )

    @property
    def relative_width(self) -> float:
        """Of the bounds on the smaller of reliability and unreliability: what `rtol` is held against."""
        low, high = min(self.reliability_bounds, self.unreliability_bounds, key=lambda bounds: bounds[1])
        return 0.0 if self.kind == "exact" else (high - low) / high

    def answer_fields(self) -> dict[str, Any]:
        """These fields alone, as JSON has them."""
        return json_fields(self, *Answer.__annotations__)

    def answer_row(self) -> dict[str, Any]:
        """These fields alone, as flat columns of a table."""
        interval = self.confidence_interval or (None, None)
        return {
            "kind": self.kind,
            "reliability": self.reliability,
            "unreliability": self.unreliability,
            "unreliability_low": self.unreliability_bounds[0],
            "unreliability_high": self.unreliability_bounds[1],
            "confidence_low": interval[0],
            "confidence_high": interval[1],
            "method": self.method,
        }


def estimated(value: Probability, on_reliability: Interval, on_unreliability: Interval, method: str) -> Answer:
    """From 95% intervals, with nothing guaranteed."""
    return estimate_within(UNKNOWN, value, on_reliability, on_unreliability, method)


def estimate_within(bounds: Answer, value: Probability, on_p: Interval, on_q: Interval, method: str) -> Answer:
    p, on_p = clipped(value.p, on_p, bounds.reliability_bounds)
    q, on_q = clipped(value.q, on_q, bounds.unreliability_bounds)
    return Answer(
        kind="estimated",
        reliability=p,
        unreliability=q,
        reliability_bounds=bounds.reliability_bounds,
        unreliability_bounds=bounds.unreliability_bounds,
        confidence_interval=on_q,
        reliability_interval=on_p,
        method=method,
    )


def likely_range(answer: Answer) -> Interval:
    """Where the unreliability lies: surely, or with 95% confidence for an estimate."""
    return answer.confidence_interval or answer.unreliability_bounds


def likely_reliability(answer: Answer) -> Interval:
    return answer.reliability_interval or answer.reliability_bounds


def smaller_range(answer: Answer) -> Interval:
    """Where the smaller of reliability and unreliability lies: surely, or with 95% confidence for an estimate."""
    on_p, on_q = likely_reliability(answer), likely_range(answer)
    return on_q if on_q[1] <= on_p[1] else on_p


def combined(a: Answer, b: Answer, keep_estimate: Callable[[Answer], bool | None] = lambda _: None) -> Answer:
    """All that two answers to one question tell: the overlap of their bounds, and the narrower estimate inside it.

    `keep_estimate` decides from those bounds. If it gives None, the estimate is kept if it tells more.
    """
    if a.kind == "exact" or b is UNKNOWN:
        return a
    if b.kind == "exact" or (a is UNKNOWN and b.kind == "bounded"):
        return b
    on_p = _overlap(a.reliability_bounds, b.reliability_bounds)
    on_q = _overlap(a.unreliability_bounds, b.unreliability_bounds)
    bounds = Answer(
        kind="bounded",
        reliability=sum(on_p) / 2,
        unreliability=sum(on_q) / 2,
        reliability_bounds=on_p,
        unreliability_bounds=on_q,
        method=min(a, b, key=lambda each: (each.relative_width, each.kind)).method,
    )
    estimates = [each for each in (a, b) if each.kind == "estimated"]
    if not estimates or (keep := keep_estimate(bounds)) is False:
        return bounds
    return min([*[bounds] * (not keep), *(_within(bounds, each) for each in estimates)], key=_width)


def in_series(a: Answer, b: Answer) -> Answer:
    """Of two independent things that must both work. The ends of 95% intervals are combined like bounds."""

    def both_work(first: Interval, second: Interval) -> Interval:
        return _widened(first[0] * second[0], first[1] * second[1], 1)

    def either_fails(first: Interval, second: Interval) -> Interval:
        return _widened(first[0] + (1 - first[0]) * second[0], first[1] + (1 - first[1]) * second[1], 1)

    if a is UNKNOWN and b is UNKNOWN:
        return a
    kind = max(a.kind, b.kind, key=("exact", "bounded", "estimated").index)
    is_estimate = kind == "estimated"
    return Answer(
        kind=kind,
        reliability=a.reliability * b.reliability,
        unreliability=min(a.unreliability + a.reliability * b.unreliability, 1.0),
        reliability_bounds=both_work(a.reliability_bounds, b.reliability_bounds),
        unreliability_bounds=either_fails(a.unreliability_bounds, b.unreliability_bounds),
        confidence_interval=either_fails(likely_range(a), likely_range(b)) if is_estimate else None,
        reliability_interval=both_work(likely_reliability(a), likely_reliability(b)) if is_estimate else None,
        method=max(a, b, key=lambda each: (each.kind == kind, each.method not in ("reductions", "none"))).method,
    )


def clipped(value: float, interval: Interval, bounds: Interval) -> tuple[float, Interval]:
    """An estimate and its interval, inside guaranteed bounds. One that misses them is wrong, and says nothing."""
    low, high = _overlap(interval, bounds)
    low, high = (low, high) if low < high or (low, high) == interval else bounds
    return min(max(value, low), high), (low, high)


def _within(bounds: Answer, estimate: Answer) -> Answer:
    value = Probability(estimate.reliability, estimate.unreliability)
    on_p, on_q = estimate.reliability_interval or (0, 1), estimate.confidence_interval or (0, 1)
    return estimate_within(bounds, value, on_p, on_q, estimate.method)


def _overlap(a: Interval, b: Interval) -> Interval:
    return max(a[0], b[0]), min(a[1], b[1])


def _width(answer: Answer) -> float:
    low, high = smaller_range(answer)
    return high - low


def complement(interval: Interval) -> Interval:
    """One less each end, rounded outwards."""
    low, high = interval
    return (
        math.nextafter(1 - high, 0) if 0 < high < 0.5 else 1 - high,
        math.nextafter(1 - low, 1) if 0 < low < 0.5 else 1 - low,
    )


def _widened(low: float, high: float, operations: float) -> Interval:
    if operations == 0:
        return low, high
    error = (operations + 4) * ROUNDING
    # Mass that underflows is lost outright, so the error has an absolute part too.
    return max(low * (1 - error) - sys.float_info.min, 0.0), min(high * (1 + error) + sys.float_info.min, 1.0)


UNKNOWN = Answer.between(Probability(0.0, 0.0), 1.0, "none", 0)
