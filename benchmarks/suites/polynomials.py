"""Reliability polynomials: the targets, and the growth of Gilbert's formula on each family that is polynomial."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import netrel
from benchmarks.measure import Figure, duration, timed, within
from netrel import Network, generators
from netrel.engines.symmetric.finding import find_structure
from netrel.prepare.study import prepare_study

DENSE = {
    "threshold graph": generators.threshold(14, [4] * 5 + [8] * 5),
    "tripartite graph": generators.multipartite([8, 9, 10]),
    "layered path": generators.layered_path([6, 7, 7, 6]),
    "layered cycle": generators.layered_cycle([4] * 5),
    "complete graph less a matching": generators.complete_less_matching(40),
    "sunflower": generators.sunflower(8, [2] * 14),
}

# Each family at scale k, with its scales and the degree in k of its number of invariants.
GROWING: dict[str, tuple[Callable[[int], Network], tuple[int, ...], int]] = {
    "star": (generators.star, (250, 500, 1000), 1),
    "complete": (generators.complete, (25, 50, 100), 1),
    "complete less a matching": (generators.complete_less_matching, (16, 32, 64), 2),
    "balloon": (lambda k: generators.balloon(2 * k + 1, k * (2 * k - 1) + k), (6, 12, 24), 2),
    "proper threshold": (lambda k: generators.threshold(2 * k, [k] * k), (4, 8, 16), 3),
    "threshold, two degrees": (lambda k: generators.threshold(3 * k, [k] * k + [2 * k] * k), (2, 4, 6), 5),
    "threshold, cross edges": (lambda k: generators.threshold(2 * k, [k] * 2 * k, k), (2, 4, 8), 4),
    "ladder threshold": (lambda k: generators.ladder_threshold(3 * k, [2 * k] * k, [2 * k] * k), (2, 4, 6), 5),
    "tripartite": (lambda k: generators.multipartite([k] * 3), (4, 8, 16), 3),
    "layered path of 4": (lambda k: generators.layered_path([k] * 4), (2, 4, 8), 4),
    "layered cycle of 5": (lambda k: generators.layered_cycle([k] * 5), (2, 4, 6), 5),
    "sunflower": (lambda k: generators.sunflower(k, [2] * k), (4, 8, 16), 3),
}


def run() -> Iterator[Figure]:
    targets = [
        ("K60", generators.complete(60), 1.0),
        ("K100", generators.complete(100), 10.0),
        *((f"{name}, {len(network.nodes)} nodes", network, 5.0) for name, network in DENSE.items()),
        ("10x10 grid", generators.grid(10), 5.0),
        ("8x8 grid", generators.grid(8), 0.2),
        ("dodecahedron", generators.dodecahedron(), 0.01),
        ("germany50", netrel.read("topohub:sndlib/germany50"), 0.05),
    ]
    for name, network, target in targets:
        yield within(f"Polynomial of {name}", timed(partial(_both_forms, network))[0], target)
    k200 = generators.complete(200, p=0.5)
    yield Figure("Reliability of K200", duration(timed(partial(netrel.reliability, k200))[0]))
    for name, (build, scales, degree) in GROWING.items():
        yield _growth(name, build, scales, degree)


def _both_forms(network: Network) -> tuple[int, ...]:
    return netrel.polynomial(network).coefficients


def _growth(name: str, build: Callable[[int], Network], scales: tuple[int, ...], degree: int) -> Figure:
    """The slope of the invariants on logarithmic axes, between the two largest sizes, must stay within the degree."""
    steps, counts = [], []
    for network in map(build, scales):
        counts.append(find_structure(prepare_study(network, None, {}, structure_only=True).problem).invariants)
        seconds = timed(partial(netrel.polynomial, network, method="gilbert"))[0]
        steps.append(f"{len(network.nodes)} nodes: {counts[-1]:,.0f} in {duration(seconds)}")
    slope = math.log(counts[-1] / counts[-2]) / math.log(scales[-1] / scales[-2])
    return Figure(f"Invariants, {name}", f"{'; '.join(steps)}; slope {slope:.1f}", f"slope {degree}", slope <= degree)
