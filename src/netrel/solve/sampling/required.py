"""The risks that must all work are in series with the rest, and need no sampling."""

from dataclasses import replace
from functools import reduce

from netrel.model.probability import PERFECT, Probability, both
from netrel.model.problem import Problem


def split_required(problem: Problem) -> tuple[Probability, Problem]:
    """That all required risks work, and the problem given that they do."""
    required = set(problem.required)
    risks = tuple(PERFECT if number in required else risk for number, risk in enumerate(problem.risks))
    chance = reduce(both, (problem.risks[number] for number in sorted(required)), PERFECT)
    return chance, replace(problem, risks=risks, required=())
