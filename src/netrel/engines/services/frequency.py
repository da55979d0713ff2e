"""How often each service goes down, within guaranteed bounds."""

import math
from collections.abc import Sequence
from contextlib import suppress

from netrel._native import branching, core, services
from netrel._native.core import WorkLimitExceeded
from netrel.model.answer import Interval
from netrel.model.effort import Effort
from netrel.model.tolerance import KNOWN
from netrel.speeds import BRANCHING_STEPS_A_SECOND

_FIRST_CUTOFF, _FALL, _FINEST = 1e-4, 10.0, 1e-9
_SECONDS_FOR_DIGITS = 0.3


def outages_an_hour(
    feeds: services.ServiceSet, count: int, repair_rates: Sequence[float], effort: Effort
) -> list[Interval]:
    """For each of `count` services. Past a little work, those that are known to 1% are left as they are."""
    bounds, waiting = [(0.0, math.inf)] * count, list(range(count))
    cutoff, seconds, least = _FIRST_CUTOFF, 0.0, KNOWN.atol * max(repair_rates, default=0.0)
    with suppress(core.TimeUp, core.MemoryFull, WorkLimitExceeded):
        while waiting and cutoff > 1e-290:
            budget = branching.Pruning(cutoff, False, 0, math.inf)
            found = services.outage_frequencies(
                feeds, repair_rates, waiting, budget, effort.control("Counting outages")
            )
            for number, interval in zip(waiting, found.bounds, strict=True):
                bounds[number] = interval
            seconds += found.work.steps / BRANCHING_STEPS_A_SECOND
            rtol, atol = (_FINEST, 0.0) if effort.exact or seconds < _SECONDS_FOR_DIGITS else (KNOWN.rtol, least)
            waiting = [n for n in waiting if bounds[n][1] - bounds[n][0] > max(rtol * bounds[n][1], atol)]
            cutoff = min(cutoff / _FALL, found.work.heaviest_dropped)
    return bounds
