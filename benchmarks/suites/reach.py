"""How many of the real topologies Graphillion answers, as installed: all nodes, q = 1e-3, a network on each core."""

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import netrel
from benchmarks import peer
from benchmarks.measure import Figure
from benchmarks.networks import topohub_names

# Graphillion's own rounding, on a reliability near 1.
TOLERANCE = 1e-11


def run() -> Iterator[Figure]:
    networks = {name: netrel.read(f"topohub:{name}", q=1e-3) for name in topohub_names()}
    with ThreadPoolExecutor(2) as pool:
        runs = list(
            pool.map(lambda each: peer.graphillion(each, None, None, our_order=False, threads=1), networks.values())
        )
    asked, answered = Counter[str](), Counter[str]()
    for (name, network), theirs in zip(networks.items(), runs, strict=True):
        collection = name.split("/")[0]
        asked[collection] += 1
        if theirs:
            answered[collection] += 1
            low, high = netrel.reliability(network).reliability_bounds
            if not low - TOLERANCE <= theirs.value <= high + TOLERANCE:
                raise AssertionError(f"{name}: we have {low} to {high}, Graphillion {theirs.value}")
    asked["all"], answered["all"] = asked.total(), answered.total()
    for collection, count in asked.items():
        yield Figure(f"Graphillion answers in {peer.SECONDS} s: {collection}", f"{answered[collection]} of {count}")
