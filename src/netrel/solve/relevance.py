"""The edges that can matter to the terminals, whatever the probabilities."""

from netrel._native import core, relevance
from netrel.model.effort import Effort
from netrel.model.problem import Problem


def relevant_edges(problem: Problem, effort: Effort) -> list[int]:
    """Exactly the edges that lie on a simple path within the limit between some two terminals, in rising order.

    No other edge can matter. With two terminals, each of these does. It takes O(m log n) for any terminals.
    """
    return relevance.relevant_edges(core.Problem(problem), effort.control("Finding irrelevant links"))


def edges_passing(problem: Problem, effort: Effort, proposition: int) -> list[int]:
    """For two terminals, the edges that Petingi's Proposition 7 or 8 cannot rule out."""
    try:
        return relevance.edges_passing(core.Problem(problem), proposition, effort.control("Finding irrelevant links"))
    except core.TimeUp:
        raise effort.out_of_time("leave out --rule") from None
