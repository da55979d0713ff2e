"""The joint importance of a few components: the reliability's mixed derivative by their probabilities."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from netrel._native import evaluation
from netrel.model.answer import ROUNDING, Interval, Kind
from netrel.model.effort import Effort
from netrel.model.errors import LimitError
from netrel.model.probability import BROKEN, PERFECT, Probability
from netrel.model.problem import Edge, Problem
from netrel.solve.auto import EXACT_CURE, solve
from netrel.solve.ordering import predicted_states
from netrel.solve.parts import within_limits
from netrel.solve.recording import record, without_dead_weight

MOST_JOINT = 10
_CHEAP_STATES = 2e8


class Derivative(NamedTuple):
    kind: Kind
    value: float
    bounds: Interval


def mixed_derivative(problem: Problem, chosen: Sequence[int], effort: Effort) -> Derivative:
    if effort.exact or effort.method == "sweep":
        return _from_diagram(problem, chosen, effort)
    with suppress(LimitError), within_limits(effort, EXACT_CURE):
        states = predicted_states(without_dead_weight(problem, effort), effort)
        if effort.method == "auto" and states * 2 ** len(chosen) < _CHEAP_STATES:
            return _from_diagram(problem, chosen, effort.share(0.5))
    return _from_answers(problem, chosen, effort)


def _corners(problem: Problem, chosen: Sequence[int]) -> Iterator[tuple[int, list[Probability]]]:
    """For each way to fix the chosen components, the sign of its unreliability in the sum, and all probabilities."""
    for states in product((PERFECT, BROKEN), repeat=len(chosen)):
        chances = problem.probabilities
        for number, state in zip(chosen, states, strict=True):
            chances[number] = state
        yield (1 if states.count(BROKEN) % 2 else -1), chances


def _from_diagram(problem: Problem, chosen: Sequence[int], effort: Effort) -> Derivative:
    """The terms cancel, so they are taken to over 300 decimal places."""
    diagram = record(problem, effort)
    total = 0
    with within_limits(effort, EXACT_CURE):
        for sign, chances in _corners(problem, chosen):
            limbs = evaluation.long_unreliability(diagram, chances, effort.control("Joint importance"))
            total += sign * sum(limb << 64 * place for place, limb in enumerate(limbs))
    value = total / 2**evaluation.FRACTION_BITS + 0.0
    return Derivative("exact", value, (value, value))


def _from_answers(problem: Problem, chosen: Sequence[int], effort: Effort) -> Derivative:
    """Even exact terms may cancel past their rounding, so the result counts as bounded."""
    value = low = high = Fraction(0)
    kind: Kind = "bounded"
    for done, (sign, chances) in enumerate(_corners(problem, chosen)):
        edges = (Edge(e.u, e.v, e.length, *chance, e.risks) for e, chance in zip(problem.edges, chances, strict=False))
        corner = replace(problem, edges=tuple(edges), risks=tuple(chances[len(problem.edges) :]))
        answer = solve(corner, effort.share(1 / (2 ** len(chosen) - done)))
        if answer.unreliability <= answer.reliability:
            terms = [Fraction(x) for x in (answer.unreliability, *answer.unreliability_bounds)]
        else:
            terms = [1 - Fraction(x) for x in (answer.reliability, *answer.reliability_bounds)]
        middle, *ends = (sign * term for term in terms)
        value, low, high = value + middle, low + min(ends), high + max(ends)
        kind = "estimated" if answer.kind == "estimated" else kind
    return Derivative(kind, float(value), (float(low - abs(low) * ROUNDING), float(high + abs(high) * ROUNDING)))
