"""The choice of method for importance: exact where that is cheap, else bounds, else an estimate."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from netrel._native import core, evaluation
from netrel.analysis.counted import FINEST_SHARE, clipped_share, counted_answer, sample_plan
from netrel.analysis.sensitivity.pieces import Pieces
from netrel.analysis.sensitivity.split import UNKNOWN, Split, series
from netrel.model.answer import ROUNDING, Answer, Interval, Kind
from netrel.model.effort import Effort
from netrel.model.probability import PERFECT, Probability
from netrel.model.problem import Problem
from netrel.solve.auto import EXACT_CURE, check_method
from netrel.solve.bounding import USEFUL_WIDTH, smaller_side, tighten
from netrel.solve.masses import Masses
from netrel.solve.parts import Parts, within_limits
from netrel.solve.reductions import Reduction

METHODS = ("auto", "sweep", "bounds", "monte-carlo")

_ROUNDINGS_A_COMPONENT = 20
# The difference of two fixed-point numbers is right to 44 bits.
_ROUNDINGS_OF_DIFFERENCE = 512


class Sensitivity(NamedTuple):
    """Of one component."""

    birnbaum: float
    bounds: Interval
    fails_if_up: float
    """The unreliability when the component is sure to work."""
    confidence_interval: Interval | None = None


class Sensitivities(NamedTuple):
    kind: Kind
    overall: Answer
    components: list[Sensitivity]

    @property
    def relative_width(self) -> float:
        """Of the widest bounds, beside the greatest importance: what `rtol` is held against."""
        if self.kind == "exact":
            return 0.0
        widest = max((high - low for _, (low, high), *_ in self.components), default=0.0)
        return widest and widest / max(each.bounds[1] for each in self.components)


def sensitivities(problem: Problem, effort: Effort) -> Sensitivities:
    """Raises `LimitError` only if the answer has to be exact."""
    check_method(effort, METHODS)
    if effort.exact or effort.method == "sweep":
        with within_limits(effort, EXACT_CURE):
            pieces = Pieces(problem, effort)
            _parts_of(pieces, effort).solve_exactly(effort)
            return _collected(problem, pieces)
    found = _bounded(problem, effort)
    if found.kind == "exact" or effort.method == "bounds" or found.relative_width <= max(effort.rtol, USEFUL_WIDTH):
        return found
    with suppress(core.MemoryFull):
        return _estimated(problem, found, effort)
    return found


def _bounded(problem: Problem, effort: Effort) -> Sensitivities:
    pieces = None
    with suppress(core.TimeUp, core.MemoryFull):
        if effort.method != "monte-carlo":
            pieces = Pieces(problem, effort)
            parts = _parts_of(pieces, effort)
            if effort.method == "auto":
                parts.solve_cheap(effort)
            tighten(parts, effort, may_estimate=effort.method == "auto", scale=_scale_for(pieces))
    return _collected(problem, pieces)


def _scale_for(pieces: Pieces) -> Callable[[Masses], float]:
    """The sweeps hold their dropped mass against this, so that the importances meet `rtol` as well."""

    @cache
    def for_importance(dropped: float) -> float:
        splits = pieces.splits()[1].values()
        widest = max((split.contested for split in splits), default=0.0)
        return dropped / widest * max(split.critical for split in splits) if widest else math.inf

    return lambda masses: min(smaller_side(masses), for_importance(masses.undecided))


def _parts_of(pieces: Pieces, effort: Effort) -> Parts:
    rest = series([*(each.outcomes() for each in pieces.singles), *(each.unbroken for each in pieces.meshed)])[0]
    factor = Probability(rest.works, rest.fails) if rest.works else PERFECT
    parts = Parts(Reduction(factor), effort)
    parts.all += pieces.meshed
    return parts


def _collected(problem: Problem, pieces: Pieces | None) -> Sensitivities:
    count = len(problem.edges) + len(problem.risks)
    whole, splits = (UNKNOWN, dict.fromkeys(range(count), UNKNOWN)) if pieces is None else pieces.splits()
    meshed = pieces.meshed if pieces else []
    roundings = _ROUNDINGS_A_COMPONENT * count + sum(part.roundings for part in meshed)
    exact = not any(split.undecided for split in (whole, *splits.values()))
    method = ("recorded sweep" if meshed else "reductions") if exact else "bounded recorded sweep"
    overall = Answer.between(Probability(whole.works, whole.fails), whole.undecided, method, roundings)
    irrelevant = Sensitivity(0.0, (0.0, 0.0), overall.unreliability)
    error = (roundings + _ROUNDINGS_OF_DIFFERENCE) * ROUNDING
    components = [
        _sensitivity(splits[number], chance.q, overall, error) if number in splits else irrelevant
        for number, chance in enumerate(problem.probabilities)
    ]
    return Sensitivities("exact" if exact else "bounded", overall, components)


def _sensitivity(split: Split, q: float, overall: Answer, error: float) -> Sensitivity:
    fails, critical, _, undecided, contested = split
    birnbaum = min(critical + contested / 2, 1.0)
    bounds = critical * (1 - error), min((critical + contested) * (1 + error), 1.0)
    # The difference only picks a point between bounds that were found without one.
    fails_if_up = min(max(overall.unreliability - q * birnbaum, fails), fails + undecided)
    return Sensitivity(birnbaum, bounds, fails_if_up)


def _estimated(problem: Problem, bounded: Sensitivities, effort: Effort) -> Sensitivities:
    """The bounds as they are, if the samples tell no more."""
    if all(each.bounds[1] < FINEST_SHARE for each in bounded.components):
        return bounded
    flips = evaluation.sample_flips(core.Problem(problem), sample_plan(effort), effort.control("Sampling"))
    samples = flips.samples
    if not samples:
        return bounded
    overall = counted_answer(flips.failures, samples, bounded.overall)
    components = []
    for known, critical, fails in zip(bounded.components, flips.critical, flips.fails, strict=True):
        value, interval = clipped_share(critical, samples, known.bounds)
        components.append(Sensitivity(value, known.bounds, min(fails / samples, overall.unreliability), interval))
    if all(each.confidence_interval == each.bounds for each in components):
        return bounded
    return Sensitivities("estimated", overall, components)
