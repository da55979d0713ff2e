"""What matters for the lost demand, within guaranteed bounds, from one branching for each feed."""

from dataclasses import replace
from functools import cached_property

from netrel._native import branching, services
from netrel.engines.branching.descent import BranchingEngine, Descent
from netrel.engines.services.outages import WITH_SERVICES
from netrel.model.answer import ROUNDING, Answer
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.tolerance import Tolerance
from netrel.reduce.source_groups import native_services
from netrel.solve.jobs.importance import Sensitivities, Sensitivity
from netrel.solve.jobs.services import LossImportanceJob


class _SlopeDescent(Descent):
    def __init__(self, job: LossImportanceJob) -> None:
        super().__init__(job.problem)
        self.job, self.feeds, self.found = job, native_services(job.problem), job.found

    def _search(self, budget: branching.Pruning, effort: Effort, estimates: bool) -> branching.Work:
        done, problem = services.loss_gradient(self.feeds, budget, effort.control("Branching")), self.job.problem
        total = sum(service.demand for service in problem.services)
        roundings = done.work.steps + 6 * len(problem.probabilities)
        lost, rest, error = done.lost / total, done.undecided / total, 2 * ROUNDING * roundings
        overall = Answer.between(Probability(done.served / total, lost), rest, "branching", roundings)
        each = zip(done.down, done.up, problem.probabilities, strict=True)
        components = [_sensitivity(down / total, up / total, chance, rest, error, overall) for down, up, chance in each]
        self.found = Sensitivities("bounded", overall, components)
        self.job.offer(self.found)
        return done.work

    def gap(self, tolerance: Tolerance, estimates: bool = True) -> float:
        return max(tolerance.gap(*self.found.widest), tolerance.gap_of(self.found.overall))

    @property
    def has_cut(self) -> bool:
        return self.found.overall.unreliability_bounds[0] > 0


def _sensitivity(
    down: float, up: float, chance: Probability, rest: float, error: float, overall: Answer
) -> Sensitivity:
    """The difference is only ever shown between bounds that hold its rounding. See cpp/services/gradient.h."""
    (p, q), (least, most) = chance, overall.unreliability_bounds
    if not (p and q):
        return Sensitivity(0.5, (0.0, 1.0), overall.unreliability, None, (0.0, most))
    rounding = error * (down / q + up / p + rest / min(p, q))
    low = max(down / q - (up + rest) / p - rounding, 0.0)
    high = max(min((down + rest) / q - up / p + rounding, 1.0), low)
    if_up = max(least * (1 - error) - q * high, 0.0), max(most * (1 + error) - q * low, 0.0)
    return Sensitivity((low + high) / 2, (low, high), sum(if_up) / 2, None, if_up)


class LossBranching(BranchingEngine[LossImportanceJob]):
    jobs, features = (LossImportanceJob,), WITH_SERVICES

    @cached_property
    def _descent(self) -> Descent:
        return _SlopeDescent(self.job)

    def run(self, effort: Effort) -> None:
        self.advance(self._descent, replace(effort, guaranteed=True))
