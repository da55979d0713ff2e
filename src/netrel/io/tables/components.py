"""From records to links, nodes and groups."""

from collections.abc import Hashable, Iterable, Sequence
from decimal import Context, Decimal
from functools import partial
from itertools import repeat
from typing import Any

from netrel.io.tables.records import Records
from netrel.io.tables.units import UNITS
from netrel.model.decimals import exact, non_negative
from netrel.model.errors import InputError
from netrel.model.names import tidy
from netrel.model.network import Group, Link, Node, Repair
from netrel.model.probability import Probability

_TRUE = frozenset(("true", "t", "yes", "y", "1", "1.0", "x", "✓", "wahr", "ja", "vrai", "oui", "existing", "directed"))
_FALSE = frozenset(("false", "f", "no", "n", "0", "0.0", "-", "falsch", "nein", "faux", "non", "new", "undirected"))
_FLOAT_ROUNDING = 4e-16
_FARTHEST = 10**300


def links_of(
    records: Records, ids: Iterable[str], sources: Iterable[Hashable], targets: Iterable[Hashable]
) -> list[Link]:
    probabilities, repairs = _probabilities(records)
    fields = zip(
        ids,
        sources,
        targets,
        probabilities,
        records.values("delay", non_negative, list),
        records.values("length_km", non_negative, list),
        records.values("cost", non_negative, list),
        [names or () for names in records.values("groups", _group_names)],
        map(bool, records.values("existing", truth)),
        repairs,
        strict=True,
    )
    return list(map(Link._make, fields))


def nodes_of(records: Records, names: Iterable[Hashable]) -> tuple[list[Node], bool]:
    """The nodes, and whether their coordinates are longitudes and latitudes."""
    probabilities, repairs = _probabilities(records)
    xs, ys, geographic = coordinates(records)
    return list(map(Node._make, zip(names, probabilities, xs, ys, repairs, strict=True))), geographic


def groups_of(records: Records, names: Iterable[str]) -> list[Group]:
    return list(map(Group._make, zip(names, *_probabilities(records), strict=True)))


def coordinates(records: Records, prefix: str = "") -> tuple[Sequence[float | None], Sequence[float | None], bool]:
    geographic = {prefix + "longitude", prefix + "latitude"} <= records.cells.keys()
    axes = ("longitude", "latitude") if geographic else ("x", "y")
    xs, ys = (records.values(prefix + axis, _coordinate) for axis in axes)
    return xs, ys, geographic


def truth(value: Any, what: str) -> bool:
    word = str(value).strip().casefold()
    if word not in _TRUE and word not in _FALSE:
        raise InputError(f"{what} must be true or false, not {str(value)[:60]!r}.")
    return word in _TRUE


def _coordinate(value: Any, what: str) -> float:
    number = exact(value, what)
    if not -_FARTHEST < number < _FARTHEST:
        raise InputError(f"{what} is {value}, which is too large for a coordinate.")
    return float(number)


def _group_names(value: Any, _: str) -> tuple[str, ...]:
    if isinstance(value, str):
        value = value.split("|")
    elif isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    elif not isinstance(value, Iterable):
        # A data frame turns whole numbers into floats when a column has gaps.
        value = [int(value) if isinstance(value, float) and value.is_integer() else value]
    return tuple(dict.fromkeys(filter(None, (tidy(str(name)) for name in value))))


def _probabilities(records: Records) -> tuple[list[Probability | None], list[Repair | None]]:
    _refuse_doubtful_percentages(records)
    from_p = records.values("p", _from_p, partial(_all_probabilities, of_failure=False))
    from_q = records.values("q", Probability.from_q, partial(_all_probabilities, of_failure=True))
    repairs = _repairs(records)
    if not any(repairs) and not (any(from_p) and any(from_q)):
        return from_p if any(from_p) else from_q, repairs
    probabilities: list[Probability | None] = []
    try:
        for p, q, repair in zip(from_p, from_q, repairs, strict=True):
            probabilities.append(_agreed(p, q, repair))
    except InputError as error:
        raise records.error(len(probabilities), error) from None
    return probabilities, repairs


def _from_p(value: Any, what: str) -> Probability:
    try:
        return Probability.from_p(value, what)
    except InputError as error:
        if isinstance(value, str) and 1 < exact(value, what) <= 100:
            raise InputError(f"{error} For a percentage, write {value}% or put (%) in the header.") from None
        raise


def _all_probabilities(numbers: list[Decimal], *, of_failure: bool) -> Iterable[Probability] | None:
    if max(numbers) > 1:
        return None
    given, complements = map(float, numbers), map(float, map(Context(prec=40).subtract, repeat(Decimal(1)), numbers))
    return map(Probability, complements, given) if of_failure else map(Probability, given, complements)


def _refuse_doubtful_percentages(records: Records) -> None:
    header, unit = records.columns.get("p", ("", ""))
    if not unit or any("%" in str(cell) for cell in records.cells["p"]):
        return
    if 0 < max(filter(None, records.values("p", exact, list)), default=0) <= UNITS["p"][unit]:
        raise records.error(
            0,
            f"{header!r} says that it holds percentages, but none is above 1. "
            "If they are fractions, name the column p; if they are percentages, put % in the cells.",
        )


def _repairs(records: Records) -> list[Repair | None]:
    if not {"mtbf", "mttr"} & records.cells.keys():
        return [None] * records.count
    units = {name: column.unit for name, column in records.columns.items() if name in ("mtbf", "mttr")}
    if "" in units.values() and any(UNITS[name].get(unit, 1) != 1 for name, unit in units.items()):
        raise records.error(0, "only one of mtbf and mttr states its unit. State it in both headers, as in MTTR (h).")
    repairs: list[Repair | None] = []
    times = zip(records.values("mtbf", non_negative, list), records.values("mttr", non_negative, list), strict=True)
    for row, (mtbf, mttr) in enumerate(times):
        if (mtbf is None) != (mttr is None) and not any(
            records.cells[m][row] for m in records.cells.keys() & {"p", "q"}
        ):
            given, lacking = ("mttr", "mtbf") if mtbf is None else ("mtbf", "mttr")
            raise records.error(row, f"{given} is given without {lacking}. Give both, or p or q.")
        repairs.append(None if mtbf is None or mttr is None else Repair(mtbf, mttr))
    return repairs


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
