"""Outage sizes without a limit, for services that share their sources: one sweep that counts the lost demand."""

import math
from dataclasses import replace
from functools import cached_property

from netrel._native.core import MemoryFull
from netrel._native.services import sweep_losses
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, PERFECT
from netrel.model.problem import WITH_SERVICES, Problem
from netrel.reduce.paths import graph_of
from netrel.reduce.source_groups import source_groups
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.services import OutagesJob
from netrel.solve.masses import Masses
from netrel.solve.ordering import Orders
from netrel.speeds import WORK_A_SECOND

_FIRST_WIDTH, _FIRST_STATES, _GROWTH, _SPARE_TIME = 2048, 300_000, 6, 0.7
_TRIAL_WIDTH = 256


class _Losses:
    """The group without what no path can reach, whose demand is lost in any case."""

    def __init__(self, problem: Problem) -> None:
        (group,) = source_groups(problem)
        source, *sites = group.problem.terminals
        reached = graph_of(group.problem).distances(source, by_hops=True)
        self.demands, self.lost = [0] * group.problem.node_count, 0
        for site, numbers in zip(sites, group.services, strict=True):
            demand = sum(problem.services[number].demand for number in numbers)
            self.demands[site], self.lost = (demand, self.lost) if site in reached else (0, self.lost + demand)
        self.problem = replace(group.problem, terminals=(source, *(site for site in sites if self.demands[site])))


class LossSweep(Engine[OutagesJob]):
    rung, jobs, features = Rung.BOUNDS, (OutagesJob,), WITH_SERVICES - {"directed"}
    methods, can_be_exact = ("auto", "sweep", "bounds"), True
    scope = "services that share their sources, with no limit or routes"
    width = 0
    order: list[int] | None = None

    @classmethod
    def supports(cls, job: OutagesJob) -> bool:
        kinds = {(each.sources, each.limit, each.routes) for each in job.problem.services}
        return super().supports(job) and len(kinds) == 1 and kinds.pop()[1:] == (None, None)

    def leads(self, effort: Effort) -> bool:
        return True

    @cached_property
    def _losses(self) -> _Losses:
        return _Losses(self.job.problem)

    def predicted_seconds(self, effort: Effort) -> float:
        return math.inf if self.width and not self.has_more else 2 * self.last_seconds

    def run(self, effort: Effort) -> None:
        job, losses = self.job, self._losses
        for size in job.answers:
            if size <= losses.lost or size > losses.lost + sum(losses.demands):
                job.offer(size, Answer.exactly(BROKEN if size <= losses.lost else PERFECT, "inspection", 0))
        sizes = job.open(effort.tolerance)
        room = self.affordable_growth(effort, _SPARE_TIME)
        first = max(min(_FIRST_WIDTH, _FIRST_STATES // len(job.problem.probabilities or [0])), 16)
        self.width = min(int(self.width * min(_GROWTH, max(room, 1.5))) or first, effort.max_states or 2**40)
        if not sizes:
            return
        most, problem = sizes[-1] - losses.lost, losses.problem
        orders = Orders(problem, effort)
        self.order = self.order or self._best_order(orders, most, effort)
        try:
            control = effort.control(f"Outage sizes, {self.width:,} states")
            outcome = sweep_losses(orders.native, self.order, losses.demands, most, self.width, control)
        except MemoryFull:
            if effort.exact:
                raise
            return
        found = Masses.of(outcome).under_each([size - losses.lost - 1 for size in sizes])
        answers = [masses.answer("bounded sweep" if outcome.dropped else "sweep") for masses in found]
        for size, answer in zip(sizes, answers, strict=True):
            job.offer(size, answer)
        effort.say(f"Outage sizes with up to {self.width:,} states: undecided {outcome.dropped:.2g}.")
        self.record(outcome.work / WORK_A_SECOND, lambda tolerance: max(map(tolerance.gap_of, answers)), effort)
        self.has_more = outcome.dropped > 0 and self.width != effort.max_states

    def _best_order(self, orders: Orders, most: int, effort: Effort) -> list[int]:
        """Near the source a wrong guess shows soon, so an order from there mostly drops less."""
        beam = max(min(64, 20_000 // len(orders.problem.edges)), 1)
        found = [orders.search(beam, effort, starts=starts).links for starts in (orders.problem.terminals[:1], ())]

        def dropped(order: list[int]) -> float:
            control = effort.control("Trying orders")
            return sweep_losses(orders.native, order, self._losses.demands, most, _TRIAL_WIDTH, control).dropped

        return min((*found, found[1][::-1]), key=dropped)
