"""`netrel pairs`."""

from typing import Annotated

from netrel.cli.cluster import connected
from netrel.cli.flags import PlotOption, Query, SchedulerOption
from netrel.cli.output import answer, legend, table
from netrel.cli.parsing import Option
from netrel.present import wording
from netrel.questions.pairs import PairAnswer, PairsResult, pairs

FromOption = Annotated[str | None, Option("--from", metavar="NAME", help="Only this site against each of the others.")]
SlaOption = Annotated[str | None, Option("--sla", metavar="X", help="Mark the pairs whose reliability is below X.")]

_MOST_ROWS = 5000


def command(
    query: Query,
    source: FromOption = None,
    sla: SlaOption = None,
    plot: PlotOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """The reliability between each two terminals, worst first.

    Example: netrel pairs links.csv --q 0.001 --from Oslo --sla 0.99999
    """
    with connected(scheduler) as executor:
        answer(
            lambda: pairs(query.read(), query.goal.terminals, from_=source, sla=sla, **query.keywords(executor)),
            query.output,
            describe,
            plot,
        )


def describe(result: PairsResult) -> str:
    header = ["Source", "Target", "Reliability", "Unreliability", "Availability", "Downtime a year", "Answer"]
    shown = result.pairs[:_MOST_ROWS]
    more = f"\nThe worst {len(shown):,} of {len(result.pairs):,} pairs; --csv lists them all." * (
        len(shown) < len(result.pairs)
    )
    more += legend(pair.kind for pair in shown)
    if result.sla is None:
        return table(header, map(_row, shown)) + more
    marks = [pair.meets_sla for pair in result.pairs]
    summary = f"{marks.count(False):,} of {len(marks):,} pairs miss the target of {result.sla}."
    if None in marks:
        summary += f" {marks.count(None):,} more may."
    rows = ([*_row(pair), wording.SLA_MARKS[pair.meets_sla]] for pair in shown)
    return f"{summary}\n\n{table([*header, 'SLA'], rows)}{more}"


def _row(pair: PairAnswer) -> list[object]:
    texts = wording.probability_texts(pair)
    return [pair.source, pair.target, *texts, wording.downtime_text(pair), pair.kind]
