"""Factoring on a random edge, after Petingi's "Diameter-related properties of graphs". It is for comparison."""

from netrel._native import core, factoring
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.errors import InputError
from netrel.model.probability import Probability
from netrel.model.problem import Problem

_CURE = "leave out --method"


def factor(problem: Problem, effort: Effort, pruning: int | None) -> tuple[Answer, int]:
    """The exact answer and the number of nodes in the recursion's tree.

    `pruning` is the proposition, 7 or 8, by which irrelevant edges are deleted after each failure; None deletes none.
    """
    method = "factoring" if pruning is None else f"factoring-{pruning}"
    if len(problem.terminals) != 2:
        raise InputError(f"--method {method} takes two terminals, not {len(problem.terminals)}. Give two, or {_CURE}.")
    if problem.risks:
        raise InputError(f"--method {method} takes no failing nodes or shared risks. Remove them, or {_CURE}.")
    try:
        p, q, tree_size = factoring.factor(
            core.Problem(problem), pruning or 0, effort.seed, effort.control("Factoring")
        )
    except core.TimeUp:
        raise effort.out_of_time(_CURE) from None
    return Answer.exactly(Probability(p, q), method, 3 * len(problem.edges)), tree_size
