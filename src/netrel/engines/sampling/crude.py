"""Importances and pairs, counted in states that all of them share."""

from netrel._native.sampling import FlipSampler, PairSampler
from netrel.engines.intervals import from_failures, share_interval
from netrel.engines.sampling.driver import Sampling, Tally, steps_within
from netrel.engines.sweep.exact import ExactSweep
from netrel.model.bounds import ANY_PROBABILITY
from netrel.model.effort import Effort
from netrel.model.problem import WITH_DIRECTIONS
from netrel.model.tolerance import KNOWN, Tolerance
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.importance import ImportanceJob
from netrel.solve.jobs.pairs import PairsJob
from netrel.solve.jobs.sensitivities import Sensitivities, Sensitivity

# Bounds that are narrower than this are beyond the reach of crude samples.
_FINEST_SHARE = 1e-8


class SampledImportance(Engine[ImportanceJob]):
    rung, jobs, features = Rung.ESTIMATE, (ImportanceJob,), WITH_DIRECTIONS
    methods = ("auto", "monte-carlo")
    scope = f"for importance no disasters, {ExactSweep.scope}"

    def run(self, effort: Effort) -> None:
        job, known = self.job, self.job.best
        if any(each.bounds[1] >= _FINEST_SHARE for each in known.components):
            sampling = Sampling(FlipSampler, job.problem)
            try:
                sampling.draw(
                    effort, steps_within(effort, job.problem), lambda tally, x: _counted(tally).within(known).meets(x)
                )
            finally:
                if sampling.total.samples:
                    job.offer_estimate(_counted(sampling.total))


def _counted(tally: Tally) -> Sensitivities:
    samples, _, counts = tally
    shares = zip(counts[: len(counts) // 2], counts[len(counts) // 2 :], strict=False)
    components = [
        Sensitivity(x / samples, ANY_PROBABILITY, fails / samples, confidence_interval=share_interval(x, samples))
        for x, fails in shares
    ]
    return Sensitivities("estimated", from_failures(counts[-1], samples), components)


class SampledPairs(Engine[PairsJob]):
    rung, jobs, features = Rung.ESTIMATE, (PairsJob,), WITH_DIRECTIONS
    methods = ("auto", "monte-carlo")

    def run(self, effort: Effort) -> None:
        job = self.job
        if pairs := job.open(effort.tolerance.widened(KNOWN._replace(atol=_FINEST_SHARE))):
            problem = job.between(pairs)
            place = {node: number for number, node in enumerate(problem.terminals)}
            sampling = Sampling(PairSampler, problem, [(place[source], place[target]) for source, target in pairs])
            try:
                sampling.draw(effort, steps_within(effort, problem), _is_enough)
            finally:
                for pair, failures in zip(pairs, sampling.total.counts, strict=False):
                    job.offer(pair, from_failures(failures, sampling.total.samples))


def _is_enough(tally: Tally, tolerance: Tolerance) -> bool:
    """The pairs with the rarest outcomes have the widest intervals."""
    extremes = min(tally.counts), max(tally.counts)
    return all(tolerance.ends_sampling(from_failures(failures, tally.samples)) for failures in extremes)
