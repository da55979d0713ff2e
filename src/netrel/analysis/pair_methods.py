"""The reliability of many pairs: one sweep for all, then each open pair alone, then shared samples."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from netrel._native import core
from netrel._native.pairs import SweptPairs, sample_pairs, sweep_pairs
from netrel.analysis.counted import FINEST_SHARE, counted_answer, sample_plan
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, Probability
from netrel.model.problem import Problem
from netrel.solve.auto import EXACT_CURE, solve
from netrel.solve.bounding import USEFUL_WIDTH
from netrel.solve.masses import Masses
from netrel.solve.ordering import Orders
from netrel.solve.parts import within_limits
from netrel.solve.paths import distances_from
from netrel.solve.recording import without_idle_limit
from netrel.solve.spread import spread

Pair: TypeAlias = tuple[int, int]

_UNKNOWN = Masses(0.0, 0.0, undecided=1.0).answer("none")
_OUT_OF_REACH = Answer.exactly(BROKEN, "distances", 0)
_FIRST_WIDTH = 4096
_FIRST_STATES = 400_000
_GROWTH = 4
_SEARCH_WORK_A_STATE = 30.0
# A state of the shared sweep costs about as much as one in each of this many sweeps for single pairs.
_FEW_PAIRS = 20
_PAIRS_A_TASK = 8
# If time allows only some of the open pairs a run of their own, fewer than this share are not worth it.
_LEAST_SHARE_ALONE = 0.1
# The time that a pair needs, whatever is found, to become a result; and for each link, to be set up alone.
_SECONDS_A_RESULT = 3e-5
_SECONDS_A_LINK = 3e-5


class PairSolver:
    """`answers` holds the best so far for each pair, so that an interrupt loses nothing."""

    def __init__(self, problem: Problem, node_risks: dict[int, int], pairs: Sequence[Pair], effort: Effort) -> None:
        self.problem, self.node_risks = replace(without_idle_limit(problem), required=()), node_risks
        reserve = min(len(pairs) * _SECONDS_A_RESULT, effort.time_limit / 2)
        self.effort = replace(effort, time_limit=effort.time_limit - reserve)
        self.exactly = effort.exact or effort.method == "sweep"
        self.answers = dict.fromkeys(pairs, _UNKNOWN)

    def run(self) -> None:
        method = self.effort.method
        reachable = self._rule_out_distant()
        if self.problem.limit is None and method in ("auto", "sweep", "bounds"):
            left = sum(map(len, reachable))
            for pairs in sorted(reachable, key=len):
                if len(pairs) > 2:
                    self._sweep_together(pairs, self.effort.share(0.6 * len(pairs) / left))
                left -= len(pairs)
        if self.exactly:
            with within_limits(self.effort, EXACT_CURE):
                self._solve_each(self._open(), math.inf, self.effort)
            return
        if method != "monte-carlo":
            self._solve_in_rounds(self.effort.share(0.8 if method == "auto" else 1.0))
        if method in ("auto", "monte-carlo"):
            self._sample_together()

    def _open(self) -> list[Pair]:
        rtol = 0.0 if self.exactly else min(self.effort.rtol, 0.999)
        return [pair for pair, answer in self.answers.items() if answer.relative_width > rtol]

    def _keep(self, pair: Pair, answer: Answer) -> None:
        if _span(answer) <= _span(self.answers[pair]):
            self.answers[pair] = answer

    def _rule_out_distant(self) -> list[list[Pair]]:
        """Answers the pairs that fail with everything up. Returns the others, by the component that they are in."""
        limit = self.problem.limit
        reach: dict[int, int] = {}
        component: dict[int, int] = {}
        reachable: dict[int, list[Pair]] = {}
        for source, target in self.answers:
            if limit is None:
                if source not in component:
                    component |= dict.fromkeys(distances_from(self.problem, source), source)
                near = component.get(target) == component[source]
            else:
                if next(iter(reach), None) != source:
                    if not self.effort.remaining:
                        break
                    reach = distances_from(self.problem, source)
                near = reach.get(target, math.inf) <= limit
            if near:
                reachable.setdefault(component.get(source, 0), []).append((source, target))
            else:
                self.answers[source, target] = _OUT_OF_REACH
        return list(reachable.values())

    def _sweep_together(self, pairs: list[Pair], effort: Effort) -> None:
        best = None
        try:
            with suppress(core.TimeUp, core.MemoryFull):
                for best in self._widening_sweeps(pairs, effort):
                    if best.complete or self._is_tight(best):
                        break
        finally:
            if best is not None:
                method, roundings = "shared sweep" if best.complete else "bounded shared sweep", best.roundings
                for pair, works, fails, undecided in zip(pairs, best.works, best.fails, best.undecided, strict=True):
                    self.answers[pair] = Answer.between(Probability(works, fails), undecided, method, roundings)

    def _widening_sweeps(self, pairs: list[Pair], effort: Effort) -> Iterator[SweptPairs]:
        """Each keeps more states than the last, until a limit is near."""
        problem = replace(self.problem, terminals=tuple(dict.fromkeys(node for pair in pairs for node in pair)))
        orders = Orders(problem, effort)
        width, reached = max(min(_FIRST_WIDTH, _FIRST_STATES // len(problem.edges)), 4), 0
        ceiling = math.inf if self.exactly else effort.max_states or math.inf
        if len(pairs) < _FEW_PAIRS:
            ceiling = min(ceiling, width)
        while (width := int(min(width, ceiling))) > reached:
            orders.improve(effort, most_work=_SEARCH_WORK_A_STATE * width * len(problem.edges))
            attempt = effort.share(1.0)
            try:
                control = attempt.control(f"All pairs, {width:,} states")
                swept = sweep_pairs(orders.native, orders.best.links, pairs, width, control)
            except core.MemoryFull:
                ceiling = 0 if self.exactly else width // 2
                continue
            effort.say(f"One sweep for {len(pairs):,} pairs: {swept.state_count:,} states, {width:,} a level.")
            room = 0.75 * effort.remaining / max(attempt.elapsed, 1e-6)
            yield swept
            if room < 2:
                return
            width, reached = int(width * min(_GROWTH, room)), width

    def _is_tight(self, swept: SweptPairs) -> bool:
        rtol = 0.0 if self.exactly else 0.9 * self.effort.rtol
        masses = zip(swept.works, swept.fails, swept.undecided, strict=True)
        return all(undecided <= rtol * min(works, fails) for works, fails, undecided in masses)

    def _solve_in_rounds(self, effort: Effort) -> None:
        """Each open pair gets an equal share of the time, and what the easy ones leave goes to the next round."""
        least = _SECONDS_A_LINK * (len(self.problem.edges) + 30)
        while pairs := self._open():
            affordable = effort.remaining / least
            if affordable < len(pairs):
                if effort.remaining > least and affordable >= _LEAST_SHARE_ALONE * len(pairs):
                    pairs.sort(key=lambda pair: -self.answers[pair].relative_width)
                    self._solve_each(pairs[: int(affordable)], least, effort)
                return
            seconds = effort.remaining / len(pairs)
            self._solve_each(pairs, seconds, effort)
            least = 3 * seconds
            if math.isinf(seconds):
                return

    def _solve_each(self, pairs: list[Pair], seconds: float, effort: Effort) -> None:
        size = 1 if effort.executor is None else max(min(_PAIRS_A_TASK, len(pairs) // 64), 1)
        tasks = [pairs[start : start + size] for start in range(0, len(pairs), size)]
        job = partial(_solve_alone, self.problem, self.node_risks, seconds)
        with closing(spread(job, tasks, replace(effort, progress=None, explain=None))) as outcomes:
            for done, (task, answers) in enumerate(zip(tasks, outcomes, strict=True)):
                if effort.progress is not None:
                    effort.progress("Pair by pair", done / len(tasks))
                for pair, answer in zip(task, answers, strict=True):
                    self._keep(pair, answer)

    def _sample_together(self) -> None:
        pairs = [pair for pair in self._open() if _worth_sampling(self.answers[pair])]
        if not pairs:
            return
        effort = self.effort
        with suppress(core.MemoryFull):
            control = effort.control("Sampling")
            found = sample_pairs(core.Problem(self.problem), pairs, sample_plan(effort), control)
            for pair, failures in zip(pairs, found.failures if found.samples else (), strict=False):
                estimate = counted_answer(failures, found.samples, self.answers[pair])
                if _span(estimate) < _span(self.answers[pair]):
                    self.answers[pair] = estimate


def _solve_alone(
    problem: Problem, node_risks: dict[int, int], seconds: float, pairs: list[Pair], effort: Effort
) -> list[Answer]:
    answers = []
    for pair in pairs:
        if not (effort.remaining or effort.exact or effort.method == "sweep"):
            answers.append(_UNKNOWN)
            continue
        required = tuple(node_risks[node] for node in pair if node in node_risks)
        own = replace(effort.share(1.0), time_limit=min(seconds, effort.remaining))
        answers.append(solve(replace(problem, terminals=pair, required=required), own))
    return answers


def _likely(answer: Answer) -> tuple[float, float]:
    """Where the smaller of reliability and unreliability lies."""
    on_q = answer.confidence_interval or answer.unreliability_bounds
    return min(on_q, answer.reliability_interval or answer.reliability_bounds, key=lambda ends: ends[1])


def _span(answer: Answer) -> float:
    low, high = _likely(answer)
    return 0.0 if answer.kind == "exact" else high - low


def _worth_sampling(answer: Answer) -> bool:
    low, high = _likely(answer)
    return high - low > max(USEFUL_WIDTH * high, FINEST_SHARE)
