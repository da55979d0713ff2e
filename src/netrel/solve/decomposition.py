"""Split, solve, combine: the one scheduler of work in parts, and the engines that are built on it."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import accumulate, chain
from typing import ClassVar, Generic, TypeVar

from netrel import speeds
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.solve.engine import EVERY_METHOD, Engine, J, Rung
from netrel.solve.spread import spread

Key = TypeVar("Key")
Found = TypeVar("Found")

# Most parts need less than an equal share of the time, and leave the rest to those after them.
_HEADROOM = 1.5
ALWAYS_TRIED = 2
# More parts than this would drown `--verbose` and the progress bar in their own messages.
_FEW_PARTS = 4
_MOST_PARTS_A_TASK, _FEWEST_TASKS = 8, 64


def seconds_to_set_up(problem: Problem) -> float:
    """Return about the least that a ladder of its own takes for a problem of this size."""
    return speeds.SECONDS_TO_SET_UP_A_LINK * (len(problem.edges) + 30)


def in_turn(
    solve: Callable[[Key, Effort], Found],
    keys: Sequence[Key],
    effort: Effort,
    *,
    weights: Sequence[float] | None = None,
    least_seconds: float = 0.0,
    spreads: bool = False,
) -> Iterator[tuple[Key, Found]]:
    """Solve each part in its share of the time, by weight. `solve` makes the part, when its turn has come.

    Making a part takes time too, so once that is out the parts after the first two are left out, unless the work has
    to be exact. With `spreads`, the executor gets whole parts, so `solve` and its results must be picklable.
    """
    own = replace(effort, patience=effort.patience / max(len(keys), 1), work_seconds=math.inf)
    if len(keys) > _FEW_PARTS:
        own = replace(own, progress=None, explain=None)
    if spreads and effort.executor and len(keys) > 1:
        found = _on_executor(solve, keys, least_seconds, own)
    else:
        found = _here(solve, keys, weights or [1.0] * len(keys), least_seconds, own)
    for done, each in enumerate(found, 1):
        yield each
        if len(keys) > _FEW_PARTS:
            effort.report("Part by part", done / len(keys))


def _here(
    solve: Callable[[Key, Effort], Found], keys: Sequence[Key], weights: Sequence[float], least: float, effort: Effort
) -> Iterator[tuple[Key, Found]]:
    left = [*accumulate(reversed(weights))][::-1]
    for done, (key, weight) in enumerate(zip(keys, weights, strict=True)):
        if done >= ALWAYS_TRIED and not (effort.remaining or effort.exact):
            return
        share = max(weight / left[done], _HEADROOM * weight / (left[done] + weight))
        yield key, solve(key, effort.rest() if effort.exact else effort.at_most(max(share * effort.remaining, least)))


def _on_executor(
    solve: Callable[[Key, Effort], Found], keys: Sequence[Key], least: float, effort: Effort
) -> Iterator[tuple[Key, Found]]:
    """The number of workers is not known, and is taken to be about the square root of the number of parts."""
    size = max(min(_MOST_PARTS_A_TASK, len(keys) // _FEWEST_TASKS), 1)
    tasks = (keys[start : start + size] for start in range(0, len(keys), size))
    seconds = math.inf if effort.exact else max(effort.remaining / math.sqrt(len(keys)), least)
    with closing(spread(partial(_task, solve, seconds), tasks, effort)) as outcomes:
        yield from chain.from_iterable(outcomes)


def _task(
    solve: Callable[[Key, Effort], Found], seconds: float, keys: Sequence[Key], effort: Effort
) -> list[tuple[Key, Found]]:
    return [(key, solve(key, effort.at_most(seconds))) for key in keys if effort.remaining or effort.exact]


class Decomposition(Engine[J], Generic[J, Key, Found]):
    """An engine that splits its job into parts, gives each a ladder of its own, and combines what they find."""

    rung, can_be_exact = Rung.PARTS, True
    methods: ClassVar[tuple[str, ...]] = EVERY_METHOD

    @property
    def spreads(self) -> bool:
        """Whether the executor gets whole parts."""
        return False

    @abstractmethod
    def parts(self, effort: Effort) -> Sequence[Key]:
        """Name the parts, in the order of their turns."""

    def weights(self, keys: Sequence[Key]) -> Sequence[float] | None:
        """Say how the parts share the time, if not equally."""
        return None

    @abstractmethod
    def solver(self) -> Callable[[Key, Effort], Found]:
        """Return the function that makes a part and solves it."""

    @abstractmethod
    def combine(self, found: Iterator[tuple[Key, Found]]) -> None:
        """Offer the job what follows from the parts. Those that time did not allow are missing."""

    def run(self, effort: Effort) -> None:
        self.solve_parts(self.parts(effort), effort)

    def solve_parts(self, keys: Sequence[Key], effort: Effort, least_seconds: float = 0.0) -> None:
        weights = self.weights(keys)
        self.combine(
            in_turn(self.solver(), keys, effort, weights=weights, least_seconds=least_seconds, spreads=self.spreads)
        )
