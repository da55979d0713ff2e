"""Printing a result: for people, as JSON or as CSV."""

import csv
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar, cast

from netrel.cli.flags import OutputFlags
from netrel.cli.progress import clear_bar
from netrel.io.tables.cells import guarded
from netrel.model.answer import Kind
from netrel.model.names import printable, without_controls
from netrel.model.results import Interrupted, Result
from netrel.present.flags import record_with_flags, with_flags

R = TypeVar("R", bound=Result)

_KINDS = {
    "bounded": "Bounded: the digits or the range shown are guaranteed.",
    "estimated": "Estimated: the digits or the range shown come from sampling, and hold with 95% confidence.",
}


def answer(compute: Callable[[], R], output: OutputFlags, describe: Callable[[R], str], plot: str | None = None) -> R:
    """Compute and print. After Ctrl-C, print the best result so far if there is one."""
    if plot is not None:
        from netrel.present import plots

        plots.check_path(plot)
    try:
        result = compute()
    except Interrupted as interrupted:
        _print(cast(R, interrupted.result), output, describe)
        raise
    finally:
        clear_bar()
    _print(result, output, describe)
    if plot is not None:
        plots.save(result, plot)
    return result


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Columns aligned for a terminal, wide characters included."""
    from rich.cells import cell_len

    lines = [[printable(str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    padded = (
        (cell + " " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)) for line in lines
    )
    return "\n".join("  ".join(line).rstrip() for line in padded)


def legend(kinds: Iterable[Kind], *lines: str) -> str:
    """What follows a table: the lines that explain its columns, and what its answers mean where they are not exact."""
    shown = set(kinds)
    return "".join(f"\n{line}" for line in (*lines, *(text for kind, text in _KINDS.items() if kind in shown)))


def labelled(lines: Iterable[tuple[str, object]]) -> str:
    """A label and a value on each line, with the values aligned."""
    lines = list(lines)
    width = max(len(label) for label, _ in lines)
    return "\n".join(f"{label:<{width}}  {printable(str(value))}" for label, value in lines)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {printable(with_flags(note))}", file=sys.stderr)


def _print(result: R, output: OutputFlags, describe: Callable[[R], str]) -> None:
    clear_bar()
    if output.json:
        print(json.dumps(record_with_flags(result.to_dict()), allow_nan=False))
        return
    if output.csv:
        _print_csv(result.rows())
    else:
        print(describe(result))
    sys.stdout.flush()
    print_notes(result.notes)


def _print_csv(rows: list[dict[str, Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    if rows:
        writer.writerow(rows[0])
    writer.writerows(
        [without_controls(guarded(cell)) if isinstance(cell, str) else cell for cell in row.values()] for row in rows
    )
