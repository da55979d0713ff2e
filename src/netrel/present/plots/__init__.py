"""Results drawn with Matplotlib, which is loaded only when something is drawn. No global setting is changed."""

import re
import sys
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from netrel.io.files import whole_file
from netrel.model.foreign import Axes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without the date, one result always gives the same PDF.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_INCHES, _TALL_INCHES = (7.5, 4.8), (7.5, 7.0)
_DOTS_AN_INCH = 160


def draw(result: object, ax: Axes | None = None) -> Axes:
    """Draw on `ax`, or on a new figure. That is pyplot's only where pyplot or a notebook is already in use."""
    if ax is None:
        in_use = "matplotlib.pyplot" in sys.modules or "ipykernel" in sys.modules
        ax = _figure(result, managed=in_use).add_subplot()
    import_module(f"{__name__}.{_module_for(result)}").draw(result, ax)
    return ax


def save(result: object, path: str | PathLike[str]) -> None:
    """Write the plot, whole or not at all."""
    format, figure = Path(path).suffix.lower().removeprefix("."), _figure(result, managed=False)
    draw(result, figure.add_subplot())
    with whole_file(path) as stream:
        figure.savefig(stream, format=format, dpi=_DOTS_AN_INCH, metadata=_METADATA[format])


def _module_for(result: object) -> str:
    """Each result has a module here with a function `draw`, as `WhatIfResult` has `what_if`."""
    return re.sub(r"\B([A-Z])", r"_\1", type(result).__name__.removesuffix("Result")).lower()


def _figure(result: object, *, managed: bool) -> "Figure":
    size = _TALL_INCHES if _module_for(result) == "services" else _INCHES
    if managed:
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained")
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")
