"""Choosing between the two estimators, and joining an estimate with the guaranteed bounds."""

import math
from dataclasses import replace

from netrel.model.answer import Answer, Interval
from netrel.model.effort import DEFAULT_SECONDS, Effort
from netrel.model.probability import Probability, both
from netrel.model.problem import Problem
from netrel.solve.parts import Parts
from netrel.solve.resampling import resample
from netrel.solve.sampling.estimate import Estimate
from netrel.solve.sampling.monte_carlo import monte_carlo

_SHARE_OF_TIME = 0.4
_PILOT_SHARE = 0.08
_UNINFORMATIVE = 1e3


def estimate(problem: Problem, parts: Parts | None, effort: Effort) -> Estimate | None:
    """By the method that the effort names, or else by the one that does better in a trial."""
    seconds = nominal_seconds(effort)
    if parts is None or effort.method == "monte-carlo":
        return _sampled(problem, parts, effort, seconds)
    if effort.method == "resample":
        return _resampled(parts, effort, seconds)

    # The trials have their own seed: picking the narrower of two final intervals would favour the luckier one.
    trial = replace(effort, seed=effort.seed ^ 0x5EED, samples=None)
    sampled = _sampled(problem, parts, trial.share(0.2), _PILOT_SHARE * seconds)
    if sampled.interrupted:
        return sampled
    resampled = _resampled(parts, trial.share(0.2), _PILOT_SHARE * seconds)
    widths = relative_width(sampled), math.inf if resampled is None else relative_width(resampled)
    effort.say("Relative widths in a trial: {:.2g} by Monte Carlo, {:.2g} by resampling.".format(*widths))
    # Where the network almost never works and neither trial can tell how seldom, only resampling gains from more work.
    in_the_dark = resampled is not None and min(widths) > _UNINFORMATIVE and sampled.value.p < sampled.value.q
    if widths[0] < widths[1] and not in_the_dark:
        return _sampled(problem, parts, effort, seconds)
    return _resampled(parts, replace(effort, samples=None), seconds) or sampled


def nominal_seconds(effort: Effort) -> float:
    """The budget of an estimate. It follows the time limit and not the clock, so that a seed repeats."""
    return _SHARE_OF_TIME * (DEFAULT_SECONDS if math.isinf(effort.time_limit) else effort.time_limit)


def relative_width(found: Estimate) -> float:
    low, high = found.unreliability_interval if found.value.q < found.value.p else found.reliability_interval
    return (high - low) / low if low else 1e9 * (1 + high)


def within(bounds: Answer, found: Estimate) -> Answer:
    """The estimate, with its value and interval kept inside the guaranteed bounds."""
    on_p = _clipped(found.reliability_interval, bounds.reliability_bounds)
    on_q = _clipped(found.unreliability_interval, bounds.unreliability_bounds)
    return replace(
        bounds,
        kind="estimated",
        reliability=min(max(found.value.p, on_p[0]), on_p[1]),
        unreliability=min(max(found.value.q, on_q[0]), on_q[1]),
        confidence_interval=on_q,
        reliability_interval=on_p,
        method=found.method,
    )


def _sampled(problem: Problem, parts: Parts | None, effort: Effort, seconds: float) -> Estimate:
    """Monte Carlo on the one part that is not solved, if the reductions left it so, and else on everything."""
    if parts is None or parts.tracked or len(parts.open) != 1:
        return monte_carlo(problem, effort, seconds)
    rest = parts.masses(effort, (part.masses for part in parts.all if part.solved))
    found = monte_carlo(parts.open[0].problem, effort, seconds)
    (p_low, p_high), (q_low, q_high) = found.reliability_interval, found.unreliability_interval
    return found._replace(
        value=both(Probability(rest.works, rest.fails), found.value),
        reliability_interval=(rest.works * p_low, rest.works * p_high),
        unreliability_interval=(rest.fails + rest.works * q_low, rest.fails + rest.works * q_high),
    )


def _resampled(parts: Parts, effort: Effort, seconds: float) -> Estimate | None:
    replicas = resample(parts, effort, seconds, lambda each: relative_width(each.estimate()) <= effort.rtol)
    return None if replicas is None else replicas.estimate()


def _clipped(interval: Interval, bounds: Interval) -> Interval:
    low, high = max(interval[0], bounds[0]), min(interval[1], bounds[1])
    # An interval that misses the bounds is known to be wrong, and says nothing.
    return (low, high) if low < high else bounds
