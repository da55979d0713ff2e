"""A weighted mean of importances: over services by their demand, or over scenarios by their probability."""

from collections.abc import Iterable

from netrel.model.answer import ROUNDING, Answer, Interval
from netrel.model.probability import PERFECT, Probability
from netrel.model.quantities import weighted_mean
from netrel.model.ranges import outwards
from netrel.solve.jobs.importance import Sensitivities, Sensitivity


class SensitivitySum:
    """The weights add up to 1. Only guaranteed bounds count."""

    def __init__(self, count: int) -> None:
        self._sums = [[0.0] * 6 for _ in range(count)]
        self._overalls: list[Answer] = []
        self._weights: list[float] = []
        self._is_exact = True

    def add(self, found: Sensitivities, weight: float, hits: Iterable[tuple[int, Probability]] = ()) -> None:
        """A component that is hit matters only if it is spared, and is lost otherwise even if it never fails."""
        chances = dict(hits)
        for number, (sums, each) in enumerate(zip(self._sums, found.components, strict=True)):
            spared, lost = chances.get(number, PERFECT)
            pairs = zip((each.birnbaum, *each.bounds), (each.fails_if_up, *each.fails_if_up_bounds), strict=True)
            for place, (birnbaum, fails_if_up) in enumerate(pairs):
                sums[place] += weight * spared * birnbaum
                sums[place + 3] += weight * (fails_if_up + lost * birnbaum)
        self._overalls.append(found.overall)
        self._weights.append(weight)
        self._is_exact &= found.kind == "exact" or not weight

    def result(self) -> Sensitivities:
        error = 2 * (len(self._weights) + 4) * ROUNDING

        def widened(low: float, high: float) -> Interval:
            low, high = outwards(low * (1 - error), high * (1 + error))
            return low, min(high, 1.0)

        components = [Sensitivity(x[0], widened(*x[1:3]), x[3], None, widened(*x[4:])) for x in self._sums]
        overall = weighted_mean(self._overalls, self._weights)
        return Sensitivities("exact" if self._is_exact else "bounded", overall, components)
