"""`netrel convert`."""

from netrel.cli.command import NETWORK, READING, Argument, Query, output, takes
from netrel.cli.output import print_notes
from netrel.io.doubts import left_out
from netrel.io.writing import output_format, write
from netrel.model.errors import InputError
from netrel.model.options import Option

_TARGET = Argument("[OUTPUT]", "The file to write. Default: standard output.", file="written")
_TO = Option("NAME", "csv, graphml, gml, json or geojson. Default: by extension, or csv.")


@takes(NETWORK, *READING, {"target": _TARGET}, output("The same as OUTPUT."), {"to": _TO})
def command(query: Query) -> None:
    """Write a network as CSV, GraphML, GML, JSON or GeoJSON, with whatever the options fill in.

    Example: netrel convert Geant2012.gml geant.csv --q 0.001
    """
    if "target" in query.given and "output" in query.given:
        raise InputError("Name the output once: as the second argument or with --output.")
    path = query["target"] or query["output"] or "-"
    format = output_format(path, query["to"])
    write(query.network, path, format=format)
    print_notes((*query.network.notes, *left_out(query.network)))
