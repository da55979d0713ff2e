"""The one controller of searches that drop what is lighter than a cutoff, and are repeated with a lower one."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from netrel.model.bounds import Bounds

_SMALLEST = 1e-300


class Pace(NamedTuple):
    """How a method's steps and width follow its cutoff. Each power is learnt from the rounds, within its range."""

    fall: Bounds
    """The factor by which the cutoff may fall from one round to the next."""
    cost: float = 0.5
    costs: Bounds = Bounds(0.3, 1.0)
    """The steps grow as the fall to this power."""
    gain: float = 2 / 3
    gains: Bounds = Bounds(2 / 3, 2 / 3)
    """The width shrinks as the fall to this power."""
    margin: float = 1.31
    """A round aims at a width this many times below the one that is wanted."""

    @staticmethod
    def fixed(fall: float) -> "Pace":
        return Pace(Bounds(fall, fall))


class CutoffSchedule:
    """Search at `cutoff`, `note` how it went, and `lower` it. Iterating does the last step for you.

    >>> schedule = CutoffSchedule(1.0, Pace.fixed(10))
    >>> for cutoff in schedule:
    ...     schedule.note(steps=1, heaviest_dropped=0.004 if cutoff > 0.004 else 0)
    >>> cutoff
    0.004
    """

    def __init__(self, first: float, pace: Pace) -> None:
        self.cutoff, self.pace = first, pace
        self.steps = 0.0
        """The steps of the last round."""
        self.is_spent = False
        """Whether no lower cutoff could add anything."""
        self._last = self._heaviest = 0.0
        self._gap, self._cost, self._gain = math.inf, pace.cost, pace.gain

    def __iter__(self) -> Iterator[float]:
        while not self.is_spent:
            yield self.cutoff
            self.lower(beside_heaviest=1.0)

    def note(self, steps: float, heaviest_dropped: float, gap: float = math.inf) -> None:
        """Learn from a round at `cutoff`, whose result was `gap` times too wide."""
        steps = max(steps, 1)
        if self._last > self.cutoff:
            fall = self._last / self.cutoff
            self._cost = self.pace.costs.clip(math.log(steps / self.steps, fall))
            if 0 < gap < self._gap < math.inf:
                self._gain = self.pace.gains.clip(math.log(self._gap / gap, fall))
        self._last, self.steps, self._gap, self._heaviest = self.cutoff, steps, gap, heaviest_dropped
        self.is_spent = heaviest_dropped < _SMALLEST

    def can_afford(self, growth: float) -> bool:
        """Whether even the least fall takes no more than `growth` times the steps."""
        return not self._last or growth ** (1 / self._cost) >= self.pace.fall.low

    def lower(self, gap: float = math.inf, growth: float = math.inf, beside_heaviest: float = 0.5) -> None:
        """Lower the cutoff far enough to close the gap, if that takes at most `growth` times the steps."""
        if not self._last:
            return
        needed = (self.pace.margin * Bounds(1.0, self.pace.fall.high).clip(gap)) ** (1 / self._gain)
        fall = self.pace.fall.clip(min(needed, max(growth, 1.0) ** (1 / self._cost)))
        # Where failures are rare the weights lie far apart, and a cutoff between two of them would find nothing new.
        self.cutoff = min(self._last / fall, self._heaviest * beside_heaviest)

    def retreat(self) -> None:
        """Be less bold after a round that took too many steps or too much memory."""
        if self._last:
            self.is_spent = self.cutoff * 2 * self.pace.fall.low > min(self._last, self._heaviest)
            self._cost = 2 * max(self._cost, math.log(8, self._last / self.cutoff))
        else:
            self.is_spent = self.cutoff > 0.01
            self.cutoff *= 30
