"""Reliability by Gilbert's formula over invariants, where all links have one probability."""

import math
from dataclasses import replace
from functools import cached_property

from netrel import speeds
from netrel._native.counting import gilbert_probability
from netrel.engines.symmetric.families import Structure
from netrel.engines.symmetric.finding import find_structure
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import LIMITS_AND_RISKS, Problem
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.reliability import ReliabilityJob
from netrel.solve.masses import Masses
from netrel.solve.parts import Part

_BYTES_AN_INVARIANT = 40
_MOST_SECONDS = 1e6
_MOST_ROLES = 32
"""Each role at least doubles the number of invariants."""


class Gilbert(Engine[ReliabilityJob]):
    """For the whole network or for single parts, wherever it is predicted to beat the sweep."""

    rung, jobs, features, can_be_exact = Rung.EXACT, (ReliabilityJob,), LIMITS_AND_RISKS, True

    @cached_property
    def _plans(self) -> list[tuple[Part | None, Problem, Structure]]:
        job, parts = self.job, self.job.parts
        if not parts.all or parts.tracked or any(part.problem.limit is not None for part in parts.all):
            return []
        # Reductions spoil the symmetry that the formula needs, so it first sees the problem as it was.
        whole = replace(job.settled.whole, limit=None)
        rivals = [part.orders.predicted_work / speeds.WORK_A_SECOND for part in parts.all]
        if structure := promising_structure(whole, job.effort, sum(rivals)):
            return [(None, whole, structure)]
        found = (promising_structure(part.problem, job.effort, x) for part, x in zip(parts.all, rivals, strict=True))
        return [(part, part.problem, structure) for part, structure in zip(parts.all, found, strict=True) if structure]

    def predicted_seconds(self, effort: Effort) -> float:
        return min((predicted_seconds(structure) for *_, structure in self._plans), default=math.inf)

    def run(self, effort: Effort) -> None:
        for part, problem, structure in self._plans:
            if part is None:
                self.job.offer_settled(symmetric_answer(problem, structure, effort))
            elif not part.solved:
                part.offer(Masses.of_exact(symmetric_answer(problem, structure, effort)), "gilbert")


def promising_structure(problem: Problem, effort: Effort, rival_seconds: float) -> Structure | None:
    """None unless the formula is predicted to be quicker than the rival, and to fit the limits.

    It needs one probability for all links, no risks and no limit. Parallel links must not have been merged.
    """
    if not _worth_a_look(problem, rival_seconds):
        return None
    structure = find_structure(problem)
    in_time = predicted_seconds(structure) <= min(rival_seconds, 0.8 * effort.remaining, _MOST_SECONDS)
    return structure if in_time and structure.invariants * _BYTES_AN_INVARIANT <= effort.memory_limit else None


def symmetric_answer(problem: Problem, structure: Structure, effort: Effort) -> Answer:
    effort.say(
        f"Gilbert's formula over {structure.describe()}, predicted to take {predicted_seconds(structure):.2g} s."
    )
    control = effort.control("Gilbert's formula")
    works, fails = gilbert_probability(structure.blueprint(), problem.edges[0].probability, control)
    # A product spans fewer splits than there are nodes, each with a few factorials, and no link is in two of its cuts.
    roundings = 8 * problem.node_count**2 + 4 * structure.links
    return Answer.exactly(Probability(works, fails), "gilbert", roundings)


def predicted_seconds(structure: Structure) -> float:
    listed = sum(family.splits / family.invariants for family in structure.families)
    return structure.splits * speeds.SECONDS_A_TERM + structure.invariants * (
        speeds.SECONDS_AN_INVARIANT + listed * speeds.SECONDS_TO_LIST_A_TERM
    )


def _worth_a_look(problem: Problem, rival_seconds: float) -> bool:
    edges = problem.edges
    if problem.limit is not None or problem.risks or not edges:
        return False
    if rival_seconds < speeds.SECONDS_TO_LOOK + len(edges) * speeds.SECONDS_TO_LOOK_A_LINK:
        return False
    p, q = edges[0].probability
    if any(edge.p != p or edge.q != q for edge in edges):
        return False
    # With few roles one of them is large, and some node has a link to nearly all of it.
    return max(map(len, problem.incidence())) * _MOST_ROLES >= problem.node_count
