"""A cheap design that can work at all."""

from bisect import bisect_left
from collections.abc import Iterable

from netrel.model.effort import Effort
from netrel.planning.catalogue import Catalogue
from netrel.reduce.paths import can_work


def minimal_addition(
    catalogue: Catalogue, built: Iterable[int], others: Iterable[int], effort: Effort
) -> frozenset[int] | None:
    """Return some of `others` that let the design work, none of which it can spare; None if all of them are too few.

    The dearest are dropped first, which gives the cheapest addition when all nodes are terminals and there is no limit.
    """
    if catalogue.measure.is_amount:
        # It need not serve everyone.
        return frozenset()
    by_cost = sorted(others, key=lambda candidate: catalogue.costs[candidate])
    base = list(built)
    needed: list[int] = []

    def works_with(count: int) -> bool:
        effort.check()
        return can_work(catalogue.subproblem([*base, *needed, *by_cost[:count]]))

    if not works_with(len(by_cost)):
        return None
    while not works_with(0):
        # The last of the fewest cheap links that are enough cannot be spared.
        del by_cost[bisect_left(range(len(by_cost)), True, lo=1, key=works_with) :]
        needed.append(by_cost.pop())
    return frozenset(needed)
