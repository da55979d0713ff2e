"""One reliability, and how far to trust it."""

import math
import sys
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from netrel.model.probability import Probability

Kind: TypeAlias = Literal["exact", "bounded", "estimated"]
Interval: TypeAlias = tuple[float, float]

ROUNDING = sys.float_info.epsilon
"""A bound on the relative error of one floating-point operation, with a factor of two to spare."""

HOURS_A_YEAR = 365.25 * 24


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The bounds always hold, rounding included. The 95% interval is of the unreliability, and only for an estimate."""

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
        interval = self.confidence_interval
        return {
            "kind": self.kind,
            "reliability": self.reliability,
            "unreliability": self.unreliability,
            "reliability_bounds": list(self.reliability_bounds),
            "unreliability_bounds": list(self.unreliability_bounds),
            "confidence_interval": None if interval is None else list(interval),
            "method": self.method,
        }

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
