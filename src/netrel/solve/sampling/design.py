"""What is sampled, and what a tally of samples says about the reliability."""

import math
import sys
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from netrel._native import core
from netrel._native.sampling import LANES, Causes, Sampler
from netrel.model.answer import Interval
from netrel.model.effort import Effort
from netrel.model.probability import Probability, both
from netrel.model.problem import Problem
from netrel.solve.sampling.estimate import Estimate

_Z = 1.959963984540054
# A cause's probability comes from a sum of logarithms, which loses a few digits.
_ROUNDING = 1e-11


class Tally(NamedTuple):
    """See cpp/sampling/sampler.h."""

    samples: int = 0
    hits: int = 0
    overlap: float = 0.0
    steps: int = 0

    def plus(self, other: "Tally") -> "Tally":
        return Tally(
            self.samples + other.samples, self.hits + other.hits, self.overlap + other.overlap, self.steps + other.steps
        )


@dataclass(frozen=True)
class Design:
    """Sampling of one event, failure or else working, as the union of its listed `causes` plus the rest.

    With no causes this is crude sampling. `missing` and `ceiling` come from the survey that listed them.
    """

    problem: Problem
    required: Probability
    """In series with the problem."""
    failure: bool = True
    causes: Causes = field(default_factory=Causes)
    missing: float = 1.0
    ceiling: float = 1.0

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_sampler"}

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(core.Problem(self.problem), self.failure, self.causes)

    @cached_property
    def _listed(self) -> float:
        return math.fsum(math.exp(-cost) for cost in self.causes.costs)

    @property
    def method(self) -> str:
        if not self.causes:
            return "monte-carlo"
        return f"monte-carlo over {'cuts' if self.failure else 'pathsets'}"

    def tally(self, samples: range, effort: Effort) -> Tally:
        """Draw the samples with these numbers, or as many as time allows. The first is a multiple of `LANES`."""
        control = core.Control(effort.remaining, effort.memory_limit, effort.threads, None)
        return Tally(*self._sampler.tally(effort.seed, samples.start // LANES, len(samples), control))

    def estimate(self, tally: Tally) -> Estimate:
        low, value, high = (both(self.required, self._probability(chance)) for chance in self._event(tally))
        failing, working = sorted((low.q, high.q)), sorted((low.p, high.p))
        return Estimate(value, (failing[0], failing[1]), (working[0], working[1]), tally.samples, self.method)

    def _probability(self, event: Probability) -> Probability:
        return Probability(event.q, event.p) if self.failure else event

    def _event(self, tally: Tally) -> list[Probability]:
        """The lower limit, the estimate and the upper limit of the event's probability."""
        samples, hits = tally.samples, tally.hits
        if not samples:
            return [Probability(0.0, 1.0), Probability(0.5, 0.5), Probability(1.0, 0.0)]
        rest_low, rest_high = share_interval(hits, samples)
        if not self.causes and self.ceiling == 1:
            other_low, other_high = share_interval(samples - hits, samples)
            value = Probability(hits / samples, (samples - hits) / samples)
            return [Probability(rest_low, other_high), value, Probability(rest_high, other_low)]

        if not hits:
            rest_high = min(rest_high, self.missing)
        once = samples - tally.overlap
        once_low, once_high = share_interval(once, samples)
        low = self._listed * once_low * (1 - _ROUNDING) + rest_low
        middle = (self._listed * once + hits) / samples
        high = self._listed * once_high * (1 + _ROUNDING) + rest_high
        if middle < self.ceiling:
            high = min(high, self.ceiling)
        # The event is rare, so its complement loses no digits.
        chances = (min(chance, 1.0) for chance in (low, middle, high + sys.float_info.min))
        return [Probability(chance, 1 - chance) for chance in chances]


def share_interval(total: float, samples: int) -> Interval:
    """A 95% interval for the mean of samples between 0 and 1: Wilson's, with the continuity correction.

    >>> [round(end, 4) for end in share_interval(0, 20)]
    [0.0, 0.2005]
    """

    def end(count: float, side: int) -> float:
        spread = _Z * math.sqrt(count * (samples - count) / samples + _Z**2 / 4)
        return (count + _Z**2 / 2 + side * spread) / (samples + _Z**2)

    return end(total - 0.5, -1) if total > 0.5 else 0.0, end(total + 0.5, 1) if total + 0.5 < samples else 1.0
