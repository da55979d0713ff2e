"""What users must be told about an answer."""

import math
import sys
from collections.abc import Iterable
from dataclasses import replace

from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, PERFECT
from netrel.model.problem import Problem
from netrel.solve.paths import LONG_LOOK, works_intact

_TINY = 1e6 * sys.float_info.min


def shortfall(answers: Iterable[Answer], effort: Effort, *, interrupted: bool = False) -> list[str]:
    """A note if some answer is wider than `rtol`."""
    width = max((answer.relative_width for answer in answers), default=0.0)
    if width <= effort.rtol:
        return []
    cause = "The run was interrupted." if interrupted else "A higher --time-limit or --memory-limit may narrow them."
    return [f"rtol {effort.rtol:g} was not met: the guaranteed bounds have a relative width of {width:.2g}. {cause}"]


def explain_zero(problem: Problem, answer: Answer) -> tuple[Answer, list[str]]:
    """Tell a true zero, which gets tight bounds, from a value too small for a double, which gets a note."""
    if answer.kind != "exact" or min(answer.reliability, answer.unreliability) > _TINY:
        return answer, []
    if answer.reliability < answer.unreliability:
        if answer.reliability == 0 and not _works(
            problem, [chance.p > 0 for chance in problem.probabilities], LONG_LOOK
        ):
            within = "" if problem.limit is None else " within the limit"
            note = f"Some terminals are not connected{within} even when everything that can work does."
            return Answer.exactly(BROKEN, answer.method, 0), [note]
        return answer, underflow(answer.reliability, "reliability")
    if answer.unreliability == 0 and _works(problem, [chance.q == 0 for chance in problem.probabilities], math.inf):
        return Answer.exactly(PERFECT, answer.method, 0), []
    return answer, underflow(answer.unreliability, "unreliability")


def underflow(value: float, what: str) -> list[str]:
    """A note if a value that is not truly zero is too small for its digits to hold."""
    if value > _TINY:
        return []
    return [f"The {what} is below 1e-300, where floating point loses its digits; rely on the bounds."]


def _works(problem: Problem, up: list[bool], most_visits: float) -> bool:
    risk_up = up[len(problem.edges) :]
    edges = (edge for edge, own in zip(problem.edges, up, strict=False) if own and all(risk_up[r] for r in edge.risks))
    return all(risk_up[risk] for risk in problem.required) and works_intact(
        replace(problem, edges=tuple(edges)), most_visits
    )
