"""The engines that the ladder chooses from. Of two that predict the same, the earlier goes first."""

from typing import Any

from netrel.engines.branching.curve import CurveBranching
from netrel.engines.branching.cuts import CutBranching, ImportanceBranching
from netrel.engines.branching.sites import ExactBranching, PairBranching, TwoTerminalBranching
from netrel.engines.closed_forms.recognise import ClosedForms
from netrel.engines.disasters.branching import SharedBranching
from netrel.engines.disasters.diagram import ScenarioDiagram
from netrel.engines.disasters.elimination import SharedElimination
from netrel.engines.disasters.in_turn import ImportanceByScenario, ScenarioByScenario
from netrel.engines.elimination.engines import BoundedElimination, ExactElimination
from netrel.engines.factoring import Factoring, Factoring7, Factoring8
from netrel.engines.out_of_reach import OutOfReach
from netrel.engines.packing import PackingBounds
from netrel.engines.sampling.crude import SampledImportance, SampledPairs
from netrel.engines.sampling.monte_carlo import MonteCarlo
from netrel.engines.separately import ExactPairs, FormulaAtEachLimit, OneByOne, SamplesAtEachLimit
from netrel.engines.services.diagram import ImportanceFromCuts
from netrel.engines.services.gradient import LossBranching
from netrel.engines.services.in_turn import FeedByFeed, FewServices, ServiceByService
from netrel.engines.services.outages import BoundedOutages, ExactOutages, SampledOutages
from netrel.engines.services.sweep import LossSweep
from netrel.engines.sweep.all_pairs import AllPairsSweep
from netrel.engines.sweep.bounded import BoundedSweep
from netrel.engines.sweep.exact import ExactSweep, JointFromDiagram
from netrel.engines.sweep.resampled import ResampledSweep
from netrel.engines.symmetric.formula import Gilbert
from netrel.solve.engine import Engine

ENGINES: list[type[Engine[Any]]] = [
    *(ClosedForms, FormulaAtEachLimit, OutOfReach),
    *(Gilbert, ExactSweep, ExactElimination, JointFromDiagram, ExactPairs, ExactBranching),
    *(BoundedSweep, AllPairsSweep, BoundedElimination),
    *(TwoTerminalBranching, CutBranching, PairBranching, ImportanceBranching, CurveBranching),
    *(PackingBounds, OneByOne),
    *(ResampledSweep, MonteCarlo, SamplesAtEachLimit, SampledImportance, SampledPairs),
    *(FeedByFeed, LossSweep, ExactOutages, BoundedOutages, SampledOutages),
    *(ImportanceFromCuts, FewServices, LossBranching, ServiceByService),
    *(ScenarioDiagram, SharedElimination, SharedBranching, ScenarioByScenario, ImportanceByScenario),
    *(Factoring, Factoring7, Factoring8),
]
