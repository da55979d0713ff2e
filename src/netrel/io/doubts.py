"""Columns that are not certain are left out, until a question needs them and is refused."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from statistics import median
from typing import Any

from netrel.io.columns import COLUMNS, FIELDS
from netrel.io.tables.components import Component
from netrel.model.geography import Point, between_km, on_the_globe
from netrel.model.network import Network

_SAMPLE = 200
_WIDE = 10
# No route is shorter than the straight line, and miles taken for km are 0.62 of it.
_TOO_SHORT = 0.75
_ROUND_THE_GLOBE_KM = 40_000
_LEAST_NORTHING = 100_000


def with_doubts(network: Network, doubts: Mapping[str, str]) -> Network:
    """The network without the values of the doubtful columns."""
    if not doubts:
        return network
    kept = {
        column: values
        for column, values in network.as_read.kept.items()
        if not column.is_known or COLUMNS[column.name].key(column.kind) not in doubts
    }
    return replace(
        network,
        links=_blanked(network.links, "link", doubts),
        nodes=_blanked(network.nodes, "node", doubts),
        as_read=replace(network.as_read, doubts={**doubts, **network.as_read.doubts}, kept=kept),
    )


def _blanked(components: tuple[Component, ...], kind: str, doubts: Mapping[str, str]) -> tuple[Component, ...]:
    blank: dict[str, Any] = {name: None for name in FIELDS[kind] if name in doubts}
    return tuple(each._replace(**blank) for each in components) if blank else components


def left_out(network: Network) -> list[str]:
    """Notes for the commands that show or write a network."""
    return [f"Not read: {meaning}. {reason}" for meaning, reason in network.as_read.doubts.items()]


def with_checked_lengths(network: Network) -> Network:
    """Leave out lengths that state no unit and cannot be km. Those that state one are checked when they are used."""
    doubt = None if "length_km" in network.as_read.units else contradiction(network)
    return with_doubts(network, {"length_km": doubt}) if doubt else network


def contradiction(network: Network) -> str | None:
    """Why the lengths cannot be right, given the coordinates."""
    if network.as_read.lengths_confirmed:
        return None
    stated = [link for link in network.links if link.length_km]
    spans = []
    for link in stated[:: len(stated) // _SAMPLE + 1]:
        a, b = (network.nodes[network.position[name]] for name in (link.source, link.target))
        if a.x is not None and a.y is not None and b.x is not None and b.y is not None:
            spans.append((float(link.length_km or 0), (a.x, a.y), (b.x, b.y)))

    def ratio(distance: Callable[[Point, Point], float]) -> float:
        ratios = [length / apart for length, a, b in spans if (apart := distance(a, b))]
        return median(ratios) if ratios else math.nan

    has_unit, to_globe = "length_km" in network.as_read.units, ratio(between_km)
    could_be_degrees = bool(spans) and on_the_globe(network.nodes)
    usual = median(float(link.length_km or 0) for link in stated[:_SAMPLE]) if stated else 0
    projected = bool(spans) and all(abs(a[1]) > _LEAST_NORTHING for _, a, _ in spans)
    if network.geographic and (to_globe > _WIDE or to_globe < (1 / _WIDE if has_unit else _TOO_SHORT)):
        cause = f"are {to_globe:.3g} times the distances between the links' ends"
    elif could_be_degrees and not has_unit and 900 < to_globe < 3000:
        cause = "fit the coordinates only as metres"
    elif not could_be_degrees and abs(to_globe - 1) < 0.002:
        cause = "were worked out from positions on a drawing, as if those were degrees"
    elif not has_unit and (usual > _ROUND_THE_GLOBE_KM or (projected and 0.9 < ratio(math.dist) < 3)):
        cause = "are too long to be km, and may be metres"
    else:
        return None
    cure = (
        f"Correct them, or confirm their unit with `units={{'length': {network.as_read.units.get('length_km')!r}}}`."
        if has_unit
        else f"Say their unit, as in `units={{'length': '{'m' if to_globe > 2 or not could_be_degrees else 'mi'}'}}`."
    )
    if "drawing" in cause:
        cure = "To take them as km all the same, pass `units={'length': 'km'}`."
    return f"{network.name or 'The graph'}: the lengths {cause}. {cure}"
