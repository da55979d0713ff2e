"""Recording a sweep as a diagram, to evaluate it many times, differentiate it or count with it."""

from netrel._native import sweep
from netrel._native.core import Diagram
from netrel.engines.sweep.ordering import Orders
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.reduce.relevance import without_dead_weight


def record(problem: Problem, effort: Effort) -> Diagram:
    """The exact diagram over the problem's components, whatever their probabilities."""
    with effort.within_limits("ask about a smaller network"):
        orders = Orders(without_dead_weight(problem, effort), effort)
        orders.improve(effort)
        control = effort.control("Recording the sweep")
        return sweep.record(orders.native, orders.exact_order(effort), sweep.Budget(), control)[1]
