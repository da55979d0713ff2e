"""Monte Carlo for one reliability.

A pilot run decides how to sample. If both outcomes are common, crude sampling serves. If one is rare, a survey lists
its likely causes (cuts, or pathsets), whose union is sampled apart from the rest. docs/estimates.md has the details.
"""

import math
from contextlib import suppress

from netrel._native import core
from netrel._native.sampling import LANES, survey
from netrel.engines.engine import LIMITS_AND_RISKS, Engine, Rung
from netrel.engines.intervals import spread_of
from netrel.engines.jobs.job import ReliabilityJob
from netrel.engines.sampling.driver import steps_within
from netrel.engines.sampling.rare_events import EventSampling
from netrel.model.answer import UNKNOWN, Answer
from netrel.model.effort import Effort
from netrel.model.probability import Probability

_RARE = 0.02
_SURVEY_SHARE = 0.4
# In blocks of crude samples: a survey that can afford less does not finish a round.
_LEAST_SURVEY = 400
_USUAL_SURVEY = 4000
_QUICK_SURVEY_STEPS = 2e7


class MonteCarlo(Engine[ReliabilityJob]):
    rung, jobs, features = Rung.ESTIMATE, (ReliabilityJob,), LIMITS_AND_RISKS
    methods = ("auto", "monte-carlo")
    sampling: EventSampling | None = None

    def run(self, effort: Effort) -> bool:
        try:
            self._sample(effort)
        finally:
            self.job.offer(self._estimate())
        return False

    def trial(self, effort: Effort) -> float:
        with suppress(core.TimeUp):
            self._sample(effort)
        return spread_of(self._estimate())

    def _estimate(self) -> Answer:
        return UNKNOWN if self.sampling is None else self.sampling.estimate(self.sampling.total)

    def _sample(self, effort: Effort) -> None:
        crude = self._crude(effort)
        steps = steps_within(effort, crude.problem)
        pilot = crude.pilot(effort, steps)
        self.sampling, steps = crude, steps - pilot.steps
        rare = min(pilot.counts[0], pilot.samples - pilot.counts[0])
        to_survey = steps * _SURVEY_SHARE
        if effort.samples is not None:
            fitting = crude.block_steps * max(effort.samples / LANES, _USUAL_SURVEY)
            to_survey = min(to_survey, max(fitting, _QUICK_SURVEY_STEPS))
        if rare <= _RARE * pilot.samples and to_survey >= crude.block_steps * _LEAST_SURVEY:
            steps = max(steps - self._survey(crude, rare == pilot.counts[0], to_survey, effort), to_survey / 4)
        sampling = self.sampling
        sampling.draw(effort, steps, lambda tally: effort.tolerance.met_by(sampling.estimate(tally)))

    def _crude(self, effort: Effort) -> EventSampling:
        """Of the one part that is not solved, if the reductions left it so, and else of everything."""
        job = self.job
        if not job.is_split or job.parts.tracked or len(job.parts.open) != 1:
            return EventSampling(*job.problem.without_required())
        rest = job.parts.masses(effort, (part.masses for part in job.parts.all if part.solved))
        return EventSampling(Probability(rest.works, rest.fails), job.parts.open[0].problem)

    def _survey(self, crude: EventSampling, failure: bool, steps: float, effort: Effort) -> float:
        """Returns the steps that it took."""
        name = "cuts" if failure else "pathsets"
        control, tolerance = effort.share(0.8).control(f"Listing likely {name}"), min(effort.rtol / 8, 1e-5)
        try:
            found = survey(core.Problem(crude.problem), failure, effort.seed, math.floor(steps), tolerance, control)
        except MemoryError:
            effort.say(f"Monte Carlo: too little memory to list the likely {name}.")
            return 0.0
        rest = f"at most about {found.missing:.1e}" if found.missing < 1 else "too much to tell"
        effort.say(f"Monte Carlo: listed {len(found.causes):,} likely {name}; the others add {rest}.")
        listed = EventSampling(crude.factor, crude.problem, failure, found)
        pilot = listed.pilot(effort, steps)
        self.sampling = listed
        return found.steps + pilot.steps
