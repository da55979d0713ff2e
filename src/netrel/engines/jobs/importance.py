"""The Birnbaum importance of every component, from parts whose sweeps are recorded and differentiated."""

import math
from functools import cached_property
from typing import NamedTuple

from netrel._native import evaluation
from netrel._native.sweep import Budget, Outcome, record
from netrel.engines.jobs.job import PartsJob
from netrel.engines.masses import Masses
from netrel.engines.parts import Part, Parts
from netrel.model.answer import ROUNDING, Answer, Interval, Kind
from netrel.model.effort import Effort
from netrel.model.probability import PERFECT, Probability
from netrel.model.problem import Problem
from netrel.model.tolerance import Tolerance
from netrel.reduce.reduction import Reduction, settle, split
from netrel.reduce.splits import UNKNOWN, Split, traced_back

# A bounded sweep takes no outcome as rarer than this share of a usual one. It would drop the states that follow it.
_RAREST = 0.1
_USUAL_CUT_SIZE = 4
_ROUNDINGS_A_COMPONENT = 20
# The difference of two fixed-point numbers is right to 44 bits.
_ROUNDINGS_OF_DIFFERENCE = 512


class Sensitivity(NamedTuple):
    """Of one component."""

    birnbaum: float
    bounds: Interval
    fails_if_up: float
    """The unreliability when the component is sure to work."""
    confidence_interval: Interval | None = None


class Sensitivities(NamedTuple):
    kind: Kind
    overall: Answer
    components: list[Sensitivity]

    @property
    def widest(self) -> tuple[float, float]:
        """The width of the widest interval, and the greatest importance, which `rtol` is held against."""
        intervals = [each.confidence_interval or each.bounds for each in self.components] or [(0.0, 0.0)]
        return max(high - low for low, high in intervals), max(high for _, high in intervals)

    def meets(self, tolerance: Tolerance) -> bool:
        return self.kind == "exact" or tolerance.allows(*self.widest)


class RecordedPart(Part):
    """Its best sweep so far is differentiated."""

    def __init__(self, problem: Problem, tracked: bool, effort: Effort) -> None:
        super().__init__(_without_extremes(problem), tracked, effort)
        self.chances = problem.probabilities
        self.splits = [UNKNOWN] * (len(self.chances) + 1)
        self.roundings = 0.0

    def sweep(self, order: list[int], budget: Budget, effort: Effort, task: str) -> Outcome:
        outcome, diagram = record(self.orders.native, order, budget, effort.control(task))
        if outcome.finished and outcome.dropped <= self.masses.undecided:
            found = evaluation.splits(diagram, self.chances, self._bits(), effort.control("Differentiating"))
            self.splits = [Split(fails, critical, works, rest, rest) for fails, critical, works, rest in found]
            self.masses = Masses.of(outcome)
            self.roundings = 2 * outcome.roundings + diagram.width
        return outcome

    def _bits(self) -> int:
        """A guess at the least importance, as a negative power of two: that of the links in the longest cut."""
        problem = self.problem
        cut_size = self.orders.width if 4 * len(problem.terminals) < problem.node_count else _USUAL_CUT_SIZE
        return int(cut_size * sum(-math.log2(edge.q) for edge in problem.edges) / len(problem.edges))


class ImportanceJob(PartsJob):
    estimated: Sensitivities | None = None
    _traced: tuple[float, tuple[Split, dict[int, Split]]] | None = None

    @cached_property
    def settled(self) -> Reduction:
        return settle(self.problem, self.effort, trace=True)

    def _parts(self) -> Parts:
        parts = Parts(split(self.settled, add_distances=False), self.effort, RecordedPart)
        if not parts.factor.p:
            # A bridge that never works is still as important as the parts are reliable.
            parts.factor = PERFECT
        return parts

    @property
    def _recorded(self) -> list[RecordedPart]:
        return [part for part in self.parts.all if isinstance(part, RecordedPart)] if self.is_split else []

    def splits(self) -> tuple[Split, dict[int, Split]]:
        """Traced back once for each state of the parts."""
        if not self.is_split:
            return UNKNOWN, dict.fromkeys(range(len(self.problem.probabilities)), UNKNOWN)
        state = sum(part.masses.undecided for part in self._recorded)
        if self._traced is None or self._traced[0] != state:
            self._traced = state, traced_back(self.parts.reduction, [part.splits for part in self._recorded])
        return self._traced[1]

    def scale(self, masses: Masses) -> float:
        """Small enough for the importances to meet the tolerance as well."""
        splits = self.splits()[1].values()
        widest = max((each.contested for each in splits), default=0.0)
        own = masses.undecided / widest * max(each.critical for each in splits) if widest else math.inf
        return min(super().scale(masses), own)

    @cached_property
    def best(self) -> Sensitivities:
        if self.estimated is not None:
            return self.estimated
        chances, (whole, splits) = self.problem.probabilities, self.splits()
        roundings = _ROUNDINGS_A_COMPONENT * len(chances) + sum(part.roundings for part in self._recorded)
        exact = not any(each.undecided for each in (whole, *splits.values()))
        method = ("recorded sweep" if self._recorded else "reductions") if exact else "bounded recorded sweep"
        overall = Answer.between(Probability(whole.works, whole.fails), whole.undecided, method, roundings)
        irrelevant = Sensitivity(0.0, (0.0, 0.0), overall.unreliability)
        error = (roundings + _ROUNDINGS_OF_DIFFERENCE) * ROUNDING
        components = [
            _sensitivity(splits[number], chance.q, overall, error) if number in splits else irrelevant
            for number, chance in enumerate(chances)
        ]
        return Sensitivities("exact" if exact else "bounded", overall, components)

    def meets(self, tolerance: Tolerance) -> bool:
        return self.best.meets(tolerance) and tolerance.met_by(self.best.overall)


def _sensitivity(split: Split, q: float, overall: Answer, error: float) -> Sensitivity:
    fails, critical, _, undecided, contested = split
    birnbaum = min(critical + contested / 2, 1.0)
    bounds = critical * (1 - error), min((critical + contested) * (1 + error), 1.0)
    # The difference only picks a point between bounds that were found without one.
    fails_if_up = min(max(overall.unreliability - q * birnbaum, fails), fails + undecided)
    return Sensitivity(birnbaum, bounds, fails_if_up)


def _without_extremes(problem: Problem) -> Problem:
    """The probabilities that steer a bounded sweep. The importance comes from the true ones."""
    rarer = sorted(min(chance) for chance in problem.probabilities if min(chance) > 1e-300) or [1e-9]
    floor = _RAREST * rarer[len(rarer) // 2]
    rare, common = Probability(floor, 1 - floor), Probability(1 - floor, floor)
    chances = enumerate(problem.probabilities)
    return problem.with_probabilities({n: rare if p < q else common for n, (p, q) in chances if min(p, q) < floor})
