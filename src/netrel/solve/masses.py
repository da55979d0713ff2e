"""The probability that is known to work, known to fail, and undecided; and how independent parts combine."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate

from netrel._native.sweep import Outcome
from netrel.model.answer import Answer
from netrel.model.bounds import ROUNDING
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.tolerance import Tolerance

# Fine delays give too many sums. Past the first number, only terms whose ranks multiply to at most the second count.
_MOST_PRODUCTS, _HEAVIEST_PRODUCTS = 500_000, 20_000


@dataclass(frozen=True)
class Masses:
    works: float
    fails: float
    undecided: float = 0.0
    roundings: float = 0.0
    by_distance: dict[int, float] = field(default_factory=dict)
    """The mass that works, by the terminals' distance, where that is tracked."""

    @staticmethod
    def of(outcome: Outcome) -> "Masses":
        return Masses(outcome.works, outcome.fails, outcome.dropped, outcome.roundings, outcome.by_distance)

    @staticmethod
    def of_exact(answer: Answer) -> "Masses":
        low, high = min(answer.reliability_bounds, answer.unreliability_bounds)
        return Masses(answer.reliability, answer.unreliability, roundings=(1 - low / high) / ROUNDING if low else 0.0)

    def answer(self, method: str) -> Answer:
        return Answer.between(Probability(self.works, self.fails), self.undecided, method, self.roundings)

    def then(self, other: "Masses") -> "Masses":
        """Put an independent part in series."""
        fails = self.fails + (self.works + self.undecided) * other.fails
        undecided = self.undecided * (other.works + other.undecided) + self.works * other.undecided
        return Masses(self.works * other.works, fails, undecided, self.roundings + other.roundings + 4)

    def then_within(self, other: "Masses", limit: int, effort: Effort) -> "Masses":
        """Do the same where the two distances add up, and must stay within the limit."""
        both = self.then(other)
        first, second = (sorted(each.by_distance.items(), key=lambda item: -item[1]) for each in (self, other))
        products, undecided = len(first) * len(second), both.undecided
        most = products if effort.exact or products <= _MOST_PRODUCTS else _HEAVIEST_PRODUCTS
        lighter = [*accumulate((chance for _, chance in reversed(second)), initial=0.0)][::-1]
        sums: defaultdict[int, float] = defaultdict(float)
        for rank, (distance, mass) in enumerate(first, 1):
            if products > 1000:
                effort.check()
            kept = second[: most // rank]
            undecided += mass * lighter[len(kept)]
            for more, chance in kept:
                sums[min(distance + more, limit + 1)] += mass * chance
        fails = both.fails + sums.pop(limit + 1, 0.0)
        roundings = both.roundings + min(products, 30 * most + len(first) + len(second))
        return Masses(sum(sums.values()), fails, undecided, roundings, dict(sums))

    def gap(self, tolerance: Tolerance) -> float:
        """Return how many times too wide they are, or 0 once rounding, and not a cutoff, decides the width."""
        scale = min(self.works, self.fails)
        rounding = 2 * ROUNDING * self.roundings * scale
        gap = tolerance.gap(self.undecided + rounding, min(scale + self.undecided, 1.0))
        return 0.0 if self.undecided <= rounding / 20 else gap

    def under_each(self, limits: list[int]) -> list["Masses"]:
        """Return the masses under each of these rising limits. Both sides are running sums, from opposite ends."""
        steps = sorted(self.by_distance.items())
        within, beyond = [0.0], [self.fails]
        for (_, near), (_, far) in zip(steps, reversed(steps), strict=True):
            within.append(within[-1] + near)
            beyond.append(beyond[-1] + far)
        distances = [distance for distance, _ in steps]
        counts = (bisect_right(distances, limit) for limit in limits)
        return [Masses(within[n], beyond[-1 - n], self.undecided, self.roundings + len(steps)) for n in counts]


CERTAIN = Masses(1.0, 0.0)
UNDECIDED = Masses(0.0, 0.0, undecided=1.0)
