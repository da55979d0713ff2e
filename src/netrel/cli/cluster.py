"""`--scheduler`: sharing work through Dask."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from netrel.model.errors import InputError, NetrelError
from netrel.model.foreign import Executor

_CONNECT_SECONDS = 3


@contextmanager
def connected(address: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask scheduler at `address`, or None if there is no address."""
    if address is None:
        yield None
        return
    if not address.strip():
        # Dask would take this as a request to start a cluster of its own.
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786.")
    import logging
    import warnings
    from concurrent.futures import CancelledError

    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise NetrelError("--scheduler needs Dask. Install it with: pip install 'dask[distributed]'") from None
    from netrel.cli.watched import WatchedExecutor

    # These would log a traceback for each of the failures that are put into words below.
    for name in ("distributed", "distributed.client", "tornado.application", "asyncio", "concurrent.futures"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", "Mismatched versions")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"--scheduler takes an address such as tcp://HOST:8786, not {address!r} ({error}).") from None
    except OSError:
        raise InputError(
            f"No Dask scheduler answered at {address} within {_CONNECT_SECONDS} seconds. "
            "Start one with `dask scheduler`, or leave out --scheduler to work on this machine."
        ) from None
    except Exception as error:
        raise InputError(
            f"{address} is no scheduler of this version of Dask ({error}). Install the same one."
        ) from None
    executor = WatchedExecutor(client, address)
    try:
        with closing(executor):
            if not executor.check_workers():
                print(f"Waiting for a worker. Start one with: dask worker {address}", file=sys.stderr)
            executor.start()
            yield executor
    except KilledWorker:
        raise NetrelError("Several workers died on the same task. Give them more memory.") from None
    except NetrelError:
        raise
    except Exception as error:
        # A task can fail on a worker that has only just joined.
        if (fault := executor.look()) or isinstance(error, CancelledError):
            raise fault or NetrelError(f"The Dask scheduler at {address} went away or cancelled the work.") from None
        raise
    finally:
        client.close()
