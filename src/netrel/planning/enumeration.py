"""Complete enumeration in blocks, here or on the caller's executor."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from netrel import speeds
from netrel._native import planning
from netrel.model.effort import Effort
from netrel.model.errors import LimitError
from netrel.model.foreign import Column
from netrel.planning.catalogue import Catalogue, DesignDiagram, Plan
from netrel.solve.spread import spread

MOST_CANDIDATES = 48
FEWER_CANDIDATES = "mark more links as existing"

_BITS_A_FRONT_BLOCK = 28
_FEWEST_SHARED_BITS = 2


class SubsetBlock(NamedTuple):
    """Every subset of `varied`, together with `built`."""

    varied: tuple[int, ...]
    built: tuple[int, ...]


def check_size(count: int, most: int = MOST_CANDIDATES) -> None:
    if count > most:
        raise LimitError(
            f"{count} candidates have 2^{count} subnetworks, and enumeration takes at most {most}. "
            "Mark more links as existing, or let `design` choose its own method."
        )


def members(candidates: Sequence[int], bits: int) -> tuple[int, ...]:
    return tuple(candidate for bit, candidate in enumerate(candidates) if bits >> bit & 1)


def predicted_seconds(compiled: DesignDiagram, effort: Effort) -> float:
    if len(compiled.relevant) > MOST_CANDIDATES:
        return float("inf")
    work = planning.enumeration_work(compiled.native, compiled.diagram, compiled.relevant, effort.memory_limit // 4)
    return work / speeds.ENUMERATION_WORK_A_SECOND


def unbeaten_plans(compiled: DesignDiagram, effort: Effort) -> Iterator[Plan]:
    """Yield plans among which is the whole front."""
    candidates = compiled.relevant
    check_size(len(candidates))
    if effort.executor is None:
        yield from _front(compiled, SubsetBlock(tuple(candidates), ()), effort)
        return
    bits = min(max(len(candidates) - _FEWEST_SHARED_BITS, 0), _BITS_A_FRONT_BLOCK)
    blocks = (block_of(candidates, bits, number) for number in range(2 ** (len(candidates) - bits)))
    for front in spread(partial(_front_elsewhere, compiled.catalogue), blocks, effort):
        yield from front


def tables(catalogue: Catalogue, bits: int, effort: Effort) -> Iterator[tuple[Column, Column]]:
    """Yield R and Q of all subnetworks in the order of their numbers, 2^bits at a time."""
    numbers = range(2 ** (len(catalogue.edges) - bits))
    if effort.executor is None:
        compiled = DesignDiagram(catalogue, effort)
        for number in numbers:
            yield table_of(compiled, block_of(catalogue.candidates, bits, number), effort)
        return
    # Finished blocks wait in memory for their turn, so only so many are sent at once.
    batch = max(effort.memory_limit // 4 // (16 << bits), 1)
    for first in numbers[::batch]:
        blocks = (block_of(catalogue.candidates, bits, number) for number in numbers[first : first + batch])
        yield from spread(partial(_table_elsewhere, catalogue), blocks, effort)


def block_of(candidates: Sequence[int], bits: int, number: int) -> SubsetBlock:
    return SubsetBlock(tuple(candidates[:bits]), members(candidates[bits:], number))


def _front(compiled: DesignDiagram, block: SubsetBlock, effort: Effort) -> list[Plan]:
    with effort.within_limits("leave out `method` and `exact`"):
        found = planning.enumerate_front(compiled.native, compiled.diagram, *block, effort.control("Enumerating"))
    return [compiled.plan_of(design) for design in found]


def table_of(compiled: DesignDiagram, block: SubsetBlock, effort: Effort) -> tuple[Column, Column]:
    import numpy as np

    reliability, unreliability = np.empty(2 ** len(block.varied)), np.empty(2 ** len(block.varied))
    with effort.within_limits(FEWER_CANDIDATES):
        control = effort.control("Enumerating")
        planning.tabulate(compiled.native, compiled.diagram, *block, reliability, unreliability, control)
    return reliability, unreliability


def _front_elsewhere(catalogue: Catalogue, block: SubsetBlock, effort: Effort) -> list[Plan]:
    return _front(DesignDiagram(catalogue, effort), block, effort)


def _table_elsewhere(catalogue: Catalogue, block: SubsetBlock, effort: Effort) -> tuple[Column, Column]:
    return table_of(DesignDiagram(catalogue, effort), block, effort)
