"""Series, parallel and degree-2 reductions that remember their steps, so that importance can be traced back."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from netrel.analysis.sensitivity.split import Split
from netrel.model.problem import Edge


class Join(Enum):
    SERIES = auto()
    PARALLEL = auto()
    AT_TERMINAL = auto()


class Strand(NamedTuple):
    """One link, or several that act as one. It joins its ends, or does not, or has cut off a terminal inside it."""

    up: float
    down: float
    broken: float
    origin: "int | tuple[Join, Strand, Strand]"

    @property
    def unbroken(self) -> Split:
        return Split(self.broken, 0.0, self.up + self.down)

    def joined(self, how: Join, other: "Strand") -> "Strand":
        both, neither = self.up * other.up, self.down * other.down
        one = self.up * other.down + self.down * other.up
        broken = self.broken + (self.up + self.down) * other.broken
        if how is Join.SERIES:
            return Strand(both, one + neither, broken, (how, self, other))
        if how is Join.PARALLEL:
            return Strand(both + one, neither, broken, (how, self, other))
        return Strand(both, one, broken + neither, (how, self, other))

    def unfold(self, split: Split) -> Iterator[tuple[int, Split]]:
        """Each link's split, from the strand's own when it is not broken."""
        waiting = [(self, split)]
        while waiting:
            strand, split = waiting.pop()
            if isinstance(strand.origin, int):
                yield strand.origin, split
            else:
                how, first, second = strand.origin
                waiting += (first, _beside(second, how, split)), (second, _beside(first, how, split))


def _beside(partner: Strand, how: Join, pair: Split) -> Split:
    """The split of one strand, from that of the pair that it forms with `partner`."""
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


class Course(NamedTuple):
    """Where a strand runs: from the lower node to the higher. Strands on one course are parallel."""

    u: int
    v: int
    length: int
    risks: tuple[int, ...]

    def beyond(self, node: int) -> int:
        return self.u + self.v - node


def fold(edges: Iterable[tuple[int, Edge]], terminals: Collection[int], limited: bool) -> dict[Course, Strand]:
    """Join numbered edges, none of them a loop, for as long as any two can be."""
    strands: dict[Course, Strand] = {}
    around: defaultdict[int, dict[Course, None]] = defaultdict(dict)

    def lay(u: int, v: int, length: int, risks: tuple[int, ...], strand: Strand) -> None:
        course = Course(min(u, v), max(u, v), length if limited else 1, risks)
        strands[course] = strands[course].joined(Join.PARALLEL, strand) if course in strands else strand
        around[u][course] = around[v][course] = None

    for number, edge in edges:
        lay(edge.u, edge.v, edge.length, edge.risks, Strand(edge.p, edge.q, 0.0, number))
    waiting = list(around)
    while waiting:
        node = waiting.pop()
        if len(around[node]) != 2:
            continue
        first, second = around[node]
        u, v = first.beyond(node), second.beyond(node)
        risks = tuple(sorted({*first.risks, *second.risks}))
        if u == v or (node in terminals and (limited or risks or u not in terminals or v not in terminals)):
            continue
        del around[node], around[u][first], around[v][second]
        how = Join.AT_TERMINAL if node in terminals else Join.SERIES
        lay(u, v, first.length + second.length, risks, strands.pop(first).joined(how, strands.pop(second)))
        waiting += u, v
    return strands
