"""The plain measure, which is the unreliability, and what every other one has to say of itself."""

from netrel.engines.registry import solve
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.prepare.study import Study
from netrel.solve.jobs.importance import ImportanceJob
from netrel.solve.jobs.sensitivities import SensitivitiesJob


class Measure:
    """A measure is the expected share of some total that is lost, and is held as the unreliability of an answer."""

    name = "reliability"
    """The value of the option `measure`."""
    is_amount = False
    """Whether it is an amount that services lose, which results give as `lost_demand` beside the reliability."""
    is_monotone = True
    """Whether no failure ever lowers it. Only then does a design with all purchases bound the others."""
    splits_by_service = False
    """Whether it is the sum over the services of demand times unreliability, as diagrams and cuts can give it."""
    importance_job: type[SensitivitiesJob] = ImportanceJob

    def problem(self, study: Study) -> Problem:
        return study.problem

    def total(self, study: Study) -> float:
        """Return the amount that a share of 1 stands for."""
        return 1.0

    def share(self, problem: Problem, effort: Effort) -> Answer:
        return solve(problem, effort)
