"""Writes the report's outlines: `python tools/land.py countries-50m.json > src/netrel/present/page/land.txt`.

The input is Natural Earth's countries as TopoJSON, from the npm package world-atlas 2.0.2. It needs Shapely.
"""

import json
import sys
from pathlib import Path

import numpy as np
from shapely import LineString

_TOLERANCE_DEGREES, _LEAST_ISLAND_DEGREES = 0.05, 0.35

topology = json.loads(Path(sys.argv[1]).read_text())
scale, shift = (topology["transform"][key] for key in ("scale", "translate"))
# Neighbours share an arc, so their common border is simplified once.
lines = (LineString(np.cumsum(arc, axis=0) * scale + shift) for arc in topology["arcs"])
arcs = [np.array(line.simplify(_TOLERANCE_DEGREES).coords) for line in lines]

print("# Natural Earth 4.1.0, countries at 1:50 million, public domain. Simplified by tools/land.py.")
for country in topology["objects"]["countries"]["geometries"]:
    polygons = country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
    for outer, *_ in polygons if country["properties"]["name"] != "Antarctica" else ():
        ring = np.concatenate([arcs[arc][1:] if arc >= 0 else arcs[~arc][-2::-1] for arc in outer])
        if len(ring) > 3 and np.ptp(ring, axis=0).max() > _LEAST_ISLAND_DEGREES:
            print(*np.diff(np.round(100 * ring).astype(int), axis=0, prepend=0).ravel())
