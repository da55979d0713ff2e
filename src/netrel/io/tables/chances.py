"""A component's probability, from p, from q, or from how often it fails and how long its repair takes."""

from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from itertools import repeat

from netrel.io.columns import COLUMNS
from netrel.io.tables.numerals import unit_in
from netrel.io.tables.records import Records
from netrel.io.tables.units import HOURS, SHARE, scaled
from netrel.model.answer import HOURS_A_YEAR
from netrel.model.decimals import Exact, exact
from netrel.model.errors import InputError
from netrel.model.network import Repair
from netrel.model.probability import PERFECT, Probability

_FLOAT_ROUNDING = 4e-16
# The hours in which each kind of rate counts failures.
_PERIODS = {"failure_rate": Fraction(HOURS_A_YEAR), "fit": Fraction(10**9)}
_ROUNDED_RATE = Fraction(1, 50)


def chances_of(records: Records) -> tuple[list[Probability | None], list[Repair | None]]:
    _refuse_doubtful_percentages(records)
    from_p = records.values("p", COLUMNS["p"].parse, partial(_all_probabilities, of_failure=False))
    from_q = records.values("q", COLUMNS["q"].parse, partial(_all_probabilities, of_failure=True))
    repairs, never_fail = _repairs(records)
    for row in never_fail:
        from_q[row] = from_q[row] or PERFECT
    if not any(repairs) and not (any(from_p) and any(from_q)):
        return from_p if any(from_p) else from_q, repairs
    return records.each_row(_agreed, from_p, from_q, repairs), repairs


def _all_probabilities(numbers: list[Decimal], *, of_failure: bool) -> Iterable[Probability] | None:
    if max(numbers) > 1:
        return None
    given, complements = map(float, numbers), map(float, map(Context(prec=40).subtract, repeat(Decimal(1)), numbers))
    return map(Probability, complements, given) if of_failure else map(Probability, given, complements)


def _refuse_doubtful_percentages(records: Records) -> None:
    size = SHARE.size_of(records.unit("p")) if "p" in records.cells else 1
    if size == 1:
        return
    for row, (cell, value) in enumerate(zip(records.cells["p"], records.values("p", exact, list), strict=True)):
        if value and value <= (size or 1) and not unit_in(cell):
            raise records.error(
                row,
                f"{records.columns['p'].header!r} says that it holds percentages, but {cell} is not above 1. "
                "If they are fractions, name the column p; if they are percentages, put % in the cells.",
            )


def _repairs(records: Records) -> tuple[list[Repair | None], list[int]]:
    """Each row's times between failures and to repair, and the rows whose failure rate is 0."""
    if not {"mtbf", "mttr"} & records.cells.keys():
        return [None] * records.count, []
    _refuse_one_unit_of_two(records)
    mtbfs, never_fail = _times_between_failures(records)
    repairs: list[Repair | None] = []
    for row, (mtbf, mttr) in enumerate(zip(mtbfs, records.read("mttr"), strict=True)):
        is_stated = row in never_fail or any(records.cells[m][row] for m in records.cells.keys() & {"p", "q"})
        if (mtbf is None) != (mttr is None) and not is_stated:
            given, lacking = ("mttr", "mtbf or a failure rate") if mtbf is None else ("mtbf", "mttr")
            raise records.error(row, f"{given} is given without {lacking}. Give both, or p or q.")
        repairs.append(None if mtbf is None or mttr is None else Repair(mtbf, mttr))
    return repairs, sorted(never_fail)


def _times_between_failures(records: Records) -> tuple[list[Exact | None], set[int]]:
    mtbfs, never_fail = records.read("mtbf"), set()
    for meaning in _PERIODS.keys() & records.cells.keys():
        for row, rate in enumerate(records.read(meaning)):
            stated = mtbfs[row]
            if rate is None:
                continue
            if stated is not None and abs(Fraction(stated) * Fraction(rate) / _PERIODS[meaning] - 1) > _ROUNDED_RATE:
                header = records.columns[meaning].header
                raise records.error(
                    row,
                    f"{header} does not fit an mtbf of {float(stated):g} hours. "
                    f"Correct one, or choose with `columns={{{meaning!r}: {header!r}}}`.",
                )
            if not rate:
                never_fail.add(row)
            elif stated is None:
                mtbfs[row] = scaled(Decimal(1), _PERIODS[meaning] / Fraction(rate))
    return mtbfs, never_fail


def _refuse_one_unit_of_two(records: Records) -> None:
    units = {
        meaning: {unit or records.unit(meaning) for unit in records.units_of_cells(meaning)}
        for meaning in records.cells.keys() & {"mtbf", "mttr"}
    }
    for bare, other in (("mtbf", "mttr"), ("mttr", "mtbf")):
        if units.get(bare) == {""} and any(HOURS.size_of(unit) not in (1, None) for unit in units.get(other, ())):
            raise records.error(
                0,
                f"only one of mtbf and mttr states its unit. State it in both headers, as in {bare.upper()} (h), "
                f"or pass {records.unit_option(bare)}.",
            )


def _agreed(p: Probability | None, q: Probability | None, repair: Repair | None) -> Probability | None:
    """The most precise of several statements of one probability, which may differ only by rounding."""
    best = Probability.from_repair(*repair) if repair else q or p
    if best is None:
        return None
    for name, given, derived in (("p", p and p.p, best.p), ("q", q and q.q, best.q)):
        if isinstance(given, float) and abs(given - derived) > _half_a_last_digit(given):
            others = "mtbf and mttr give" if repair else "q gives"
            raise InputError(
                f"{name} is {given}, but {others} {derived:.12g}. "
                f"Correct one, or choose with `columns={{{name!r}: 'HEADER'}}`."
            )
    if p and q and not repair and abs(p.p - q.p) <= _FLOAT_ROUNDING:
        return Probability(p.p, q.q) if p.p < 0.5 or q.q else p
    return best


def _half_a_last_digit(number: float) -> float:
    places = max(-int(Decimal(repr(number)).as_tuple().exponent), 4)
    return 0.5 * 10.0**-places + _FLOAT_ROUNDING
