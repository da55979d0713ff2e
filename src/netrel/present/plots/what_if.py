"""Before and after a change: two values, or two curves over the links' common p."""

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator

from netrel.present import wording
from netrel.present.plots import style
from netrel.present.plots.names import as_typed
from netrel.questions.what_if import WhatIfResult

_MOST_CHANGES = 4


def draw(result: WhatIfResult, ax: Axes) -> None:
    if result.curve:
        kinds = [answer.kind for point in result.curve for answer in (point.before, point.after)]
        _curves(result, ax)
    else:
        kinds = [result.before.kind, result.after.kind]
        scale = style.answer_rows(ax, ["Before", "After"], [result.before, result.after], [style.GREY, style.BLUE])
        arrow = {"arrowstyle": "->", "color": style.GREY, "shrinkA": 7, "shrinkB": 7}
        if not (wording.is_vague(result.before) or wording.is_vague(result.after)):
            ax.annotate("", (scale.value(result.after), 1), (scale.value(result.before), 0), arrowprops=arrow)
        ax.set_box_aspect(0.3)
    title = "Before and after the change" if result.changes else "Reliability against that of the links"
    style.frame(ax, title, style.certainty(kinds))
    if result.changes:
        _list_changes(result.changes, ax)


def _curves(result: WhatIfResult, ax: Axes) -> None:
    before, after = [point.before for point in result.curve], [point.after for point in result.curve]
    scale = style.Scale.of([*before, *after])
    chances = [point.p for point in result.curve]
    # Values such as 0.9, 0.99 and 0.999 need the room that a scale of nines gives them.
    if min(chances) >= 0.5 and max(chances) < 1 and result.curve[0].q > 20 * result.curve[-1].q:
        ax.set_xscale("logit")
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.15g}"))
        ax.xaxis.set_minor_locator(NullLocator())
    elif min(chances) < 0.5:
        scale = style.Scale(of_failure=False, logarithmic=False)
    scale.apply(ax)
    ax.set_xlabel("Probability p that a link works")
    if result.changes:
        style.trace(ax, chances, before, scale, style.GREY, linestyle="--", label="before")
    style.trace(ax, chances, after, scale, style.BLUE, label="after")
    if result.changes:
        ax.legend(frameon=False)


def _list_changes(changes: tuple[str, ...], ax: Axes) -> None:
    lines, properties = as_typed(changes[:_MOST_CHANGES], longest=90)
    if len(changes) > len(lines):
        lines.append(f"and {len(changes) - len(lines):,} more")
    ax.annotate(
        "\n".join(lines),
        (0, 0),
        xycoords="axes fraction",
        xytext=(0, -44),
        textcoords="offset points",
        va="top",
        fontsize="small",
        color=style.INK,
        **properties,
    )
