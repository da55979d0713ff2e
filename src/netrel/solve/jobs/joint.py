"""The joint importance of a few components: the reliability's mixed derivative by their probabilities."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import TypeAlias

from netrel.model.answer import Kind
from netrel.model.bounds import Bounds
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, PERFECT, Probability
from netrel.model.problem import Problem
from netrel.model.quantities import Quantity
from netrel.model.tolerance import EXACTLY, Tolerance
from netrel.solve.jobs.reliability import CasesJob

Corner: TypeAlias = tuple[Probability, ...]
"""Each of the chosen components, sure to work or sure to fail."""


class JointJob(CasesJob[Corner]):
    exact: float | None = None

    def __init__(self, problem: Problem, effort: Effort, chosen: Sequence[int]) -> None:
        corners = product((PERFECT, BROKEN), repeat=len(chosen))
        super().__init__(problem, effort, corners, partial(_at_corner, problem, chosen))

    def meets(self, tolerance: Tolerance) -> bool:
        return self.exact is not None or (tolerance != EXACTLY and super().meets(tolerance))

    @property
    def best(self) -> Quantity:
        """Even exact terms may cancel past their rounding, so their sum counts as bounded."""
        if self.exact is not None:
            return Quantity(kind="exact", value=self.exact, bounds=Bounds.outwards(self.exact, self.exact))
        value = low = high = Fraction(0)
        for corner, answer in self.answers.items():
            if answer.unreliability <= answer.reliability:
                terms = [Fraction(x) for x in (answer.unreliability, *answer.unreliability_bounds)]
            else:
                terms = [1 - Fraction(x) for x in (answer.reliability, *answer.reliability_bounds)]
            middle, *ends = (sign_of(corner) * term for term in terms)
            value, low, high = value + middle, low + min(ends), high + max(ends)
        kind: Kind = "estimated" if any(each.kind == "estimated" for each in self.answers.values()) else "bounded"
        return Quantity(kind=kind, value=float(value), bounds=Bounds.outwards(float(low), float(high)))


def sign_of(corner: Corner) -> int:
    """Return the sign of the corner's unreliability in the sum."""
    return 1 if corner.count(BROKEN) % 2 else -1


def _at_corner(problem: Problem, chosen: Sequence[int], corner: Corner) -> Problem:
    return problem.with_probabilities(dict(zip(chosen, corner, strict=True)))
