"""A real Dask scheduler and one-thread worker processes, all on loopback."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

# Without a host, Dask listens on every interface and looks for a route to the outside to learn its own address.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: dict
    """Processes by their names in Dask."""


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Still waiting after {seconds} seconds.")
        time.sleep(0.01)
    return outcome


@contextmanager
def dask_cluster(folder: Path, workers: int):
    from distributed import Client

    contact = folder / "scheduler.json"

    def published_address():
        try:
            return json.loads(contact.read_text())["address"]
        except (OSError, ValueError):
            return None

    with ExitStack() as stack:
        log = stack.enter_context((folder / "dask.log").open("a"))

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, stdout=log, stderr=log))
            stack.callback(process.kill)
            return process

        contact.unlink(missing_ok=True)
        scheduler = start("scheduler", "--port", 0, "--scheduler-file", contact)
        address = wait_until(published_address)
        plain = ("--no-nanny", "--nthreads", 1, "--local-directory", folder)
        names = [f"worker-{number}" for number in range(workers)]
        processes = {name: start("worker", address, "--name", name, *plain) for name in names}
        with Client(address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == workers)
        yield Cluster(address, scheduler, processes)
