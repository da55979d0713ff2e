"""Other libraries' types, for annotations. They are slow to import or optional, so at run time each is `Any`."""

from typing import TYPE_CHECKING, Any, TypeAlias

__all__ = ["ArrayLike", "Axes", "Client", "Column", "DataFrame", "Executor", "Graph", "MultiGraph"]

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import networkx as nx
    import numpy as np
    from distributed import Client
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike, NDArray
    from pandas import DataFrame

    Column: TypeAlias = NDArray[np.float64]
    Graph: TypeAlias = nx.Graph[Any]
    MultiGraph: TypeAlias = nx.MultiGraph[Any]
else:
    ArrayLike = Axes = Client = Column = DataFrame = Executor = Graph = MultiGraph = Any
