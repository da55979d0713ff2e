"""The families of networks that the literature measures itself on.

Nodes are named "0", "1", ... Give `p` or `q` to set one probability for every link.

>>> from netrel import generators
>>> generators.grid(5, 5, p=0.9)
<Network grid 5x5: 25 nodes, 40 links>
"""

from netrel.generators.dense import (
    complete,
    complete_less_matching,
    four_classes,
    layered_cycle,
    layered_path,
    multipartite,
    sunflower,
)
from netrel.generators.hardness import vertex_cover
from netrel.generators.nested import balloon, ladder_threshold, threshold
from netrel.generators.sparse import circulant, cycle, dodecahedron, fan, grid, hypercube, ladder, path, star, wheel

__all__ = [
    "balloon",
    "circulant",
    "complete",
    "complete_less_matching",
    "cycle",
    "dodecahedron",
    "fan",
    "four_classes",
    "grid",
    "hypercube",
    "ladder",
    "ladder_threshold",
    "layered_cycle",
    "layered_path",
    "multipartite",
    "path",
    "star",
    "sunflower",
    "threshold",
    "vertex_cover",
    "wheel",
]
