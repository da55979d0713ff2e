"""The Birnbaum importance of every component, from parts whose sweeps are recorded and differentiated."""

import math
from dataclasses import replace
from functools import cached_property

from netrel._native import evaluation
from netrel._native.sweep import Outcome, Pruning, record
from netrel.model.answer import Answer, estimated, value_of
from netrel.model.bounds import ROUNDING, Bounds
from netrel.model.effort import Effort
from netrel.model.probability import PERFECT, Probability
from netrel.model.problem import Problem
from netrel.model.tolerance import Tolerance
from netrel.reduce.reduction import split
from netrel.reduce.splits import UNKNOWN, Split, traced_back
from netrel.solve.jobs.job import PartsJob
from netrel.solve.jobs.sensitivities import Sensitivities, SensitivitiesJob, Sensitivity
from netrel.solve.masses import Masses
from netrel.solve.parts import Part, Parts

# A bounded sweep takes no outcome as rarer than this share of a usual one. It would drop the states that follow it.
_RAREST = 0.1
_USUAL_CUT_SIZE = 4
_ROUNDINGS_A_COMPONENT = 20
# The difference of two fixed-point numbers is right to 44 bits.
ROUNDINGS_OF_DIFFERENCE = 512


class RecordedPart(Part):
    """Its best sweep so far is differentiated."""

    def __init__(self, problem: Problem, tracked: bool, effort: Effort) -> None:
        super().__init__(_without_extremes(problem), tracked, effort)
        self.chances = problem.probabilities
        self.splits = [UNKNOWN] * (len(self.chances) + 1)

    def sweep(self, order: list[int], pruning: Pruning, effort: Effort, task: str) -> Outcome:
        outcome, diagram = record(self.orders.native, order, pruning, effort.control(task))
        self.work += 3 * outcome.work
        self.swept = Masses.of(outcome) if outcome.finished else self.swept
        if outcome.finished and outcome.dropped <= self.masses.undecided:
            found = evaluation.splits(diagram, self.chances, self._bits(), effort.control("Differentiating"))
            masses = replace(Masses.of(outcome), roundings=2 * outcome.roundings + diagram.width)
            self.offer_splits(masses, [Split(*each, each[-1]) for each in found], "recorded sweep")
        return outcome

    def offer_splits(self, masses: Masses, splits: list[Split], method: str) -> None:
        if masses.undecided <= self.masses.undecided:
            self.masses, self.splits, self.method = masses, splits, method

    def _bits(self) -> int:
        """Guess the least importance, as a negative power of two: that of the links in the longest cut."""
        problem = self.problem
        cut_size = self.orders.width if 4 * len(problem.terminals) < problem.node_count else _USUAL_CUT_SIZE
        return int(cut_size * sum(-math.log2(edge.q) for edge in problem.edges) / len(problem.edges))


class ImportanceJob(PartsJob, SensitivitiesJob):
    """It works from its parts, unless an engine that does without them makes it an offer."""

    traces = True
    estimate: Sensitivities | None = None
    _traced: tuple[float, tuple[Split, dict[int, Split]]] | None = None

    def _parts(self) -> Parts:
        parts = Parts(split(self.settled, add_distances=False), self.effort, RecordedPart)
        if not parts.factor.p:
            # A bridge that never works is still as important as the parts are reliable.
            parts.factor = PERFECT
        return parts

    @property
    def recorded(self) -> list[RecordedPart]:
        return [part for part in self.parts.all if isinstance(part, RecordedPart)] if self.is_split else []

    def splits(self) -> tuple[Split, dict[int, Split]]:
        """Trace the splits back, once for each state of the parts."""
        if not self.is_split:
            return UNKNOWN, dict.fromkeys(range(len(self.problem.probabilities)), UNKNOWN)
        state = sum(part.masses.undecided for part in self.recorded)
        if self._traced is None or self._traced[0] != state:
            self._traced = state, traced_back(self.parts.reduction, [part.splits for part in self.recorded])
        return self._traced[1]

    def scale(self, masses: Masses) -> float:
        """Return a scale that is small enough for the importances to meet the tolerance as well."""
        if not super().scale(masses):
            return 0.0
        splits = self.splits()[1].values()
        widest = max((each.contested for each in splits), default=0.0)
        own = masses.undecided / widest * max(each.critical for each in splits) if widest else math.inf
        return min(super().scale(masses), own)

    def offer_estimate(self, estimate: Sensitivities) -> None:
        if self.estimate is None or estimate.widest[0] <= self.estimate.widest[0]:
            self.estimate = estimate

    def offer_likely(self, part: RecordedPart, splits: list[Split]) -> None:
        """Take splits of one part that hold with 95% confidence."""
        found = [splits if other is part else other.splits for other in self.recorded]
        _, overall, components = self._collected(*traced_back(self.parts.reduction, found))
        overall = estimated(value_of(overall), overall.reliability_bounds, overall.unreliability_bounds, "branching")
        self.offer_estimate(Sensitivities("estimated", overall, components))

    def guaranteed(self) -> Sensitivities:
        return self.offered or self._collected(*self.splits())

    @cached_property
    def best(self) -> Sensitivities:
        known = self.guaranteed()
        return known if self.estimate is None or known.meets(self.effort.tolerance) else self.estimate.within(known)

    def _collected(self, whole: Split, splits: dict[int, Split]) -> Sensitivities:
        chances, parts = self.problem.probabilities, self.recorded
        roundings = _ROUNDINGS_A_COMPONENT * len(chances) + sum(part.masses.roundings for part in parts)
        exact = not any(each.undecided for each in (whole, *splits.values()))
        method = ("recorded sweep" if parts else "reductions") if exact else "bounded recorded sweep"
        if any(part.method == "elimination" for part in parts):
            method = "elimination" if exact else "bounded elimination"
        method = next((part.method for part in parts if part.method in ("branching", "recorded cuts")), method)
        overall = Answer.between(Probability(whole.works, whole.fails), whole.undecided, method, roundings)
        irrelevant = Sensitivity.of_irrelevant(overall)
        error = (roundings + ROUNDINGS_OF_DIFFERENCE) * ROUNDING
        components = [
            _sensitivity(splits[number], chance.q, overall, error) if number in splits else irrelevant
            for number, chance in enumerate(chances)
        ]
        return Sensitivities("exact" if exact else "bounded", overall, components)

    def meets(self, tolerance: Tolerance) -> bool:
        # Tracing every component back takes far longer than this look at the whole.
        whole = self.masses()
        if (
            self.estimate is self.offered is None
            and tolerance.gap(whole.undecided, super().scale(whole) + whole.undecided) > 2
            and whole.undecided
        ):
            return False
        return self.best.meets(tolerance)


def _sensitivity(split: Split, q: float, overall: Answer, error: float) -> Sensitivity:
    fails, critical, _, undecided, contested = split
    birnbaum = min(critical + contested / 2, 1.0)
    bounds = Bounds(critical * (1 - error), min((critical + contested) * (1 + error), 1.0))
    # The difference only picks a point between bounds that were found without one.
    fails_if_up = min(max(overall.unreliability - q * birnbaum, fails), fails + undecided)
    return Sensitivity(birnbaum, bounds, fails_if_up, Bounds(fails * (1 - error), (fails + undecided) * (1 + error)))


def _without_extremes(problem: Problem) -> Problem:
    """Put in the probabilities that steer a bounded sweep. The importance comes from the true ones."""
    rarer = sorted(min(chance) for chance in problem.probabilities if min(chance) > 1e-300) or [1e-9]
    floor = _RAREST * rarer[len(rarer) // 2]
    rare, common = Probability(floor, 1 - floor), Probability(1 - floor, floor)
    chances = enumerate(problem.probabilities)
    return problem.with_probabilities({n: rare if p < q else common for n, (p, q) in chances if min(p, q) < floor})
