"""GML, the Graph Modelling Language of Himsolt: nested lists of keys and values."""

import re
from collections.abc import Iterator
from html.entities import name2codepoint
from typing import Any, NamedTuple

from netrel.io import limits
from netrel.io.context import Reading
from netrel.io.formats.plain import Attributes, PlainNetwork, spelt
from netrel.io.graphs import ListedGraph, ListedLink, ListedNode, declared, only_graph

_GAP = r"(?:\s++|#.*+)*+"
# A closing bracket, a key with its value, the end, or anything else.
_ENTRY = re.compile(rf'{_GAP}(?:(\])|([^\W\d][\w.-]*+){_GAP}(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\Z)|(\S{{1,40}}))')
_NUMBER = re.compile(r"[-+]?(?:[\d.]++(?:e[-+]?\d++)?|inf|infinity|nan)|true|false", re.IGNORECASE)
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{1,10}));")
_NAMED = {**name2codepoint, "apos": ord("'")}
_LIST_MARK = "_networkx_list_start"


class _List(NamedTuple):
    key: str
    line: int
    entries: list[tuple[str, "str | _List"]]

    def lists(self, key: str) -> list["_List"]:
        return [value for _, value in self.entries if isinstance(value, _List) and value.key == key]

    def values(self) -> dict[str, Any]:
        """The plain values. GML spells an array by repeating its key."""
        found: dict[str, list[str]] = {}
        for key, value in self.entries:
            if isinstance(value, str) and value != _LIST_MARK:
                found.setdefault(key, []).append(value)
        return {key: values[0] if len(values) == 1 else values for key, values in found.items()}


def parse(text: str, reading: Reading) -> ListedGraph:
    top = only_graph(_tree(text, reading).lists("graph"), reading)
    about = top.values()
    for key in about.keys() & {"node", "edge"}:
        raise reading.error(top.line, f"{key} must be followed by a list in [ ].")
    about |= {key: defaults.values() for key in ("node_default", "edge_default") for defaults in top.lists(key)}
    about["groups"] = {
        _single(group.values(), "name", group, reading): group.values() for group in top.lists("riskgroup")
    }
    about["demands"] = [demand.values() for demand in top.lists("demand")]
    # Undirected is GML's own default.
    graph = ListedGraph(about=about, listing=declared(about.get("directed", "0"), reading.line(top.line)))
    for number, node in enumerate(top.lists("node")):
        attributes = node.values()
        for graphics in node.lists("graphics"):
            attributes = {axis: value for axis, value in graphics.values().items() if axis in ("x", "y")} | attributes
        # A node that no edge refers to needs no id.
        node_id = _single({"id": f"node{number}"} | attributes, "id", node, reading)
        graph.nodes.append(ListedNode(node_id, attributes, reading.line(node.line)))
        if attributes.get("isGroup") == "1":
            graph.frames.add(node_id)
    for edge in top.lists("edge"):
        attributes = edge.values()
        source, target = (_single(attributes, end, edge, reading) for end in ("source", "target"))
        graph.links.append(ListedLink(source, target, attributes, reading.line(edge.line)))
    return graph


def _single(attributes: Attributes, key: str, owner: _List, reading: Reading) -> str:
    value = attributes.get(key)
    if not isinstance(value, str):
        raise reading.error(owner.line, f"this list needs exactly one {key}.")
    return value


def _tree(text: str, reading: Reading) -> _List:
    limits.check_count(text.count("["), "lists", reading.name, limits.MOST_CELLS)
    limits.check_occurrences(text, (r"node\s*\[", r"edge\s*\["), "nodes or links", reading.name, text.count("["))
    stack = [_List("", 1, [])]
    line, counted = 1, 0
    for entry in _ENTRY.finditer(text):
        closing, key, opening, string, word, end, _ = entry.groups()
        if string is not None:
            stack[-1].entries.append((key, _ENTITY.sub(_character, string) if "&" in string else string))
        elif word and (_NUMBER.fullmatch(word) or key in ("id", "label", "source", "target")):
            # NaN marks a missing value, but a demand between two sites would then count as 1.
            if word.lower() != "nan" or key == stack[-1].key == "demand":
                is_id = key in ("id", "source", "target") and _INTEGER.fullmatch(word)
                stack[-1].entries.append((key, str(int(word)) if is_id else word))
        elif closing and len(stack) > 1:
            stack.pop()
        elif end is None:
            line, counted = line + text.count("\n", counted, entry.end()), entry.end()
            if not opening:
                found = entry[0].strip().rpartition("\n")[2][:60]
                raise reading.error(
                    line, f'not valid GML at {found!r}. A key takes a number, a "string" or a [ list ].'
                )
            inner = _List(key.lower(), line, [])
            stack[-1].entries.append((key, inner))
            stack.append(inner)
            if len(stack) > limits.DEEPEST:
                limits.check_depth(len(stack) - 1, reading.line(line))
    if len(stack) > 1:
        raise reading.error(stack[-1].line, "this [ is never closed. Is the file cut short?")
    return stack[0]


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    code = int(decimal) if decimal else int(hexadecimal, 16) if hexadecimal else _NAMED.get(name, 0)
    return chr(code) if 0 < code < 0xD800 or 0xDFFF < code <= 0x10FFFF else entity[0]


def lines(network: PlainNetwork) -> Iterator[str]:
    ids = {name: number for number, name in enumerate(network.nodes)}
    yield "graph ["
    yield f"  directed {int(network.directed)}"
    if len({frozenset(link[:2]) for link in network.links}) < len(network.links):
        yield "  multigraph 1"
    for name, attributes in network.nodes.items():
        yield from _list("node", {"id": ids[name], "label": name, **attributes})
    for source, target, attributes in network.links:
        yield from _list("edge", {"source": ids[source], "target": ids[target], **attributes})
    for name, attributes in network.groups.items():
        yield from _list("riskGroup", {"name": name, **attributes})
    for demand in network.demands:
        yield from _list("demand", demand | {end: ids[demand[end]] for end in ("source", "target")})
    yield "]"


def _list(key: str, attributes: Attributes) -> Iterator[str]:
    yield f"  {key} ["
    for name, value in attributes.items():
        # A key holds only letters and digits.
        yield f"    {re.sub('_(.)', lambda letter: letter[1].upper(), name)} {_literal(value)}"
    yield "  ]"


def _literal(value: Any) -> str:
    if isinstance(value, str):
        return '"' + re.sub(r'[^ -~]|["&]', lambda character: f"&#{ord(character[0])};", value) + '"'
    if isinstance(value, int):
        return str(int(value))
    # A real has a point, and an integer has 32 bits.
    digits, mark, exponent = spelt(value).upper().partition("E")
    return digits + (".0" if "." not in digits and (mark or len(digits) > 9) else "") + mark + exponent
