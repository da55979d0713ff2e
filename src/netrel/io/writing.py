"""Writing a network so that it reads back the same."""

import gzip
import sys
from importlib import import_module
from os import PathLike
from pathlib import Path

from netrel.io.completion import complete
from netrel.io.files import whole_file
from netrel.io.formats.plain import PlainNetwork
from netrel.model.errors import InputError
from netrel.model.names import without_controls
from netrel.model.options import NetworkLike

# Each is a module of `formats` with a function `lines`.
_WRITERS = {"csv": "csv_writing", "graphml": "graphml", "gml": "gml", "json": "nodelink", "geojson": "geojson"}


def write(network: NetworkLike, path: str | PathLike[str], *, format: str | None = None) -> None:
    """Write a network as csv, graphml, gml, json or geojson, whole or not at all.

    The format comes from the file's extension unless it is given, and a further .gz compresses the file. The path "-"
    is standard output, where the default is CSV. Names become text, and a spreadsheet shows them as text.

    >>> import networkx as nx
    >>> write(nx.Graph([("Oslo", "=Rome", {"p": 0.99})]), "-")
    source,target,p
    Oslo,'=Rome,0.99
    """
    writer = import_module(f"netrel.io.formats.{_WRITERS[output_format(path, format)]}")
    text = "\n".join(writer.lines(PlainNetwork.of(complete(network, {})))) + "\n"
    if path == "-":
        _to_standard_output(text)
        return
    with whole_file(path) as stream:
        stream.write(gzip.compress(text.encode(), mtime=0) if Path(path).suffix.lower() == ".gz" else text.encode())


def output_format(path: str | PathLike[str], format: str | None = None) -> str:
    """The format that `write` would use. Call it before long work, to refuse a wrong name early."""
    if format is None:
        format = "csv" if path == "-" else Path(Path(path).name.lower().removesuffix(".gz")).suffix[1:]
        if format not in _WRITERS:
            raise InputError(
                f"Cannot tell the format of {path}. End its name in .csv, .graphml, .gml, .json or .geojson."
            )
    if format.lower() not in _WRITERS:
        raise InputError(f"Cannot write the format {format!r}. Choose from {', '.join(_WRITERS)}.")
    return format.lower()


def _to_standard_output(text: str) -> None:
    if sys.stdout.isatty():
        text = without_controls(text.replace("\r\n", "\n"))
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
        return
    # A file is UTF-8 whatever the terminal's encoding is.
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()
