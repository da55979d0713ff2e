"""Engines that solve each scenario with a ladder of its own, where they can share nothing else."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

from netrel import speeds
from netrel.engines.disasters.branching import SharedBranching
from netrel.engines.disasters.diagram import DisasterEngine
from netrel.engines.services.in_turn import EVERY_METHOD, climb
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.model.tolerance import KNOWN
from netrel.solve.engine import Rung
from netrel.solve.jobs.importance import ImportanceJob
from netrel.solve.jobs.job import Job, ReliabilityJob
from netrel.solve.jobs.sensitivity_sum import SensitivitySum
from netrel.solve.jobs.services import LossImportanceJob, OutagesJob, ServicesJob

_SHARE_FOR_CALM, _SHARE_FOR_ROUGH_PASS = 0.2, 0.6
_FEW_SCENARIOS, _LEAST_SETUPS, _RESULTS_A_SERVICE = 10, 4, 3
# The rest of the tolerance goes to scenarios that add too little to need their own digits.
_SHARE_OF_TOLERANCE = 0.8


def _least_seconds(problem: Problem) -> float:
    return _LEAST_SETUPS * speeds.SECONDS_TO_SET_UP_A_LINK * (len(problem.edges) + 30)


def _in_turn(problem: Problem, numbers: list[int], effort: Effort) -> Iterator[tuple[list[int], Effort]]:
    """Scenarios that hit alike, with their share of the time. It ends when that is out."""
    alike: dict[object, list[int]] = {}
    for number in numbers:
        alike.setdefault(problem.disasters[number].hits, []).append(number)
    quiet = replace(effort, patience=effort.patience / max(len(alike), 1), budget=math.inf, progress=None, explain=None)
    for done, group in enumerate(alike.values()):
        if done and not (effort.remaining or effort.exact):
            return
        if effort.progress is not None:
            effort.progress("Disasters", done / len(alike))
        share = 1 if effort.exact else max(1.5 / (len(alike) - done), _SHARE_FOR_CALM * (0 in group))
        yield group, quiet.at_most(max(effort.remaining * share, _least_seconds(problem)))


def _likeliest_first(problem: Problem) -> list[int]:
    return sorted(range(len(problem.disasters)), key=lambda n: (n > 0, -problem.disasters[n].probability))


class ScenarioByScenario(DisasterEngine):
    """First roughly, and then again for those that leave most in doubt."""

    jobs: ClassVar[tuple[type[Job], ...]] = (ReliabilityJob, ServicesJob, OutagesJob)
    rung, methods, can_be_exact = Rung.CASES, EVERY_METHOD, True

    def predicted_seconds(self, effort: Effort) -> float:
        """Where the scenarios can share a branching, this is of use only if it has time for them all."""
        job = self.job
        if effort.exact or effort.method not in SharedBranching.methods or not SharedBranching.supports(job):
            return 0.0
        results = _RESULTS_A_SERVICE * speeds.SECONDS_A_RESULT * len(job.problem.services)
        return len(job.problem.disasters) * (_least_seconds(job.problem) + results)

    def run(self, effort: Effort) -> None:
        # NumPy stays out of the start of the command.
        from netrel.engines.disasters.mixture import Mixture

        problem, mixture, methods = self.job.problem, Mixture.of(self.job), set[str]()
        of_disasters = math.fsum(scenario.probability for scenario in problem.disasters[1:]) or 1.0

        def solve(numbers: list[int], effort: Effort) -> None:
            rtol, atol = _SHARE_OF_TOLERANCE * effort.rtol, _SHARE_OF_TOLERANCE * effort.atol
            spare = (1 - _SHARE_OF_TOLERANCE) * effort.tolerance.of(mixture.least_unreliability()) / of_disasters
            for group, own in _in_turn(problem, numbers, effort):
                own = replace(own, rtol=rtol, atol=atol if 0 in group else atol + spare)
                answers = self._answers(problem.during(problem.disasters[group[0]]), own)
                methods.update(answer.method for answer in answers if answer.kind != "exact")
                for number in group:
                    mixture.offer(number, answers)

        def doubtful() -> list[int]:
            widths = mixture.widths().tolist()
            numbers = (n for n in _likeliest_first(problem) if widths[n] > effort.rtol / 10 / len(widths))
            return sorted(numbers, key=lambda number: -widths[number] if number else -math.inf)

        try:
            if len(problem.disasters) > _FEW_SCENARIOS and effort.rtol < KNOWN.rtol and not effort.exact:
                rough = [n for n in doubtful() if mixture.is_vague(n)]
                solve(rough, replace(effort.share(_SHARE_FOR_ROUGH_PASS), rtol=KNOWN.rtol))
                solve(doubtful(), effort)
            else:
                solve(_likeliest_first(problem), effort)
        finally:
            mixture.report(min(methods - {"none"}, default="one disaster at a time"))

    def _answers(self, problem: Problem, effort: Effort) -> list[Answer]:
        if isinstance(self.job, ReliabilityJob):
            return [self.solve(problem, effort)]
        job: ServicesJob | OutagesJob = ServicesJob(problem, effort)
        if isinstance(self.job, OutagesJob):
            job = OutagesJob(problem, effort, self.job.answers)
            job.chances = self.job.chances
        climb(job)
        return list(job.answers.values())


class ImportanceByScenario(DisasterEngine):
    jobs = (ImportanceJob, LossImportanceJob)
    rung, methods, can_be_exact = Rung.CASES, ("auto", "sweep", "elimination", "bounds", "branching"), True

    def run(self, effort: Effort) -> None:
        job, problem = self.job, self.job.problem
        assert isinstance(job, ImportanceJob | LossImportanceJob)
        total, left = SensitivitySum(len(problem.probabilities)), dict(enumerate(problem.disasters))
        if len(left) > _FEW_SCENARIOS and not effort.exact:
            effort = replace(effort, rtol=max(effort.rtol, KNOWN.rtol / 10))
        unknown = job.guaranteed()
        try:
            for group, own in _in_turn(problem, _likeliest_first(problem), effort):
                during = problem.during(left[group[0]])
                each = type(job)(during.given_working(x for x in job.unlisted if not during.risks[x].q), own)
                each.unlisted = job.unlisted
                climb(each)
                found = each.guaranteed()
                for scenario in map(left.pop, group):
                    total.add(found, scenario.probability, scenario.hits)
        finally:
            total.add(unknown, math.fsum(scenario.probability for scenario in left.values()))
            if isinstance(job, ImportanceJob):
                job.offered = total.result()
            else:
                job.offer(total.result())
