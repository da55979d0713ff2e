"""Formats that we know but do not read, so that a refusal can name them and say what to do."""

import re

from netrel.model.errors import InputError

_TO_GEOJSON = "Export its lines as GeoJSON, with QGIS or ogr2ogr."
_TO_GRAPHML = "Export it as GraphML, with Gephi or the program that made it."
_TO_MATPOWER = "Convert it to a MATPOWER case, or export its lines and transformers as CSV."
_TO_TABLE = "Export its links as CSV, with the columns source and target."
_BINARY = (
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
_TEXT = (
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


def refuse(content: bytes | str, name: str) -> None:
    """Refuse a file that its first bytes, or the start of its text, show to be in one of these formats."""
    if isinstance(content, bytes):
        found = ((what, cure) for start, what, cure in _BINARY if content.startswith(start))
    else:
        found = ((what, cure) for sign, what, cure in _TEXT if re.match(sign, content))
    for what, cure in found:
        raise InputError(f"{name} is {what}, which netrel does not read. {cure}")
