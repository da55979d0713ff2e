"""The reliability polynomial of a network, and what follows from it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, overload

from flint import fmpz_poly

from netrel.counting.comparison import Comparison, compare_counts
from netrel.counting.evaluation import Curve, Floats
from netrel.counting.integers import cell, digits, padded, shifted
from netrel.model.effort import Effort
from netrel.model.errors import InputError, NetrelError
from netrel.model.foreign import ArrayLike
from netrel.model.results import Plottable, Result
from netrel.model.table import Table

Form: TypeAlias = Literal["expanded", "pathsets"]
_Exact: TypeAlias = int | Fraction | Decimal | str

_MOST_LINKS_WITH_CUTSETS = 20_000
"""For JSON and CSV. The cutsets of m links take m^2 bits even in a tree, whose polynomial is one term."""


class Smallest(NamedTuple):
    """The fewest links in a set of some kind, and the number of such sets."""

    size: int
    number: int


class Value(NamedTuple):
    p: float
    reliability: float
    unreliability: float


@dataclass(frozen=True, kw_only=True)
class PolynomialResult(Result, Plottable):
    """R(p), the sum of pathsets[i] p^i (1 - p)^(m - i) for m links. Call it to evaluate it."""

    pathsets: tuple[int, ...] = field(repr=False)
    """For i = 0..m, the number of working states with i links up."""
    method: str
    all_terminal: bool
    values: tuple[Value, ...] = ()
    """At the points that `at` asked for."""
    comparison: Comparison | None = None
    """With the network that `compare` named; this one is the first."""

    @cached_property
    def coefficients(self) -> tuple[int, ...]:
        """The coefficients of p^0 to p^m."""
        # With F the counts by links down, R = p^m F(1 / p - 1).
        by_failures = fmpz_poly(list(reversed(self.pathsets)))
        return tuple(reversed(padded(shifted(by_failures, -1), len(self.pathsets))))

    @cached_property
    def cutsets(self) -> tuple[int, ...]:
        """For i = 0..m, the number of failing states with i links down."""
        return tuple(self._cutsets())

    @property
    def spanning_trees(self) -> int | None:
        """Those that meet the limit, if there is one. None unless all nodes are terminals."""
        if not self.all_terminal:
            return None
        return self.pathsets[self.network.nodes - 1] if self.network.nodes <= len(self.pathsets) else 0

    @property
    def smallest_pathsets(self) -> Smallest | None:
        """None if the network never works."""
        return _smallest(self.pathsets)

    @property
    def smallest_cuts(self) -> Smallest | None:
        """None if the network never fails."""
        return _smallest(self._cutsets())

    @overload
    def reliability(self, p: _Exact | None = None, *, q: _Exact | None = None) -> Fraction: ...
    @overload
    def reliability(self, p: float | None = None, *, q: float | None = None) -> float: ...
    @overload
    def reliability(self, p: "ArrayLike | None" = None, *, q: "ArrayLike | None" = None) -> Floats: ...
    def reliability(self, p: object = None, *, q: object = None) -> Any:
        """Exact at an int, Fraction, Decimal or text; to its own relative precision at a float or an array."""
        return self._working.at(p, q)

    __call__ = reliability

    @overload
    def unreliability(self, p: _Exact | None = None, *, q: _Exact | None = None) -> Fraction: ...
    @overload
    def unreliability(self, p: float | None = None, *, q: float | None = None) -> float: ...
    @overload
    def unreliability(self, p: "ArrayLike | None" = None, *, q: "ArrayLike | None" = None) -> Floats: ...
    def unreliability(self, p: object = None, *, q: object = None) -> Any:
        """As `reliability`. It is summed from the cutsets, so that a small value keeps its digits."""
        return self._failing.at(p, q)

    def compare(self, other: "PolynomialResult") -> Comparison:
        """Where the two curves cross, or which is the higher at every p. This network is the first."""
        if not isinstance(other, PolynomialResult):
            raise InputError("Compare with another polynomial: netrel.polynomial(a).compare(netrel.polynomial(b)).")
        return compare_counts(self.pathsets, other.pathsets, Effort())

    def to_sympy(self, form: Form = "expanded") -> Any:
        """An expression in the symbol p: in its powers, or as the sum over pathsets."""
        try:
            import sympy
        except ImportError:
            raise NetrelError("to_sympy needs SymPy. Install it with: pip install sympy") from None
        p = sympy.Symbol("p")
        terms = (sympy.Mul(sympy.Integer(factor), p**up, (1 - p) ** down) for factor, up, down in self._terms(form))
        return sympy.Add(*terms)

    def to_latex(self, form: Form = "expanded") -> str:
        """Write it by rising powers of p: expanded, or as the sum over pathsets."""
        text = ""
        for factor, up, down in self._terms(form):
            powers = [base if k == 1 else f"{base}^{{{k}}}" for base, k in (("p", up), ("(1 - p)", down)) if k]
            number = [] if abs(factor) == 1 and powers else [digits(abs(factor))]
            text += " ".join([" -" if factor < 0 else " +", *number, *powers])
        # The lowest term counts the smallest pathsets, so it is positive.
        return text.removeprefix(" + ") or "0"

    def _table(self) -> Table[dict[str, Any]]:
        listed = map(cell, self.cutsets) if self._lists_cutsets else [None] * len(self.pathsets)
        columns = zip(self.pathsets, listed, self.coefficients, strict=True)
        rows = [
            {"i": i, "pathsets": cell(pathsets), "cutsets": cutsets, "coefficient": cell(coefficient)}
            for i, (pathsets, cutsets, coefficient) in enumerate(columns)
        ]
        return Table(rows)

    def _fields(self) -> dict[str, Any]:
        def smallest(sets: Smallest | None) -> dict[str, Any] | None:
            return None if sets is None else {"size": sets.size, "number": digits(sets.number)}

        return {
            "pathsets": list(map(digits, self.pathsets)),
            "cutsets": list(map(digits, self.cutsets)) if self._lists_cutsets else None,
            "coefficients": list(map(digits, self.coefficients)),
            "spanning_trees": None if self.spanning_trees is None else digits(self.spanning_trees),
            "smallest_pathsets": smallest(self.smallest_pathsets),
            "smallest_cuts": smallest(self.smallest_cuts),
            "values": [value._asdict() for value in self.values],
            "comparison": None if self.comparison is None else self.comparison.to_dict(),
            "method": self.method,
        }

    def _cutsets(self) -> Iterator[int]:
        states = 1
        for down, working in enumerate(reversed(self.pathsets)):
            yield states - working
            states = states * (self.network.links - down) // (down + 1)

    @property
    def _lists_cutsets(self) -> bool:
        return self.network.links <= _MOST_LINKS_WITH_CUTSETS

    def _terms(self, form: Form) -> list[tuple[int, int, int]]:
        """The factor, the power of p and the power of 1 - p of each term."""
        if form == "expanded":
            return [(factor, up, 0) for up, factor in enumerate(self.coefficients) if factor]
        if form == "pathsets":
            return [(factor, up, self.network.links - up) for up, factor in enumerate(self.pathsets) if factor]
        raise InputError(f"The form is 'expanded' or 'pathsets', not {form!r}.")

    @cached_property
    def _working(self) -> Curve:
        return Curve(self.pathsets)

    @cached_property
    def _failing(self) -> Curve:
        return Curve(self.cutsets[::-1])


def _smallest(counts: Iterable[int]) -> Smallest | None:
    return next((Smallest(size, number) for size, number in enumerate(counts) if number), None)
