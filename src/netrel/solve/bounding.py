"""Guaranteed bounds: sweeps that keep only the heaviest states, with a budget that rises until `rtol` is met."""

import math
from collections.abc import Callable

from netrel._native.core import MemoryFull, TimeUp
from netrel._native.sweep import Budget, Outcome, best_attached_order
from netrel.model.answer import ROUNDING
from netrel.model.effort import Effort
from netrel.solve.branching import branch_on_paths
from netrel.solve.masses import Masses
from netrel.solve.ordering import WORK_A_SECOND
from netrel.solve.parts import Part, Parts
from netrel.solve.sampling.packing import packing_bounds

_FIRST_WIDTH = 256
_FIRST_WORK = 0.3 * WORK_A_SECOND
_GROWTH = 8
# When resampling is asked for, the bounds only frame the estimate.
_WIDTH_BEFORE_RESAMPLING = 64
_PILOT_RATIO = 16
_WIDEST_PILOT = 4096
# States kept grow about as dropped mass to the power -0.4. The fewest are then needed when each level's share of the
# tolerance goes as this power of what it drops at a fixed width.
_SHARE_POWER = 0.3
_SAFETY = 0.7
_DENSE_WIDTH = 8
USEFUL_WIDTH = 0.01
"""Bounds that are relatively wider than this call for an estimate."""
_SHARE_BEFORE_ESTIMATE = 0.5


def smaller_side(masses: Masses) -> float:
    return min(masses.works, masses.fails)


def tighten(
    parts: Parts, effort: Effort, *, may_estimate: bool, scale: Callable[[Masses], float] = smaller_side
) -> None:
    """Narrow the bounds until the undecided mass is within `rtol` of `scale`, or a limit is near.

    With `may_estimate`, bounds that stay too wide to be of use leave time for an estimate.
    """
    width, safety = _first_width(parts, effort), _SAFETY
    ceiling = effort.max_states or (_WIDTH_BEFORE_RESAMPLING if effort.method == "resample" else math.inf)
    before = 1.0
    while parts.open and width:
        width = int(min(width, ceiling))
        total = parts.masses(effort)
        if _meets_rtol(total, effort, scale):
            return
        useful = not may_estimate or total.undecided <= USEFUL_WIDTH * scale(total)
        allowed = effort.share(0.95 if useful else _SHARE_BEFORE_ESTIMATE)
        try:
            crowded = _sweep_all(parts, width, safety * effort.rtol, scale, allowed)
        except TimeUp:
            effort.say(f"The time for bounds ran out at {width:,} states a level.")
            return
        except MemoryFull:
            effort.say(f"{width:,} states a level do not fit the memory limit.")
            width = ceiling = width // 3
            continue

        total = parts.masses(effort)
        gap = total.undecided / scale(total) if scale(total) else math.inf
        effort.say(f"Bounds with up to {width:,} states a level: undecided {total.undecided:.2g}, relative {gap:.2g}.")
        if _meets_rtol(total, effort, scale):
            return
        if not crowded and safety > 1e-9:
            safety /= 10
            continue
        useful = not may_estimate or gap <= USEFUL_WIDTH
        seconds = 0.9 * effort.remaining if useful else _SHARE_BEFORE_ESTIMATE * effort.time_limit - effort.elapsed
        room = 0.75 * seconds / max(allowed.elapsed, 1e-6)
        if width >= ceiling or room < 2 or (not useful and _hopeless(before, total.undecided, gap, width, room)):
            return
        # Powers of two, so that a little noise in the clock seldom changes the answer.
        width, before = width * 2 ** int(math.log2(min(room, _GROWTH))), total.undecided


def bound_by_paths(parts: Parts, effort: Effort) -> None:
    """Two terminals in a dense part are joined by many short paths, which bound it long before a sweep would."""
    for part in parts.open:
        if parts.tracked or len(part.problem.terminals) > 2 or part.orders.width <= _DENSE_WIDTH:
            continue

        def enough(masses: Masses, part: Part = part) -> bool:
            each = (masses if other is part else other.masses for other in parts.all)
            return _meets_rtol(parts.masses(effort, each), effort, smaller_side)

        sure, undecided = packing_bounds(part.problem, effort.share(0.2))
        part.masses = Masses(sure.p, sure.q, undecided, roundings=4)
        if not enough(part.masses):
            branched = branch_on_paths(part.problem, effort.share(0.2), enough)
            part.masses = min(part.masses, branched, key=lambda masses: masses.undecided)


def _meets_rtol(total: Masses, effort: Effort, scale: Callable[[Masses], float]) -> bool:
    """Or is as narrow as rounding allows."""
    return total.undecided <= scale(total) * max(effort.rtol - 2 * ROUNDING * total.roundings, ROUNDING)


def _first_width(parts: Parts, effort: Effort) -> int:
    """Zero if even a narrow sweep would take too long."""
    work = parts.sweep_work(1)
    if 30 * work > effort.remaining * WORK_A_SECOND and work > _FIRST_WORK / 100:
        return 0
    return int(max(min(_FIRST_WIDTH, _FIRST_WORK / max(work, 1)), 4))


def _hopeless(before: float, undecided: float, gap: float, width: int, room: float) -> bool:
    """Whether the bounds would stay too wide even if they narrowed three times as fast as in the last round."""
    if width <= _FIRST_WIDTH and undecided < 0.999:
        return False
    rounds_left = math.log(min(room, 1e9), _GROWTH)
    return undecided > 0.9 or (gap < math.inf and gap * (undecided / before) ** (3 * rounds_left) > USEFUL_WIDTH)


def _sweep_all(parts: Parts, width: int, rtol: float, scale: Callable[[Masses], float], effort: Effort) -> bool:
    """One round over the open parts. Returns whether the width, and not only the tolerance, cost any states."""
    shares = {part: _shares(_choose_order(part, width, effort)) for part in parts.open}
    total = parts.masses(effort)
    # Mass dropped in one part is undecided only where the other parts work.
    tolerance = rtol * scale(total) / (total.works + total.undecided or 1)
    all_shares = sum(sum(shares[part]) for part in parts.open)
    crowded = False
    for part in parts.open:
        each = tolerance * (part.masses.works + part.masses.undecided) / (all_shares or 1)
        if part.masses.undecided > each * sum(shares[part]):
            budget = Budget(width, [each * share for share in shares[part]])
            crowded |= part.sweep(part.order, budget, effort, f"Bounds, {width:,} states").crowded
    return crowded


def _shares(pilot: Outcome) -> list[float]:
    shares = [float(dropped**_SHARE_POWER) for dropped in pilot.dropped_by_level]
    # A wider sweep also has light states where the pilot had none left.
    floor = 0.1 * sum(shares) / len(shares)
    return [share + floor for share in shares]


def _choose_order(part: Part, width: int, effort: Effort) -> Outcome:
    """Try a few orders in narrow sweeps and keep the one that drops least. Returns its trial."""
    orders, problem = part.orders, part.problem
    trial_width = min(max(width // _PILOT_RATIO, 1), _WIDEST_PILOT)
    candidates = [part.order]
    if width >= _FIRST_WIDTH:
        beam = int(min(max(width * orders.work_a_state / 20_000, 2), 1024))
        found = [orders.search(beam, effort).links, orders.search(beam, effort, base=1.3).links]
        if len(problem.terminals) == 2:
            found.append(orders.search(beam, effort, starts=problem.terminals).links)
        if problem.limit is not None:
            found += [links[::-1] for links in found]
        if len(problem.edges) > 2.5 * problem.node_count:
            found.append(best_attached_order(orders.native).links)
        candidates += (links for index, links in enumerate(found) if links not in (part.order, *found[:index]))
    trials = [(part.sweep(links, Budget(trial_width), effort, "Trying orders"), links) for links in candidates]
    pilot, part.order = min(trials, key=lambda trial: trial[0].dropped)
    return pilot
