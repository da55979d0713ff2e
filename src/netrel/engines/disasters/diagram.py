"""One recorded diagram, evaluated under every scenario at once."""

import math
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from netrel._native import evaluation
from netrel._native.core import Diagram
from netrel.engines.sweep.exact import record
from netrel.model.answer import ROUNDING, Answer
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import Problem
from netrel.reduce.relevance import without_dead_weight
from netrel.reduce.source_groups import alone
from netrel.solve.engine import WITH_DIRECTIONS, Engine, Rung
from netrel.solve.jobs.importance import ImportanceJob, Sensitivities, Sensitivity
from netrel.solve.jobs.job import Job, ReliabilityJob
from netrel.solve.jobs.sensitivity_sum import SensitivitySum
from netrel.solve.jobs.services import ServicesJob
from netrel.solve.ordering import quick_orders
from netrel.speeds import SECONDS_TO_SET_UP_A_LINK, WORK_A_SECOND

WITH_DISASTERS = WITH_DIRECTIONS | {"services", "disasters"}
_WORK_TO_EVALUATE_A_STATE, _WORK_TO_DIFFERENTIATE_A_STATE = 0.5, 30
# Solving each scenario apart costs about this many times the setting up, and has reductions on its side.
_SETUPS_A_SCENARIO = 4
_MOST_CELLS, _BITS = 2**21, 200


class DisasterEngine(Engine[Job]):
    features = WITH_DISASTERS

    @classmethod
    def supports(cls, job: Job) -> bool:
        return super().supports(job) and bool(job.problem.disasters)


class ScenarioDiagram(DisasterEngine):
    """For services, each has a diagram of its own."""

    jobs: ClassVar[tuple[type[Job], ...]] = (ReliabilityJob, ServicesJob, ImportanceJob)
    rung, methods, can_be_exact = Rung.EXACT, ("auto", "sweep"), True
    _seconds: float | None = None

    @cached_property
    def _problems(self) -> list[Problem]:
        problem = self.job.problem.calm
        return [alone(problem, each) for each in problem.services] if isinstance(self.job, ServicesJob) else [problem]

    def _worth(self, effort: Effort) -> float:
        problem = self.job.problem
        apart = _SETUPS_A_SCENARIO * SECONDS_TO_SET_UP_A_LINK * len(problem.edges) * len(problem.disasters)
        return min(max(apart, min(effort.budget, 1.0)), effort.remaining / (1 if effort.exact else 4))

    def predicted_seconds(self, effort: Effort) -> float:
        job = self.job
        count = len(job.answers) if isinstance(job, ServicesJob) else 1
        if effort.max_states or count * SECONDS_TO_SET_UP_A_LINK * len(job.problem.edges) > self._worth(effort):
            return math.inf
        if self._seconds is None:
            some = self._problems[:: count // 4 + 1]
            self._seconds = count * max(self._seconds_for(problem, effort) for problem in some)
        return self._seconds if self._seconds < self._worth(effort) else math.inf

    def _seconds_for(self, problem: Problem, effort: Effort) -> float:
        if problem.services:
            return 0.0 if all(service.routes for service in problem.services) else math.inf
        relevant = without_dead_weight(problem.given_working(problem.required), effort)
        risks = {risk for edge in relevant.edges if edge.u != edge.v for risk in edge.risks}
        orders = quick_orders(replace(relevant, risks=problem.risks if risks else ()), effort)
        each = _WORK_TO_DIFFERENTIATE_A_STATE if isinstance(self.job, ImportanceJob) else _WORK_TO_EVALUATE_A_STATE
        return orders.predicted_states * (orders.work_a_state + each * len(self.job.problem.disasters)) / WORK_A_SECOND

    def run(self, effort: Effort) -> None:
        effort = effort.share(0.5 if effort.exact else 0.3).at_most(3 * self._worth(effort))
        if isinstance(self.job, ImportanceJob):
            self.job.offered = self._differentiated(self._recorded(self._problems[0], effort), effort)
            return
        # NumPy stays out of the start of the command.
        import numpy as np

        from netrel.engines.disasters.mixture import Mixture

        whole, mixture = self.job.problem, Mixture.of(self.job)
        own, changes = np.array(whole.probabilities).reshape(-1, 2), list(map(whole.chances_during, whole.disasters))
        cells = np.array([(row, number) for row, each in enumerate(changes) for number in each], int).reshape(-1, 2)
        values = np.array([chance for each in changes for chance in each.values()]).reshape(-1, 2)
        step = _MOST_CELLS // (len(own) + 1) + 1
        try:
            for place, problem in enumerate(self._problems):
                diagram, (works, fails) = self._recorded(problem, effort), np.empty((2, len(changes)))
                for first in range(0, len(changes), step):
                    rows = slice(first, min(first + step, len(changes)))
                    p, q = (np.tile(own[:, side], (rows.stop - first, 1)) for side in (0, 1))
                    is_here = (cells[:, 0] >= first) & (cells[:, 0] < rows.stop)
                    at = cells[is_here, 0] - first, cells[is_here, 1]
                    p[at], q[at] = values[is_here].T
                    evaluation.evaluate(diagram, p, q, works[rows], fails[rows], effort.control("Evaluating"))
                mixture.offer_exact(place, works, fails, _roundings(diagram))
        finally:
            mixture.report("recorded sweep")

    def _recorded(self, problem: Problem, effort: Effort) -> Diagram:
        diagram = record(problem, effort)
        diagram.reduce(effort.control("Reducing the diagram"))
        return diagram

    def _differentiated(self, diagram: Diagram, effort: Effort) -> Sensitivities:
        problem, roundings = self.job.problem, _roundings(diagram) + 512
        total, low, high = (
            SensitivitySum(len(problem.probabilities)),
            1 - roundings * ROUNDING,
            1 + roundings * ROUNDING,
        )
        for scenario in problem.disasters:
            control = effort.control("Differentiating")
            *splits, (fails, _, works, _) = evaluation.splits(
                diagram, problem.during(scenario).probabilities, _BITS, control
            )
            components = [
                Sensitivity(x, (x * low, x * high), up, None, (up * low, up * high)) for up, x, _, _ in splits
            ]
            overall = Answer.exactly(Probability(works, fails), "recorded sweep", roundings)
            total.add(Sensitivities("exact", overall, components), scenario.probability, scenario.hits)
        return total.result()


def _roundings(diagram: Diagram) -> float:
    return 8.0 * diagram.depth + diagram.width
