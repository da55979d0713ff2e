"""The exact sweep, of each part that fits the budget, or recorded as a diagram."""

from netrel._native import evaluation, sweep
from netrel._native.core import Diagram, MemoryFull, TimeUp
from netrel._native.sweep import Pruning
from netrel.engines.services.diagram import services_diagram
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.reduce.relevance import without_dead_weight
from netrel.solve.engine import WITH_DIRECTIONS, Engine, Rung
from netrel.solve.jobs.job import PartsJob
from netrel.solve.jobs.joint import JointJob, sign_of
from netrel.solve.ordering import Orders, quick_orders
from netrel.solve.parts import Part
from netrel.speeds import WORK_A_SECOND

# The prediction is loose under a limit, where it pays to try even when it looks this many times too dear.
_BENEFIT_OF_DOUBT = 30
_NARROW = 6
_CHEAP_JOINT_STATES = 2e8


class ExactSweep(Engine[PartsJob]):
    rung, jobs, features = Rung.EXACT, (PartsJob,), WITH_DIRECTIONS
    methods, can_be_exact = ("auto", "sweep"), True
    scope = "no list of services, and one-way links only from `sources`"

    def predicted_seconds(self, effort: Effort) -> float:
        work = sum(part.orders.predicted_work for part in self.job.parts.open)
        return min(work / WORK_A_SECOND, effort.budget, effort.remaining)

    def run(self, effort: Effort) -> None:
        parts = self.job.parts.open
        if effort.exact:
            for part in parts:
                _sweep(part, effort, float("inf"))
        elif effort.max_states is None:
            spare = effort.budget * WORK_A_SECOND
            for part in sorted(parts, key=lambda part: part.orders.predicted_work):
                spare -= _try(part, effort, spare)


def _try(part: Part, effort: Effort, spare: float) -> float:
    """Sweep a part that looks cheap, and give up if it turns out not to be. Returns the work done."""
    # However little is spare, a narrow part costs no more exactly than it would for bounds.
    allowed = max(spare, part.orders.sweep_work(256) if part.orders.width <= _NARROW else 0)
    doubt = 1 if part.problem.limit is None else _BENEFIT_OF_DOUBT
    try:
        if part.orders.predicted_work < 30 * allowed:
            part.orders.improve(effort, allowed / 20)
        if part.orders.predicted_work < doubt * allowed:
            return _sweep(part, effort, allowed * 1.5)
    except (MemoryFull, TimeUp):
        effort.say("An exact sweep does not fit the limits.")
    return 0.0


def _sweep(part: Part, effort: Effort, most_work: float) -> float:
    part.orders.improve(effort, min(most_work / 10, 2 * WORK_A_SECOND))
    outcome = part.sweep(part.orders.exact_order(effort), Pruning(most_work=most_work), effort, "Exact sweep")
    if len(part.problem.edges) > 20:
        effort.say(
            f"Exact sweep of {len(part.problem.edges)} links, frontier {part.orders.width}: "
            f"{max(outcome.states_by_level):,} states at the peak{'' if outcome.finished else ', given up'}."
        )
    return outcome.work


def record(problem: Problem, effort: Effort) -> Diagram:
    """The exact diagram over the problem's components, whatever their probabilities."""
    with effort.within_limits("ask about a smaller network"):
        if problem.services:
            return services_diagram(problem, effort)
        orders = Orders(without_dead_weight(problem, effort), effort)
        orders.improve(effort)
        control = effort.control("Recording the sweep")
        return sweep.record(orders.native, orders.exact_order(effort), Pruning(), control)[1]


class JointFromDiagram(Engine[JointJob]):
    """The terms of a joint importance cancel, so they are taken from one diagram to over 300 decimal places."""

    rung, jobs, features = Rung.EXACT, (JointJob,), WITH_DIRECTIONS | {"services"}
    methods, can_be_exact = ("auto", "sweep"), True

    def predicted_seconds(self, effort: Effort) -> float:
        if self.job.problem.services:
            return 0.0 if effort.exact else float("inf")
        states = quick_orders(without_dead_weight(self.job.problem, effort), effort).predicted_states
        return 0.0 if effort.exact or states * len(self.job.answers) < _CHEAP_JOINT_STATES else float("inf")

    def run(self, effort: Effort) -> None:
        job, total = self.job, 0
        diagram = record(job.problem, effort)
        for corner in job.answers:
            chances = job.case(corner).probabilities
            limbs = evaluation.long_unreliability(diagram, chances, effort.control("Joint importance"))
            total += sign_of(corner) * sum(limb << 64 * place for place, limb in enumerate(limbs))
        job.exact = total / 2**evaluation.FRACTION_BITS + 0.0
