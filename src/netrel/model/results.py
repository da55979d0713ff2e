"""What every result offers: JSON, a table, a plot and a notebook display."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple

from netrel.model.errors import NetrelError
from netrel.model.foreign import Axes, DataFrame
from netrel.model.table import Table


def json_fields(record: Any, *names: str) -> dict[str, Any]:
    """These attributes, or else all, with lists for tuples as JSON has them."""
    values = {name: getattr(record, name) for name in names} or vars(record)
    return {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}


class Size(NamedTuple):
    nodes: int
    links: int


@dataclass(frozen=True, kw_only=True)
class Result(ABC):
    """What every analysis returns. Read its `notes`: they say what was assumed or left out."""

    network: Size
    notes: tuple[str, ...]
    seconds: float

    @abstractmethod
    def _fields(self) -> dict[str, Any]:
        """The JSON fields that are this result's own."""

    @abstractmethod
    def _table(self) -> Table[Any]:
        """What the result lists."""

    def rows(self) -> list[dict[str, Any]]:
        """The result as a table of plain values: what `--csv` prints."""
        return self._table().rows()

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {**self._fields(), "network": self.network._asdict(), "notes": list(self.notes), "seconds": self.seconds}

    def to_pandas(self) -> DataFrame:
        try:
            import pandas as pd
        except ImportError:
            raise NetrelError("to_pandas needs pandas. Install it with: pip install pandas") from None
        return pd.DataFrame(self.rows())

    def _repr_html_(self) -> str:
        html: str = _presenter("notebook").as_html(self)
        return html


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a computation. `result` is the best answer found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


class Plottable:
    """A result that `netrel.present.plots` can draw."""

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw on `ax`, or on a new figure, and return the axes."""
        drawn: Axes = _presenter("plots").draw(self, ax)
        return drawn


def _presenter(module: str) -> Any:
    # Loaded by name, from a higher layer: results stay free of Matplotlib until they are drawn.
    return import_module(f"netrel.present.{module}")
