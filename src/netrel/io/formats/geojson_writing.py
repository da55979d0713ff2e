"""A network as GeoJSON: a point for each node, and a line that names its ends for each link."""

from collections.abc import Iterator

from netrel.io.attributes import Attributes
from netrel.io.formats.json_text import as_json, list_lines
from netrel.io.formats.plain import PlainNetwork
from netrel.model.errors import InputError


def lines(network: PlainNetwork) -> Iterator[str]:
    if network.axes != ("longitude", "latitude"):
        raise InputError("GeoJSON needs longitudes and latitudes. Give them with `nodes`, or write another format.")
    features = []
    positions = {}
    for name, attributes in network.nodes.items():
        own = {key: value for key, value in attributes.items() if key not in network.axes}
        if len(attributes) - len(own) == 2:
            positions[name] = [attributes[axis] for axis in network.axes]
        features.append(_feature("Point", positions.get(name), {"name": name, **own}))
    for link in network.links:
        straight = [positions[end] for end in link[:2]] if positions.keys() >= set(link[:2]) else None
        features.append(_feature("LineString", network.routes.get(link.attributes["id"], straight), link.row()))
    yield '{\n  "type": "FeatureCollection",\n  "netrel": 1,'
    for key, value in network.about().items():
        yield f'  "{key}": {as_json(value)},'
    yield from list_lines("features", features)
    yield "}"


def _feature(kind: str, coordinates: object, properties: Attributes) -> Attributes:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}
