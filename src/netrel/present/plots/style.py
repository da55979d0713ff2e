"""What the plots share: colours that survive colour blindness, and a way to show what is not exact."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullFormatter

from netrel.model.answer import Answer
from netrel.model.bounds import Interval
from netrel.present import wording
from netrel.present.plots.names import as_typed

BLUE, ORANGE, GREY, INK = "#0b63b8", "#d55e00", "#8793a3", "#1b2430"
MOST_ROWS = 20

_MOST_MARKERS = 60


class Scale(NamedTuple):
    """How to show some answers: by the unreliability, unless they mostly fail, and in logarithms if that helps."""

    of_failure: bool
    logarithmic: bool

    @staticmethod
    def of(answers: Sequence[Answer]) -> "Scale":
        of_failure = not answers or min(answer.unreliability for answer in answers) < 0.5
        values = [Scale(of_failure, False).value(answer) for answer in answers] or [0.0]
        return Scale(of_failure, min(values) > 0 and max(values) > 20 * min(values))

    @property
    def label(self) -> str:
        return "Unreliability (lower is better)" if self.of_failure else "Reliability"

    def value(self, answer: Answer) -> float:
        return answer.unreliability if self.of_failure else answer.reliability

    def span(self, answer: Answer) -> Interval:
        return wording.span(answer) if self.of_failure else wording.reliability_span(answer)

    def apply(self, ax: Axes, *, upright: bool = True) -> None:
        axis = ax.yaxis if upright else ax.xaxis
        if self.logarithmic:
            (ax.set_yscale if upright else ax.set_xscale)("log")
            axis.set_minor_formatter(NullFormatter())
        else:
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.10g}"))
        axis.set_label_text(self.label)


def frame(ax: Axes, title: str, remark: str = "", *, grid: Any = "both") -> None:
    ax.set_title(title, loc="left", fontweight="bold", color=INK, pad=22 if remark else 8)
    if remark:
        (text,), properties = as_typed([remark], longest=100)
        where: dict[str, Any] = {"xycoords": "axes fraction", "xytext": (0, 7), "textcoords": "offset points"}
        ax.annotate(text, (0, 1), fontsize="small", color="#566273", **where, **properties)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(which="both", color=GREY)
    ax.grid(axis=grid, color="#e4e8ee")
    ax.set_axisbelow(True)


def nothing(ax: Axes, title: str, reason: str) -> None:
    frame(ax, title)
    ax.set(xticks=[], yticks=[])
    ax.text(0.5, 0.5, reason, ha="center", va="center", transform=ax.transAxes, color=INK)


def certainty(kinds: Iterable[str]) -> str:
    known = set(kinds)
    if "estimated" in known:
        return "Not exact: bars show 95% confidence intervals" + (" or bounds" if "bounded" in known else "")
    return "Not exact: bars show guaranteed bounds, where wide enough to see" if "bounded" in known else "Exact"


def trace(ax: Axes, xs: Sequence[float], answers: Sequence[Answer], scale: Scale, colour: str, **line: Any) -> None:
    """A line through the answers. Those that are not exact are hollow and have a bar, or the bar alone if vague."""
    ax.plot(
        xs, [math.nan if wording.is_vague(answer) else scale.value(answer) for answer in answers], color=colour, **line
    )
    inexact = [(x, *scale.span(answer)) for x, answer in zip(xs, answers, strict=True) if answer.kind != "exact"]
    if inexact:
        at, lows, highs = zip(*inexact, strict=True)
        ax.vlines(at, lows, highs, color=colour, alpha=0.35, linewidth=4)
    if len(xs) <= _MOST_MARKERS:
        dots(ax, xs, [scale.value(answer) for answer in answers], answers, colour)


def dots(
    ax: Axes, xs: Sequence[float], ys: Sequence[float], answers: Sequence[Answer], colour: str, **more: Any
) -> None:
    faces = [colour if answer.kind == "exact" else "white" for answer in answers]
    faces = ["none" if wording.is_vague(answer) else face for answer, face in zip(answers, faces, strict=True)]
    edges = ["none" if face == "none" else colour for face in faces]
    ax.scatter(xs, ys, facecolors=faces, edgecolors=edges, zorder=3, clip_on=False, **{"s": 26, **more})


def name_rows(ax: Axes, names: Sequence[object]) -> None:
    """Row 0 is at the top."""
    labels, properties = as_typed(names)
    ax.set_yticks(range(len(names)), labels, **properties)
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(len(names) - 0.4, -0.6)


def answer_rows(ax: Axes, names: Sequence[object], answers: Sequence[Answer], colours: Sequence[str]) -> Scale:
    """A named row for each answer, with its figure at the right."""
    scale = Scale.of(answers)
    scale.apply(ax, upright=False)
    for row, (answer, colour) in enumerate(zip(answers, colours, strict=True)):
        if answer.kind != "exact":
            ax.hlines(row, *scale.span(answer), color=colour, alpha=0.35, linewidth=6)
        dots(ax, [scale.value(answer)], [row], [answer], colour, s=44)
    if not scale.logarithmic:
        ax.set_xlim(0, 1.08 * max(scale.span(answer)[1] for answer in answers) or 1)
        ax.locator_params(axis="x", nbins=5)
    name_rows(ax, names)
    figures_at_right(ax, [wording.figure(scale.span(answer)) for answer in answers])
    return scale


def figures_at_right(ax: Axes, texts: Sequence[str]) -> None:
    where: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "xytext": (8, 0), "textcoords": "offset points"}
    for row, text in enumerate(texts):
        ax.annotate(text, (1, row), va="center", fontsize="small", color=INK, **where)
