"""The topologies of the TopoHub package, by names such as `topohub:sndlib/germany50`."""

import json
from importlib.util import find_spec
from pathlib import Path

from netrel.io.context import Reading
from netrel.io.formats.nodelink import graph_of
from netrel.io.graphs import ListedGraph
from netrel.model.errors import InputError, did_you_mean

PREFIX = "topohub:"


def load(reading: Reading) -> ListedGraph:
    package = find_spec("topohub")
    if package is None or package.origin is None:
        raise InputError(f"{reading.name} needs the topohub package. Install it with: pip install topohub")
    folder = Path(package.origin).parent / "data"
    key = reading.name.removeprefix(PREFIX)
    keys = {path.relative_to(folder).as_posix().removesuffix(".json"): path for path in folder.rglob("*.json")}
    matches = [known for known in keys if key.casefold() in (known.casefold(), known.rpartition("/")[2].casefold())]
    if len(matches) != 1:
        raise InputError(f"TopoHub has no single topology {key!r}.{did_you_mean(key, sorted(matches or keys))}")
    graph = graph_of(json.loads(keys[matches[0]].read_bytes()), reading)
    # Gabriel graphs lie in a plane.
    graph.geographic = not matches[0].startswith("gabriel/")
    return graph
