"""Results drawn with Matplotlib, which is loaded only when something is drawn. No global setting is changed."""

import sys
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from netrel.io.files import whole_file
from netrel.model.errors import InputError
from netrel.model.foreign import Axes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each is a module here with a function `draw`.
_PLOTS = {
    "DesignResult": "design",
    "DistancesResult": "distances",
    "ImportanceResult": "importance",
    "PairsResult": "pairs",
    "PolynomialResult": "polynomial",
    "ServicesResult": "services",
    "TransitionsResult": "transitions",
    "WhatIfResult": "what_if",
}
# Without the date, one result always gives the same PDF.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_INCHES, _TALL_INCHES = (7.5, 4.8), (7.5, 7.0)
_DOTS_AN_INCH = 160


def draw(result: object, ax: Axes | None = None) -> Axes:
    """Draw on `ax`, or on a new figure. That is pyplot's only where pyplot or a notebook is already in use."""
    if ax is None:
        in_use = "matplotlib.pyplot" in sys.modules or "ipykernel" in sys.modules
        ax = _figure(result, managed=in_use).add_subplot()
    import_module(f"{__name__}.{_PLOTS[type(result).__name__]}").draw(result, ax)
    return ax


def check_path(path: str | PathLike[str]) -> str:
    """The format that `save` would use. Call it before long work, to refuse a wrong name early."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in _METADATA:
        raise InputError(f"Cannot tell the format of the plot {path}. End its name in .png, .svg or .pdf.")
    return format


def save(result: object, path: str | PathLike[str]) -> None:
    """Write the plot, whole or not at all."""
    format, figure = check_path(path), _figure(result, managed=False)
    draw(result, figure.add_subplot())
    with whole_file(path) as stream:
        figure.savefig(stream, format=format, dpi=_DOTS_AN_INCH, metadata=_METADATA[format])


def _figure(result: object, *, managed: bool) -> "Figure":
    size = _TALL_INCHES if _PLOTS[type(result).__name__] == "services" else _INCHES
    if managed:
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained")
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")
