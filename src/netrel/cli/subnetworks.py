"""`netrel subnetworks`."""

import csv
import io
import math
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from netrel.cli.cluster import connected
from netrel.cli.output import print_notes
from netrel.cli.parsing import ANALYSIS, output, takes
from netrel.cli.progress import clear_bar
from netrel.cli.query import Query
from netrel.io.files import whole_file
from netrel.io.tables.cells import guarded
from netrel.model.errors import InputError
from netrel.model.names import without_controls
from netrel.planning.enumeration import members
from netrel.planning.pricing import PriceList, price
from netrel.prepare.study import FOR_INEXACT

_BYTES_A_JSON_ENTRY = 300
_MOST_BITS_A_STRETCH = 14
_BYTES_A_ROW = 4096


@takes(*ANALYSIS, "candidates", output("Write to a .csv file, or NumPy arrays to a .npz file."), "executor")
def command(query: Query) -> None:
    """The cost and reliability of every choice among the links that are not marked existing, streamed as CSV.

    There is no time limit unless you give one.

    Example: netrel subnetworks links.csv -t Oslo -t Rome --output all.csv
    """
    # NumPy stays out of the start of `netrel --help`.
    from netrel.questions.subnetworks import tabulate

    path = query["output"]
    suffix = None if path in (None, "-") else Path(path).suffix.lower()
    if suffix is not None and (query["json"] or suffix not in (".csv", ".npz")):
        raise InputError("--output takes a file whose name ends in .csv or .npz. For JSON, give --json alone.")
    whole = query.network
    with connected(query["executor"]) as executor:
        options = {"time_limit": math.inf} | query.options() | {"executor": executor}
        prices = price(whole, query["terminals"], None, options, FOR_INEXACT)
        if query["json"]:
            query.show(lambda: tabulate(prices, _BYTES_A_JSON_ENTRY), str)
            return
        try:
            _write(prices, path if suffix else None, suffix)
        finally:
            clear_bar()
    print_notes([*prices.study.notes, *prices.underflow_notes()])


def _write(prices: PriceList, path: str | None, suffix: str | None) -> None:
    import numpy as np

    from netrel.questions.subnetworks import tabulate

    if path is None:
        sys.stdout.writelines(map(without_controls, _csv_chunks(prices)))
        return
    with whole_file(path) as stream:
        if suffix == ".npz":
            result = tabulate(prices)
            names = ("candidates", "cost", "reliability", "unreliability")
            np.savez(stream, **{name: getattr(result, name) for name in names})
        else:
            stream.writelines(chunk.encode(errors="backslashreplace") for chunk in _csv_chunks(prices))


def _csv_chunks(prices: PriceList) -> Iterator[str]:
    from netrel.questions.subnetworks import stretches

    candidates, effort = prices.catalogue.candidates, prices.study.effort
    bits = min(len(candidates), _MOST_BITS_A_STRETCH, (effort.memory_limit // _BYTES_A_ROW).bit_length())
    low_names = [""]
    for link in prices.ids(candidates[:bits]):
        low_names += [f"{names}|{link}" for names in low_names]
    for first, *columns in stretches(prices, bits):
        high_names = "".join(f"|{link}" for link in prices.ids(members(candidates, first)))
        added = (guarded((names + high_names)[1:]) for names in low_names)
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        if first == 0:
            writer.writerow(("number", "cost", "reliability", "unreliability", "added"))
        writer.writerows(zip(count(first), *(column.tolist() for column in columns), added))
        if effort.progress is not None:
            effort.progress("Writing", first / 2 ** len(candidates))
        yield text.getvalue()
