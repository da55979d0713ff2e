"""The three things that the other components can leave to one component. No step here subtracts."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple


class Split(NamedTuple):
    """The chance that the network fails whatever this component does, works just when it does, and works regardless.

    `critical` is the Birnbaum importance. `undecided` is the rest, of which at most `contested` is critical. The
    outcomes of a whole network are a split too, with nothing critical.
    """

    fails: float
    critical: float
    works: float
    undecided: float = 0.0
    contested: float = 0.0

    def in_series(self, other: "Split") -> "Split":
        """When an independent network, with these outcomes, has to work as well."""
        alive = self.critical + self.works + self.undecided
        return Split(
            self.fails + alive * other.fails,
            self.critical * other.works,
            self.works * other.works,
            self.undecided * other.works + alive * other.undecided,
            self.contested * other.works + (self.critical + self.contested) * other.undecided,
        )


DECISIVE = Split(0.0, 1.0, 0.0)
SURE = Split(0.0, 0.0, 1.0)
HOPELESS = Split(1.0, 0.0, 0.0)
UNKNOWN = Split(0.0, 0.0, 0.0, 1.0, 1.0)


def series(outcomes: Sequence[Split]) -> tuple[Split, list[Split]]:
    """Independent networks in series: all of them, and for each one all the others.

    >>> whole, others = series([Split(0.5, 0, 0.5), Split(0.25, 0, 0.75)])
    >>> whole.works, [each.works for each in others]
    (0.375, [0.75, 0.5])
    """
    before = list(accumulate(outcomes, Split.in_series, initial=SURE))
    after = list(accumulate(reversed(outcomes), Split.in_series, initial=SURE))
    return before[-1], [first.in_series(last) for first, last in zip(before, after[-2::-1], strict=False)]
