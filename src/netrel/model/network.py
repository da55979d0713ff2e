"""The network as its owner describes it: an undirected multigraph with names, probabilities, delays and costs."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import NamedTuple

from netrel.model.decimals import Exact
from netrel.model.errors import InputError, did_you_mean
from netrel.model.foreign import Graph, MultiGraph
from netrel.model.names import some, tidy
from netrel.model.probability import Probability

# Loaded by name: it lies in a higher layer, and these two methods are only a way in for users.
_CONVERTER = "netrel.io.networkx_graphs"


class Repair(NamedTuple):
    """Mean time between failures and mean time to repair. Outage rates take both to be in hours."""

    mtbf: Exact
    mttr: Exact


class Node(NamedTuple):
    """A site. It is perfect when it has no probability. On a geographic network, x is longitude and y latitude."""

    name: Hashable
    probability: Probability | None = None
    x: float | None = None
    y: float | None = None
    repair: Repair | None = None


class Link(NamedTuple):
    id: str
    source: Hashable
    target: Hashable
    probability: Probability | None = None
    delay: Exact | None = None
    length_km: Exact | None = None
    cost: Exact | None = None
    groups: tuple[str, ...] = ()
    existing: bool = False
    repair: Repair | None = None


class Group(NamedTuple):
    """A shared risk, such as a duct: its failure takes down every link that names it."""

    name: str
    probability: Probability | None = None
    repair: Repair | None = None


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes, links and shared-risk groups. Get one from `read`, `generators` or `from_networkx`."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    groups: tuple[Group, ...] = ()
    geographic: bool = False
    name: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    places: tuple[str, ...] = field(default=(), compare=False)
    """Where each link was read, such as "links.csv, line 4"; empty when the network came from no file."""
    unread: tuple[str, ...] = field(default=(), compare=False)
    """The links' columns whose meaning is not known."""
    node_ids: tuple[str, ...] = field(default=(), compare=False)
    """Each node's id in a graph file that names it by a label. It finds the node when no name does."""
    _edge_keys: Mapping[str, Hashable] = field(default_factory=dict, compare=False)
    """By id, each link's key in the NetworkX multigraph that it came from."""

    @staticmethod
    def from_networkx(graph: Graph, *, undirected: bool = False, keep_parallel: bool = False) -> "Network":
        """Read a graph whose attributes are named like the columns of a link table."""
        network: Network = import_module(_CONVERTER).from_networkx(graph, undirected, keep_parallel)
        return network

    def to_networkx(self) -> MultiGraph:
        """A multigraph that `from_networkx` reads back to the same network, but for the links' order and direction."""
        graph: MultiGraph = import_module(_CONVERTER).to_networkx(self)
        return graph

    def __repr__(self) -> str:
        return f"<Network {self.name or 'unnamed'}: {len(self.nodes)} nodes, {len(self.links)} links>"

    @cached_property
    def position(self) -> dict[Hashable, int]:
        """Each node's place in `nodes`, by its exact name."""
        return {node.name: index for index, node in enumerate(self.nodes)}

    def place(self, link: int, lacking: str | None = None) -> str:
        """How a message points at a link, and at unread columns that may hold what it is `lacking`, such as "cost"."""
        name = f"link {self.links[link].id}"
        lacking = lacking or ("p" if self.links[link].probability is None else None)
        if lacking and self.unread:
            cures = " or ".join(f"`columns={{{lacking!r}: {header!r}}}`" for header in self.unread[:4])
            cure = f"pass {cures}" if self.places else f"call it {lacking}"
            name += f" (not read: {some(self.unread, 4)}; if that is its {lacking}, {cure})"
        return f"{self.places[link]}: {name}" if link < len(self.places) and self.places[link] else name

    def find_node(self, name: Hashable) -> int:
        """The node with this name, or else the only one that is spelt so, ignoring case if need be."""
        if not isinstance(name, Hashable):
            raise InputError(f"{name!r} cannot name a node.")
        if name in self.position:
            return self.position[name]
        if str(name) in self.node_ids and all(_folded(str(node.name)) != _folded(str(name)) for node in self.nodes):
            return self.node_ids.index(str(name))
        return self._only_match(str(name), "node", ((str(node.name), i) for i, node in enumerate(self.nodes)))

    def find_link(self, link_id: str | tuple[Hashable, ...]) -> int:
        """The link with this id, or with these ends, as NetworkX names an edge. `b--a` finds `a--b` too."""
        if not isinstance(link_id, str):
            return self._find_edge(link_id)
        for index, link in enumerate(self.links):
            if link.id == link_id:
                return index
        spellings = ((name, index) for index, link in enumerate(self.links) for name in _spellings(link))
        return self._only_match(link_id, "link", spellings)

    def _find_edge(self, edge: tuple[Hashable, ...]) -> int:
        if not isinstance(edge, tuple) or len(edge) not in (2, 3):
            raise InputError(f"Name a link by its id, or as (source, target) or (source, target, key), not {edge!r}.")
        ends = {self.nodes[self.find_node(name)].name for name in edge[:2]}
        found = [index for index, link in enumerate(self.links) if {link.source, link.target} == ends]
        if len(edge) == 3:
            keys = self._edge_keys
            found = [i for place, i in enumerate(found) if keys.get(self.links[i].id, place) == edge[2]]
        if len(found) > 1:
            raise InputError(
                f"{edge!r} has parallel links. Add the key, or use {some(self.links[i].id for i in found)}."
            )
        if not found:
            raise InputError(f"{self.name or 'The network'} has no link {edge!r}. Name one of its edges.")
        return found[0]

    def _only_match(self, wanted: str, kind: str, spellings: Iterable[tuple[str, int]]) -> int:
        known = list(spellings)
        folded = _folded(wanted)
        matches = {index: name for name, index in known if name == wanted} or {
            index: name for name, index in known if _folded(name) == folded
        }
        if len(matches) == 1:
            return next(iter(matches))
        where = self.name or "The network"
        if matches:
            names = (self.links[i].id if kind == "link" else self.nodes[i].name for i in matches)
            raise InputError(f"{where} has several {kind}s like {wanted!r}. Use one of {', '.join(map(repr, names))}.")
        raise InputError(f"{where} has no {kind} {wanted!r}.{did_you_mean(wanted, (name for name, _ in known))}")


def _folded(name: str) -> str:
    return tidy(name).casefold()


def _spellings(link: Link) -> tuple[str, ...]:
    forward, backward = f"{link.source}--{link.target}", f"{link.target}--{link.source}"
    if link.id == forward or link.id.startswith(forward + "#"):
        return link.id, backward + link.id.removeprefix(forward)
    return link.id, forward, backward
