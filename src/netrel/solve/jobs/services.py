"""Questions about services: each one's reliability, the sizes of outages, and what matters for the lost demand."""

from collections.abc import Iterable
from functools import cached_property

from netrel.model.answer import UNKNOWN, Answer, combined
from netrel.model.effort import Effort
from netrel.model.probability import PERFECT
from netrel.model.problem import Problem
from netrel.model.quantities import weighted_mean
from netrel.model.tolerance import Tolerance
from netrel.solve.jobs.importance import Sensitivities, Sensitivity
from netrel.solve.jobs.job import AnswersJob, Job


class ServicesJob(AnswersJob[int]):
    """By the service's number."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        super().__init__(problem, effort, range(len(problem.services)))

    def lost_share(self) -> Answer:
        """Its unreliability is the expected share of the demand that is without service."""
        return weighted_mean(list(self.answers.values()), [service.demand for service in self.problem.services])


class OutagesJob(AnswersJob[int]):
    """By size, as an unreliability: the chance that at least so much demand is without service."""

    def __init__(self, problem: Problem, effort: Effort, sizes: Iterable[int]) -> None:
        super().__init__(problem, effort, sorted(set(sizes)))
        self.demands = [service.demand for service in problem.services]
        self.chances = [1.0] * len(self.demands)
        """About how often each service is down. It guides sampling, and no value depends on it."""
        for size in self.answers:
            if size > sum(self.demands):
                self.offer(size, Answer.exactly(PERFECT, "inspection", 0))


class LossImportanceJob(Job):
    """As for importance, with the expected share of the demand that is lost in place of the unreliability."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        super().__init__(problem, effort)
        unknown = Sensitivity(0.5, (0.0, 1.0), 0.5)
        self.found = Sensitivities("bounded", UNKNOWN, [unknown] * len(problem.probabilities))

    def offer(self, found: Sensitivities) -> None:
        """Exact, or with guaranteed bounds."""
        known, first_risk = self.found, len(self.problem.edges)
        for risk in self.unlisted:
            found.components[first_risk + risk] = Sensitivity(0.0, (0.0, 0.0), 0.5)
        if found.kind == "exact" or known.overall is UNKNOWN:
            self.found = found
        elif known.kind != "exact":
            pairs = zip(known.components, found.components, strict=True)
            narrower = [min(pair, key=lambda each: each.bounds[1] - each.bounds[0]) for pair in pairs]
            self.found = Sensitivities("bounded", combined(known.overall, found.overall), narrower)

    def guaranteed(self) -> Sensitivities:
        return self.found

    @cached_property
    def best(self) -> Sensitivities:
        return self.found

    def meets(self, tolerance: Tolerance) -> bool:
        return self.found.meets(tolerance)
