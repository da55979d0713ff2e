"""Availability against a limit or a cost, in percentages of the chart's box, so that it fits any width."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from netrel.model.answer import Answer
from netrel.model.table import Table
from netrel.present import wording
from netrel.questions.services import OutageSize

_MOST_TICKS = 6
_RAREST = 1e-12
_MOST_NINES_IN_DIGITS = 7


class Tick(NamedTuple):
    at: float
    label: str


class Mark(NamedTuple):
    x: float
    y: float
    top: float
    bottom: float
    exact: bool
    vague: bool


class Chart(NamedTuple):
    table: Table[Any]
    """Its first column runs across, and each of its items has a mark."""
    marks: list[Mark]
    across: list[Tick]
    up: list[Tick]
    in_nines: bool
    rule: float | None


def chart(table: Table[Any], answers: Sequence[Answer], *, whole: bool = False, rule: float | None = None) -> Chart:
    """`whole` keeps the ticks at whole numbers, and `rule` is an x to mark if it is in view."""
    xs = list(map(table.columns[0].value, table.items))
    margin = (max(xs) - min(xs)) * 0.04 or max(abs(min(xs)) * 0.1, 1.0)
    left, right = min(xs) - margin, max(xs) + margin
    ticks = _round_numbers(max(left, 0), right, least_step=1 if whole else 0)
    across = [Tick(_percent(x, left, right), f"{x:,.12g}") for x in ticks]

    ends = [end for answer in answers for end in (*wording.span(answer), answer.unreliability)]
    least, most = min(filter(None, ends), default=0.0), max(ends)
    in_nines = 1e-300 < least < 0.05 and all(answer.unreliability for answer in answers)
    scale = math.log10 if in_nines else float
    levels = _nines(least, most) if in_nines else _linear(min(ends), most)

    def y_at(unreliability: float) -> float:
        return _percent(scale(max(unreliability, levels[0])), scale(levels[0]), scale(levels[-1]))

    marks = [_mark(_percent(x, left, right), answer, y_at) for x, answer in zip(xs, answers, strict=True)]
    up = [Tick(y_at(level), _label(level)) for level in levels]
    marked = _percent(rule, left, right) if rule is not None and left <= rule <= right else None
    return Chart(table, marks, across, up, in_nines, marked)


def outage_chart(table: Table[OutageSize]) -> Chart:
    """Both axes are logarithmic, and the likelier an outage, the higher it is."""
    sizes, answers = [size.at_least for size in table.items], list(map(wording.outage_answer, table.items))
    margin = math.log10(sizes[-1] / sizes[0]) * 0.04
    spans = list(map(wording.span, answers))
    top = math.ceil(math.log10(max(high for _, high in spans)))
    least = min(max(low, high / 100, _RAREST) for low, high in spans)
    stride = math.ceil(max(top - math.floor(math.log10(least)), 1) / _MOST_TICKS)
    powers = range(top, min(math.floor(math.log10(least)), top - 1) - stride, -stride)

    def x_at(size: float) -> float:
        return _percent(math.log10(size), math.log10(sizes[0]) - margin, math.log10(sizes[-1]) + margin)

    def y_at(probability: float) -> float:
        return _percent(-math.log10(max(probability, 10.0 ** powers[-1])), -top, -powers[-1])

    marks = [_mark(x_at(size), answer, y_at) for size, answer in zip(sizes, answers, strict=True)]
    decades = [size for size in sizes if f"{size:e}".startswith("1.000000")]
    across = [Tick(x_at(size), f"{size:,.12g}") for size in (decades if len(decades) > 2 else sizes)]
    up = [Tick(y_at(10.0**power), f"1e{power}" if power else "1") for power in powers]
    return Chart(table, marks, across, up, False, None)


def _percent(value: float, start: float, end: float) -> float:
    return round(100 * (value - start) / (end - start), 2)


def _mark(x: float, answer: Answer, y_at: Callable[[float], float]) -> Mark:
    top, bottom = sorted(map(y_at, wording.span(answer)))
    return Mark(x, y_at(answer.unreliability), top, bottom, answer.kind == "exact", wording.is_vague(answer))


def _step(low: float, high: float) -> float:
    rough = (high - low) / _MOST_TICKS
    power = 10.0 ** math.floor(math.log10(rough))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= rough)


def _round_numbers(low: float, high: float, least_step: float) -> list[float]:
    step = max(_step(low, high), least_step)
    return [number * step for number in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _linear(least: float, most: float) -> list[float]:
    step = _step(least, max(most, least + 0.01))
    first = min(math.floor(least / step), round(1 / step) - 1)
    return [min(number * step, 1.0) for number in range(first, max(math.ceil(most / step), first + 1) + 1)]


def _nines(least: float, most: float) -> list[float]:
    """Round unreliabilities from below the least to above the most."""
    first = math.floor(math.log10(least))
    last = min(max(math.ceil(math.log10(most)), first + 1), 0)
    if most / least > 20:
        stride = math.ceil((last - first) / _MOST_TICKS)
        return [10.0**power for power in range(last, first - stride, -stride)][::-1]
    levels = [digit * 10.0**power for power in range(first - 1, last + 1) for digit in (1, 2, 5)]
    below = max(level for level in levels if level < least)
    above = min(level for level in levels if level >= most)
    return [level for level in levels if below <= level <= above]


def _label(unreliability: float) -> str:
    if 0 < unreliability < 0.99 * 10**-_MOST_NINES_IN_DIGITS:
        return f"{-math.log10(unreliability):.3g} nines"
    return wording.percent_working(f"{unreliability:.6g}")
