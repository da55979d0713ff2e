"""`netrel cuts`."""

from typing import Annotated

from netrel.cli.flags import Query
from netrel.cli.output import answer, table
from netrel.cli.parsing import Option
from netrel.present import phrases
from netrel.questions.cuts import DEFAULT_TOP, Cut, CutsResult, cuts


def command(
    query: Query, top: Annotated[int, Option("--top", metavar="N", help="How many to list.")] = DEFAULT_TOP
) -> None:
    """The likeliest minimal sets of links, nodes and groups whose failure brings the network down.

    Under a limit, they include sets that leave the terminals connected but too far apart.

    Example: netrel cuts links.csv -t Oslo -t Rome --q 0.001 --top 10
    """
    answer(lambda: cuts(query.read(), query.goal.terminals, top=top, **query.keywords()), query.output, describe)


def describe(result: CutsResult) -> str:
    if not result.cuts:
        return "No failure sets."
    rows = ((rank, f"{x.probability:.4g}", _members(x), *_losses(x)) for rank, x in enumerate(result.cuts, start=1))
    header = ["Rank", "Probability", "Failure set", *["Lost demand", "Cuts off"] * bool(_losses(result.cuts[0]))]
    return f"{table(header, rows)}\n\nProbability: that all of the set is down at once, which is enough for an outage."


def _losses(cut: Cut) -> tuple[str, ...]:
    if cut.cut_off is None:
        return ()
    return "-" if cut.lost_demand is None else f"{cut.lost_demand:,.6g}", phrases.services_named(cut.cut_off)


def _members(cut: Cut) -> str:
    names = (name if kind == "link" else f"{kind} {name}" for name, kind in zip(cut.components, cut.types, strict=True))
    return " + ".join(names) or "(empty)"
