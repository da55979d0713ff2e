"""The transition network: designs by cost and reliability, joined where they differ by one link."""

import math

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from netrel.model.answer import Answer
from netrel.present import wording
from netrel.present.plots import style
from netrel.questions.pricing import answer_of
from netrel.questions.transitions import TransitionsResult


def draw(result: TransitionsResult, ax: Axes) -> None:
    answers = list(map(answer_of, result.states))
    if result.centre is None:
        _whole(result, answers, ax)
    else:
        _around(result, result.centre, answers, ax)


def _whole(result: TransitionsResult, answers: list[Answer], ax: Axes) -> None:
    scale = style.Scale.of(answers)
    scale.apply(ax)
    points = [(state.cost, scale.value(answer)) for state, answer in zip(result.states, answers, strict=True)]
    lines = [(points[arc.source], points[arc.target]) for arc in result.transitions]
    faintness = min(0.6, max(6 / math.sqrt(len(lines) + 1), 0.04))
    ax.add_collection(LineCollection(lines, colors=style.GREY, linewidths=0.6, alpha=faintness, label="one link more"))
    costs, values = zip(*points, strict=True)
    style.dots(ax, costs, values, answers, style.GREY, s=16 if len(points) <= 128 else 3)

    sign = 1 if scale.of_failure else -1
    front: list[int] = []
    for state in sorted(range(len(points)), key=lambda state: (costs[state], sign * values[state])):
        if answers[state].reliability and (not front or sign * values[state] < sign * values[front[-1]]):
            front.append(state)
    best = [costs[state] for state in front], [values[state] for state in front]
    ax.plot(*best, "o-", color=style.BLUE, markersize=4, drawstyle="steps-post", zorder=4, label="best for its cost")
    ax.set_xlabel("Cost")
    for handle in ax.legend(frameon=False).legend_handles:
        if handle is not None:
            handle.set_alpha(1)
    counts = f"{wording.count(len(points), 'design')}, {wording.count(len(lines), 'transition')}"
    style.frame(ax, "The transition network", f"{counts}; {style.certainty(a.kind for a in answers).lower()}")


def _around(result: TransitionsResult, centre: int, answers: list[Answer], ax: Axes) -> None:
    """Rows, since the names of neighbouring points would cover each other."""
    rows = result.rows()
    order = sorted(range(len(rows)), key=lambda state: (answers[state].unreliability, rows[state]["cost"]))
    shown = order
    if len(order) > style.MOST_ROWS:
        kept = {centre, *order[: style.MOST_ROWS // 2], *order[1 - style.MOST_ROWS // 2 :]}
        shown = [state for state in order if state in kept]

    def name(state: int) -> str:
        if state == centre:
            return f"this design (cost {rows[state]['cost']:,.12g})"
        return f"{rows[state]['change']} {rows[state]['link']} ({rows[state]['cost'] - rows[centre]['cost']:+,.12g})"

    colours = [{"add": style.BLUE, "drop": style.ORANGE, "": style.INK}[rows[state]["change"]] for state in shown]
    scale = style.answer_rows(ax, list(map(name, shown)), [answers[state] for state in shown], colours)
    here = scale.value(answers[centre])
    ax.axvline(here, color=style.INK, linewidth=0.8)
    ax.hlines(range(len(shown)), here, [scale.value(answers[state]) for state in shown], colors=colours, linewidth=1)
    remark = style.certainty(answers[state].kind for state in shown)
    if len(shown) < len(order):
        remark = f"The best and worst of {len(order) - 1:,} changes. {remark}"
    style.frame(ax, "One link more or less, and its cost", remark, grid="x")
