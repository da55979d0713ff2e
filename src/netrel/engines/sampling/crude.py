"""Importances and pairs, counted in states that all of them share."""

from netrel._native.sampling import FlipSampler, PairSampler
from netrel.engines.engine import LIMITS_AND_RISKS, Engine, Rung
from netrel.engines.intervals import from_failures, share_interval
from netrel.engines.jobs.importance import ImportanceJob, Sensitivities, Sensitivity
from netrel.engines.jobs.pairs import PairsJob
from netrel.engines.sampling.driver import Sampling, Tally, steps_within
from netrel.model.answer import clipped, combined
from netrel.model.effort import Effort
from netrel.model.tolerance import KNOWN

# Bounds that are narrower than this are beyond the reach of crude samples.
_FINEST_SHARE = 1e-8


class SampledImportance(Engine[ImportanceJob]):
    rung, jobs, features = Rung.ESTIMATE, (ImportanceJob,), LIMITS_AND_RISKS
    methods = ("auto", "monte-carlo")

    def run(self, effort: Effort) -> None:
        job, known = self.job, self.job.best
        if any(each.bounds[1] >= _FINEST_SHARE for each in known.components):
            sampling = Sampling(FlipSampler, job.problem)
            try:
                sampling.draw(effort, steps_within(effort, job.problem))
            finally:
                if sampling.total.samples:
                    job.estimated = _within(known, sampling.total)


def _within(known: Sensitivities, tally: Tally) -> Sensitivities:
    """What is known already, if the samples tell no more."""
    samples, _, counts = tally
    overall = combined(known.overall, from_failures(counts[-1], samples), True)
    components = []
    for each, critical, fails in zip(known.components, counts, counts[len(known.components) :], strict=False):
        value, interval = clipped(critical / samples, share_interval(critical, samples), each.bounds)
        components.append(Sensitivity(value, each.bounds, min(fails / samples, overall.unreliability), interval))
    found = Sensitivities("estimated", overall, components)
    return found if any(each.confidence_interval != each.bounds for each in components) else known


class SampledPairs(Engine[PairsJob]):
    rung, jobs, features = Rung.ESTIMATE, (PairsJob,), LIMITS_AND_RISKS
    methods = ("auto", "monte-carlo")

    def run(self, effort: Effort) -> None:
        job = self.job
        if pairs := job.open(effort.tolerance.widened(KNOWN._replace(atol=_FINEST_SHARE))):
            problem = job.between(pairs)
            place = {node: number for number, node in enumerate(problem.terminals)}
            sampling = Sampling(PairSampler, problem, [(place[source], place[target]) for source, target in pairs])
            try:
                sampling.draw(effort, steps_within(effort, problem))
            finally:
                for pair, failures in zip(pairs, sampling.total.counts, strict=False):
                    job.offer(pair, from_failures(failures, sampling.total.samples))
