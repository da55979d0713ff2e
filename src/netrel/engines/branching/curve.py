"""The reliability under each limit, by a search for each."""

from typing import Any

from netrel import speeds
from netrel.engines.branching.cuts import CutBranching
from netrel.engines.branching.search import BranchingEngine
from netrel.engines.branching.sites import SiteBranching
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.problem import LIMITS_AND_RISKS
from netrel.solve.engine import Climb
from netrel.solve.jobs.curve import MOST_HOPS, CurveJob
from netrel.solve.jobs.reliability import ReliabilityJob


class CurveBranching(BranchingEngine[CurveJob]):
    jobs, features = (CurveJob,), LIMITS_AND_RISKS

    def __init__(self, job: CurveJob, climb: Climb) -> None:
        super().__init__(job, climb)
        self.engines: dict[int, BranchingEngine[Any]] = {}

    def predicted_seconds(self, effort: Effort) -> float:
        setting_up = len(self.job.some_limits()) * len(self.job.problem.edges) * speeds.SECONDS_TO_SET_UP_A_LINK
        return max(super().predicted_seconds(effort), 0.0 if self.engines else setting_up)

    def run(self, effort: Effort) -> None:
        job, before = self.job, sum(engine.spent for engine in self.engines.values())
        is_open_ended = job.every_limit and not job.to_the_limit
        every_hop = is_open_ended or (job.every_limit and job.last - job.first < MOST_HOPS)
        limits = range(job.first, min(job.last + 1, job.first + MOST_HOPS)) if every_hop else job.some_limits()
        end = self._round(job.last, effort) if is_open_ended else None
        answers = {}
        for limit in limits:
            answers[limit] = self._round(limit, effort)
            # The curve ends where it can no longer be told from its last value.
            if end and answers[limit].unreliability_bounds[0] <= end.unreliability_bounds[1] and limit > job.first:
                break
        for limit, answer in answers.items():
            job.offer(limit, answer)
        self.has_more = any(self.engines[limit].has_more for limit in answers)
        seconds = sum(engine.spent for engine in self.engines.values()) - before
        self.record(seconds, lambda tolerance: max(map(tolerance.gap_of, answers.values())), effort)

    def _round(self, limit: int, effort: Effort) -> Answer:
        if limit not in self.engines:
            job = ReliabilityJob(self.job.under_limit(limit), self.job.effort)
            kind = SiteBranching if SiteBranching.supports(job) else CutBranching
            self.engines[limit] = kind(job, self.climb)
        engine = self.engines[limit]
        if not engine.rounds or (engine.has_more and not engine.job.meets(effort.tolerance)):
            engine.run(effort)
        engine.has_more &= not engine.job.meets(effort.tolerance)
        best: Answer = engine.job.best
        return best
