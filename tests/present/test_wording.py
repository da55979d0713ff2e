import pytest

from netrel.model.answer import Answer
from netrel.model.probability import Probability
from netrel.present import wording


@pytest.mark.parametrize(
    ("sure", "undecided", "reliability", "unreliability"),
    [
        ((0.75, 0.25), 0, "0.75", "0.25"),
        ((1.0, 2e-36), 0, "1 - 2e-36", "2e-36"),
        ((1 - 1.23441e-5, 1.23441e-5), 3e-10, "0.999987656", "1.2344e-05"),
        ((0.9, 0.011), 0.0128, "0.976 to 0.989", "0.011 to 0.024"),
        ((3.21e-9, 1.0), 1e-12, "3.21e-09", "0.99999999679"),
    ],
)
def test_only_known_digits_are_shown(sure, undecided, reliability, unreliability):
    answer = Answer.between(Probability(*sure), undecided, "", 0)
    assert (wording.reliability_text(answer), wording.unreliability_text(answer)) == (reliability, unreliability)


@pytest.mark.parametrize(("q", "nines", "downtime"), [(1e-5, "5.00", "5.26 minutes"), (0.0, "never fails", "none")])
def test_nines_and_downtime(q, nines, downtime):
    answer = Answer.exactly(Probability(1 - q, q), "", 0)
    assert (wording.nines_text(answer), wording.downtime_text(answer)) == (nines, downtime)
