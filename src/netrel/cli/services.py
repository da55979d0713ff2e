"""`netrel services`."""

from netrel.cli.command import ANALYSIS, PLOT, Query, takes
from netrel.cli.output import aligned, caveats, labelled, meanings, paragraphs
from netrel.cli.reliability import describe_disasters
from netrel.model.table import Column, Table
from netrel.present import wording
from netrel.present.columns import DEMAND, DOWNTIME, KIND, SHORT_AVAILABILITY, outage_table, sla_risk
from netrel.questions.services import ServiceAnswer, ServicesResult, services

_MOST_ROWS = 5000
_HOURS_EACH = "how long an outage lasts, on average"


@takes(*ANALYSIS, "sla", "at_least", "period_hours", PLOT, "executor")
def command(query: Query) -> None:
    """Who is cut off, how much demand is lost on average, and how likely a large outage is.

    Give --source for a service to each other site, or --services for a table of them. With neither, the demands in the
    network's file are taken.

    Example: netrel services links.csv --source Frankfurt --source London --max-delay 12 --sla 0.9999
    """
    query.answer(services, describe)


def describe(result: ServicesResult) -> str:
    table = _worst(result)
    lines = [
        ("Services", f"{len(result.services):,}, with a demand of {result.total_demand:,.15g}"),
        ("Lost demand", f"{wording.amount(result.lost_demand)} on average, {result.lost_demand.kind}"),
    ]
    if marks := [each.meets_sla for each in result.services if each.sla is not None]:
        unsure = f"; {marks.count(None):,} more may" * (None in marks)
        lines.append(("SLA", f"{marks.count(False):,} of {len(marks):,} services miss it{unsure}"))
    if wording.named_by_site(table.items):
        lines.insert(0, ("Served from", " or ".join(map(str, table.items[0].source))))
    text = aligned(table, *meanings(table), table.if_cut("The worst {} services; --csv lists them all."))
    if result.outage_sizes:
        text = paragraphs(text, aligned(outage_table(result.outage_sizes, "Outage of at least", "Answer")))
    legend = caveats([each.kind for each in table.items] + [size.kind for size in result.outage_sizes])
    return paragraphs(labelled(lines), "\n".join([text, *legend]), describe_disasters(result.disasters, "lost demand"))


def _worst(result: ServicesResult) -> Table[ServiceAnswer]:
    table = result._table().showing(DEMAND, SHORT_AVAILABILITY, DOWNTIME, KIND)
    table = table.sorted_by("availability").sorted_by("downtime").top(_MOST_ROWS)
    if any(each.sla is not None for each in result.services):
        table = table.showing(Column("sla", "SLA", _promise, wording.sla_rank))
    if any(each.outages_per_year is not None for each in table.items):
        table = table.showing(
            Column("outages_per_year", "Outages a year", wording.outages_a_year),
            Column("mean_outage_hours", "Hours each", wording.outage_hours, meaning=_HOURS_EACH),
        )
    if result.period_hours:
        table = table.showing(sla_risk(result.period_hours))
    return table.led_by(Column("target", "Site") if wording.named_by_site(table.items) else Column("id", "Service"))


def _promise(each: ServiceAnswer) -> str:
    return "" if each.sla is None else f"{wording.SLA_MARKS[each.meets_sla]} ({100 * each.sla:.12g}%)"
