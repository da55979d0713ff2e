"""Keeping the steps between native calls within the time limit."""

from netrel.model.effort import Effort

CURE = "use `netrel.reliability` for a value at one p"


def check_time(effort: Effort) -> None:
    if effort.remaining == 0:
        raise effort.out_of_time(CURE)
