"""Distances on the globe."""

import math
from collections.abc import Iterable
from itertools import pairwise, starmap

from netrel.model.network import Node

EARTH_RADIUS_KM = 6371.0
Point = tuple[float, float]
"""Longitude and latitude."""


def on_the_globe(nodes: Iterable[Node]) -> bool:
    """Whether there are coordinates, and all of them can be longitudes and latitudes."""
    points = [(node.x, node.y) for node in nodes if node.x is not None and node.y is not None]
    return bool(points) and all(-180 <= x <= 360 and -90 <= y <= 90 for x, y in points)


def route_km(route: Iterable[Point]) -> float:
    return math.fsum(starmap(between_km, pairwise(route)))


def between_km(a: Point, b: Point) -> float:
    """The distance along a great circle, by the haversine formula."""
    across, north_a, north_b = map(math.radians, (b[0] - a[0], a[1], b[1]))
    haversine = (
        math.sin((north_b - north_a) / 2) ** 2 + math.cos(north_a) * math.cos(north_b) * math.sin(across / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(max(haversine, 0.0)), 1.0))
