"""An unbiased estimate from independent replicas of a sweep that resamples its light states."""

import math
import statistics
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from netrel._native import core
from netrel._native.sweep import Budget, sweep
from netrel.model.answer import Interval, complement
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import Problem
from netrel.solve.masses import Masses
from netrel.solve.ordering import WORK_A_SECOND
from netrel.solve.parts import Parts
from netrel.solve.sampling.estimate import Estimate
from netrel.solve.spread import spread

_REPLICAS = 32
_FIRST_WIDTH = 64
_GROWTH = 8
# Past this relative standard error a few replicas carry the mean, and their spread says little about the rest.
_UNTRUSTED_ERROR = 0.25


class _Run(NamedTuple):
    """One part in one replica. `grains` are the largest and the last mass that a drawn state was given."""

    masses: Masses
    grains: tuple[float, float]
    work: float


@dataclass(frozen=True)
class Replicas:
    masses: list[Masses]
    failure_grain: float
    """About the most that one drawn state adds to the unreliability."""
    success_grain: float
    cut_short: bool = False

    def estimate(self, masses: list[Masses] | None = None) -> Estimate:
        """From these replicas, or from the same ones under another limit."""
        masses = self.masses if masses is None else masses
        works, fails = [each.works for each in masses], [each.fails for each in masses]
        p, q = statistics.fmean(works), statistics.fmean(fails)
        if q <= p:
            interval = _interval(fails, self.failure_grain)
            return Estimate(
                Probability(1 - q, q), interval, complement(interval), len(masses), "resample", self.cut_short
            )
        interval = _interval(works, self.success_grain) if p else (0.0, 1.0)
        return Estimate(Probability(p, 1 - p), complement(interval), interval, len(masses), "resample", self.cut_short)


def resample(parts: Parts, effort: Effort, seconds: float, good: Callable[[Replicas], bool]) -> Replicas | None:
    """Widen the replicas until they are `good`, within a budget that is counted in work, so that a seed repeats.

    None if not even two narrow replicas fit the limits.
    """
    count = effort.samples or _REPLICAS
    spare = seconds * WORK_A_SECOND
    work_a_width = count * parts.sweep_work(1)
    width = effort.max_states or int(min(_FIRST_WIDTH, spare / max(work_a_width, 1)))
    best = None
    while width >= 1:
        runs: list[list[_Run]] = []
        replica = partial(_replica, [(part.problem, part.order, part.floor) for part in parts.open], width)
        seeds = (hash((effort.seed, width, number)) % 2**63 for number in range(count))
        with suppress(core.TimeUp, core.MemoryFull), closing(spread(replica, seeds, effort.share(0.95))) as results:
            runs.extend(results)
        if len(runs) < count:
            if len(runs) >= (2 if best is None else count // 2):
                return _combined(parts, runs, effort, cut_short=True)
            return None if best is None else replace(best, cut_short=True)
        best = _combined(parts, runs, effort, cut_short=False)
        effort.say(f"Resampled {count} replicas of {width:,} states a level.")
        work = sum(run.work for each in runs for run in each)
        spare -= work
        room = spare / max(work, 1)
        if effort.max_states or room < 2 or good(best) or not best.failure_grain:
            break
        # Only the last round counts, so the one before it is skipped when it would eat the last one's budget.
        width = int(width * (room if room < 3 * _GROWTH else _GROWTH))
    return best


def _replica(orders: list[tuple[Problem, list[int], int | None]], width: int, seed: int, effort: Effort) -> list[_Run]:
    runs = []
    for number, (problem, order, floor) in enumerate(orders):
        budget = Budget(width, resampling_seed=seed + number)
        outcome = sweep(core.Problem(problem), order, budget, effort.control("Resampling"), floor)
        grains = [mass for mass in outcome.resampling_masses if mass] or [0.0]
        runs.append(_Run(Masses.of(outcome, resampled=True), (max(grains), grains[-1]), outcome.work))
    return runs


def _combined(parts: Parts, runs: list[list[_Run]], effort: Effort, cut_short: bool) -> Replicas:
    totals = []
    for each in runs:
        drawn = dict(zip(parts.open, each, strict=True))
        totals.append(
            parts.masses(effort, (drawn[part].masses if part in drawn else part.masses for part in parts.all))
        )
    failure_grain = max((run.grains[0] for each in runs for run in each), default=0.0)
    shares = [run.grains[1] / (run.masses.works + run.grains[1]) for each in runs for run in each if run.grains[1]]
    success_grain = max(shares, default=0.0) * statistics.fmean(total.works for total in totals)
    return Replicas(totals, failure_grain, success_grain, cut_short)


def _interval(values: list[float], grain: float) -> Interval:
    """Student's interval, skewed upwards, and widened by the rule of three for states that no replica drew."""
    count, mean = len(values), statistics.fmean(values)
    error = statistics.stdev(value / mean for value in values) / math.sqrt(count) if mean else 0.0
    half, unseen = _student_95(count - 1) * error, 3 * grain / count
    high = 1.0 if error > _UNTRUSTED_ERROR else mean * math.exp(half) + unseen
    return max(mean * (1 - half) - unseen, 0.0), min(high, 1.0)


def _student_95(freedom: int) -> float:
    """A little above the two-sided 95% point of Student's distribution.

    >>> [round(_student_95(freedom), 2) for freedom in (1, 4, 31)]
    [12.86, 2.81, 2.04]
    """
    return 1.96 + 2.4 / freedom + 2.5 / freedom**2 + 6 / freedom**3
