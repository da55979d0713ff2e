"""The three things that the other components can leave to one component, traced back through a reduction.

No step here subtracts.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from netrel.reduce.composites import Composite, Join
from netrel.reduce.reduction import Reduction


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


def traced_back(reduction: Reduction, found: Sequence[Sequence[Split]]) -> tuple[Split, dict[int, Split]]:
    """The outcomes of the whole, and the split of each component that may matter.

    `found` has, for each part's problem, the splits of its components and then its own outcomes.
    """
    if reduction.hopeless:
        return HOPELESS, {}
    needed = reduction.needed
    unbroken = [
        series([Split(each.broken, 0.0, each.unbroken.p) for each in part.composites]) for part in reduction.parts
    ]
    outcomes = [Split(each.down + each.broken, 0.0, each.up) for each in needed]
    outcomes += (splits[-1].in_series(intact) for splits, (intact, _) in zip(found, unbroken, strict=True))
    whole, others = series(outcomes)
    waiting = [(each, DECISIVE.in_series(rest)) for each, rest in zip(needed, others, strict=False)]
    for part, splits, (_, beside), rest in zip(reduction.parts, found, unbroken, others[len(needed) :], strict=True):
        for composite, own, others_unbroken in zip(part.composites, splits, beside, strict=False):
            waiting.append((composite, own.in_series(others_unbroken).in_series(rest)))

    components = {}
    while waiting:
        (*_, origin), split = waiting.pop()
        if isinstance(origin, int):
            components[origin] = split
        elif origin:
            how, first, second = origin
            waiting += (first, _beside(second, how, split)), (second, _beside(first, how, split))
    return whole, components


def _beside(partner: Composite, how: Join, pair: Split) -> Split:
    """The split of one composite, from that of the pair that it forms with `partner`, given that neither is broken."""
    fails, critical, works, undecided, _ = pair
    if how is Join.PARALLEL:
        if_up, if_down = Split(fails, 0.0, critical + works, undecided), pair
    elif how is Join.SERIES:
        if_up, if_down = pair, Split(fails + critical, 0.0, works, undecided)
    else:
        if_up, if_down = pair, Split(fails + critical, works, 0.0, undecided, undecided)
    up, down = partner.up, partner.down
    return Split(
        up * if_up.fails + down * if_down.fails + partner.broken,
        up * if_up.critical + down * if_down.critical,
        up * if_up.works + down * if_down.works,
        (up + down) * undecided,
        up * if_up.contested + down * if_down.contested,
    )
