"""GraphML, as the Topology Zoo, yEd, Gephi, igraph and NetworkX write it."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from netrel.io import limits
from netrel.io.context import Reading
from netrel.io.formats.json_text import as_json, load_json
from netrel.io.formats.plain import Attributes, PlainNetwork, spelt
from netrel.io.formats.xmltree import Element, parse_xml
from netrel.io.graphs import ListedGraph, ListedLink, ListedNode, only_graph
from netrel.model.errors import InputError

_UNSUPPORTED = {
    "hyperedge": "a hyperedge joins more than two nodes. Replace it with a node and links.",
    "locator": "a locator points to another document, which is not fetched. Put its graph in this file.",
}
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\t": "&#9;"})
_OUR_GROUPS = re.compile(r"\s*\{")


class _Key(NamedTuple):
    name: str
    is_number: bool


class _Keys:
    """The declared attributes and their defaults."""

    def __init__(self, root: Element, reading: Reading) -> None:
        self._reading = reading
        self._keys: dict[str, _Key] = {}
        self._defaults: dict[str, Attributes] = {"graph": {}, "node": {}, "edge": {}}
        # Every node and edge gets its own copy of the defaults.
        if with_default := sum(1 for key in root.all("key") if key.all("default")):
            copies = sum(1 for tag in ("node", "edge") for _ in root.descendants(tag))
            limits.check_count(copies * with_default, "values", reading.name, limits.MOST_CELLS)
        for element in root.all("key"):
            key_id, about = element.required("id", reading), element.attributes
            if key_id in self._keys:
                raise reading.error(element.line, f"a second key has the id {key_id!r}. Give each its own.")
            key = _Key(about.get("attr.name", key_id), about.get("attr.type") in ("float", "double"))
            self._keys[key_id] = key
            for default in element.all("default"):
                for domain, defaults in self._defaults.items():
                    if about.get("for", "all") in (domain, "all"):
                        defaults[key.name] = _value(default, key)

    def attributes(self, element: Element) -> Attributes:
        drawn: Attributes = {}
        own: Attributes = {}
        for data in element.all("data"):
            key = self._keys.get(key_id := data.required("key", self._reading))
            if key is None:
                raise self._reading.error(data.line, f"no <key> has the id {key_id[:60]!r}. Declare it.")
            if data.children:
                drawn |= _drawing(data)
            elif own.setdefault(key.name, value := _value(data, key)) != value:
                raise self._reading.error(data.line, f"a second value for {key.name!r}. Keep one.")
        return {**self._defaults[element.tag], **drawn, **{name: value for name, value in own.items() if value}}


def parse(text: str, reading: Reading) -> ListedGraph:
    root = parse_xml(text, reading)
    if root.tag != "graphml":
        raise InputError(
            f"{reading.name} is XML of the kind <{root.tag}>, not GraphML, GEXF or SNDlib. Export it as GraphML."
        )
    top = only_graph(root.all("graph"), reading)
    keys = _Keys(root, reading)
    about = keys.attributes(top)
    if _OUR_GROUPS.match(about.get("groups") or ""):
        about["groups"] = load_json(about["groups"], f"{reading.name}, the graph's groups")
    if re.match(r'\[\{"id"', about.get("demands") or ""):
        about["demands"] = load_json(about["demands"], f"{reading.name}, the graph's demands")
    graph = ListedGraph(about=about)

    edges = []
    for element, default in _members(top, "undirected", reading):
        if element.tag == "edge":
            edges.append((element, default))
            continue
        node = ListedNode(element.required("id", reading), keys.attributes(element), reading.line(element.line))
        graph.nodes.append(node)
        if element.all("graph") or "yfiles.foldertype" in element.attributes:
            graph.frames.add(node.id)
    # NetworkX puts a multigraph's keys here, which repeat from one pair of nodes to the next.
    have_ids = len({edge.attributes.get("id") for edge, _ in edges}) == len(edges)
    for edge, default in edges:
        stated = {"id": edge.attributes.get("id") if have_ids else None}
        stated["directed"] = edge.attributes.get("directed", default)
        ends = edge.required("source", reading), edge.required("target", reading)
        graph.links.append(ListedLink(*ends, stated | keys.attributes(edge), reading.line(edge.line)))
    return graph


def _members(graph: Element, inherited: str, reading: Reading) -> Iterator[tuple[Element, str]]:
    """The nodes and edges of a graph and of the graphs within it, each with its graph's default direction."""
    default = graph.attributes.get("edgedefault", inherited)
    for element in graph.children:
        for part in (element, *element.children):
            if part.tag in _UNSUPPORTED:
                raise reading.error(part.line, _UNSUPPORTED[part.tag])
        if element.tag in ("node", "edge"):
            yield element, default
            for inner in element.all("graph"):
                yield from _members(inner, default, reading)


def _value(element: Element, key: _Key) -> str | None:
    text = element.text.strip()
    # igraph writes NaN for a number that is missing.
    return None if key.is_number and text.lower() == "nan" else text


def _drawing(data: Element) -> Attributes:
    """yEd keeps a node's label and position with its shape."""
    labels = [label.text for label in data.descendants("NodeLabel") if label.text.strip()]
    found: Attributes = {"label": labels[0]} if labels else {}
    for geometry in data.descendants("Geometry"):
        return found | {axis: geometry.attributes.get(axis) for axis in ("x", "y")}
    return found


def lines(network: PlainNetwork) -> Iterator[str]:
    nodes = {name: {"label": name, **attributes} for name, attributes in network.nodes.items()}
    about = {key: as_json(value) for key, value in network.about().items()}
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    domains = {"graph": [about], "node": list(nodes.values()), "edge": [link.attributes for link in network.links]}
    for domain, described in domains.items():
        for name, value in {name: value for each in described for name, value in each.items()}.items():
            kind = "string" if isinstance(value, str) else "boolean" if isinstance(value, bool) else "double"
            yield f'  <key id="{domain}_{name}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>'
    yield f'  <graph edgedefault="{"directed" if network.directed else "undirected"}">{_data("graph", about)}'
    for name, attributes in nodes.items():
        yield f'    <node id="{_escaped(name)}">{_data("node", attributes)}</node>'
    for source, target, attributes in network.links:
        ends = f'source="{_escaped(source)}" target="{_escaped(target)}"'
        ends += ' directed="false"' * (attributes.get("directed") is False)
        yield f"    <edge {ends}>{_data('edge', attributes)}</edge>"
    yield "  </graph>"
    yield "</graphml>"


def _data(domain: str, attributes: Attributes) -> str:
    return "".join(f'<data key="{domain}_{name}">{_escaped(value)}</data>' for name, value in attributes.items())


def _escaped(value: Any) -> str:
    return spelt(value).translate(_ESCAPES)
