import math
from itertools import combinations

import networkx as nx
import pytest

import netrel
from netrel.model.geography import between_km
from netrel.present.layout import lay_out


def placed(coordinates, axes=("longitude", "latitude")):
    graph = nx.path_graph(coordinates)
    for name, point in coordinates.items():
        graph.nodes[name].update(zip(axes, point, strict=False))
    return netrel.Network.from_networkx(graph)


@pytest.mark.parametrize(
    "sites",
    [
        {"Oslo": (10.75, 59.91), "Lisbon": (-9.14, 38.72), "Rome": (12.5, 41.9), "Helsinki": (24.94, 60.17)},
        {"Apia": (-171.8, -13.8), "Auckland": (174.8, -36.8), "Suva": (178.4, -18.1)},
    ],
)
def test_a_map_keeps_distances_and_has_north_up(sites):
    network = placed(sites)
    points, source, _ = lay_out(network)
    pairs = combinations(range(len(sites)), 2)
    places = [(node.x, node.y) for node in network.nodes]
    scales = [math.dist(points[a], points[b]) / between_km(places[a], places[b]) for a, b in pairs]
    assert source == "coordinates"
    assert max(scales) < 1.02 * min(scales)
    assert points[0, 1] > points[1, 1] and points[0, 0] > points[1, 0]


def test_sites_without_a_place_of_their_own_get_one():
    points, source, _ = lay_out(placed({"a": (0, 0), "b": (), "c": (10, 0), "d": (10, 0)}, "xy"))
    assert source == "some coordinates"
    assert points[0, 0] < points[1, 0] < points[2, 0]
    assert min(math.dist(a, b) for a, b in combinations(points, 2)) > 0.005


@pytest.mark.parametrize("side", [6, 36])
def test_a_grid_without_coordinates_is_unfolded(side):
    network = netrel.Network.from_networkx(nx.grid_2d_graph(side, side))
    points, source, _ = lay_out(network)
    lengths = [math.dist(*(points[network.position[end]] for end in (x.source, x.target))) for x in network.links]
    assert source == "computed"
    assert max(lengths) < 2 / (side - 1)
    assert len({tuple(point) for point in (points * 5 * side).round().tolist()}) == side**2


@pytest.mark.parametrize("graph", [nx.empty_graph(5), nx.star_graph(9), nx.complete_graph(6), nx.path_graph(2)])
def test_twins_and_separate_pieces_do_not_coincide(graph):
    points = lay_out(netrel.Network.from_networkx(graph)).points
    assert min(math.dist(a, b) for a, b in combinations(points, 2)) > 0.1
