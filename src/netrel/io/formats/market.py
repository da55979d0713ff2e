"""NIST's Matrix Market files, as adjacency matrices."""

from collections.abc import Iterator

from netrel.io import limits
from netrel.io.context import Reading
from netrel.io.formats.matrices import Entries, graph_of, is_zero
from netrel.io.formats.words import Line, check_declared, lines_of_words
from netrel.io.graphs import ListedGraph

_NUMBERS_AN_ENTRY = {"pattern": 0, "real": 1, "double": 1, "integer": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def parse(text: str, reading: Reading) -> ListedGraph:
    banner = text.lstrip()[:200].partition("\n")[0].lower().split()
    _, kind, layout, field, symmetry = banner if len(banner) == 5 else [""] * 5
    if (
        kind != "matrix"
        or layout not in ("coordinate", "array")
        or field not in _NUMBERS_AN_ENTRY
        or symmetry not in _SYMMETRIES
    ):
        raise reading.error(1, "expected a first line such as: %%MatrixMarket matrix coordinate pattern symmetric")
    lines = lines_of_words(text, "%", reading)
    sizes = next(lines, Line([], reading.line(1)))
    size = sizes.whole(0, "the number of rows")
    if sizes.whole(1, "the number of columns") != size:
        raise sizes.error("the matrix is not square, so it is no adjacency matrix. List the links in a table.")
    limits.check_count(size, "nodes", reading.name)
    skipped = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
    if layout == "coordinate":
        expected = sizes.whole(2, "the number of entries")
    else:
        expected = size**2 if skipped is None else (size - skipped) * (size - skipped + 1) // 2
    limits.check_count(expected, "entries", reading.name)
    positions = _by_columns(size, skipped)
    first_value = 2 if layout == "coordinate" else 0
    entries: Entries = {}
    found = 0
    for found, line in enumerate(lines, 1):  # noqa: B007
        if len(line.words) != first_value + _NUMBERS_AN_ENTRY[field]:
            raise line.error(f"expected {first_value + _NUMBERS_AN_ENTRY[field]} numbers, as the first line says.")
        i, j = (line.node(0, size) - 1, line.node(1, size) - 1) if first_value else next(positions, (0, 0))
        values = [line.number(at, "the entry") for at in range(first_value, len(line.words))] or ["1"]
        if i != j and not all(map(is_zero, values)):
            key = (i, j) if skipped is None else (min(i, j), max(i, j))
            value = values[0] if len(values) == 1 else "1"
            if entries.setdefault(key, (value, line.place))[0] != value:
                raise line.error("a second value for the same row and column. Keep one.")
    check_declared(expected, found, "entries", sizes)
    return graph_of(entries, size, skipped is not None, reading)


def _by_columns(size: int, skipped: int | None) -> Iterator[tuple[int, int]]:
    """A dense matrix lists each column in turn; with a symmetry, only from the diagonal down."""
    return ((i, j) for j in range(size) for i in range(0 if skipped is None else j + skipped, size))
