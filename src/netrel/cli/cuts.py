"""`netrel cuts`."""

from netrel.cli.command import ANALYSIS, Query, takes
from netrel.cli.output import aligned, paragraphs
from netrel.model.table import Column
from netrel.present import wording
from netrel.present.columns import probability
from netrel.questions.cuts import Cut, CutsResult, cuts

_NONE_YET = "The search was stopped before it found a failure set. The network may still have some."
_STOPPED = "The search was stopped. Each of these brings the network down, but others, even likelier, may be missing."
_LEGEND = "Probability: that all of the set is down at once, which is enough for an outage."


@takes(*ANALYSIS, "top")
def command(query: Query) -> None:
    """The likeliest minimal sets of links, nodes and groups whose failure brings the network down.

    Under a limit, they include sets that leave the terminals connected but too far apart.

    Example: netrel cuts links.csv -t Oslo -t Rome --q 0.001 --top 10
    """
    query.answer(cuts, describe)


def describe(result: CutsResult) -> str:
    if not result.cuts:
        return "No failure sets." if result.complete else _NONE_YET
    ranks = {id(cut): rank for rank, cut in enumerate(result.cuts, start=1)}
    table = result._table().showing(
        Column("rank", "Rank", lambda cut: ranks[id(cut)], lambda cut: -ranks[id(cut)]),
        probability(4),
        Column("components", "Failure set", _members),
    )
    if result.cuts[0].cut_off is not None:
        table = table.showing(
            Column("lost_demand", "Lost demand", lambda x: "-" if x.lost_demand is None else f"{x.lost_demand:,.6g}"),
            Column("cut_off", "Cuts off", lambda cut: wording.services_named(cut.cut_off or ())),
        )
    return paragraphs("" if result.complete else _STOPPED, aligned(table), _LEGEND)


def _members(cut: Cut) -> str:
    names = (name if kind == "link" else f"{kind} {name}" for name, kind in zip(cut.components, cut.types, strict=True))
    return " + ".join(names) or "(empty)"
