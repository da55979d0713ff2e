"""The time and size of `netrel report`, as a whole command."""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import Figure, duration, timed, within

_MOST_BYTES = 1_000_000


def run() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        page = Path(folder) / "report.html"
        for name, flags in (("all sites", ()), ("two sites", ("-t", "Bremerhaven", "-t", "Kempten"))):
            seconds, left_out = timed(partial(_report, "sndlib/germany50", page, *flags))
            size = page.stat().st_size
            yield within(f"Report on germany50, {name}", seconds, 5)
            yield Figure("Its size", f"{size / 1000:,.0f} kB", "1,000 kB", size < _MOST_BYTES)
            yield Figure("Parts left out", left_out, "none", left_out == "none")

        seconds, left_out = timed(partial(_report, "backbone/europe", page))
        measured = f"{duration(seconds)}, {page.stat().st_size / 1000:,.0f} kB, left out: {left_out}"
        yield Figure("Report on backbone/europe, 852 nodes", measured)


def _report(topology: str, page: Path, *flags: str) -> str:
    command = [sys.executable, "-m", "netrel", "report", f"topohub:{topology}", "--q", "0.001", "-o", str(page)]
    printed = subprocess.run([*command, *flags, "--json"], check=True, capture_output=True, text=True).stdout
    return ", ".join(omission["part"] for omission in json.loads(printed)["left_out"]) or "none"
