"""What an estimator returns."""

from typing import NamedTuple

from netrel.model.answer import Interval
from netrel.model.probability import Probability


class Estimate(NamedTuple):
    """A value with its 95% interval, given for both sides so that the smaller keeps its digits."""

    value: Probability
    unreliability_interval: Interval
    reliability_interval: Interval
    samples: int
    method: str
    cut_short: bool = False
    """The time limit or Ctrl-C ended the run early, so the same seed may give another answer."""
    interrupted: bool = False
    """It was Ctrl-C."""
