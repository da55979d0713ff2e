"""How large an input may be. Each limit is far above real files, and is checked before the work it bounds."""

from netrel.model.errors import InputError

MOST_BYTES = 256 * 2**20
"""Of a file, and of what it expands to."""
MOST_RECORDS = 2_000_000
"""Nodes, links, or lines of a table."""
MOST_CELLS = 30_000_000
"""Cells of a table, or elements of a graph file."""
MOST_COLUMNS = 1000
DEEPEST = 100


def check_bytes(size: int, name: str) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{name} holds more than {MOST_BYTES // 2**20} MB, which is the limit for an input.")


def check_count(count: int, what: str, name: str, most: int | None = None) -> None:
    most = MOST_RECORDS if most is None else most
    if count > most:
        raise InputError(f"{name} has more than {most:,} {what}, which is the limit for an input.")


def check_depth(depth: int, where: str) -> None:
    if depth > DEEPEST:
        raise InputError(f"{where}: nested more than {DEEPEST} deep, which is the limit for an input.")
