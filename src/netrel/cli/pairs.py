"""`netrel pairs`."""

from netrel.cli.command import ANALYSIS, PLOT, Query, takes
from netrel.cli.output import aligned, caveats, paragraphs
from netrel.model.table import Column
from netrel.present import wording
from netrel.present.columns import DOWNTIME, KIND, PROBABILITIES
from netrel.questions.pairs import PairsResult, pairs

_MOST_ROWS = 5000


@takes(*ANALYSIS, "from_", "sla", PLOT, "executor")
def command(query: Query) -> None:
    """The reliability between each two terminals, worst first.

    Example: netrel pairs links.csv --q 0.001 --from Oslo --sla 0.99999
    """
    query.answer(pairs, describe)


def describe(result: PairsResult) -> str:
    table, summary = result._table().top(_MOST_ROWS), ""
    table = table.showing(Column("source", "Source"), Column("target", "Target"), *PROBABILITIES, DOWNTIME, KIND)
    if result.sla is not None:
        table = table.showing(Column("sla", "SLA", lambda pair: wording.SLA_MARKS[pair.meets_sla], wording.sla_rank))
        marks = [pair.meets_sla for pair in result.pairs]
        summary = f"{marks.count(False):,} of {len(marks):,} pairs miss the target of {result.sla}."
        if None in marks:
            summary += f" {marks.count(None):,} more may."
    rest = table.if_cut("The worst {} pairs; --csv lists them all.")
    return paragraphs(summary, aligned(table, rest, *caveats(pair.kind for pair in table.items)))
