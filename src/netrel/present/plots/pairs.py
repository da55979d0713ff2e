"""The worst-served pairs of sites."""

from matplotlib.axes import Axes

from netrel.present import wording
from netrel.present.plots import style
from netrel.questions.pairs import PairsResult


def draw(result: PairsResult, ax: Axes) -> None:
    table = result._table().top(style.MOST_ROWS)
    if not (shown := table.items):
        style.nothing(ax, "The worst-served pairs", "There is no pair.")
        return
    names = [f"{pair.source} and {pair.target}" for pair in shown]
    colours = [style.ORANGE if pair.meets_sla is False else style.BLUE for pair in shown]
    scale = style.answer_rows(ax, names, shown, colours)
    remark = style.certainty(pair.kind for pair in shown)
    if result.sla is not None and result.sla_unreliability is not None:
        target = result.sla_unreliability if scale.of_failure else result.sla
        label = f"target: {wording.percent_working(repr(result.sla_unreliability))}"
        ax.axvline(target, color=style.INK, linestyle="--", linewidth=1, label=label)
        if not scale.logarithmic:
            ax.set_xlim(right=max(ax.get_xlim()[1], 1.08 * target))
        ax.legend(loc="best", edgecolor="none")
        remark += f"; {wording.count(sum(pair.meets_sla is False for pair in result.pairs), 'pair')} below the target"
    style.frame(ax, "The worst-served pairs" + table.if_cut(": {}"), remark)
