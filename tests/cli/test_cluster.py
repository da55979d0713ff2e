import json
import socket
import subprocess
import sys

import networkx as nx
import pytest
from dask_cluster import dask_cluster, wait_until

import netrel

distributed = pytest.importorskip("distributed")


def answers(text):
    return [{**json.loads(line), "seconds": None} for line in text.splitlines()]


def test_a_cluster_gives_the_local_answers_even_when_a_worker_is_killed(cli, tmp_path):
    stream = tmp_path / "graphs.g6"
    graphs = (nx.random_regular_graph(4, 30, seed=seed) for seed in range(12))
    stream.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    arguments = ["batch", str(stream), "--q", "0.3", "--method", "monte-carlo", "--samples", "3000000"]
    local = answers(cli(*arguments).out)
    assert len({line["unreliability"] for line in local}) == 12

    def estimate(**options):
        result = netrel.reliability(nx.petersen_graph(), q=0.01, method="monte-carlo", samples=100_000, **options)
        return result.answer_fields()

    with dask_cluster(tmp_path, 2) as cluster, distributed.Client(cluster.address, set_as_default=False) as client:
        with distributed.get_task_stream(client) as tasks:
            assert estimate(executor=client) == estimate()
        assert tasks.data

        def victim_is_busy():
            return client.call_stack().get(victim)

        victim = next(key for key, about in client.scheduler_info()["workers"].items() if about["name"] == "worker-0")
        command = [sys.executable, "-m", "netrel", *arguments, "--scheduler", cluster.address]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
            try:
                first = run.stdout.readline()
                wait_until(victim_is_busy, 10)
                cluster.workers["worker-0"].kill()
                assert run.poll() is None
                assert run.wait(60) == 0
                assert answers(first + run.stdout.read()) == local
            finally:
                run.kill()
        assert len(client.nthreads()) == 1


def test_an_unreachable_scheduler_is_a_clear_error(cli, monkeypatch):
    monkeypatch.setattr("netrel.cli.cluster._CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        outcome = cli("batch", "topohub:sndlib/polska", "--q", "0.1", "--scheduler", address)
    assert (outcome.status, outcome.out) == (2, "")
    assert f"No Dask scheduler answered at {address}" in outcome.err


@pytest.mark.parametrize("address", ["", "tcp://127.0.0.1:port", "pigeon://127.0.0.1"])
def test_a_malformed_address_is_refused(cli, address):
    outcome = cli("batch", "topohub:sndlib/polska", "--q", "0.1", "--scheduler", address)
    assert outcome.status == 2
    assert "such as tcp://HOST:8786" in outcome.err


def test_without_dask_the_error_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli("batch", "topohub:sndlib/polska", "--q", "0.1", "--scheduler", "tcp://127.0.0.1:port")
    assert outcome.status == 2
    assert "pip install 'dask[distributed]'" in outcome.err


def test_a_killed_scheduler_ends_a_batch_with_status_2(tmp_path):
    stream = tmp_path / "graphs.g6"
    stream.write_bytes(nx.to_graph6_bytes(nx.random_regular_graph(4, 30, seed=1), header=False) * 5000)
    with dask_cluster(tmp_path, 1) as cluster:
        flags = ["--q", "0.3", "--method", "monte-carlo", "--samples", "1000000", "--scheduler", cluster.address]
        command = [sys.executable, "-m", "netrel", "batch", str(stream), *flags]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
            try:
                assert run.stdout.readline()
                cluster.scheduler.kill()
                _, errors = run.communicate(timeout=120)
            finally:
                run.kill()
    assert run.returncode == 2
    assert errors.startswith("netrel: The Dask scheduler") and errors.count("\n") == 1


def test_a_worker_or_scheduler_of_another_version_is_named(cli, tmp_path):
    def pose_as(version):
        import netrel

        netrel.__version__ = version

    with dask_cluster(tmp_path, 1) as cluster, distributed.Client(cluster.address, set_as_default=False) as client:
        arguments = ("reliability", "topohub:sndlib/polska", "--q", "0.1", "--scheduler", cluster.address)
        assert cli(*arguments).status == 0
        client.run(pose_as, "0.0.1")
        outcome = cli(*arguments)
        assert outcome.status == 2 and "worker at tcp://127.0.0.1" in outcome.err and "netrel 0.0.1" in outcome.err
        client.run_on_scheduler(lambda: __import__("sys").modules.update(netrel=None))
        outcome = cli(*arguments)
        assert outcome.status == 2 and f"scheduler at {cluster.address} lacks netrel" in outcome.err
