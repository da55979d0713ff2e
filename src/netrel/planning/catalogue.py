"""What a design is chosen from, with the names taken off, and the diagram that evaluates every choice."""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

from netrel._native import core, planning
from netrel.engines.sweep.exact import record
from netrel.model.answer import Answer, likely_range, likely_reliability
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, Probability
from netrel.model.problem import Problem, Scenario

_VAGUE_WIDTH = 0.05


def odds_of(p: float, q: float) -> float:
    """Designs are ranked by their odds of failure, which keep their digits whether R or Q is the small one."""
    return q / p if p > 0 else math.inf


class Plan(NamedTuple):
    """A choice of candidates, evaluated."""

    built: tuple[int, ...]
    cost: int
    outcome: Probability
    inexact: Answer | None = None

    @property
    def odds(self) -> float:
        return odds_of(*self.outcome)

    @property
    def is_vague(self) -> bool:
        return self.inexact is not None and self.inexact.relative_width > _VAGUE_WIDTH

    @property
    def rank(self) -> float:
        """Its odds, or their likely worst if it is vague: one that time cut short must not win by a lucky estimate."""
        if self.inexact is None or not self.is_vague:
            return self.odds
        return odds_of(likely_reliability(self.inexact)[0], likely_range(self.inexact)[1])

    @property
    def odds_range(self) -> tuple[float, float]:
        """Where the odds surely lie."""
        if self.inexact is None:
            return self.odds, self.odds
        (least_p, most_p), (least_q, most_q) = self.inexact.reliability_bounds, self.inexact.unreliability_bounds
        return odds_of(most_p, least_q), odds_of(least_p, most_q)


@dataclass(frozen=True)
class Catalogue:
    """Candidate i is edge `edges[i]` of the problem, and costs `costs[i]` units. All other edges are always there."""

    problem: Problem
    edges: tuple[int, ...]
    costs: tuple[int, ...]
    by_demand: bool = False
    """Whether designs are judged by the share of the services' demand that they lose, in place of the unreliability."""

    @property
    def candidates(self) -> range:
        return range(len(self.edges))

    def cost(self, built: Iterable[int]) -> int:
        return sum(self.costs[candidate] for candidate in built)

    def kept_edges(self, built: Iterable[int]) -> list[int]:
        left_out = set(self.edges).difference(self.edges[candidate] for candidate in built)
        return [edge for edge in range(len(self.problem.edges)) if edge not in left_out]

    def subproblem(self, built: Iterable[int]) -> Problem:
        if self.problem.services or self.problem.disasters:
            # Routes and disasters name their edges by number.
            absent = set(self.edges).difference(self.edges[candidate] for candidate in built)
            return self.problem.with_probabilities(dict.fromkeys(absent, BROKEN))
        return replace(self.problem, edges=tuple(self.problem.edges[edge] for edge in self.kept_edges(built)))

    def native(self) -> planning.Catalogue:
        problem = self.problem.calm
        if problem.services or problem.directed:
            # With a single terminal, native code knows of no cuts but those that it is given.
            problem = replace(problem, services=(), terminals=problem.terminals[:1])
        return planning.Catalogue(core.Problem(problem), self.edges, self.costs)


class DesignDiagram:
    """A catalogue with the reduced diagram of the network that has all candidates."""

    def __init__(self, catalogue: Catalogue, effort: Effort) -> None:
        self.catalogue = catalogue
        self.native = catalogue.native()
        self.diagram = record(catalogue.problem.calm, effort)
        self.diagram.reduce(effort.control("Reducing the diagram"))
        self.relevant = planning.relevant(self.native, self.diagram)

    def during(self, scenario: Scenario) -> "DesignDiagram":
        """The same diagram, with a disaster's probabilities."""
        other = copy(self)
        other.catalogue = replace(self.catalogue, problem=self.catalogue.problem.during(scenario))
        other.native = other.catalogue.native()
        return other

    def plan_of(self, found: planning.Design) -> Plan:
        built = tuple(found.built)
        return Plan(built, self.catalogue.cost(built), Probability(*found.outcome))

    def evaluate(self, built: Iterable[int], effort: Effort) -> Plan:
        return self.plan_of(planning.evaluate(self.native, self.diagram, list(built), effort.control("Evaluating")))
