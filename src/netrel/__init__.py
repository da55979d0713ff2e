"""How likely a network is to keep its sites connected when links fail.

>>> import networkx as nx
>>> import netrel
>>> result = netrel.reliability(nx.grid_2d_graph(5, 5), [(0, 0), (4, 4)], p=0.5, max_hops=8)
>>> round(result.reliability, 6), result.kind
(0.123324, 'exact')
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from netrel import generators as generators
    from netrel.analysis.compiled import compile as compile
    from netrel.analysis.cuts import cuts as cuts
    from netrel.analysis.distances import distances as distances
    from netrel.analysis.importance import importance as importance
    from netrel.analysis.info import info as info
    from netrel.analysis.irrelevant import irrelevant as irrelevant
    from netrel.analysis.pairs import pairs as pairs
    from netrel.analysis.what_if import what_if as what_if
    from netrel.counting.polynomial import polynomial as polynomial
    from netrel.io.reading import read as read
    from netrel.io.writing import write as write
    from netrel.model.errors import InputError as InputError
    from netrel.model.errors import Interrupted as Interrupted
    from netrel.model.errors import LimitError as LimitError
    from netrel.model.errors import NetrelError as NetrelError
    from netrel.model.network import Network as Network
    from netrel.planning.design import design as design
    from netrel.planning.subnetworks import subnetworks as subnetworks
    from netrel.planning.transitions import transitions as transitions
    from netrel.reporting.report import report as report
    from netrel.solve.reliability import reliability as reliability

__version__ = "0.1.0"

# Loaded on first use, so that a command pays only for the modules it needs.
_HOMES = {
    "InputError": "model.errors",
    "Interrupted": "model.errors",
    "LimitError": "model.errors",
    "NetrelError": "model.errors",
    "Network": "model.network",
    "compile": "analysis.compiled",
    "cuts": "analysis.cuts",
    "design": "planning.design",
    "distances": "analysis.distances",
    "importance": "analysis.importance",
    "info": "analysis.info",
    "irrelevant": "analysis.irrelevant",
    "pairs": "analysis.pairs",
    "polynomial": "counting.polynomial",
    "read": "io.reading",
    "reliability": "solve.reliability",
    "report": "reporting.report",
    "subnetworks": "planning.subnetworks",
    "transitions": "planning.transitions",
    "what_if": "analysis.what_if",
    "write": "io.writing",
}

__all__ = [*_HOMES, "generators"]


def __dir__() -> list[str]:
    return sorted(__all__)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "generators":
            return import_module("netrel.generators")
        if name in _HOMES:
            return getattr(import_module(f"netrel.{_HOMES[name]}"), name)
        raise AttributeError(f"module 'netrel' has no attribute {name!r}")
