"""An executor on Dask whose futures fail, and never hang, when the cluster is gone or runs other versions."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import suppress
from typing import Any, TypeVar

from netrel.model.errors import NetrelError

T = TypeVar("T")

_SECONDS_BETWEEN_LOOKS = 0.5
_PACKAGES = ("python", "dask", "distributed")


class WatchedExecutor(Executor):
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor = client.get_executor(pure=False)
        self._pending: set[Future[Any]] = set()
        self._checked: set[str] | None = None
        self._fault: NetrelError | None = None
        self._closed = threading.Event()

    def submit(self, function: Callable[..., T], /, *arguments: Any, **keywords: Any) -> Future[T]:
        if self._fault:
            raise self._fault
        future: Future[T] = self._executor.submit(function, *arguments, **keywords)
        self._pending.add(future)
        future.add_done_callback(self._pending.discard)
        return future

    def start(self) -> None:
        threading.Thread(target=self._watch, daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def check_workers(self) -> int:
        """Returns their number. Raises if the scheduler or a new worker differs from this process."""
        workers = set(self._client.nthreads())
        if self._checked is None or not workers <= self._checked:
            found, scheduler = self._client.get_versions(), f"scheduler at {self._address}"
            for name, theirs in {scheduler: found["scheduler"], **_named(found["workers"])}.items():
                for package in _PACKAGES if theirs else ():
                    _compare(name, package, theirs["packages"].get(package), found["client"]["packages"][package])

            def imported() -> str | None:
                """Nested, so that it travels as code and needs no netrel there. Dask would ask only the installer."""
                try:
                    return str(__import__("netrel").__version__)
                except Exception:
                    return None

            answers = _named(self._client.run(imported, on_error="ignore"))
            for name, version in {scheduler: self._client.run_on_scheduler(imported), **answers}.items():
                _compare(name, "netrel", version, imported())
            self._checked = workers
        return len(workers)

    def look(self) -> NetrelError | None:
        """What is wrong with the cluster, if anything."""
        gone = NetrelError(f"The Dask scheduler at {self._address} went away. Start it again, and repeat the command.")
        try:
            if self._fault is None and self._client.status == "running":
                self.check_workers()
        except NetrelError as error:
            self._fault = error
        except Exception:
            # Dask has no one error for a lost connection. The client's status tells soon enough.
            pass
        if self._fault is None and self._client.status != "running":
            self._fault = gone
        return self._fault

    def _watch(self) -> None:
        while not self._closed.wait(_SECONDS_BETWEEN_LOOKS):
            for future in list(self._pending) if (fault := self.look()) else ():
                with suppress(InvalidStateError):
                    future.set_exception(fault)


def _named(by_worker: dict[str, T]) -> dict[str, T]:
    return {f"worker at {address}": value for address, value in by_worker.items()}


def _compare(machine: str, package: str, theirs: str | None, ours: str | None) -> None:
    # Pythons need only agree in their first two numbers.
    there, here = (".".join((each or "").split(".")[: 2 if package == "python" else None]) for each in (theirs, ours))
    if there != here:
        has = f"has {package} {there}" if there else f"lacks {package}"
        raise NetrelError(
            f"The Dask {machine} {has}. Install {package} {here} there, as on this machine, and restart it."
        )
