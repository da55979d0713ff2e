"""Telling a file's format from its content, and handing it to that format's reader."""

import re
from dataclasses import replace
from importlib import import_module

from netrel import machine
from netrel.io.context import Reading
from netrel.io.files import file_and_sheet
from netrel.io.formats import delimited
from netrel.io.lengths import with_checked_lengths
from netrel.io.sources import decode, load, name_of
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
    "mtx": "matrices",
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

# The formats that we know but do not read, so that a refusal can name them and say what to do.
_TO_GEOJSON = "Export its lines as GeoJSON, with QGIS or ogr2ogr."
_TO_GRAPHML = "Export it as GraphML, with Gephi or the program that made it."
_TO_MATPOWER = "Convert it to a MATPOWER case, or export its lines and transformers as CSV."
_TO_TABLE = "Export its links as CSV, with the columns source and target."
_FOREIGN_BINARY = (
    (b"\0\0\x27\x0a", "a shapefile", _TO_GEOJSON),
    (b"SQLite format 3\0", "a GeoPackage or another SQLite database", _TO_GEOJSON),
    (b"PAR1\x15", "a Parquet file", _TO_TABLE),
    (b"%PDF-", "a PDF document", _TO_TABLE),
    (b"\x89PNG", "a picture", _TO_TABLE),
    (b"\x89HDF", "an HDF5 or NetCDF file", _TO_TABLE),
    (b"\x93NUMPY", "a NumPy array", "Save it as text, with numpy.savetxt."),
    (b"MATLAB 5.0 MAT", "a MAT-file", "Write a MATPOWER case as an .m file, with savecase."),
    (b"MATLAB 7.3 MAT", "a MAT-file", "Write a MATPOWER case as an .m file, with savecase."),
    (b"\x80\x04\x95", "a Python pickle", "Load it yourself, and pass the graph to netrel.write."),
    (b"\xfd7zXZ\0", "an xz archive", "Unpack it, or pack it with gzip."),
    (b"BZh91AY&SY", "a bzip2 archive", "Unpack it, or pack it with gzip."),
)
_XML = r"\s*+(?:<[?!][^<]*+)*+<(?:\w++:)?"
_FOREIGN_TEXT = (
    (
        r'(?i)(?:\s++|//.*+|#.*+|/\*(?:[^*]++|\*(?!/))*+\*/)*+(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^"]*+"|\w*+)\s*+\{',
        "a Graphviz DOT file",
        "Convert it with Graphviz's gv2gml.",
    ),
    (_XML + r"kml\b", "a KML file", _TO_GEOJSON),
    (_XML + r"gpx\b", "a GPX file", _TO_GEOJSON),
    (_XML + r"FeatureCollection\b", "in the Geography Markup Language", _TO_GEOJSON),
    (_XML + r"osm\b", "OpenStreetMap XML", "Make a graph of it with OSMnx, and save that as GraphML."),
    (_XML + r"RDF\b", "a CIM or other RDF file", _TO_TABLE),
    (_XML + r"(?:mxfile|mxGraphModel)\b", "a draw.io diagram", _TO_TABLE),
    (_XML + r"(?:graph|gxl)\b", "an XGMML or GXL file", _TO_GRAPHML),
    (_XML + r"(?i:html)\b", "a web page", "Download the file itself, not the page that shows it."),
    (r'\s*+\{\s*+"type"\s*+:\s*+"Topology"', "TopoJSON", _TO_GEOJSON),
    (r'\s*+\{\s*+"_module"\s*+:\s*+"pandapower', "a pandapower network", _TO_MATPOWER),
    (r"(?:\s*+#.*+)*+\s*+LEDA\.GRAPH", "a LEDA graph", _TO_GRAPHML),
    (r"(?i)\s*+nodedef>", "a GDF file", _TO_GRAPHML),
    (r'\s*+\(tlp\s++"', "a Tulip file", _TO_GRAPHML),
    (r"(?i)\s*+dl[\s,]++n[rc]?\s*+=", "a UCINET DL file", _TO_GRAPHML),
    (r"(?:\d++(?: .*+)?+\n)++# *+\n\d++ \d", "in the Trivial Graph Format", _TO_GRAPHML),
    (r"\s*+NAME\s*+:.*+\n(?:[A-Z_]++\s*+:.*+\n){0,9}?DIMENSION\s*+:", "a TSPLIB file", _TO_TABLE),
    (r"(?:@!.*+\n)*+ *+[01] *+, *+[\d.]++ *+,.{0,80}/.{0,40}(?i:PSS|raw)", "a PSS/E RAW file", _TO_MATPOWER),
    (r"(?ms).{0,20000}?^(?i:new\s++\"?(?:object=)?(?:circuit|line)\.\w)", "an OpenDSS script", _TO_TABLE),
    (r"(?ms).{0,5000}?^BUS DATA FOLLOWS", "in the IEEE Common Data Format", _TO_MATPOWER),
    (r"(?ms).{0,20000}?^ *+ppc\[.bus.\] *+=", "a PYPOWER case", _TO_MATPOWER),
    (r"\s*+version https://git-lfs", "a pointer of Git LFS", "Fetch the file itself, with git lfs pull."),
)


def read_network(source: File, format: str | None, reading: Reading, role: str = "link") -> Network:
    """The network of one file. A workbook has a sheet for each `role`: link or candidate."""
    return with_checked_lengths(_network(source, format, replace(reading, name=name_of(source), notes=[]), role))


def _network(source: File, format: str | None, reading: Reading, role: str) -> Network:
    if isinstance(source, str) and source.startswith("topohub:"):
        from netrel.io.formats.nodelink import from_topohub

        return from_topohub(reading).network(reading)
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
        _refuse_foreign(text[:_HEAD], reading.name)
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
    _refuse_foreign(data, reading.name)
    if sheet is not None and not data.startswith(_ARCHIVES):
        raise InputError(f"{file} is not a workbook, so it has no sheet {sheet!r}. Leave out the colon and the name.")
    return data, sheet


def _refuse_foreign(content: bytes | str, name: str) -> None:
    """Refuse a file that its first bytes, or the start of its text, show to be in a format that we do not read."""
    if isinstance(content, bytes):
        found = ((what, cure) for start, what, cure in _FOREIGN_BINARY if content.startswith(start))
    else:
        found = ((what, cure) for sign, what, cure in _FOREIGN_TEXT if re.match(sign, content))
    for what, cure in found:
        raise InputError(f"{name} is {what}, which netrel does not read. {cure}")
