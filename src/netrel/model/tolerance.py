"""How narrow an answer has to be."""

from typing import NamedTuple

from netrel.model.answer import Answer, smaller_range


class Tolerance(NamedTuple):
    rtol: float
    atol: float = 0.0

    def of(self, scale: float) -> float:
        """The width that is allowed beside a value of this size. Knowing nothing never meets `rtol`."""
        return max(min(self.rtol, 0.999) * scale, self.atol)

    def allows(self, width: float, scale: float) -> bool:
        return self != EXACTLY and width <= self.of(scale)

    def met_by(self, answer: Answer) -> bool:
        low, high = smaller_range(answer)
        return answer.kind == "exact" or self.allows(high - low, high)

    def widened(self, other: "Tolerance") -> "Tolerance":
        return Tolerance(max(self.rtol, other.rtol), max(self.atol, other.atol))


EXACTLY = Tolerance(0.0)
KNOWN = Tolerance(0.01, 1e-10)
"""What a planner needs: 1%, or 3 ms a year."""
