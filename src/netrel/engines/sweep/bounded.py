"""Guaranteed bounds: sweeps that keep only the heaviest states, with a budget that rises until `rtol` is met."""

import math

from netrel._native.core import MemoryFull
from netrel._native.sweep import Outcome, Pruning, best_attached_order
from netrel.engines.sweep.exact import ExactSweep
from netrel.model.bounds import ROUNDING
from netrel.model.effort import Effort
from netrel.model.problem import WITH_DIRECTIONS
from netrel.model.tolerance import Tolerance
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.job import PartsJob
from netrel.solve.masses import Masses
from netrel.solve.parts import Part
from netrel.speeds import WORK_A_SECOND

_FIRST_WIDTH = 256
_FIRST_WORK = 0.3 * WORK_A_SECOND
_GROWTH = 8
_PILOT_RATIO = 16
_WIDEST_PILOT = 4096
# States kept grow about as dropped mass to the power -0.4. The fewest are then needed when each level's share of the
# tolerance goes as this power of what it drops at a fixed width.
_SHARE_POWER = 0.3
_SAFETY = 0.7
_SPARE_TIME = 0.75


class BoundedSweep(Engine[PartsJob]):
    rung, jobs, features = Rung.BOUNDS, (PartsJob,), WITH_DIRECTIONS
    methods = ("auto", "bounds", "resample")
    scope = ExactSweep.scope

    width, ceiling, safety = 0, math.inf, _SAFETY
    grows = False

    def predicted_seconds(self, effort: Effort) -> float:
        parts = self.job.parts
        if not parts.open or is_narrow(self.job, self.job.masses(), effort):
            return math.inf
        if not self.width:
            return parts.sweep_work(self._first_width(effort)) / WORK_A_SECOND
        return (1 + self.grows) * self.last_seconds / _SPARE_TIME

    def seconds_to(self, tolerance: Tolerance, optimism: float = 1.0) -> float:
        if self.rounds or self.job.problem.limit is None:
            return super().seconds_to(tolerance, optimism)
        # Under a limit few states merge, and a narrower sweep than this tells little.
        return self.job.parts.sweep_work(_FIRST_WIDTH) / WORK_A_SECOND

    def run(self, effort: Effort) -> None:
        self.ceiling = min(self.ceiling, effort.max_states or math.inf)
        if not self.width:
            self.width = self._first_width(effort)
        elif self.grows:
            # Powers of two, so that a little noise in the clock seldom changes the answer.
            self.width *= 2 ** int(math.log2(min(max(self.affordable_growth(effort, _SPARE_TIME), 2), _GROWTH)))
        width = self.width = int(min(self.width, self.ceiling))
        work = sum(part.work for part in self.job.parts.all)
        try:
            crowded = self._sweep_all(effort)
        except MemoryFull:
            effort.say(f"{width:,} states a level do not fit the memory limit.")
            self.ceiling, self.grows = width // 3, False
            self.has_more = self.ceiling >= 1
            return
        total = self.job.masses(part.swept for part in self.job.parts.all)
        scale = self.job.scale(total) + total.undecided
        work = sum(part.work for part in self.job.parts.all) - work
        self.record(work / WORK_A_SECOND, lambda tolerance: tolerance.gap(total.undecided, scale), effort)
        effort.say(f"Bounds with up to {width:,} states: undecided {total.undecided:.2g} of {scale:.2g}.")
        self.grows = crowded or self.safety <= 1e-9
        self.safety /= 1 if self.grows else 10
        self.has_more = width < self.ceiling or not self.grows

    def _first_width(self, effort: Effort) -> int:
        work = min(_FIRST_WORK, effort.remaining * WORK_A_SECOND / 2)
        return int(max(min(_FIRST_WIDTH, work / max(self.job.parts.sweep_work(1), 1)), 4))

    def _sweep_all(self, effort: Effort) -> bool:
        """Sweep the open parts, and return whether the width, and not only the tolerance, cost any states."""
        parts, width = self.job.parts, self.width
        shares = {part: _shares(_choose_order(part, width, effort)) for part in parts.open}
        total = parts.masses(effort)
        # Mass dropped in one part is undecided only where the other parts work.
        tolerance = self.safety * effort.tolerance.of(self.job.scale(total)) / (total.works + total.undecided or 1)
        all_shares = sum(sum(shares[part]) for part in parts.open)
        crowded = False
        for part in parts.open:
            each = tolerance * (part.masses.works + part.masses.undecided) / (all_shares or 1)
            if part.masses.undecided > each * sum(shares[part]):
                pruning = Pruning(width, [each * share for share in shares[part]])
                crowded |= part.sweep(part.orders.for_bounds, pruning, effort, f"Bounds, {width:,} states").crowded
        return crowded


def is_narrow(job: PartsJob, total: Masses, effort: Effort) -> bool:
    """Whether the masses are within the tolerance, or as narrow as rounding allows."""
    scale = job.scale(total)
    return total.undecided <= max(effort.tolerance.of(scale) - 2 * ROUNDING * total.roundings * scale, ROUNDING * scale)


def _shares(pilot: Outcome) -> list[float]:
    shares = [float(dropped**_SHARE_POWER) for dropped in pilot.dropped_by_level]
    # A wider sweep also has light states where the pilot had none left.
    floor = 0.1 * sum(shares) / len(shares)
    return [share + floor for share in shares]


def _choose_order(part: Part, width: int, effort: Effort) -> Outcome:
    """Try a few orders in narrow sweeps and keep the one that drops least. Returns its trial."""
    orders, problem = part.orders, part.problem
    trial_width = min(max(width // _PILOT_RATIO, 1), _WIDEST_PILOT)
    candidates = [orders.for_bounds]
    if width >= _FIRST_WIDTH:
        beam = int(min(max(width * orders.work_a_state / 20_000, 2), 1024))
        found = [orders.search(beam, effort).links, orders.search(beam, effort, base=1.3).links]
        if len(problem.terminals) == 2:
            found.append(orders.search(beam, effort, starts=problem.terminals).links)
        if problem.limit is not None and not problem.directed:
            found += [links[::-1] for links in found]
        if len(problem.edges) > 2.5 * problem.node_count:
            found.append(best_attached_order(orders.native).links)
        candidates += (links for index, links in enumerate(found) if links not in (orders.for_bounds, *found[:index]))
    trials = [(part.sweep(links, Pruning(trial_width), effort, "Trying orders"), links) for links in candidates]
    pilot, orders.for_bounds = min(trials, key=lambda trial: trial[0].dropped)
    return pilot
