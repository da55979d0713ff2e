"""Reading a network from a file, standard input or TopoHub."""

from collections.abc import Mapping
from os import PathLike
from typing import Unpack

from netrel.io.completion import complete
from netrel.io.formats.detection import read_network
from netrel.io.side_tables import with_side_tables
from netrel.io.sources import Reading, name_of
from netrel.io.tables.columns import checked_choices
from netrel.model.errors import did_you_mean
from netrel.model.network import Network
from netrel.model.options import NetworkOptions


def read(
    source: str | PathLike[str],
    *,
    format: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    **options: Unpack[NetworkOptions],
) -> Network:
    """Read a link table or a graph file, and fill in what it lacks.

    Whatever had to be assumed is in the result's `notes`.

    >>> network = read("topohub:sndlib/polska", q=1e-3)
    >>> network.links[0].id, network.links[0].probability.p, network.links[0].length_km
    ('Gdansk--Warsaw', 0.999, Decimal('273.93'))

    Parameters
    ----------
    source
        A path, "-" for standard input, or a name such as "topohub:sndlib/germany50".
    format
        csv, tsv, edgelist, xlsx, gml, graphml, json, sndlib, graph6 or sparse6. Default: from the content.
    columns
        What unclear columns mean, as in {"p": "weight"}.
    encoding
        The text's encoding, such as "cp1250".
    **options
        As for `reliability`: `p`, `q`, `nodes`, `groups` and the others that complete a network.
    """
    keywords = NetworkOptions.__optional_keys__
    for keyword in options.keys() - keywords:
        raise TypeError(f"Unexpected keyword argument {keyword!r}.{did_you_mean(keyword, keywords)}")
    reading = Reading(name_of(source), checked_choices(columns), options)
    if isinstance(source, str) and source.startswith("topohub:"):
        from netrel.io.formats import hub

        network = hub.load(reading).network(reading)
    else:
        network = read_network(source, format, encoding, reading)
    network = with_side_tables(network, options, reading.columns, encoding)
    return complete(network, {**options, "nodes": None, "groups": None})
