"""Exact where that is cheap, else bounds, else an estimate: the one outline that every job follows."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from netrel._native.core import TimeUp
from netrel.engines.registry import ENGINES
from netrel.engines.separately import PartialAnswer
from netrel.model.answer import Answer
from netrel.model.effort import DEFAULT_RTOL, DEFAULT_SECONDS, Effort
from netrel.model.errors import InputError, LimitError
from netrel.model.problem import Problem
from netrel.model.results import Interrupted, Result
from netrel.model.tolerance import CLOSE, EXACTLY, KNOWN, USEFUL, Tolerance
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.job import CasesJob, Job, ReliabilityJob
from netrel.speeds import SECONDS_TO_SET_UP_A_LINK

R = TypeVar("R", bound=Result)
T = TypeVar("T")

_ESTIMATORS = ("resample", "monte-carlo")
_INEXACT = ("bounds", *_ESTIMATORS)
_STOPS = (TimeUp, MemoryError, LimitError)
_CURE = "leave out `exact` and `method` for bounds or an estimate"

# Budgets of work, in seconds and as shares of the time limit.
_CHEAP_SECONDS, _CHEAP_SECONDS_IF_TOLD, _CHEAP_SHARE = 0.7, 0.2, 0.15
_ESTIMATE_SHARE, _TRIAL_SHARE = 0.4, 0.03
_SHARE_BEFORE_ESTIMATE, _LEAST_SHARE = 0.5, 0.05
_LEAD_SECONDS, _SETUPS_TO_LEAD = 0.3, 5
# What takes less than this is tried even when time is out.
_MOMENT = 0.1
# When an estimator is asked for, the bounds only frame it.
_STATES_TO_FRAME = 64
# An engine that looks slower still gets about one part in this many of the work, in case the prediction is wrong.
_HANDICAP = 8
# A goal is plainly out of reach if it would be even with a width that fell this many times as steeply.
_OPTIMISM = 2.0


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


def climb(job: Job) -> None:
    """For a job that is part of another."""
    _Ladder(job).climb()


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
        if effort.exact or effort.method not in ("auto", "branching", "elimination", *_INEXACT):
            effort = replace(effort, exact=True, rtol=0.0, atol=0.0)
        job.effort = effort = replace(effort, guaranteed=effort.method == "bounds")
        self.job, self.effort = job, effort
        self.engines = [engine(job, solve) for engine in _chosen(job, effort)]
        job.estimate_wanted = effort.method in _ESTIMATORS
        self.tolerance = EXACTLY if job.estimate_wanted else effort.tolerance
        self.started = False
        self.stop: Exception = TimeUp()

    def climb(self) -> None:
        effort = self.effort
        # Whoever says what width will do has less to gain from an exact answer.
        seconds = _CHEAP_SECONDS if effort.rtol in (0, DEFAULT_RTOL) else _CHEAP_SECONDS_IF_TOLD
        cheap = replace(effort, budget=min(seconds, _CHEAP_SHARE * effort.time_limit))
        self._lead(cheap)
        self._improve(self._on(Rung.FORMULA), lambda _: effort.share(0.8))
        self._improve(self._on(Rung.EXACT), lambda _: cheap.share(0.8))
        self._improve(self._on(Rung.BOUNDS), self._time_for_bounds)
        if self._is_vague():
            self._improve(self._on(Rung.ROUGH_BOUNDS), lambda _: effort.share(0.3))
        self._improve(self._on(Rung.CASES), self._time_for_cases)
        if self._on(Rung.ESTIMATE) and self._is_vague():
            self._estimate()
        self._persist()
        if effort.exact and not self.job.meets(self.tolerance):
            with effort.within_limits(_CURE):
                raise self.stop

    def _lead(self, cheap: Effort) -> None:
        """For as long as it promises to be quicker than setting up the other engines."""
        seconds = max(_LEAD_SECONDS, _SETUPS_TO_LEAD * SECONDS_TO_SET_UP_A_LINK * len(self.job.problem.edges))

        def allowance(engine: Engine[Any]) -> Effort | None:
            if engine.rung == Rung.EXACT:
                return cheap.share(0.8)
            return self.effort.share(0.9) if self._can_reach(engine, self.tolerance, seconds, 1.0) else None

        for rung in (Rung.EXACT, Rung.BOUNDS) if not self.job.estimate_wanted else ():
            leaders = [
                each
                for each in self._on(rung)
                if not self._meets(self.tolerance) and self._attempt(each.leads, cheap) is True
            ]
            self._improve(leaders, allowance)

    def _on(self, rung: Rung) -> list[Engine[Any]]:
        return [engine for engine in self.engines if engine.rung == rung]

    def _meets(self, tolerance: Tolerance) -> bool:
        return self.started and self.job.meets(tolerance)

    def _is_vague(self) -> bool:
        return not self._meets(self.tolerance if self.job.estimate_wanted else self.tolerance.widened(USEFUL))

    def _is_content(self, engine: Engine[Any]) -> bool:
        """With default options: the answer is close, and the engine would run past our patience for nothing."""
        effort = self.effort
        is_late = effort.elapsed + 2 * engine.predicted_seconds(effort) > effort.patience
        is_in_vain = not engine.rounds or not self._can_reach(engine, effort.tolerance, effort.remaining, 1.0)
        return is_late and is_in_vain and not effort.exact and self._meets(self.tolerance.widened(CLOSE))

    def _can_reach(self, engine: Engine[Any], tolerance: Tolerance, seconds: float, optimism: float) -> bool:
        return len(engine.rounds) < 2 or engine.seconds_to(tolerance, optimism) <= seconds * self.effort.threads

    def _time_for_bounds(self, engine: Engine[Any]) -> Effort | None:
        """While the answer is vague, an engine that is not on its way to knowing it leaves time for the later rungs."""
        effort = self.effort
        if self._is_content(engine):
            return None
        if self.job.estimate_wanted:
            effort = replace(effort, max_states=effort.max_states or _STATES_TO_FRAME)
        is_last = all(other.rung < Rung.CASES for other in self.engines) or math.isinf(effort.remaining)
        if is_last or not self._is_vague():
            return effort.share(0.95)
        if len(engine.rounds) > 1 and not self._meets(KNOWN) and self._can_reach(engine, KNOWN, effort.remaining, 1.0):
            return effort.share(0.95)
        seconds = max(_SHARE_BEFORE_ESTIMATE * effort.time_limit - effort.elapsed, 0.0)
        return effort.at_most(seconds) if self._can_reach(engine, USEFUL, seconds, _OPTIMISM) else None

    def _time_for_cases(self, engine: Engine[Any]) -> Effort | None:
        return None if self._is_content(engine) else self.effort.share(0.8 if self._on(Rung.ESTIMATE) else 1.0)

    def _improve(
        self,
        engines: list[Engine[Any]],
        allowance: Callable[[Engine[Any]], Effort | None],
        tolerance: Tolerance | None = None,
    ) -> None:
        """Round after round, by the most promising engine, for as long as one fits and is needed."""
        tolerance = tolerance or self.tolerance
        while engines and not self._meets(tolerance):
            offers = [offer for engine in engines if (offer := self._offer(engine, allowance, tolerance))]
            engines = [engine for _, engine, _ in offers]
            if offers:
                _, engine, allowed = min(offers, key=lambda offer: offer[0])
                if not self._run(engine, allowed.share(1.0)):
                    engines.remove(engine)

    def _offer(
        self, engine: Engine[Any], allowance: Callable[[Engine[Any]], Effort | None], tolerance: Tolerance
    ) -> tuple[float, Engine[Any], Effort] | None:
        """The work that the engine is judged by, and the effort for its next round, if that fits."""
        try:
            allowed = self.effort if self.effort.exact else allowance(engine)
            seconds = math.inf if allowed is None else engine.predicted_seconds(allowed)
        except _STOPS as stop:
            self.stop = stop.with_traceback(None)
            return None
        if allowed is None or seconds == math.inf or seconds > max(allowed.remaining, _MOMENT * (not engine.rounds)):
            return None
        next_round = 3 * engine.spent or max(seconds, engine.seconds_to(tolerance))
        to_the_end = engine.seconds_to(tolerance) if len(engine.rounds) > 1 else 2 * next_round
        return min(to_the_end, _HANDICAP * next_round), engine, allowed

    def _persist(self) -> None:
        """No time is left unused while the answer is neither known nor within the tolerance."""
        effort, known = self.effort, self.effort.tolerance.widened(KNOWN)

        def rest(_: Engine[Any]) -> Effort | None:
            budget = effort.remaining * effort.threads
            is_worthwhile = _LEAST_SHARE * effort.time_limit < effort.remaining < math.inf
            return replace(effort, rtol=known.rtol, atol=known.atol, budget=budget) if is_worthwhile else None

        kinds = (Rung.ESTIMATE,) if self.job.estimate_wanted else (Rung.BOUNDS, Rung.ESTIMATE)
        self._improve([each for each in self.engines if each.has_more and each.rung in kinds], rest, known)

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
        except _STOPS as stop:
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
    if not named and for_job:
        raise InputError(f"`method={method!r}` gives no exact answer to this. Leave out `exact` or `method`.")
    if unknown := job.problem.features.difference(*(engine.features for engine in for_job)):
        raise InputError(f"No method can answer this for a network with {' and '.join(sorted(unknown))}.")
    raise InputError(f"`method={method!r}` takes {named[0].scope}. Leave out `method` and `exact`.")
