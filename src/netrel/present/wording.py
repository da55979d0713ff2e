"""An answer in words and digits for people. Only the digits that are known are shown."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from netrel.model.answer import HOURS_A_YEAR, Answer, Interval, likely_range, likely_reliability

SLA_MARKS = {True: "met", False: "MISSED", None: "unsure"}

_MOST_DIGITS = 6
_MOST_NINES = 15
_UNITS = (("days", 24.0), ("hours", 1.0), ("minutes", 1 / 60), ("seconds", 1 / 3600))


def unreliability_text(answer: Answer) -> str:
    if answer.kind == "exact":
        return f"{answer.unreliability:.{_MOST_DIGITS}g}"
    if answer.reliability < answer.unreliability:
        return _complement_text(likely_reliability(answer))
    return known_digits(likely_range(answer))


def reliability_text(answer: Answer) -> str:
    if answer.reliability <= answer.unreliability:
        exact = answer.kind == "exact"
        return f"{answer.reliability:.{_MOST_DIGITS}g}" if exact else known_digits(likely_reliability(answer))
    if answer.kind == "exact":
        return _one_less(f"{answer.unreliability:.{_MOST_DIGITS}g}")
    return _complement_text(likely_range(answer))


def availability_text(answer: Answer) -> str:
    """The reliability as a percentage."""
    return percent(reliability_text(answer))


def probability_texts(answer: Answer) -> tuple[str, str, str]:
    """Reliability, unreliability and availability."""
    reliability = reliability_text(answer)
    return reliability, unreliability_text(answer), percent(reliability)


def percent(text: str) -> str:
    """A number or a range. Trailing zeros stay: they say how many digits are known.

    >>> percent("0.250 to 0.5"), percent("1 - 2e-36")
    ('25.0% to 50%', '100% - 2e-34%')
    """
    if " to " in text:
        return " to ".join(map(percent, text.split(" to ")))
    if text.startswith("1 - "):
        return f"100% - {percent(text.removeprefix('1 - '))}"
    number = Decimal(text).scaleb(2, Context(prec=40))
    return f"{number:f}%" if number.adjusted() > -7 else f"{number:e}%"


def nines_text(answer: Answer) -> str:
    low, high = likely_range(answer)
    if high == 0:
        return "never fails"
    if answer.kind == "exact" and answer.unreliability:
        low = high = answer.unreliability
    least = abs(math.log10(high))
    if low == 0:
        return f"at least {math.floor(least * 100) / 100:.2f}"
    return _span(f"{least:.2f}", f"{abs(math.log10(low)):.2f}")


def downtime_text(answer: Answer) -> str:
    """The expected downtime in a year."""
    low, high = (answer.unreliability,) * 2 if answer.kind == "exact" else likely_range(answer)
    if high == 0:
        return "none"
    name, hours = next((unit for unit in _UNITS if high * HOURS_A_YEAR >= 2 * unit[1]), _UNITS[-1])
    low, high = low * HOURS_A_YEAR / hours, high * HOURS_A_YEAR / hours
    return f"{high:.3g} {name}" if f"{low:.3g}" == f"{high:.3g}" else f"{_span(*outward((low, high), 3))} {name}"


def certainty_text(answer: Answer) -> str:
    if answer.kind == "exact":
        return "exact"
    if answer.kind == "bounded":
        return f"bounded, to a relative width of {answer.relative_width:.1e}"
    return "estimated, at 95% confidence"


def known_digits(interval: Interval, most: int = _MOST_DIGITS) -> str:
    """The digits that both ends round to, or the two ends where they share fewer than two.

    >>> known_digits((0.0123441, 0.0123448)), known_digits((0.011, 0.0238))
    ('0.01234', '0.011 to 0.024')
    """
    if math.isinf(interval[1]):
        return f"at least {outward(interval, 2)[0]}"
    return _span(*_rounded(interval, most))


def outward(interval: Interval, digits: int) -> tuple[str, str]:
    """The ends, rounded away from each other."""
    low, high = (
        Context(prec=digits, rounding=rounding).create_decimal(repr(end))
        for end, rounding in zip(interval, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return f"{float(low):.{digits}g}", f"{float(high):.{digits}g}"


def _rounded(interval: Interval, most: int = _MOST_DIGITS) -> tuple[str, str]:
    for digits in range(most, 1, -1):
        low, high = (f"{end:#.{digits}g}" for end in interval)
        if low == high:
            return low, high
    return outward(interval, 2)


def interval_lines(estimate: Answer) -> list[tuple[str, str]]:
    """The 95% interval and the bounds, of the smaller of reliability and unreliability."""
    name, likely, sure = "unreliability", likely_range(estimate), estimate.unreliability_bounds
    if estimate.reliability < estimate.unreliability:
        name, likely, sure = "reliability", likely_reliability(estimate), estimate.reliability_bounds
    ranges = {"95% interval": likely, "Guaranteed": sure}
    return [(label, f"{name} {' to '.join(outward(ends, 6))}") for label, ends in ranges.items()]


def _complement_text(interval: Interval) -> str:
    low, high = _rounded(interval)
    return _span(_one_less(high), _one_less(low))


def _one_less(text: str) -> str:
    number = Decimal(text)
    if number and number.adjusted() < -_MOST_NINES:
        return f"1 - {text}"
    return f"{Context(prec=40).subtract(1, number):f}"


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"
