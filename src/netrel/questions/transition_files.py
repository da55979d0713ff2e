"""A transition network as GraphML or DOT."""

import re
from collections.abc import Sequence
from typing import Any

from netrel.questions.pricing import Design

Arcs = Sequence[tuple[int, int, str]]

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Graphviz reads backslash sequences and HTML entities in a label.
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n", "\r": "\\n"})


def graphml(states: Sequence[Design], arcs: Arcs, centre: int | None) -> str:
    import networkx as nx

    graph: nx.DiGraph[Any] = nx.DiGraph()
    for number, state in enumerate(states):
        row = {name: value for name, value in state.row().items() if value is not None}
        row |= {"cost": float(state.cost), "added": _legible(row["added"]), "centre": number == centre}
        graph.add_node(number, **row)
    graph.add_edges_from((source, target, {"link": _legible(link)}) for source, target, link in arcs)
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *nx.generate_graphml(graph), ""])


def dot(states: Sequence[Design], arcs: Arcs, centre: int | None) -> str:
    lines = ["digraph transitions {", "  rankdir=LR;", "  node [shape=box];"]
    for number, state in enumerate(states):
        about = "=" if state.unreliability_bounds is None else "~"
        label = f"cost {state.cost}\nR {about} {state.reliability:.6g}\nQ {about} {state.unreliability:.6g}"
        style = ", penwidth=3" if number == centre else ", style=dashed" if state.reliability == 0 else ""
        lines.append(f"  {number} [label={_quoted(label)}, tooltip={_quoted(', '.join(state.added))}{style}];")
    lines += (f"  {source} -> {target} [label={_quoted(link)}];" for source, target, link in arcs)
    return "\n".join([*lines, "}", ""])


def _legible(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def _quoted(text: str) -> str:
    return f'"{_legible(text).translate(_DOT_ESCAPES)}"'
