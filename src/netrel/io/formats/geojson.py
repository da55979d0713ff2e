"""GeoJSON (RFC 7946): lines are links, and points name the places where they end."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from netrel.io import limits
from netrel.io.columns import KEYS, meaning_of
from netrel.io.context import Reading
from netrel.io.directions import Listing
from netrel.io.formats import junctions
from netrel.io.formats.json_text import document_lines, load_json
from netrel.io.formats.plain import Attributes, PlainNetwork
from netrel.io.graphs import ListedGraph, ListedLink, ListedNode
from netrel.io.tables.headers import match
from netrel.model.decimals import non_negative
from netrel.model.errors import InputError
from netrel.model.geography import Point, between_km
from netrel.model.names import some, tidy

_JOIN_METRES = 1.0
_NEAR_MISS_METRES = 100.0
_ONE_SITE_KM = 2
# WGS 84, and the European, American and Australian systems that lie within a few metres of it.
_DEGREES = re.compile(r"CRS:?84|EPSG\D*(?:[\d.]+:)?(?:4326|4258|4269|4283)\b", re.IGNORECASE)
_NAMES = ("name", "Name", "NAME", "label", "site", "node", "id", "ID")


class _Feature(NamedTuple):
    route: tuple[Point, ...]
    """A single position for a point, and none for a feature that is not on the map."""
    properties: Attributes
    place: str


class _Features(NamedTuple):
    points: list[_Feature]
    lines: list[_Feature]


def parse(text: str, reading: Reading) -> ListedGraph:
    return graph_of(load_json(text, reading.name), reading)


def graph_of(document: Any, reading: Reading) -> ListedGraph:
    if isinstance(document, dict) and document.get("type") == "Feature":
        document = {"features": [document]}
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise InputError(f"{reading.name} is not a GeoJSON FeatureCollection. Export the layer of lines as one.")
    if document.get("crs") is not None and not _DEGREES.search(str(document["crs"])[:1000]):
        raise InputError(f"{reading.name} is in another coordinate system than WGS 84. Export it in EPSG:4326.")
    found = _features(document["features"], reading)
    graph = ListedGraph(about={key: document.get(key) for key in ("groups", "demands")}, geographic=True)
    keys = list({key: None for line in found.lines for key in line.properties})
    columns = match(keys, "link", reading.choices("link"), reading.name)
    if all(end in columns for end in KEYS["link"]):
        _by_names(found, [columns[end].header for end in KEYS["link"]], graph, reading)
    else:
        _by_position(found, graph, reading)
    routes = {line.route for line in found.lines}
    # Opposite lines on different routes are different cables.
    if graph.links and all(line.route and line.route[::-1] not in routes for line in found.lines):
        graph.listing = Listing.PHYSICAL
    # In our own files, a straight line stands for a link whose route is not known.
    fewest = 3 if "netrel" in document else 2
    graph.routes = {index: line.route for index, line in enumerate(found.lines) if len(line.route) >= fewest}
    return graph


def _features(features: list[Any], reading: Reading) -> _Features:
    limits.check_count(len(features) // 2, "points or lines", reading.name)
    found, polygons = _Features([], []), 0
    for index, feature in enumerate(features):
        place = f"{reading.name}, features[{index}]"
        parts: list[Any] = (
            [feature.get(key) or {} for key in ("geometry", "properties")] if isinstance(feature, dict) else [None]
        )
        if not all(isinstance(part, dict) for part in parts):
            raise InputError(f"{place}: a feature must be an object with a geometry and properties.")
        geometry, properties = parts
        kind, coordinates = str(geometry.get("type")), geometry.get("coordinates")
        pieces = coordinates if kind.startswith("Multi") else [coordinates]
        if isinstance(feature.get("id"), str):
            properties = {"id": feature["id"], **properties}
        if not geometry:
            is_link = {meaning_of(key, "link") for key in properties}.issuperset(KEYS["link"])
            (found.lines if is_link else found.points).append(_Feature((), properties, place))
        elif kind == "Point" or (kind == "MultiPoint" and isinstance(coordinates, list) and len(coordinates) == 1):
            found.points.append(_Feature(_positions(pieces, 1, place), properties, place))
        elif kind in ("LineString", "MultiLineString"):
            found.lines.append(_Feature(_route(pieces, place), properties, place))
        elif kind in ("Polygon", "MultiPolygon"):
            polygons += 1
        else:
            raise InputError(f"{place}: a {kind[:60]} is neither one site nor one link. Split it into single parts.")
    if polygons:
        reading.notes.append(f"{polygons:,} polygons of {reading.name} were left out: a site is a point.")
    return found


def _positions(coordinates: Any, fewest: int, place: str) -> tuple[Point, ...]:
    try:
        if not all(isinstance(each, list) for each in coordinates) or len(coordinates) < fewest:
            raise ValueError
        positions = tuple((float(each[0]), float(each[1])) for each in coordinates)
    except (TypeError, ValueError, IndexError):
        raise InputError(f"{place}: expected {fewest} or more positions, each as [longitude, latitude].") from None
    for x, y in positions:
        if not (-180 <= x <= 360 and -90 <= y <= 90):
            raise InputError(f"{place}: {x:g}, {y:g} is no longitude and latitude. Export the file in EPSG:4326.")
    return positions


def _route(parts: Any, place: str) -> tuple[Point, ...]:
    """The parts of one feature are one link if each starts where the last one ends, as at the date line."""
    route: list[Point] = []
    for part in parts if isinstance(parts, list) and parts else [None]:
        positions = _positions(part, 2, place)
        if route and between_km(route[-1], positions[0]) * 1000 > _JOIN_METRES:
            raise InputError(f"{place}: the parts of this line do not follow one another. Split it into single parts.")
        route += positions[bool(route) :]
    return tuple(route)


def _name(point: _Feature, reading: Reading) -> str | None:
    keys = (reading.columns["node"],) if "node" in reading.columns else _NAMES
    values = (point.properties.get(key) for key in keys)
    return next((tidy(value) for value in values if isinstance(value, str) and tidy(value)), None)


def _node(
    node_id: str, label: str | None, properties: Mapping[str, Any], at: tuple[Point, ...], place: str
) -> ListedNode:
    own = {key: value for key, value in properties.items() if meaning_of(key, "node") not in ("longitude", "latitude")}
    return ListedNode(
        node_id, {**own, "label": label, "x": at[0][0] if at else None, "y": at[0][1] if at else None}, place
    )


def _by_names(found: _Features, ends: list[str], graph: ListedGraph, reading: Reading) -> None:
    """Fill the graph from lines that name their ends."""
    positions: dict[str, _Feature] = {}
    for line in found.lines:
        source, target = (line.properties.get(end) for end in ends)
        if not (isinstance(source, str) and isinstance(target, str)):
            raise InputError(f"{line.place} has no {ends[0]!r} and {ends[1]!r}, as other lines do. Fill them in.")
        graph.links.append(ListedLink(source, target, line.properties, line.place))
        positions.setdefault(source, line._replace(route=line.route[:1]))
        positions.setdefault(target, line._replace(route=line.route[-1:]))
    _refuse_names_in_two_places(graph.links, found.lines)
    # The lines may use the points' names or some id of theirs.
    uses = Counter(
        key
        for point in found.points
        for key, value in point.properties.items()
        if isinstance(value, str) and value in positions
    )
    key = max(uses, key=lambda key: (uses[key], key in _NAMES), default="")
    unlinked = []
    for point in found.points:
        name = _name(point, reading)
        node_id = point.properties[key] if isinstance(point.properties.get(key), str) else name or point.place
        graph.nodes.append(_node(node_id, name, point.properties, point.route, point.place))
        unlinked += [point] * (positions.pop(node_id, None) is None)
    if unlinked and positions:
        raise InputError(
            f"{unlinked[0].place}: no line names this point, and no point is called {next(iter(positions))[:60]!r}, "
            "as the end of a line is. Make the names agree."
        )
    graph.nodes += [_node(name, None, {}, line.route, line.place) for name, line in positions.items()]


def _refuse_names_in_two_places(links: list[ListedLink], lines: list[_Feature]) -> None:
    """This happens where each piece of a route has the names of the whole route's ends. Lines may run backwards."""
    possible: dict[str, list[Point]] = {}
    for link, line in zip(links, lines, strict=True):
        tips = [line.route[0], line.route[-1]] if line.route else []
        for name in link[:2] if tips else ():
            known = possible.get(name, tips)
            possible[name] = [at for at in known if any(between_km(at, tip) < _ONE_SITE_KM for tip in tips)]
        here, there = (possible.get(name, []) for name in link[:2])
        share_one_tip = len(here) == 1 and here == there and link.source != link.target
        if tips and (not here or not there or (share_one_tip and between_km(*tips) > _ONE_SITE_KM)):
            raise InputError(
                f"{line.place} names the ends {some(link[:2])}, which other lines have over {_ONE_SITE_KM} km away. "
                "Merge the pieces of each link into one line, or rename these properties to join lines by position."
            )


def _by_position(found: _Features, graph: ListedGraph, reading: Reading) -> None:
    for feature in (*found.points, *found.lines):
        if not feature.route:
            raise InputError(f"{feature.place} has no geometry. Draw it, or remove it.")
    stated = reading.options.get("join_metres")
    metres = _JOIN_METRES if stated is None else float(min(non_negative(stated, "`join_metres`"), 10**7))
    # Points come first, so that a junction with a point is led by it.
    places = {point.route[0]: point.place for point in found.points}
    for line in found.lines:
        places |= {end: line.place for end in (line.route[0], line.route[-1]) if end not in places}
    positions = list(places)
    leaders = junctions.clusters(list(map(junctions.in_space, positions)), metres, reading.name)
    junction = {position: positions[leader] for position, leader in zip(positions, leaders, strict=True)}
    named: dict[Point, _Feature] = {}
    for point in found.points:
        if (other := named.setdefault(junction[point.route[0]], point)) is not point:
            raise InputError(
                f"{point.place} and {other.place.rpartition(', ')[2]} are within {metres:g} m, so a line that "
                "ends there could belong to either. Move or remove one, or pass a smaller `join_metres`."
            )
    ids = {position: str(number) for number, position in enumerate(dict.fromkeys(junction.values()), 1)}
    for position, number in ids.items():
        point = named.get(position) or _Feature((), {}, places[position])
        label = _name(point, reading) or "{:.6f} {:.6f}".format(*position)
        graph.nodes.append(_node(number, label, point.properties, (position,), point.place))
    ends = [(junction[line.route[0]], junction[line.route[-1]]) for line in found.lines]
    graph.links += [
        ListedLink(ids[a], ids[b], line.properties, line.place) for (a, b), line in zip(ends, found.lines, strict=True)
    ]
    if stated is None:
        _refuse_near_misses({position: places[position] for position in ids}, ends, found.lines, reading)
    reading.notes.append(f"Lines were joined where their ends are within {metres:g} m, and nowhere else.")


def _refuse_near_misses(
    places: dict[Point, str], ends: list[tuple[Point, Point]], lines: list[_Feature], reading: Reading
) -> None:
    """Refuse ends that almost meet, and ends that lie on the middle of another line."""
    positions, linked = list(places), set(map(frozenset, ends))
    for pair in junctions.close_pairs(list(map(junctions.in_space, positions)), _NEAR_MISS_METRES, reading.name):
        a, b = (positions[index] for index in pair)
        if frozenset((a, b)) not in linked:
            metres = 1000 * between_km(a, b)
            raise InputError(
                f"{places[b]} ends {metres:.3g} m from {places[a].rpartition(', ')[2]}, at {b[0]}, {b[1]}. "
                f"Pass `join_metres={math.floor(metres) + 1}` if they meet, "
                f"or `join_metres={_JOIN_METRES:g}` if they do not."
            )
    degrees = Counter(end for pair in ends for end in pair)
    loose = [position for position in positions if degrees[position] < 2]
    for index, number in junctions.beside_routes(loose, [line.route for line in lines], _JOIN_METRES):
        if loose[index] not in ends[number]:
            raise InputError(
                f"{places[loose[index]]} ends on {lines[number].place.rpartition(', ')[2]}, at {loose[index][0]}, "
                f"{loose[index][1]}, but lines are joined only at their ends. Split that line there, or pass "
                f"`join_metres={_JOIN_METRES:g}` if they do not meet."
            )


def lines(network: PlainNetwork) -> list[str]:
    if network.axes != ("longitude", "latitude"):
        raise InputError("GeoJSON needs longitudes and latitudes. Give them with `nodes`, or write another format.")
    features = []
    positions = {}
    for name, attributes in network.nodes.items():
        own = {key: value for key, value in attributes.items() if key not in network.axes}
        if len(attributes) - len(own) == 2:
            positions[name] = [attributes[axis] for axis in network.axes]
        features.append(_written("Point", positions.get(name), {"name": name, **own}))
    for link in network.links:
        straight = [positions[end] for end in link[:2]] if positions.keys() >= set(link[:2]) else None
        features.append(_written("LineString", network.routes.get(link.attributes["id"], straight), link.row()))
    return document_lines({"type": "FeatureCollection", "netrel": 1, **network.about()}, features=features)


def _written(kind: str, coordinates: object, properties: Attributes) -> Attributes:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}
