"""Answers from counts of crude Monte Carlo samples."""

from netrel._native.evaluation import SamplePlan
from netrel.model.answer import Answer, Interval
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.solve.estimating import nominal_seconds, within
from netrel.solve.sampling.design import share_interval
from netrel.solve.sampling.estimate import Estimate

# About what one core does; see cpp/sampling/meter.h.
_STEPS_A_SECOND = 1.4e8
_MOST_SAMPLES = 2**60
FINEST_SHARE = 1e-8
"""Bounds that are narrower than this are beyond the reach of crude samples."""


def sample_plan(effort: Effort) -> SamplePlan:
    samples = effort.samples and min(effort.samples, _MOST_SAMPLES)
    return SamplePlan(effort.seed, nominal_seconds(effort) * _STEPS_A_SECOND, samples)


def counted_answer(failures: int, samples: int, bounds: Answer) -> Answer:
    value = Probability((samples - failures) / samples, failures / samples)
    intervals = share_interval(failures, samples), share_interval(samples - failures, samples)
    return within(bounds, Estimate(value, *intervals, samples, "monte-carlo"))


def clipped_share(hits: int, samples: int, bounds: Interval) -> tuple[float, Interval]:
    """A share and its 95% interval, both kept inside guaranteed bounds."""
    low, high = share_interval(hits, samples)
    low, high = max(low, bounds[0]), min(high, bounds[1])
    if low >= high:
        low, high = bounds
    return min(max(hits / samples, low), high), (low, high)
