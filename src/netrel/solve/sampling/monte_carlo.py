"""Monte Carlo, which needs no small frontier.

A pilot run decides how to sample. If both outcomes are common, crude sampling serves. If one is rare, a survey lists
its likely causes (cuts, or pathsets), whose union is sampled apart from the rest. docs/estimates.md has the details.
"""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial

from netrel._native import core
from netrel._native.sampling import LANES, survey
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.solve.sampling.design import Design, Tally
from netrel.solve.sampling.estimate import Estimate
from netrel.solve.sampling.required import split_required
from netrel.solve.spread import spread

# About half of what one core does. A step is counted by the native code, and is the same on every machine.
_STEPS_A_SECOND = 1.4e8
# A step takes twice as long with this many links, whose states no longer fit the processor's cache.
_LINKS_PAST_CACHE = 80_000
_LONGEST_SECONDS = 1e9
_PILOT_BLOCKS = 8
# Far past the samples of the main run, so that the choice of design is independent of them.
_PILOT_START = LANES * 2**54
_RARE = 0.02
_SURVEY_SHARE = 0.4
# In blocks of crude samples: a survey that can afford less does not finish a round.
_LEAST_SURVEY = 400
_USUAL_SURVEY = 4000
_QUICK_SURVEY_STEPS = 2e7
_LONGEST_BATCH_STEPS = _STEPS_A_SECOND
_BATCH_BLOCKS = range(16, 2**16)


def monte_carlo(problem: Problem, effort: Effort, seconds: float) -> Estimate:
    """Estimate the reliability from `effort.samples` samples, or else from as many as fit a nominal `seconds`.

    The answer depends on the seed and not on the machine, unless the time limit or Ctrl-C cuts the run short. It then
    rests on the samples drawn so far; with none, the interval is 0 to 1.
    """
    slowdown = 1 + min(len(problem.edges) / _LINKS_PAST_CACHE, 2)
    run = _Run(problem, effort, min(seconds, _LONGEST_SECONDS) * _STEPS_A_SECOND / slowdown)
    try:
        run.sample(run.choose_design())
    except KeyboardInterrupt:
        return run.best._replace(cut_short=True, interrupted=True)
    except (core.TimeUp, MemoryError):
        run.cut_short = True
    return run.best._replace(cut_short=run.cut_short)


class _Run:
    def __init__(self, problem: Problem, effort: Effort, steps: float) -> None:
        required, rest = split_required(problem)
        self.crude = Design(rest, required)
        self.effort = effort
        self.steps_left = steps
        self.block_steps = 0.0
        self.best = self.crude.estimate(Tally())
        self.cut_short = False

    def choose_design(self) -> Design:
        pilot = self._pilot(self.crude)
        self.best = self.crude.estimate(pilot)
        rare = min(pilot.hits, pilot.samples - pilot.hits)
        steps = self.steps_left * _SURVEY_SHARE
        if self.effort.samples is not None:
            fitting = self.block_steps * max(self.effort.samples / LANES, _USUAL_SURVEY)
            steps = min(steps, max(fitting, _QUICK_SURVEY_STEPS))
        if rare > _RARE * pilot.samples or steps < self.block_steps * _LEAST_SURVEY:
            return self.crude

        failure = rare == pilot.hits
        name = "cuts" if failure else "pathsets"
        tolerance = min(self.effort.rtol / 8, 1e-5)
        control = self.effort.share(0.8).control(f"Listing likely {name}")
        try:
            found = survey(core.Problem(self.crude.problem), failure, self.effort.seed, int(steps), tolerance, control)
        except MemoryError:
            self.effort.say(f"Monte Carlo: too little memory to list the likely {name}.")
            return self.crude
        self.steps_left = max(self.steps_left - found.steps, steps / 4)
        self.cut_short |= found.cut_short
        design = replace(self.crude, failure=failure, causes=found.causes, missing=found.missing, ceiling=found.ceiling)
        rest = f"at most about {found.missing:.1e}" if found.missing < 1 else "too much to tell"
        self.effort.say(f"Monte Carlo: listed {len(design.causes):,} likely {name}; the others add {rest}.")
        self.best = design.estimate(self._pilot(design))
        return design

    def sample(self, design: Design) -> None:
        effort = self.effort
        wanted = effort.samples or LANES * max(int(self.steps_left / self.block_steps), 1)
        effort.say(f"Monte Carlo: drawing up to {wanted:,} samples.")
        total = Tally()
        with closing(spread(partial(Design.tally, design), self._batches(wanted), effort)) as tallies:
            for tally in tallies:
                total = total.plus(tally)
                if total.samples >= min(self.best.samples, wanted):
                    self.best = design.estimate(total)
                    if _relative_width(self.best) <= effort.rtol:
                        break
                if effort.progress is not None:
                    effort.progress("Sampling", total.samples / wanted)
                if total.samples < wanted and not effort.remaining:
                    self.cut_short = True
                    break
            else:
                self.cut_short |= total.samples < wanted

    def _pilot(self, design: Design) -> Tally:
        """A few blocks, which also tell what one costs."""
        alone = replace(self.effort, threads=1)
        pilot = design.tally(range(_PILOT_START, _PILOT_START + LANES), alone)
        if not pilot.samples:
            raise core.TimeUp
        if pilot.steps * _PILOT_BLOCKS < self.steps_left / 10:
            pilot = pilot.plus(design.tally(range(_PILOT_START + LANES, _PILOT_START + LANES * _PILOT_BLOCKS), alone))
        self.steps_left -= pilot.steps
        self.block_steps = pilot.steps * LANES / pilot.samples
        return pilot

    def _batches(self, wanted: int) -> Iterator[range]:
        """Small at first, so that an early stop wastes little."""
        most = min(max(int(_LONGEST_BATCH_STEPS / self.block_steps), _BATCH_BLOCKS.start), _BATCH_BLOCKS.stop)
        start, blocks = 0, _BATCH_BLOCKS.start
        while start < wanted:
            yield range(start, min(start + blocks * LANES, wanted))
            start += blocks * LANES
            blocks = min(2 * blocks, most)


def _relative_width(estimate: Estimate) -> float:
    low, high = min(estimate.unreliability_interval, estimate.reliability_interval, key=lambda ends: ends[1])
    return (high - low) / high if high else 0.0
