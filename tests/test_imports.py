"""The layers are checked by `make lint`. This also sees imports inside functions and those only for types."""

import ast
from pathlib import Path

import networkx as nx

import netrel

ROOT = Path(netrel.__file__).parent


def test_no_modules_import_each_other():
    names = {path: ".".join(("netrel", *path.relative_to(ROOT).with_suffix("").parts)) for path in ROOT.rglob("*.py")}
    modules, graph = {name.removesuffix(".__init__"): path for path, name in names.items()}, nx.DiGraph()
    for name, path in modules.items():
        for node in ast.walk(ast.parse(path.read_text())):
            for alias in node.names if isinstance(node, ast.ImportFrom) else ():
                inner = f"{node.module}.{alias.name}"
                graph.add_edge(name, inner if inner in modules else node.module)
    assert graph.number_of_edges() > 1000
    assert [circle for circle in nx.strongly_connected_components(graph) if len(circle) > 1] == []
