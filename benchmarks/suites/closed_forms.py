"""The polynomial-time cases under a limit, and the search for irrelevant links."""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import netrel
from benchmarks.measure import Figure, duration, timed, within
from netrel import Network, generators
from netrel.model.probability import Probability


def run() -> Iterator[Figure]:
    yield complete_graph(60, 30, (0.9, 0.97, 0.95, 0.96), 0.02)
    yield complete_graph(500, 30, (0.9, 0.97, 0.95, 0.96), 5)
    # Near one working link a node, the search lasts for the most hops.
    yield complete_graph(500, 250, (0.9, 0.99, 0.999, 0.997), 5)

    yield growth("Two hops, four terminals", two_hops, 2000, 1)
    yield growth("Cycle, every tenth node a terminal", cycle, 5000, 1)
    yield growth("Ladder, corners", ladder, 100, 2)
    yield growth("Spanish fan, ends", fan, 30, 3)

    grid = generators.grid(224)
    for terminals in (["0", "25000"], None):
        seconds, _ = timed(partial(netrel.irrelevant, grid, terminals, max_hops=300))
        which = "two terminals" if terminals else "all nodes"
        yield Figure(f"Irrelevant links among {len(grid.links):,}, {which}", duration(seconds))


def complete_graph(inner: int, hops: int, classes: tuple[float, float, float, float], target: float) -> Figure:
    seconds = seconds_for(generators.four_classes(inner, *classes), [0, 1], hops)
    return within(f"Complete graph with four classes, n = {inner}, D = {hops}", seconds, target)


def growth(what: str, seconds_at: Callable[[int], float], size: int, power: int) -> Figure:
    """The exponent of the time between one size and eight times that size. Caches and noise are allowed 0.25."""
    small, large = seconds_at(size), seconds_at(8 * size)
    exponent = math.log(large / small, 8)
    measured = f"n^{exponent:.2f} ({duration(small)} to {duration(large)})"
    return Figure(f"{what}: growth from n = {size:,} to {8 * size:,}", measured, f"n^{power}", exponent < power + 0.25)


def two_hops(relays: int) -> float:
    return seconds_for(uneven(generators.multipartite([4, relays]), 0.01, 0.03), [0, 1, 2, 3], 2)


def cycle(nodes: int) -> float:
    return seconds_for(uneven(generators.cycle(nodes), 0.9999, 0.99999), list(range(0, nodes, 10)), nodes - 10)


def ladder(steps: int) -> float:
    return seconds_for(uneven(generators.ladder(steps), 0.8, 0.99), [0, 2 * steps + 1], 3 * steps // 2)


def fan(steps: int) -> float:
    return seconds_for(uneven(generators.fan(steps), 0.3, 0.9), [0, steps], 2 * steps // 3)


def uneven(network: Network, least: float, most: float) -> Network:
    rng = random.Random(0)
    links = (link._replace(probability=Probability.from_p(rng.uniform(least, most))) for link in network.links)
    return replace(network, links=tuple(links))


def seconds_for(network: Network, terminals: list[int], hops: int) -> float:
    names = list(map(str, terminals))
    try:
        return timed(partial(netrel.reliability, network, names, max_hops=hops, exact=True, time_limit=30))[0]
    except netrel.LimitError:
        return math.inf
