"""The table of disasters: how likely each is, and what it hits."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from netrel.io.context import Reading
from netrel.io.side_tables import read_records
from netrel.io.tables.columns import NAMES, Column
from netrel.io.tables.components import coordinates
from netrel.io.tables.records import Records, present
from netrel.io.tables.table import names_in
from netrel.model.decimals import Exact, exact, non_negative
from netrel.model.disaster import Circle, ComponentId, Disaster
from netrel.model.errors import InputError
from netrel.model.names import some
from netrel.model.options import DisasterTable
from netrel.model.probability import BROKEN, Probability

MOST_DISASTERS = 20_000
# So many digits of a probability may have been lost when it was written.
_ROUNDING = Fraction(1, 10**12)
_CHANCE = re.compile(r"|[01]|[01]?[.,]\d+|[\d.,]+ ?%|[\d.,]+[eE]-\d+")


def read_disasters(table: DisasterTable, find: Callable[[Hashable], ComponentId], reading: Reading) -> list[Disaster]:
    """From a file, or from mappings with the same keys. `find` knows the network's components."""
    if isinstance(table, Sequence) and not isinstance(table, str):
        if table and all(isinstance(row, Disaster) for row in table):
            return [row for row in table if isinstance(row, Disaster)]
        records = _of_mappings(table, replace(reading, name="`disasters`"))
    else:
        records = read_records(table, "disaster", reading)
    if "probability" not in records.cells:
        raise InputError(f"{records.reading.name} has no column probability. Add one, with each disaster's own.")
    _check_unread(records)
    names, found = list(map(str, names_in(records, "disaster"))), lru_cache(maxsize=None, typed=True)(find)
    if len(set(names)) > MOST_DISASTERS:
        raise InputError(f"{records.reading.name} lists more than {MOST_DISASTERS:,} disasters. Keep the likeliest.")
    rows = zip(
        names,
        records.values("probability", _probability),
        records.values("component", lambda value, _: found(value)),
        zip(*coordinates(records)[:2], records.values("radius_km", non_negative), strict=True),
        records.values("q", Probability.from_q),
        strict=True,
    )
    chances: dict[str, Exact] = {}
    hits: dict[str, list[tuple[ComponentId | Circle, Probability]]] = {}
    for row, (name, probability, part, circle, spared) in enumerate(rows):
        try:
            if probability is None or chances.setdefault(name, probability) != probability:
                raise InputError(f"{name!r} needs the same probability on each of its rows.")
            hits.setdefault(name, []).append((_place(part, *circle), spared or BROKEN))
        except InputError as error:
            raise records.error(row, error) from None
    if (total := sum(Fraction(each) for each in chances.values())) > 1 + _ROUNDING:
        raise InputError(
            f"{records.reading.name}: the probabilities add up to {float(total):.6g}. At most one disaster happens at "
            "a time, so give the share of the time that each one lasts."
        )
    return [Disaster(name, chances[name], tuple(own)) for name, own in hits.items()]


def _of_mappings(rows: Sequence[Any], reading: Reading) -> Records:
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        raise InputError("Give `disasters` as a table's path, or as a list of mappings with its columns as keys.")
    keys = {key for row in rows for key in row} | {"disaster"}
    if unknown := keys - NAMES["disaster"].keys():
        raise InputError(f"`disasters` has the unknown keys {some(sorted(map(str, unknown)))}. Check their spelling.")
    cells = {key: [present(row.get(key)) for row in rows] for key in keys}
    return Records("disaster", len(rows), {key: Column(key) for key in keys}, cells, "disasters[{}]".format, reading)


def _check_unread(records: Records) -> None:
    """A column of chances under another name would leave every hit certain."""
    for header, cells in records.unread.items():
        if "q" not in records.cells and all(_CHANCE.fullmatch(cell.strip()) for cell in cells):
            raise InputError(
                f"{records.reading.name}: the column {header!r} may be the chance that a hit component is lost. If so, "
                "call it q; if not, remove it or add a column q."
            )


def _probability(value: Any, what: str) -> Exact:
    Probability.from_p(value, what)
    return exact(value, what)


def _place(
    part: ComponentId | None, longitude: float | None, latitude: float | None, radius: Exact | None
) -> ComponentId | Circle:
    if part is not None and (longitude, latitude, radius) == (None, None, None):
        return part
    if part is not None or longitude is None or latitude is None or radius is None:
        raise InputError("give a component, or else a longitude, a latitude and a radius_km.")
    if not (-180 <= longitude <= 360 and -90 <= latitude <= 90):
        raise InputError(
            f"{longitude:g}, {latitude:g} is not on the globe. Give the longitude and latitude in degrees."
        )
    return Circle(longitude, latitude, float(min(radius, 10**5)))
