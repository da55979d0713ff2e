"""What a command prints: its result for people, as JSON or as CSV, and its notes and progress on standard error."""

import csv
import json
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar
from unicodedata import category, east_asian_width

from netrel.io.tables.cells import guarded
from netrel.model.answer import Kind
from netrel.model.names import printable, without_controls
from netrel.model.options import Progress
from netrel.model.results import Result
from netrel.model.table import Table
from netrel.present.flags import record_with_flags, with_flags

R = TypeVar("R", bound=Result)

_QUIET_SECONDS = 0.7
_BAR_WIDTH = 30
_KINDS = {
    "bounded": "Bounded: the digits or the range shown are guaranteed.",
    "estimated": "Estimated: the digits or the range shown come from sampling, and hold with 95% confidence.",
}


def print_result(result: R, form: str, describe: Callable[[R], str]) -> None:
    clear_bar()
    if form == "json":
        print(json.dumps(record_with_flags(result.to_dict()), allow_nan=False), flush=True)
        return
    if form == "csv":
        _print_csv(result.rows())
    else:
        print(describe(result))
    sys.stdout.flush()
    print_notes(result.notes)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {printable(with_flags(note))}", file=sys.stderr)


def progress_bar() -> Progress | None:
    """A bar that appears once a run is long, and only on a terminal."""
    if not sys.stderr.isatty():
        return None
    started = time.monotonic()

    def draw(task: str, done: float) -> None:
        elapsed = time.monotonic() - started
        if elapsed > _QUIET_SECONDS:
            bar = ("#" * round(done * _BAR_WIDTH)).ljust(_BAR_WIDTH, "-")
            print(f"\x1b[K{task[:32]} [{bar}] {done:4.0%} {elapsed:.0f} s", end="\r", file=sys.stderr, flush=True)

    return draw


def clear_bar() -> None:
    if sys.stderr.isatty():
        print("\x1b[K", end="", file=sys.stderr, flush=True)


def explain(message: str) -> None:
    clear_bar()
    print(printable(message), file=sys.stderr)


def aligned(table: Table[Any], *remarks: str) -> str:
    """The table's columns for a terminal, with a line below for each remark that is not empty."""
    columns = []
    for column in table.columns:
        cells = [column.heading, *(printable(column.text(item)) for item in table.items)]
        width = max(map(_width, cells))
        columns.append([cell + " " * (width - _width(cell)) for cell in cells])
    lines = ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))
    return "\n".join([*lines, *filter(None, remarks)])


def meanings(table: Table[Any]) -> list[str]:
    """The lines of a legend that explain the table's columns."""
    return [f"{column.heading}: {column.meaning}." for column in table.columns if column.meaning]


def caveats(kinds: Iterable[Kind]) -> list[str]:
    """The lines of a legend that say what answers mean where they are not exact."""
    shown = set(kinds)
    return [text for kind, text in _KINDS.items() if kind in shown]


def labelled(lines: Iterable[tuple[str, object]]) -> str:
    """A label and a value on each line, with the values aligned."""
    lines = list(lines)
    width = max(len(label) for label, _ in lines)
    return "\n".join(f"{label:<{width}}  {printable(str(value))}" for label, value in lines)


def paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))


def _width(text: str) -> int:
    """On a terminal, an East Asian character takes two cells, and a combining mark none."""
    if text.isascii():
        return len(text)
    return sum(2 if east_asian_width(each) in "WF" else 1 for each in text if not category(each).startswith("M"))


def _print_csv(rows: list[dict[str, Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    if rows:
        writer.writerow(rows[0])
    writer.writerows(
        [without_controls(guarded(cell)) if isinstance(cell, str) else cell for cell in row.values()] for row in rows
    )
