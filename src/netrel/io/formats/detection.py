"""Telling a file's format from its content, and handing it to that format's reader."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from os import PathLike

from netrel.io.formats import delimited
from netrel.io.sources import Reading, decode, load
from netrel.io.tables.columns import recognise
from netrel.io.tables.table import Table, network_of
from netrel.model.errors import InputError, did_you_mean
from netrel.model.network import Network

_SEPARATORS = {"csv": None, "tsv": "\t", "edgelist": delimited.SPACES}
# Each is a module here whose `parse` gives a GraphFile. It is imported only for a file of its kind.
_GRAPH_MODULES = {
    "gml": "gml",
    "graphml": "graphml",
    "json": "nodelink",
    "sndlib": "sndlib",
    "graph6": "graph6",
    "sparse6": "graph6",
}
FORMATS = (*_SEPARATORS, "xlsx", *_GRAPH_MODULES)

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_XML_START = r"\s*(?:<[?!]|<(?:\w+:)?(?:graphml|network|gexf|html)\b)"
_SIGNS = (
    ("sndlib", r"\s*\?SNDlib|(?:\s*+#.*+)*+\s*+(?:META|NODES)\s*\(\s*\n"),
    ("sndlib", rf"(?={_XML_START})(?s:.*?)<(?:\w+:)?networkStructure\b"),
    ("graphml", _XML_START),
    ("json", r'\s*+(?://.*+\s*+)?+(?:\{\s*(?:["\'/]|\}\s*\Z|\Z)|\[\s*(?:[{\[]|\]\s*\Z))'),
    ("gml", r'(?i)(?:\s*+(?:#.*+|(?!graph\b)\w++\s++(?:"[^"]*+"|[^\s\[]++)))*+\s*+graph\s*\['),
    ("graph6", r"\s*(?:>>(?:graph6|sparse6|digraph6)<<|(?:[:&]?[?-~]++[ \t]*+(?:\n\s*+|\Z))++\Z)"),
)
_HEAD = 100_000
_LARGE = 2**20


def read_network(source: str | PathLike[str], format: str | None, encoding: str | None, reading: Reading) -> Network:
    if format is not None and format.lower() not in FORMATS:
        raise InputError(f"Unknown format {format!r}.{did_you_mean(format, FORMATS)}")
    format = format and format.lower()
    data = load(source)
    if format == "xlsx" or data.startswith(_WORKBOOKS):
        return network_of(_workbook_table(data, "link", reading), reading)
    text = decode(data, encoding, reading)
    del data
    if not text or text.isspace():
        raise InputError(f"{reading.name} is empty: it lists no links.")
    with _without_collector() if len(text) > _LARGE else nullcontext():
        return _parse(text, format or detect(text), reading)


def _parse(text: str, format: str, reading: Reading) -> Network:
    if format in _SEPARATORS:
        return network_of(delimited.read_table(text, "link", reading, _SEPARATORS[format]), reading)
    network: Network = (
        import_module(f"netrel.io.formats.{_GRAPH_MODULES[format]}").parse(text, reading).network(reading)
    )
    return network


def read_table(source: str | PathLike[str], kind: str, encoding: str | None, reading: Reading) -> Table:
    data = load(source)
    if data.startswith(_WORKBOOKS):
        return _workbook_table(data, kind, reading)
    return delimited.read_table(decode(data, encoding, reading), kind, reading)


def detect(text: str) -> str:
    # The bar is a character of graph6, and a separator in tables.
    if (header := re.match(r"\s*(\w{2,40})\|(\w{2,40})", text)) and all(recognise(h, "link") for h in header.groups()):
        return "csv"
    return next((format for format, sign in _SIGNS if re.match(sign, text[:_HEAD])), "csv")


@contextmanager
def _without_collector() -> Iterator[None]:
    """A large file makes millions of objects and no garbage, so looking for cycles among them only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _workbook_table(data: bytes, kind: str, reading: Reading) -> Table:
    from netrel.io.formats import xlsx

    return xlsx.read_table(data, kind, reading)
