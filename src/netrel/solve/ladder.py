"""Exact where that is cheap, else bounds, else an estimate: the one outline that every job follows."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from netrel._native.core import TimeUp
from netrel.engines.engine import Engine, Rung
from netrel.engines.jobs.job import CasesJob, Job, ReliabilityJob
from netrel.model.answer import Answer
from netrel.model.effort import DEFAULT_SECONDS, Effort
from netrel.model.errors import InputError, LimitError
from netrel.model.problem import Problem
from netrel.model.results import Interrupted, Result
from netrel.model.tolerance import EXACTLY, KNOWN, Tolerance
from netrel.solve.registry import ENGINES
from netrel.solve.separately import PartialAnswer

R = TypeVar("R", bound=Result)
T = TypeVar("T")

_ESTIMATORS = ("resample", "monte-carlo")
_INEXACT = ("bounds", *_ESTIMATORS)
_CURE = "leave out `exact` and `method` for bounds or an estimate"
_USEFUL = KNOWN._replace(atol=0.0)

# Budgets of work, in seconds and as shares of the time limit.
_CHEAP_SECONDS, _CHEAP_SHARE = 0.7, 0.15
_ESTIMATE_SHARE, _TRIAL_SHARE = 0.4, 0.03
_SHARE_BEFORE_ESTIMATE = 0.5
# What takes less than this is tried even when time is out.
_MOMENT = 0.1
# When an estimator is asked for, the bounds only frame it.
_STATES_TO_FRAME = 64


def answered(job: Job, result: Callable[[], R]) -> R:
    """Climb, and then build the `result`. Ctrl-C raises `Interrupted` with the result so far, if that can be of use."""
    ladder = _Ladder(job)
    try:
        ladder.climb()
    except KeyboardInterrupt:
        if ladder.effort.exact and not isinstance(job, CasesJob):
            raise KeyboardInterrupt from None
        job.interrupted = True
        raise Interrupted(result()) from None
    return result()


def solve(problem: Problem, effort: Effort) -> Answer:
    """One reliability. Raises `LimitError` only if the answer has to be exact."""
    job = ReliabilityJob(problem, effort)
    try:
        _Ladder(job).climb()
    except KeyboardInterrupt:
        raise PartialAnswer(job.best) from None
    return job.best


class _Ladder:
    def __init__(self, job: Job) -> None:
        effort = job.effort
        if effort.exact or effort.method not in ("auto", *_INEXACT):
            effort = replace(effort, exact=True, rtol=0.0)
        self.job, self.effort = job, effort
        self.engines = [engine(job, solve) for engine in _chosen(job, effort)]
        job.estimate_wanted = effort.method in _ESTIMATORS
        self.tolerance = EXACTLY if job.estimate_wanted else effort.tolerance
        self.started = False
        self.stop: Exception = TimeUp()

    def climb(self) -> None:
        effort = self.effort
        cheap = replace(effort, budget=min(_CHEAP_SECONDS, _CHEAP_SHARE * effort.time_limit))
        self._improve(Rung.FORMULA, lambda: effort.share(0.8))
        self._improve(Rung.EXACT, lambda: cheap.share(0.8))
        self._improve(Rung.BOUNDS, self._time_for_bounds)
        if self._is_vague():
            self._improve(Rung.ROUGH_BOUNDS, lambda: effort.share(0.3))
        self._improve(Rung.CASES, lambda: effort.share(0.8 if self._on(Rung.ESTIMATE) else 1.0))
        if self._on(Rung.ESTIMATE) and self._is_vague():
            self._estimate()
        if effort.exact and not self.job.meets(self.tolerance):
            with effort.within_limits(_CURE):
                raise self.stop

    def _on(self, rung: Rung) -> list[Engine[Any]]:
        return [engine for engine in self.engines if engine.rung == rung]

    def _meets(self, tolerance: Tolerance) -> bool:
        return self.started and self.job.meets(tolerance)

    def _is_vague(self) -> bool:
        return not self._meets(self.tolerance if self.job.estimate_wanted else self.tolerance.widened(_USEFUL))

    def _saves_for_later(self) -> bool:
        return any(engine.rung >= Rung.CASES for engine in self.engines) and self._is_vague()

    def _time_for_bounds(self) -> Effort:
        effort = self.effort
        if self.job.estimate_wanted:
            effort = replace(effort, max_states=effort.max_states or _STATES_TO_FRAME)
        if self._saves_for_later() and effort.remaining < math.inf:
            return effort.at_most(max(_SHARE_BEFORE_ESTIMATE * effort.time_limit - effort.elapsed, 0.0))
        return effort.share(0.95)

    def _improve(self, rung: Rung, allowance: Callable[[], Effort]) -> None:
        """Round after round of the rung's engines, the quickest first, for as long as one fits and is needed."""
        engines = self._on(rung)
        while engines and not self._meets(self.tolerance):
            allowed = self.effort if self.effort.exact else allowance()
            seconds = {engine: self._attempt(engine.predicted_seconds, allowed) for engine in engines}
            engine = min(engines, key=seconds.__getitem__)
            fits = seconds[engine] <= max(allowed.remaining, _MOMENT) and seconds[engine] < math.inf
            in_vain = rung == Rung.BOUNDS and not engine.can_reach(KNOWN.rtol, allowed.remaining)
            if not fits or (in_vain and self._saves_for_later()) or not self._run(engine, allowed.share(1.0)):
                engines.remove(engine)

    def _estimate(self) -> None:
        effort, engines = self.effort, self._on(Rung.ESTIMATE)
        seconds = DEFAULT_SECONDS if math.isinf(effort.time_limit) else effort.time_limit
        if len(engines) > 1:
            # The trials have their own seed: picking the narrower of two final intervals would favour the luckier one.
            trial = replace(effort, seed=effort.seed ^ 0x5EED, samples=None, budget=_TRIAL_SHARE * seconds)
            widths = {engine: self._attempt(engine.trial, trial.share(0.2)) for engine in engines}
            named = (f"{width:.2g} by {engine.methods[-1]}" for engine, width in widths.items())
            effort.say(f"Relative widths in a trial: {', '.join(named)}.")
            engines.sort(key=widths.__getitem__)
            if "monte-carlo" not in engines[0].methods:
                effort = replace(effort, samples=None)
        self._run(engines[0], replace(effort, budget=_ESTIMATE_SHARE * seconds))

    def _run(self, engine: Engine[Any], effort: Effort) -> bool:
        engine.has_more = False
        try:
            self._attempt(engine.run, effort)
        finally:
            self.started = True
            self.job.changed()
        return engine.has_more

    def _attempt(self, step: Callable[[Effort], T], effort: Effort) -> T | float:
        """Infinity if a limit stops it."""
        try:
            return step(effort)
        except (TimeUp, MemoryError, LimitError) as stop:
            self.stop = stop.with_traceback(None)
            return math.inf


def _chosen(job: Job, effort: Effort) -> list[type[Engine[Any]]]:
    """The engines that may take part. A problem that none supports is refused, and never answered as another."""
    method, for_job = effort.method, [engine for engine in ENGINES if isinstance(job, engine.jobs)]
    effort.check_method(dict.fromkeys(name for engine in for_job for name in engine.methods))
    if effort.exact and method in _INEXACT:
        raise InputError(f"`method={method!r}` gives no exact answer. Leave out `exact` or `method`.")
    named = [engine for engine in for_job if method in engine.methods and (engine.can_be_exact or not effort.exact)]
    if able := [engine for engine in named if engine.supports(job)]:
        return able
    if unknown := job.problem.features.difference(*(engine.features for engine in for_job)):
        raise InputError(f"No method can answer this for a network with {' and '.join(sorted(unknown))}.")
    raise InputError(f"`method={method!r}` takes {named[0].scope}. Leave out `method` and `exact`.")
