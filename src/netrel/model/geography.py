"""Distances on the globe."""

import math
from collections.abc import Iterable

from netrel.model.network import Node

EARTH_RADIUS_KM = 6371.0


def on_the_globe(nodes: Iterable[Node]) -> bool:
    """Whether there are coordinates, and all of them can be longitudes and latitudes."""
    points = [(node.x, node.y) for node in nodes if node.x is not None and node.y is not None]
    return bool(points) and all(-180 <= x <= 360 and -90 <= y <= 90 for x, y in points)


def great_circle_km(a: Node, b: Node) -> float | None:
    """By the haversine formula; None if either node lacks a coordinate."""
    if a.x is None or a.y is None or b.x is None or b.y is None:
        return None
    across, north_a, north_b = map(math.radians, (b.x - a.x, a.y, b.y))
    haversine = (
        math.sin((north_b - north_a) / 2) ** 2 + math.cos(north_a) * math.cos(north_b) * math.sin(across / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(haversine), 1.0))
