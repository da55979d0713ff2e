"""Which of two networks is the more reliable at each p, decided in exact integers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, TypeAlias

from flint import fmpq, fmpz_poly

from netrel.counting.integers import binomials, reversed_within, shifted
from netrel.model.effort import Effort
from netrel.model.probability import Probability

Side: TypeAlias = Literal["first", "second", "equal"]

_ROOT_BITS = 60


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Which of two networks is the more reliable, and at which p."""

    better: Side | Literal["neither"]
    """The network that is at least as reliable at every p; "neither" if the curves cross."""
    better_near_0: Side
    better_near_1: Side
    crossings: tuple[Probability, ...]
    """Each p between 0 and 1, with its q, at which the lead changes, by rising p."""
    touches: tuple[Probability, ...]
    """Where the curves meet and the lead does not change."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "better": self.better,
            "better_near_0": self.better_near_0,
            "better_near_1": self.better_near_1,
            "crossings": [point._asdict() for point in self.crossings],
            "touches": [point._asdict() for point in self.touches],
        }


def compare_counts(first: Sequence[int], second: Sequence[int], effort: Effort) -> Comparison:
    """From the pathset counts of both. The difference of the curves has the sign of a polynomial in the odds p / q."""
    length = max(len(first), len(second))
    ours, theirs = (fmpz_poly(list(counts)) * binomials(length - len(counts)) for counts in (first, second))
    coefficients = (ours - theirs).coeffs()
    if not coefficients:
        return Comparison(better="equal", better_near_0="equal", better_near_1="equal", crossings=(), touches=())
    lowest = next(power for power, coefficient in enumerate(coefficients) if coefficient)
    difference = fmpz_poly(coefficients[lowest:])
    near_0: Side = "first" if coefficients[lowest] > 0 else "second"
    near_1: Side = "first" if coefficients[-1] > 0 else "second"
    crossings: list[fmpq] = []
    touches: list[fmpq] = []
    factors = difference.factor_squarefree()[1] if _sign_changes(difference) > 1 else [(difference, 1)]
    for factor, multiplicity in factors:
        (crossings if multiplicity % 2 else touches).extend(_positive_roots(factor, effort))
    return Comparison(
        better="neither" if crossings else near_0,
        better_near_0=near_0,
        better_near_1=near_1,
        crossings=tuple(map(_from_odds, sorted(crossings))),
        touches=tuple(map(_from_odds, sorted(touches))),
    )


def _from_odds(odds: fmpq) -> Probability:
    up, down = int(odds.p), int(odds.q)
    return Probability(up / (up + down), down / (up + down))


def _sign_changes(polynomial: fmpz_poly) -> int:
    """By Descartes' rule, this is the number of positive roots or an even number more."""
    return sum(a != b for a, b in pairwise(coefficient > 0 for coefficient in polynomial.coeffs() if coefficient))


def _positive_roots(polynomial: fmpz_poly, effort: Effort) -> Iterator[fmpq]:
    """They must be simple, and zero must be none."""
    if _sign_changes(polynomial) == 0:
        return
    if polynomial(1) == 0:
        yield fmpq(1)
        polynomial //= fmpz_poly([-1, 1])
    yield from _roots_below_one(polynomial, effort)
    yield from (1 / root for root in _roots_below_one(reversed_within(polynomial, polynomial.degree()), effort))


def _roots_below_one(polynomial: fmpz_poly, effort: Effort) -> Iterator[fmpq]:
    """Bisection until Descartes' rule shows at most one root. A piece is stretched to (0, 1), with none at an end."""
    pieces = [(polynomial, fmpq(0), fmpq(1))]
    while pieces:
        effort.check()
        piece, start, width = pieces.pop()
        degree = piece.degree()
        bound = _sign_changes(shifted(reversed_within(piece, degree), 1, effort))
        if bound == 1:
            yield start + width * _only_root(piece, effort)
        elif bound > 1:
            left = fmpz_poly([term << (degree - power) for power, term in enumerate(piece.coeffs())])
            if left(1) == 0:
                yield start + width / 2
                left //= fmpz_poly([-1, 1])
            pieces += [(left, start, width / 2), (shifted(left, 1, effort), start + width / 2, width / 2)]


def _only_root(piece: fmpz_poly, effort: Effort) -> fmpq:
    low, high = fmpq(0), fmpq(1)
    starts_positive = piece[0] > 0
    while (high - low) * 2**_ROOT_BITS > low:
        effort.check()
        middle = (low + high) / 2
        if (piece(middle) > 0) == starts_positive:
            low = middle
        else:
            high = middle
    return high
