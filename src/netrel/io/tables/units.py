"""The units that a header or a cell may state, by the meaning of its column."""

from collections.abc import Mapping
from decimal import Decimal


def _factors(spellings: Mapping[str, str]) -> dict[str, Decimal]:
    return {name: Decimal(factor) for factor, names in spellings.items() for name in names.split()}


_SHARES = _factors({"0.01": "% percent pct percentage", "0.000001": "ppm"})
_KILOMETRES = _factors(
    {"1": "km kilometres kilometers", "0.001": "m metres meters", "1.609344": "mi mile miles"},
)
_HOURS = _factors({"1": "h hr hrs hour hours", "24": "d day days", "8766": "y yr yrs year years"})
# A limit or a budget comes in the file's own unit, so these are not converted.
_TIMES = _factors({"1": "s sec seconds ms msec millis milliseconds us μs usec microseconds ns"})
_MONEY = _factors({"1": "€ $ £ eur usd gbp chf keur kusd meur musd"})
_DEGREES = _factors({"1": "° deg degrees"})

UNITS: dict[str, dict[str, Decimal]] = {
    "p": _SHARES,
    "q": _SHARES,
    "mtbf": _HOURS,
    "mttr": _HOURS,
    "length_km": _KILOMETRES,
    "delay": _TIMES,
    "cost": _MONEY,
    **{f"{end}{axis}": _DEGREES for end in ("", "source_", "target_") for axis in ("longitude", "latitude", "x", "y")},
}
"""What to multiply by. Its keys are all the meanings that are numbers."""

UNCONVERTED = ("delay", "cost")
