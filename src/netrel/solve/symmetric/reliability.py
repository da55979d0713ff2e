"""Reliability by Gilbert's formula over invariants, where all links have one probability."""

from netrel._native.core import MemoryFull, TimeUp
from netrel._native.counting import gilbert_probability
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import Problem
from netrel.solve.symmetric.finding import find_structure
from netrel.solve.symmetric.structure import Structure

_SECONDS_TO_LOOK = 2e-4
_SECONDS_TO_LOOK_A_LINK = 3e-6
_SECONDS_A_TERM = 1e-8
_SECONDS_TO_LIST_A_TERM = 4e-8
_SECONDS_AN_INVARIANT = 2e-6
_BYTES_AN_INVARIANT = 40
_MOST_SECONDS = 1e6
_MOST_ROLES = 32
"""Each role at least doubles the number of invariants."""


def symmetric_answer(problem: Problem, effort: Effort, rival_seconds: float) -> Answer | None:
    """The exact answer for any terminals, or None unless it is predicted to come sooner than the rival's and in time.

    It needs one probability for all links, no risks and no limit. Parallel links must not have been merged.
    """
    if not _worth_a_look(problem, rival_seconds):
        return None
    structure = find_structure(problem)
    seconds = predicted_seconds(structure)
    if seconds > min(rival_seconds, effort.remaining, _MOST_SECONDS):
        return None
    if structure.invariants * _BYTES_AN_INVARIANT > effort.memory_limit:
        return None
    effort.say(f"Gilbert's formula over {structure.describe()}, predicted to take {seconds:.2g} s.")
    p, q = problem.edges[0].probability
    try:
        works, fails = gilbert_probability(structure.blueprint(), p, q, effort.control("Gilbert's formula"))
    except (TimeUp, MemoryFull):
        return None
    # A product spans fewer splits than there are nodes, each with a few factorials, and no link is in two of its cuts.
    roundings = 8 * problem.node_count**2 + 4 * structure.links
    # Close to 1, the complement of the other has the smaller error.
    value = Probability(1 - fails, fails) if fails < works else Probability(works, 1 - works)
    return Answer.exactly(value, "gilbert", roundings)


def predicted_seconds(structure: Structure) -> float:
    listed = sum(family.splits / family.invariants for family in structure.families)
    return structure.splits * _SECONDS_A_TERM + structure.invariants * (
        _SECONDS_AN_INVARIANT + listed * _SECONDS_TO_LIST_A_TERM
    )


def _worth_a_look(problem: Problem, rival_seconds: float) -> bool:
    edges = problem.edges
    if problem.limit is not None or problem.risks or not edges:
        return False
    if rival_seconds < _SECONDS_TO_LOOK + len(edges) * _SECONDS_TO_LOOK_A_LINK:
        return False
    p, q = edges[0].probability
    if any(edge.p != p or edge.q != q for edge in edges):
        return False
    # With few roles one of them is large, and some node has a link to nearly all of it.
    return max(map(len, problem.incidence())) * _MOST_ROLES >= problem.node_count
