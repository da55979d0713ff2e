"""Telling a file's format from its content, and handing it to that format's reader."""

import re
from importlib import import_module

from netrel import machine
from netrel.io.context import Reading
from netrel.io.files import file_and_sheet
from netrel.io.formats import delimited, foreign
from netrel.io.sources import decode, load
from netrel.io.tables.headers import names_a_column
from netrel.io.tables.table import TextTable
from netrel.model.errors import InputError, did_you_mean
from netrel.model.network import Network
from netrel.model.options import File

_TABLES = ("csv", "tsv", "edgelist", "matrix")
_WORKBOOKS = ("xlsx", "xls", "ods")
# Each is a module here whose `parse` gives a ListedGraph. It is imported only for a file of its kind.
_GRAPH_MODULES = {
    "adjlist": "adjacency_lists",
    "gml": "gml",
    "graphml": "graphml",
    "gexf": "gexf",
    "json": "nodelink",
    "geojson": "geojson",
    "sndlib": "sndlib",
    "epanet": "epanet",
    "matpower": "matpower",
    "tntp": "tntp",
    "dimacs": "dimacs",
    "mtx": "market",
    "pajek": "pajek",
    "graph6": "graph6",
    "sparse6": "graph6",
}
FORMATS = (*_TABLES, *_WORKBOOKS, *_GRAPH_MODULES)

_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_XML_START = r"\s*(?:<[?!]|<(?:\w+:)?(?:graphml|network|gexf|html)\b)"
_SIGNS = (
    ("sndlib", r"\s*\?SNDlib|(?:\s*+#.*+)*+\s*+(?:META|NODES)\s*\(\s*\n"),
    ("sndlib", rf"(?={_XML_START})(?s:.*?)<(?:\w+:)?networkStructure\b"),
    ("gexf", rf"(?={_XML_START})(?s:.*?)<(?:\w+:)?gexf\b"),
    ("graphml", _XML_START),
    ("json", r'\s*+(?://.*+\s*+)?+(?:\{\s*(?:["\'/]|\}\s*\Z|\Z)|\[\s*(?:[{\[]|\]\s*\Z))'),
    ("mtx", r"(?i)\s*+%%?MatrixMarket\b"),
    ("tntp", r"(?i)(?:\s*+~.*+)*+\s*+<(?:NUMBER OF|FIRST THRU|TOTAL OD)"),
    ("pajek", r"(?i)(?:\s*+%.*+)*+\s*+\*(?:vertices|network)\b"),
    ("dimacs", r"(?:\s*+c(?:[ \t].*+|(?=\n)))*+\s*+p[ \t]++[a-zA-Z]++(?:[ \t]++\d++){2,}+[ \t]*+(?:\n|\Z)"),
    ("dimacs", r"(?i)\s*+(?:33D32945 STP|SECTION (?:Graph|Comments?)[ \t]*+\n)"),
    ("epanet", r"(?im)(?s:.*?)^[ \t]*+\[(?:TITLE|JUNCTIONS|RESERVOIRS|PIPES|OPTIONS)\][ \t]*+(?:;|$)"),
    ("matpower", r"(?m)(?s:.*?)^[ \t]*+(?:(?:\w++\.)?(?:baseMVA|bus)[ \t]*+=[ \t]*+[\[\d]|function[ \t]++mpc\b)"),
    ("gml", r'(?i)(?:\s*+(?:#.*+|(?!graph\b)\w++\s++(?:"[^"]*+"|[^\s\[]++)))*+\s*+graph\s*\['),
    ("graph6", r"\s*(?:>>(?:graph6|sparse6|digraph6)<<|(?:[:&]?[?-~]++[ \t]*+(?:\n\s*+|\Z))++\Z)"),
)
_HEAD = 100_000
_LARGE = 2**20


def read_network(source: File, format: str | None, reading: Reading, role: str = "link") -> Network:
    if format is not None and format.lower() not in FORMATS:
        raise InputError(f"Unknown format {format!r}.{did_you_mean(format, FORMATS)}")
    format = format and format.lower()
    data, sheet = _content(source, reading)
    if format in _WORKBOOKS or data.startswith(_ARCHIVES):
        from netrel.io.workbooks import sheets

        return sheets.read_network(data, sheet, role, reading)
    text = decode(data, reading.encoding, reading)
    del data
    if not text or text.isspace():
        raise InputError(f"{reading.name} is empty: it lists no links.")
    if format is None and not _has_plain_header(text):
        foreign.refuse(text[:_HEAD], reading.name)
    detected = format or detect(text)
    with machine.without_collector(len(text) > _LARGE):
        if detected in _TABLES:
            return delimited.read_network(text, format, reading)
        graph = import_module(f"netrel.io.formats.{_GRAPH_MODULES[detected]}").parse(text, reading)
        network: Network = graph.network(reading)
        return network


def read_table(source: File, kind: str, reading: Reading) -> TextTable:
    data, sheet = _content(source, reading)
    if data.startswith(_ARCHIVES):
        from netrel.io.workbooks import sheets

        return sheets.read_table(data, sheet, kind, reading)
    return delimited.read_table(decode(data, reading.encoding, reading), kind, reading)


def detect(text: str) -> str:
    if _has_plain_header(text):
        return "csv"
    return next((format for format, sign in _SIGNS if re.match(sign, text[:_HEAD])), "csv")


def _has_plain_header(text: str) -> bool:
    """Whether the text starts with two known headers. Then it is a table, though the bar is also in graph6."""
    header = re.match(r"\s*(\w{2,40})[|,;\t](\w{2,40})", text)
    return header is not None and all(names_a_column(name, "link") for name in header.groups())


def _content(source: File, reading: Reading) -> tuple[bytes, str | None]:
    """The file's bytes, and the sheet that its name asks for."""
    file, sheet = file_and_sheet(reading.name)
    data = load(source if sheet is None else file)
    foreign.refuse(data, reading.name)
    if sheet is not None and not data.startswith(_ARCHIVES):
        raise InputError(f"{file} is not a workbook, so it has no sheet {sheet!r}. Leave out the colon and the name.")
    return data, sheet
