"""The tables of the three papers on delay constraints: our figure as measured, theirs as the target."""

import csv
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from pathlib import Path

import netrel
from benchmarks.measure import Figure, duration, timed
from netrel import generators

PUBLISHED = Path(__file__).parent.parent / "published"
FACTORING_SECONDS = 1.5


def run() -> Iterator[Figure]:
    yield from complete_graphs()
    yield from ladders()
    yield from factoring()


def complete_graphs() -> Iterator[Figure]:
    for row in published("complete"):
        network = generators.four_classes(int(row["inner"]), 0.9, 0.97, 0.95, 0.96)
        job = partial(netrel.reliability, network, ["0", "1"], max_hops=int(row["max_hops"]), exact=True)
        seconds, _ = timed(job)
        what = f"Cancela and Petingi, Table 5.1: n = {row['inner']}, D = {row['max_hops']}"
        yield Figure(what, duration(seconds), f"{row['seconds']} s", seconds <= float(row["seconds"].lstrip("<")))


def ladders() -> Iterator[Figure]:
    for (table, p, steps), rows in groupby(published("ladders"), lambda x: (x["table"], x["p"], int(x["steps"]))):
        network, corners = generators.ladder(steps, p=p), ["0", str(2 * steps + 1)]
        for row in rows:
            ours = f"{netrel.reliability(network, corners, max_hops=int(row['max_hops']), exact=True).reliability:.2e}"
            what = f"Ladders, Table {table}: l = {steps}, d = {row['max_hops']}"
            yield Figure(what, ours, row["reliability"], ours == row["reliability"])


def petingi_networks() -> dict[str, netrel.Network]:
    return {
        "grid": generators.grid(5),
        "dodecahedron": generators.dodecahedron(),
        "circulant": generators.circulant(20, [1, 10]),
        **{f"K{nodes}": generators.complete(nodes) for nodes in (6, 7, 8)},
    }


def factoring() -> Iterator[Figure]:
    networks = petingi_networks()
    for row in published("factoring"):
        network, terminals = networks[row["network"]], ["0", row["target"]]
        solve = partial(netrel.reliability, network, terminals, q=0.5, max_hops=int(row["max_hops"]), exact=True)
        what = f"Petingi, Table {row['table']}: {network.name}, 0 to {row['target']}, D = {row['max_hops']}"
        ours = f"{solve().reliability:.6f}"
        yield Figure(what, ours, row["reliability"], ours == row["reliability"])
        for method in ("factoring", "factoring-7", "factoring-8"):
            try:
                tree_size = solve(method=method, time_limit=FACTORING_SECONDS).tree_size
            except netrel.LimitError:
                continue
            # The pivots are random, so tree sizes are to compare and not to match.
            theirs = f"{float(row[method]):,.0f}" if row[method] else "over 24 hours"
            yield Figure(f"{what}, tree size of {method}", f"{tree_size:,}", theirs)


def published(name: str) -> list[dict[str, str]]:
    with (PUBLISHED / f"{name}.csv").open(newline="") as stream:
        return list(csv.DictReader(stream))
