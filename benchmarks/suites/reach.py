"""How many of the real topologies Graphillion answers, as installed: all nodes, q = 1e-3."""

import math
from collections import Counter
from collections.abc import Iterator

import netrel
from benchmarks import peer
from benchmarks.measure import Figure
from benchmarks.networks import topohub_names


def run() -> Iterator[Figure]:
    asked, answered = Counter[str](), Counter[str]()
    for name in topohub_names():
        network, collection = netrel.read(f"topohub:{name}", q=1e-3), name.split("/")[0]
        asked[collection] += 1
        if theirs := peer.graphillion(network, None, None, our_order=False):
            answered[collection] += 1
            ours = netrel.reliability(network)
            if not math.isclose(
                theirs.value, ours.reliability, abs_tol=1e-11 + 1e-6 * ours.unreliability * (ours.kind != "exact")
            ):
                raise AssertionError(f"{name}: we have {ours.reliability}, Graphillion {theirs.value}")
    asked["all"], answered["all"] = asked.total(), answered.total()
    for collection, count in asked.items():
        yield Figure(f"Graphillion answers in {peer.SECONDS} s: {collection}", f"{answered[collection]} of {count}")
