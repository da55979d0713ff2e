"""What the graph formats share: nodes with ids and labels, and links that refer to the ids."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from netrel.io import limits
from netrel.io.context import Reading
from netrel.io.directions import Listing
from netrel.io.graphs import AttributedGraph
from netrel.io.tables.parsers import truth
from netrel.model.errors import InputError
from netrel.model.geography import Point
from netrel.model.names import distinct, some, tidy
from netrel.model.network import AsRead, Network

T = TypeVar("T")


class ListedNode(NamedTuple):
    id: str
    attributes: Mapping[str, Any]
    place: str


class ListedLink(NamedTuple):
    source: str
    target: str
    attributes: Mapping[str, Any]
    place: str


@dataclass
class GraphFile:
    nodes: list[ListedNode] = field(default_factory=list)
    links: list[ListedLink] = field(default_factory=list)
    about: Mapping[str, Any] = field(default_factory=dict)
    """The graph's own attributes, such as its groups."""
    listing: Listing = Listing.UNSTATED
    geographic: bool = False
    """Whether x and y are longitude and latitude."""
    frames: set[str] = field(default_factory=set)
    """The nodes that an editor draws around other nodes. One that has no link is no site."""
    doubts: dict[str, str] = field(default_factory=dict)
    routes: dict[int, tuple[Point, ...]] = field(default_factory=dict)
    """The course of some links on the map, by their number. It gives the length of a link that states none."""

    def number_nodes(self, count: int, place: str, first: int = 1) -> None:
        limits.check_count(count, "nodes", place)
        self.nodes = [ListedNode(str(number), {}, place) for number in range(first, first + count)]

    def network(self, reading: Reading) -> Network:
        limits.check_count(max(len(self.nodes), len(self.links)), "nodes or links", reading.name)
        self._drop_frames(reading)
        names = self._names(reading)
        known = {tidy(key): name for key, name in names.items()} | names
        sources = [_end(link.source, known, link.place) for link in self.links]
        targets = [_end(link.target, known, link.place) for link in self.links]
        places = tuple(link.place for link in self.links)
        attributed = AttributedGraph(
            about=self.about,
            names=list(names.values()),
            nodes=[node.attributes for node in self.nodes],
            node_place=lambda index: self.nodes[index].place,
            ends=(sources, targets),
            edges=[link.attributes for link in self.links],
            edge_place=places.__getitem__,
            listing=self.listing,
            routes=self.routes,
        )
        as_read = AsRead(doubts=self.doubts)
        outline = Network(
            (), (), (), self.geographic, reading.name, places=places, node_ids=tuple(names), as_read=as_read
        )
        return attributed.network(outline, known, reading)

    def _drop_frames(self, reading: Reading) -> None:
        if self.frames and (unlinked := self.frames - {end for link in self.links for end in link[:2]}):
            labels = [_label(node, None) for node in self.nodes if node.id in unlinked]
            reading.notes.append(f"These only hold other nodes, and were left out: {some(labels)}.")
            self.nodes = [node for node in self.nodes if node.id not in unlinked]

    def _names(self, reading: Reading) -> dict[str, str]:
        """Each node's name, by its id. All that share a label get their id after it, so none is picked by accident."""
        labels: dict[str, str] = {}
        for node in self.nodes:
            if node.id in labels:
                raise InputError(f"{node.place}: a second node has the id {node.id[:60]!r}. Give each its own.")
            labels[node.id] = _label(node, reading.columns.get("node"))
        limits.check_names((*labels, *labels.values()), reading.name)
        uses = Counter(labels.values())
        names = distinct(label if uses[label] == 1 else f"{label}#{tidy(key)}" for key, label in labels.items())
        if renamed := [name for name, label in zip(names, labels.values(), strict=True) if name != label]:
            reading.notes.append(f"Some nodes share a label, so they are called {some(renamed)}.")
        return dict(zip(labels, names, strict=True))


def declared(directed: object, where: str) -> Listing:
    """What a graph's attribute `directed` says of its links. The graph need not have one."""
    if directed is None:
        return Listing.UNSTATED
    return Listing.ARCS if truth(directed, f"{where}: directed") else Listing.EDGES


def only_graph(graphs: Sequence[T], reading: Reading) -> T:
    if len(graphs) != 1:
        raise InputError(f"{reading.name} holds {len(graphs) or 'no'} graphs, but must hold exactly one.")
    return graphs[0]


def _end(node_id: str, names: Mapping[str, str], place: str) -> str:
    name = names.get(node_id) or names.get(tidy(node_id))
    if name is None:
        raise InputError(f"{place}: no node has the id {node_id[:60]!r}. Add it, or correct the link.")
    return name


def _label(node: ListedNode, chosen: str | None) -> str:
    for key in (chosen,) if chosen else ("label", "Label", "name", "Name"):
        value = node.attributes.get(key)
        if isinstance(value, str) and (label := tidy(value)):
            return label
    if not tidy(node.id):
        raise InputError(f"{node.place}: the node has an empty id. Give it one.")
    return tidy(node.id)
