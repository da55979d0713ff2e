"""What a column's header or an attribute's name means."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from netrel.io.tables.units import UNITS
from netrel.model.errors import InputError, did_you_mean

KEYS = {"link": ("source", "target"), "node": ("node",), "group": ("group",)}
"""The columns that a table of each kind must have."""

_ENDS = {
    "source": "source from src origin start a 1 u",
    "target": "target to dst dest destination end z b 2 v",
}
_PLACES = "node site end city point endpoint vertex router station location pop name id nodeid"
_COORDINATES = {"longitude": "longitude lon long lng", "latitude": "latitude lat", "x": "x", "y": "y"}


def _compounds(words: str, nouns: str) -> str:
    return " ".join(f"{word}{noun} {noun}{word}" for word in words.split() for noun in nouns.split())


_PROBABILITIES = {
    "p": "p availability avail reliability uptime pup pwork successprobability survivalprobability",
    "q": "q unavailability unavail unreliability pfail pfailure pdown failureprobability failureprob failprob "
    "probabilityoffailure outageprobability",
    "mtbf": "mtbf mttf meantimebetweenfailures meantimetofailure",
    "mttr": "mttr meantimetorepair repairtime",
}
_NAMES = {
    "link": {
        "source": f"source from src origin start u {_compounds(_ENDS['source'], _PLACES)}",
        "target": f"target to dst dest destination end v {_compounds(_ENDS['target'], _PLACES)}",
        **_PROBABILITIES,
        "id": "id link edge circuit circuitid",
        "delay": "delay latency propagationdelay",
        "length_km": "length lengthkm distance dist km",
        "cost": "cost price setupcost",
        "groups": "groups group srlg srlgs srg riskgroup riskgroups sharedrisk sharedriskgroup sharedriskgroups",
        "existing": "existing",
        "directed": "directed",
        "keep_parallel": "keepparallel",
        "record": "netrelrecord",
        **{
            f"{end}_{axis}": _compounds(words, names)
            for end, words in _ENDS.items()
            for axis, names in _COORDINATES.items()
        },
    },
    "node": {"node": "node site name id label city sitename siteid", **_PROBABILITIES, **_COORDINATES},
    "group": {"group": "group groups srlg srg riskgroup sharedriskgroup duct name id", **_PROBABILITIES},
}
_MEANINGS = {
    kind: {name: meaning for meaning, names in meanings.items() for name in names.split()}
    for kind, meanings in _NAMES.items()
}
_LETTER_ENDS = {"a": "source", "b": "target", "z": "target"}
_LONGEST_HEADER = 200


class Column(NamedTuple):
    header: str
    unit: str = ""


def recognise(header: str, kind: str) -> tuple[str, str] | None:
    """The meaning and the unit of a column in a table of links, nodes or groups.

    >>> recognise("Availability (%)", "link"), recognise("A End", "link"), recognise("weight", "link")
    (('p', '%'), ('source', ''), None)
    """
    if len(header) > _LONGEST_HEADER:
        return None
    words, known = _words(header), _MEANINGS[kind]
    readings = [(words, "")]
    if len(words) > 1:
        readings.append((words[:-2] if words[-2] == "in" else words[:-1], words[-1]))
        readings.append((words[1:], words[0]))
    for name, unit in readings:
        joined = "".join(name)
        meaning = known.get(joined) or known.get(joined.removeprefix(kind))
        if meaning and (not unit or unit in UNITS.get(meaning, ())):
            return meaning, unit
    return None


def match(headers: Iterable[str], kind: str, chosen: Mapping[str, str], where: str) -> dict[str, Column]:
    """The column of each meaning. `chosen` holds the caller's own choices, from meanings to headers."""
    headers = list(headers)
    columns = {}
    for meaning, wanted in chosen.items():
        spelt = [h for h in headers if h == wanted] or [h for h in headers if _words(h) == _words(wanted)]
        if spelt and meaning in _NAMES[kind]:
            units = (word for word in _words(spelt[0])[1:] if word in UNITS.get(meaning, ()))
            columns[meaning] = Column(spelt[0], next(units, ""))
    taken = {column.header for column in columns.values()}
    settled = {*columns, *(_PROBABILITIES if columns.keys() & {"p", "q"} else ())}

    rivals: dict[str, list[Column]] = {}
    for header in headers:
        if header not in taken and (found := recognise(header, kind)) and found[0] not in settled:
            rivals.setdefault(found[0], []).append(Column(header, found[1]))
    for meaning, candidates in rivals.items():
        columns[meaning] = _best(meaning, candidates, where)
    # Single letters are also common names of nodes, so they head the ends only beside a column that we know.
    if kind == "link" and columns and not columns.keys() & _ENDS.keys():
        columns |= {_LETTER_ENDS[h.casefold()]: Column(h) for h in headers if h.casefold() in _LETTER_ENDS}
    return columns


def checked_choices(columns: Mapping[str, str] | None) -> dict[str, str]:
    """The caller's `columns` choices, under the meanings' own names."""
    meanings = [meaning for names in _NAMES.values() for meaning in names]
    chosen = {}
    for name, header in (columns or {}).items():
        found = (name, "") if name in meanings else recognise(name, "link")
        if found is None:
            raise InputError(f"`columns`: netrel has no column {name!r}.{did_you_mean(name, meanings)}")
        chosen[found[0]] = str(header)
    return chosen


def require_chosen(
    chosen: Mapping[str, str], columns: Mapping[str, Column], headers: Iterable[str], where: str
) -> None:
    """Refuse a choice for the links that names none of their columns."""
    for meaning, header in chosen.items():
        if meaning in _NAMES["link"] and (meaning not in columns or _words(columns[meaning].header) != _words(header)):
            raise InputError(f"{where} has no column {header!r} for `columns`.{did_you_mean(header, headers)}")


def _best(meaning: str, candidates: list[Column], where: str) -> Column:
    for name in (meaning, "name"):
        best = [column for column in candidates if column.header.casefold() == name] or candidates
        if len(best) == 1:
            return best[0]
    first, second = candidates[0].header, candidates[1].header
    cure = "Remove one" if first == second else f"Choose one with `columns={{{meaning!r}: {first!r}}}`"
    raise InputError(f"{where}: the columns {first!r} and {second!r} both give {meaning}. {cure}.")


@lru_cache(maxsize=1024)
def _words(header: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+|[%€$£]", normalize("NFKC", header).casefold()))
