"""What a tally of samples says about the reliability."""

import math
import sys

from netrel._native.sampling import WHOLE, Causes, EventSampler, Survey
from netrel.engines.intervals import share_interval
from netrel.engines.sampling.driver import Sampling, Tally
from netrel.model.answer import Answer, estimated
from netrel.model.probability import Probability, both
from netrel.model.problem import Problem

# A cause's probability comes from a sum of logarithms, which loses a few digits.
_ROUNDING = 1e-11


class EventSampling(Sampling):
    """Of one event, failure or else working, as the union of the causes that a survey listed, plus the rest.

    With no survey this is crude sampling. `factor` is in series with the problem.
    """

    def __init__(self, factor: Probability, problem: Problem, failure: bool = True, survey: Survey | None = None):
        causes = Causes() if survey is None else survey.causes
        super().__init__(EventSampler, problem, failure, causes)
        self.factor, self.problem, self.failure = factor, problem, failure
        self.missing, self.ceiling = (1.0, 1.0) if survey is None else (survey.missing, survey.ceiling)
        self.listed = math.fsum(math.exp(-cost) for cost in causes.costs)
        self.method = f"monte-carlo over {'cuts' if failure else 'pathsets'}" if causes else "monte-carlo"

    def estimate(self, tally: Tally) -> Answer:
        chances = (Probability(event.q, event.p) if self.failure else event for event in self._event(tally))
        low, value, high = (both(self.factor, chance) for chance in chances)
        least, most = (high, low) if self.failure else (low, high)
        return estimated(value, (least.p, most.p), (most.q, least.q), self.method)

    def _event(self, tally: Tally) -> list[Probability]:
        """The lower limit, the estimate and the upper limit of the event's probability."""
        samples, _, (hits, overlap) = tally
        rest_low, rest_high = share_interval(hits, samples)
        if not self.listed and self.ceiling == 1:
            other_low, other_high = share_interval(samples - hits, samples)
            value = Probability(hits / samples, (samples - hits) / samples)
            return [Probability(rest_low, other_high), value, Probability(rest_high, other_low)]

        if not hits:
            rest_high = min(rest_high, self.missing)
        once = samples - overlap / WHOLE
        once_low, once_high = share_interval(once, samples)
        low = self.listed * once_low * (1 - _ROUNDING) + rest_low
        middle = (self.listed * once + hits) / samples
        high = self.listed * once_high * (1 + _ROUNDING) + rest_high
        if middle < self.ceiling:
            high = min(high, self.ceiling)
        # The event is rare, so its complement loses no digits.
        chances = (min(chance, 1.0) for chance in (low, middle, high + sys.float_info.min))
        return [Probability(chance, 1 - chance) for chance in chances]
