"""How much a second Dask worker speeds up `netrel batch`."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

from benchmarks.measure import Figure, faster, timed
from tests.dask_cluster import dask_cluster

_NETWORKS = 320


def run() -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        stream = folder / "graphs.g6"
        graphs = (nx.random_regular_graph(4, 38, seed=seed) for seed in range(_NETWORKS))
        stream.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))

        seconds, answers = {}, {}
        for workers in (1, 2):
            with dask_cluster(folder, workers) as cluster:
                seconds[workers], answers[workers] = timed(lambda: _batch(stream, "--scheduler", cluster.address))
        what = f"Batch of {_NETWORKS} random 4-regular graphs, exact: two one-thread Dask workers against one"
        yield faster(what, seconds[2], seconds[1], 1.7)

        local_seconds, local = timed(lambda: _batch(stream, "--threads", "2"))
        yield faster("The same: two local processes against one Dask worker", local_seconds, seconds[1], 1.7)
        same = answers[1] == answers[2] == local
        yield Figure("The three runs give the same digits", "yes" if same else "no", "yes", same)


def _batch(stream: Path, *options: str) -> list[float]:
    command = [sys.executable, "-m", "netrel", "batch", str(stream), "--p", "0.9", "--exact", *options]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    return [json.loads(line)["unreliability"] for line in lines]
