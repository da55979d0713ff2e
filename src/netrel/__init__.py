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
    from netrel.analysis.compiled import Compiled as Compiled
    from netrel.analysis.compiled import Evaluation as Evaluation
    from netrel.analysis.compiled import compile as compile
    from netrel.analysis.cuts import Cut as Cut
    from netrel.analysis.cuts import CutsResult as CutsResult
    from netrel.analysis.cuts import cuts as cuts
    from netrel.analysis.distances import DistancesResult as DistancesResult
    from netrel.analysis.distances import LimitAnswer as LimitAnswer
    from netrel.analysis.distances import distances as distances
    from netrel.analysis.importance import ComponentImportance as ComponentImportance
    from netrel.analysis.importance import ImportanceResult as ImportanceResult
    from netrel.analysis.importance import JointImportance as JointImportance
    from netrel.analysis.importance import importance as importance
    from netrel.analysis.info import InfoResult as InfoResult
    from netrel.analysis.info import info as info
    from netrel.analysis.irrelevant import IrrelevantResult as IrrelevantResult
    from netrel.analysis.irrelevant import irrelevant as irrelevant
    from netrel.analysis.pairs import PairAnswer as PairAnswer
    from netrel.analysis.pairs import PairsResult as PairsResult
    from netrel.analysis.pairs import pairs as pairs
    from netrel.analysis.reliability import ReliabilityResult as ReliabilityResult
    from netrel.analysis.reliability import reliability as reliability
    from netrel.analysis.what_if import CurvePoint as CurvePoint
    from netrel.analysis.what_if import WhatIfResult as WhatIfResult
    from netrel.analysis.what_if import what_if as what_if
    from netrel.counting.comparison import Comparison as Comparison
    from netrel.counting.polynomial import polynomial as polynomial
    from netrel.counting.result import PolynomialResult as PolynomialResult
    from netrel.io.reading import read as read
    from netrel.io.writing import write as write
    from netrel.model.answer import Answer as Answer
    from netrel.model.errors import InputError as InputError
    from netrel.model.errors import Interrupted as Interrupted
    from netrel.model.errors import LimitError as LimitError
    from netrel.model.errors import NetrelError as NetrelError
    from netrel.model.network import Group as Group
    from netrel.model.network import Link as Link
    from netrel.model.network import Network as Network
    from netrel.model.network import Node as Node
    from netrel.model.results import Result as Result
    from netrel.planning.design import DesignResult as DesignResult
    from netrel.planning.design import design as design
    from netrel.planning.pricing import Design as Design
    from netrel.planning.subnetworks import SubnetworksResult as SubnetworksResult
    from netrel.planning.subnetworks import subnetworks as subnetworks
    from netrel.planning.transitions import Transition as Transition
    from netrel.planning.transitions import TransitionsResult as TransitionsResult
    from netrel.planning.transitions import transitions as transitions
    from netrel.reporting.report import ReportResult as ReportResult
    from netrel.reporting.report import report as report

__version__ = "0.1.0"

# Loaded on first use, so that a command pays only for the modules it needs.
_MODULES = {
    "analysis.compiled": "Compiled Evaluation compile",
    "analysis.cuts": "Cut CutsResult cuts",
    "analysis.distances": "DistancesResult LimitAnswer distances",
    "analysis.importance": "ComponentImportance ImportanceResult JointImportance importance",
    "analysis.info": "InfoResult info",
    "analysis.irrelevant": "IrrelevantResult irrelevant",
    "analysis.pairs": "PairAnswer PairsResult pairs",
    "analysis.reliability": "ReliabilityResult reliability",
    "analysis.what_if": "CurvePoint WhatIfResult what_if",
    "counting.comparison": "Comparison",
    "counting.polynomial": "polynomial",
    "counting.result": "PolynomialResult",
    "io.reading": "read",
    "io.writing": "write",
    "model.answer": "Answer",
    "model.errors": "InputError Interrupted LimitError NetrelError",
    "model.network": "Group Link Network Node",
    "model.results": "Result",
    "planning.design": "DesignResult design",
    "planning.pricing": "Design",
    "planning.subnetworks": "SubnetworksResult subnetworks",
    "planning.transitions": "Transition TransitionsResult transitions",
    "reporting.report": "ReportResult report",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}

__all__ = [*_HOMES, "generators"]


def __dir__() -> list[str]:
    return sorted(__all__)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "generators":
            return import_module("netrel.generators")
        if name not in _HOMES:
            raise AttributeError(f"module 'netrel' has no attribute {name!r}")
        found = getattr(import_module(f"netrel.{_HOMES[name]}"), name)
        if not isinstance(found, type):
            import_module("netrel._documenting").document(found)
        globals()[name] = found
        return found
