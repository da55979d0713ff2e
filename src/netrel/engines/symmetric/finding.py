"""Finding a graph's interchangeable parts, whatever its labels, in time nearly linear in its links."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

from netrel.engines.symmetric.families import Adjacency, Family, Structure
from netrel.model.problem import Problem

_LEAST_GAIN = 3
"""A term costs more in a family of larger parts, so such a family must save this factor of them."""

_REFINEMENTS = 3


def find_structure(problem: Problem) -> Structure:
    """Every graph has one: at worst each node is a family of its own. Lengths, risks and the limit play no part."""
    adjacency: Adjacency = [{} for _ in range(problem.node_count)]
    for u, v, *_ in problem.edges:
        if u != v:
            adjacency[u][v] = adjacency[v][u] = adjacency[u].get(v, 0) + 1
    terminals = frozenset(problem.terminals)
    classes = _Classes(adjacency, terminals)
    families: list[Family] = []
    alone = set(range(len(classes.members)))
    for candidates in (classes.modules, classes.matched_tuples):
        for members, family in candidates():
            separately = math.prod(classes.as_family(member).splits for member in members)
            if alone.issuperset(members) and family.splits * _LEAST_GAIN < separately:
                families.append(family)
                alone.difference_update(members)
    families += map(classes.as_family, sorted(alone))
    return Structure(adjacency, families, terminals)


def twin_classes(adjacency: Adjacency, colours: Sequence[Hashable]) -> list[list[int]]:
    """Twins have one colour, and the same number of links to every third node."""
    alike: defaultdict[Hashable, list[int]] = defaultdict(list)
    for node, row in enumerate(adjacency):
        neighbours = frozenset(row.items())
        alike[colours[node], neighbours].append(node)
        # Adjacent twins look alike once each is given as many links to itself as it has to the other.
        for links in set(row.values()):
            alike[colours[node], neighbours | {(node, links)}].append(node)
    classes = [nodes for nodes in alike.values() if len(nodes) > 1]
    paired = {node for nodes in classes for node in nodes}
    return classes + [[node] for node in range(len(adjacency)) if node not in paired]


class _Classes:
    """The graph with each class of twins drawn together into one node."""

    def __init__(self, adjacency: Adjacency, terminals: frozenset[int]) -> None:
        self.members = twin_classes(adjacency, [node in terminals for node in range(len(adjacency))])
        number = {nodes[0]: index for index, nodes in enumerate(self.members)}
        self.adjacency = [
            {number[other]: links for other, links in adjacency[first].items() if other in number} for first in number
        ]
        self.inner_links = [adjacency[nodes[0]].get(nodes[-1], 0) for nodes in self.members]
        self.terminal = [first in terminals for first in number]

    def as_family(self, index: int) -> Family:
        return Family([[[node]] for node in self.members[index]])

    def modules(self) -> Iterator[tuple[list[int], Family]]:
        """Classes that are twins in their turn, whatever their sizes, such as the petals of a sunflower."""
        for twins in twin_classes(self.adjacency, self.terminal):
            between = self.adjacency[twins[0]].get(twins[-1], 0)
            # At most one class has the same links within as to the others. Its nodes are parts of their own.
            loose = [index for index in twins if len(self.members[index]) == 1 or self.inner_links[index] == between]
            by_inner_links = defaultdict(list)
            for index in twins:
                if index not in loose:
                    by_inner_links[self.inner_links[index]].append(index)
            for members in by_inner_links.values():
                members.sort(key=lambda index: -len(self.members[index]))
                parts = [[self.members[index]] for index in members]
                parts += (part for index in loose for part in self.as_family(index).parts)
                yield members + loose, Family(parts)
                loose = []

    def matched_tuples(self) -> Iterator[tuple[list[int], Family]]:
        """Sets of look-alike classes that matchings tie together, such as cones of two degrees with cross edges."""
        colours = self._colours()
        cells = defaultdict(list)
        for index, colour in enumerate(colours):
            cells[colour].append(index)
        # Two tuples would only halve the work.
        unseen = {colour for colour, cell in cells.items() if len(cell) > 2}
        for start, cell in cells.items():
            if start not in unseen:
                continue
            unseen.remove(start)
            roles = [cell]
            for role in roles:
                for colour in sorted(unseen.intersection(colours[other] for other in self.adjacency[role[0]])):
                    if partners := self._partners(role, cells[colour]):
                        unseen.remove(colour)
                        roles.append(partners)
            if len(roles) > 1 and self._interchangeable(roles):
                parts = [[self.members[index] for index in part] for part in zip(*roles, strict=True)]
                yield [index for role in roles for index in role], Family(parts)

    def _colours(self) -> list[int]:
        """Colour refinement. Classes that can be exchanged get one colour; others may too."""
        colours = list(map(hash, zip(map(len, self.members), self.inner_links, self.terminal, strict=True)))
        for _ in range(_REFINEMENTS):
            colours = [
                hash((colour, *sorted(zip(map(colours.__getitem__, row), row.values(), strict=True))))
                for colour, row in zip(colours, self.adjacency, strict=True)
            ]
        return colours

    def _partners(self, role: list[int], cell: list[int]) -> list[int] | None:
        """For each class of `role`, the one class of `cell` that it treats unlike the others, if they pair off so."""
        if len(role) != len(cell):
            return None
        within = set(cell)
        partners = []
        for index in role:
            row = self.adjacency[index]
            odd = list(within.intersection(row))
            if len(odd) > len(cell) / 2:
                usual = Counter(row.get(other, 0) for other in cell).most_common(1)[0][0]
                odd = [other for other in cell if row.get(other, 0) != usual]
            if len(odd) != 1:
                return None
            partners += odd
        return partners if set(partners) == within else None

    def _interchangeable(self, roles: list[list[int]]) -> bool:
        """The proof of what the colours suggest: all tuples have the same links within, between and to the outside."""
        place = {index: (role, part) for role, cell in enumerate(roles) for part, index in enumerate(cell)}

        def view(index: int) -> tuple[Hashable, ...] | None:
            outside, together, apart = set(), set(), Counter[tuple[int, int]]()
            for other, links in self.adjacency[index].items():
                if other not in place:
                    outside.add((other, links))
                elif place[other][1] == place[index][1]:
                    together.add((place[other][0], links))
                else:
                    apart[place[other][0], links] += 1
            if any(count != len(roles[0]) - 1 for count in apart.values()):
                return None
            own = len(self.members[index]), self.inner_links[index], self.terminal[index]
            return own, frozenset(outside), frozenset(together), frozenset(apart)

        views = (set(map(view, cell)) for cell in roles)
        return all(len(seen) == 1 and None not in seen for seen in views)
