"""Arithmetic on intervals of numbers that are not negative, rounded outwards."""

import math
import sys

from netrel.model.answer import ROUNDING, Interval

_VAGUE_RATIO = 2.0


def outwards(low: float, high: float) -> Interval:
    """Ends of either sign that came from a few operations without cancellation, or from one subtraction."""
    return low - 4 * ROUNDING * abs(low) if low < math.inf else low, high + 4 * ROUNDING * abs(high)


def times(interval: Interval, factor: float) -> Interval:
    low, high = outwards(interval[0] * factor, interval[1] * factor)
    underflows = factor and interval[1] and high < sys.float_info.min
    return low if low >= sys.float_info.min else 0.0, sys.float_info.min if underflows else high


def over(above: Interval, below: Interval) -> Interval:
    """Infinite at an end where the divisor may be 0.

    >>> over((0.0, 1.0), (0.0, 2.0))
    (0.0, inf)
    """
    (least, most), (smallest, greatest) = above, below
    return outwards(
        least and (least / greatest if greatest else math.inf), most and (most / smallest if smallest else math.inf)
    )


def is_vague(interval: Interval) -> bool:
    """No single value stands for such a range."""
    return interval[1] > _VAGUE_RATIO * interval[0]
