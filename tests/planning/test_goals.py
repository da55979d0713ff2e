from dataclasses import replace

import pytest

from netrel.model.answer import UNKNOWN, Answer
from netrel.model.bounds import Bounds
from netrel.model.probability import Probability
from netrel.planning.catalogue import Plan
from netrel.planning.goals import Goal


def exact(built, cost, q):
    return Plan(built, cost, Probability(1 - q, q))


def hasty(built, cost, interval):
    """Sampling saw no failure before time ran out."""
    answer = replace(UNKNOWN, kind="estimated", reliability=1.0, unreliability=0.0, confidence_interval=interval)
    answer = replace(answer, reliability_interval=Bounds(*interval).complement())
    return Plan(built, cost, Probability(1.0, 0.0), answer)


@pytest.mark.parametrize("cost", [4, 5, 6])
def test_a_lucky_estimate_does_not_beat_a_sure_value(cost):
    sure = exact((0,), 5, 1e-9)
    assert Goal("best", 10).pick([hasty((1,), cost, (0.0, 1e-3)), sure]) == [sure]


def test_a_vague_plan_that_is_better_at_its_worst_wins():
    better = hasty((1,), 6, (0.0, 1e-6))
    assert Goal("best", 10).pick([exact((0,), 5, 1e-3), better]) == [better]


def test_narrow_bounds_are_ranked_by_their_middle():
    answer = Answer.between(Probability(0.89, 0.109), 0.001, "", 1)
    bounded = Plan((1,), 6, Probability(answer.reliability, answer.unreliability), answer)
    assert Goal("best", 10).pick([exact((0,), 5, 0.1098), bounded]) == [bounded]
