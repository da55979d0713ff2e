"""A graph as families of interchangeable parts, which give the invariant of Marlowe and Schoppmann.

A *family* is made of *parts*, and each of its nodes has a *role*. The number of links between two nodes depends only on
their roles and on whether they share a part. So an induced subgraph is known, up to isomorphism, from its *invariant*:
for each family, how many parts keep how many nodes in each role.

=========================================  =====================  =====
family                                     parts                  roles
=========================================  =====================  =====
twins: a clique, a layer, equal cones      single nodes           one
petals, the sides of a multipartite graph  classes of twins       one
the ends of cross edges                    pairs, or more         many
=========================================  =====================  =====
"""

import math
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TypeAlias

from netrel._native.counting import Blueprint

Adjacency: TypeAlias = list[dict[int, int]]
"""For each node, the number of links to each neighbour."""

Part: TypeAlias = list[list[int]]
"""The nodes in each role."""

_COUNTLESS = 1e100
_MOST_PARTS_COUNTED = 200


@dataclass(frozen=True)
class Family:
    parts: list[Part]
    """The largest comes first. Parts differ in size only where there is one role."""

    @cached_property
    def invariants(self) -> float:
        """The subsets that can be told apart: Lemma 4 of the paper, for twins."""
        return self._count(sides=1)

    @cached_property
    def splits(self) -> float:
        """The ways to split those subsets in two, in total: the terms of Gilbert's formula."""
        return self._count(sides=2)

    def _count(self, sides: int) -> float:
        shapes = Counter(tuple(map(len, part)) for part in self.parts)
        if len(shapes) == 1 or len(self.parts) > _MOST_PARTS_COUNTED:
            # With unequal parts this is an upper bound.
            total = 1.0
            for shape, copies in shapes.items():
                total *= _multisets(math.prod(_multisets(sides + 1, nodes) for nodes in shape), copies)
            return min(total, _COUNTLESS)
        # From the largest size down, decide how many more parts keep just that many nodes.
        by_parts_used = [1.0]
        for size in range(len(self.parts[0][0]), 0, -1):
            available = len(by_parts_used) - 1 + shapes[size,]
            ways = [_multisets(_multisets(sides, size), copies) for copies in range(available + 1)]
            by_parts_used = [
                sum(count * ways[used - before] for before, count in enumerate(by_parts_used[: used + 1]))
                for used in range(available + 1)
            ]
            if sum(by_parts_used) > _COUNTLESS:
                return _COUNTLESS
        return sum(by_parts_used)


@dataclass(frozen=True)
class Structure:
    adjacency: Adjacency
    families: list[Family]
    terminals: frozenset[int]

    @cached_property
    def links(self) -> int:
        """The number of links, with loops left out."""
        return sum(sum(row.values()) for row in self.adjacency) // 2

    @cached_property
    def invariants(self) -> float:
        return math.prod(family.invariants for family in self.families)

    @cached_property
    def splits(self) -> float:
        return math.prod(family.splits for family in self.families)

    def describe(self) -> str:
        count = f"{self.invariants:,.0f}" if self.invariants < 1e12 else f"{Decimal(min(self.invariants, 1e100)):.0e}"
        return f"{'over ' * (self.invariants >= _COUNTLESS)}{count} invariants"

    def blueprint(self) -> Blueprint:
        """Return it as native code takes it. This is quadratic in the roles, so count the invariants first."""
        # The root is the first terminal. It saves the most terms in the smallest family.
        families = sorted(
            map(self._terminals_first, self.families),
            key=lambda parts: (parts[0][0][0] not in self.terminals, sum(len(part[0]) for part in parts)),
        )
        roles = [(parts, role) for parts in families for role in range(len(parts[0]))]
        # A node has no link to itself, which serves where a family has no such pair.
        first = [parts[0][role][0] for parts, role in roles]
        beside_first = [parts[0][role][-1] for parts, role in roles]
        in_last_part = [parts[-1][role][0] for parts, role in roles]
        return Blueprint(
            [[list(map(len, part)) for part in parts] for parts in families],
            [[self.adjacency[u].get(v, 0) for v in beside_first] for u in first],
            [[self.adjacency[u].get(v, 0) for v in in_last_part] for u in first],
            [node in self.terminals for node in first],
        )

    def _terminals_first(self, family: Family) -> list[Part]:
        return [sorted(part, key=lambda nodes: nodes[0] not in self.terminals) for part in family.parts]


def _multisets(kinds: float, size: int) -> float:
    """The ways to choose `size` things of these kinds, with repetition."""
    total = 1.0
    for step in range(1, int(min(size, kinds - 1)) + 1):
        total = total * (kinds + size - step) / step
        if total > _COUNTLESS:
            return _COUNTLESS
    return total
