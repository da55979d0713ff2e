"""Other libraries' types, for annotations. They are slow to import or optional, so at run time each is `Any`."""

from typing import TYPE_CHECKING, Any, TypeAlias

__all__ = ["Axes", "Client", "DataFrame", "Executor", "Graph", "MultiGraph"]

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import networkx as nx
    from distributed import Client
    from matplotlib.axes import Axes
    from pandas import DataFrame

    Graph: TypeAlias = nx.Graph[Any]
    MultiGraph: TypeAlias = nx.MultiGraph[Any]
else:
    Axes = Client = DataFrame = Executor = Graph = MultiGraph = Any
