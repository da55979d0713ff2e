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
    from netrel.analysis.compiled import Compiled as Compiled, Evaluation as Evaluation, compile as compile
    from netrel.analysis.cuts import Cut as Cut, CutsResult as CutsResult, cuts as cuts
    from netrel.analysis.distances import (
        DistancesResult as DistancesResult,
        LimitAnswer as LimitAnswer,
        distances as distances,
    )
    from netrel.analysis.importance import (
        ComponentImportance as ComponentImportance,
        ImportanceResult as ImportanceResult,
        JointImportance as JointImportance,
        importance as importance,
    )
    from netrel.analysis.info import InfoResult as InfoResult, info as info
    from netrel.analysis.irrelevant import IrrelevantResult as IrrelevantResult, irrelevant as irrelevant
    from netrel.analysis.pairs import PairAnswer as PairAnswer, PairsResult as PairsResult, pairs as pairs
    from netrel.analysis.reliability import ReliabilityResult as ReliabilityResult, reliability as reliability
    from netrel.analysis.what_if import CurvePoint as CurvePoint, WhatIfResult as WhatIfResult, what_if as what_if
    from netrel.counting.comparison import Comparison as Comparison
    from netrel.counting.polynomial import polynomial as polynomial
    from netrel.counting.result import PolynomialResult as PolynomialResult
    from netrel.io.reading import read as read
    from netrel.io.writing import write as write
    from netrel.model.answer import Answer as Answer
    from netrel.model.errors import (
        InputError as InputError,
        Interrupted as Interrupted,
        LimitError as LimitError,
        NetrelError as NetrelError,
    )
    from netrel.model.network import Group as Group, Link as Link, Network as Network, Node as Node
    from netrel.model.results import Result as Result
    from netrel.planning.design import DesignResult as DesignResult, design as design
    from netrel.planning.pricing import Design as Design
    from netrel.planning.subnetworks import SubnetworksResult as SubnetworksResult, subnetworks as subnetworks
    from netrel.planning.transitions import (
        Transition as Transition,
        TransitionsResult as TransitionsResult,
        transitions as transitions,
    )
    from netrel.reporting.report import ReportResult as ReportResult, report as report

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
