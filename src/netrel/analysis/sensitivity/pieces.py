"""A problem as independent pieces in series, each of which knows the splits of its own components."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean, median

from netrel._native import evaluation
from netrel._native.sweep import Budget, Outcome, record
from netrel.analysis.sensitivity.folding import Strand, fold
from netrel.analysis.sensitivity.split import DECISIVE, HOPELESS, UNKNOWN, Split, series
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import Edge, Problem
from netrel.solve.blocks import terminal_blocks
from netrel.solve.masses import Masses
from netrel.solve.parts import Part
from netrel.solve.paths import QUICK_LOOK, works_intact
from netrel.solve.recording import without_dead_weight
from netrel.solve.series_parallel import renumbered

# A bounded sweep takes no outcome as rarer than this share of a usual one. It would drop the states that follow it.
_RAREST = 0.1
_USUAL_CUT_SIZE = 4


class Single:
    """A strand or a risk that has to work."""

    def __init__(self, strand: Strand) -> None:
        self.strand = strand

    def outcomes(self) -> Split:
        return Split(self.strand.down + self.strand.broken, 0.0, self.strand.up)

    def splits(self, others: Split) -> Iterator[tuple[int, Split]]:
        return self.strand.unfold(DECISIVE.in_series(others))


class Meshed(Part):
    """A part that takes sweeps. Each is recorded, and the best so far is differentiated."""

    def __init__(self, problem: Problem, strands: list[Strand], risks: list[int], effort: Effort) -> None:
        super().__init__(_without_extremes(problem), False, effort)
        self.chances = problem.probabilities
        self.strands, self.risks = strands, risks
        self.unbroken, self.others_unbroken = series([strand.unbroken for strand in strands])
        self.found = [UNKNOWN] * (len(self.chances) + 1)
        self.roundings = 0.0

    def sweep(self, order: list[int], budget: Budget, effort: Effort, task: str) -> Outcome:
        outcome, diagram = record(self.orders.native, order, budget, effort.control(task))
        if outcome.finished and outcome.dropped <= self.masses.undecided:
            found = evaluation.splits(diagram, self.chances, self._bits(), effort.control("Differentiating"))
            self.found = [Split(fails, critical, works, rest, rest) for fails, critical, works, rest in found]
            self.masses = Masses.of(outcome)
            self.roundings = 2 * outcome.roundings + diagram.width
        return outcome

    def outcomes(self) -> Split:
        return self.found[-1].in_series(self.unbroken)

    def splits(self, others: Split) -> Iterator[tuple[int, Split]]:
        for strand, own, unbroken in zip(self.strands, self.found, self.others_unbroken, strict=False):
            yield from strand.unfold(own.in_series(unbroken).in_series(others))
        for risk, own in zip(self.risks, self.found[len(self.strands) :], strict=False):
            yield risk, own.in_series(self.unbroken).in_series(others)

    def _bits(self) -> int:
        """A guess at the least importance, as a negative power of two: that of the links in the longest cut."""
        few_terminals = 4 * len(self.problem.terminals) < self.problem.node_count
        cut_size = self.orders.width if few_terminals else _USUAL_CUT_SIZE
        return int(cut_size * fmean(-math.log2(edge.q) for edge in self.problem.edges))


class Pieces:
    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.singles: list[Single] = []
        self.meshed: list[Meshed] = []
        self._first_risk = len(problem.edges)
        self.hopeless = not works_intact(problem, QUICK_LOOK)
        if self.hopeless:
            return
        required = set(problem.required)
        self.singles += (Single(Strand(*problem.risks[r], 0.0, self._first_risk + r)) for r in sorted(required))
        limited = problem.limit is not None
        problem = without_dead_weight(problem, effort)
        problem = problem.given_working(required)
        live = [number for number, edge in enumerate(problem.edges) if edge.u != edge.v]
        # A terminal that the capped searches missed may be too far from all the others, and has then lost its links.
        if limited and not works_intact(replace(problem, limit=None)):
            self.hopeless = True
        elif problem.limit is None and not any(problem.edges[number].risks for number in live):
            for block in terminal_blocks(problem) or ():
                self._add(problem, block.edges, block.terminals, effort)
        elif live:
            self._add(problem, live, problem.terminals, effort)

    def _add(self, problem: Problem, numbers: list[int], terminals: Sequence[int], effort: Effort) -> None:
        strands = fold(((n, problem.edges[n]) for n in numbers), set(terminals), problem.limit is not None)
        risks = list(dict.fromkeys(self._first_risk + risk for course in strands for risk in course.risks))
        if len(strands) == 1 and not risks:
            self.singles += map(Single, strands.values())
            return
        edges = [
            Edge(u, v, length, *_if_unbroken(strand), shared) for (u, v, length, shared), strand in strands.items()
        ]
        ends = {end for course in strands for end in (course.u, course.v)}
        part = renumbered(problem, edges, [node for node in terminals if node in ends], problem.limit)
        self.meshed.append(Meshed(part, list(strands.values()), risks, effort))

    def splits(self) -> tuple[Split, dict[int, Split]]:
        """The outcomes of the whole, and the split of each component that may matter."""
        if self.hopeless:
            return HOPELESS, {}
        pieces: list[Single | Meshed] = [*self.singles, *self.meshed]
        whole, others = series([piece.outcomes() for piece in pieces])
        return whole, {n: split for piece, rest in zip(pieces, others, strict=True) for n, split in piece.splits(rest)}


def _if_unbroken(strand: Strand) -> Probability:
    alive = strand.up + strand.down
    return Probability(strand.up / alive, strand.down / alive) if alive else Probability(0.0, 1.0)


def _without_extremes(problem: Problem) -> Problem:
    """The probabilities that steer a bounded sweep. The importance comes from the true ones."""
    floor = _RAREST * median([min(chance) for chance in problem.probabilities if min(chance) > 1e-300] or [1e-9])

    def moderate(chance: Probability) -> Probability:
        if min(chance) >= floor:
            return chance
        return Probability(floor, 1 - floor) if chance.p < chance.q else Probability(1 - floor, floor)

    edges = (Edge(e.u, e.v, e.length, *moderate(e.probability), e.risks) for e in problem.edges)
    return replace(problem, edges=tuple(edges), risks=tuple(map(moderate, problem.risks)))
