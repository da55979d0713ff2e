"""`netrel services`."""

from collections.abc import Callable
from typing import Annotated

from netrel.cli.cluster import connected
from netrel.cli.disasters import shares_table
from netrel.cli.flags import PlotOption, Query, SchedulerOption
from netrel.cli.output import answer, labelled, legend, table
from netrel.cli.parsing import Option
from netrel.present import phrases, wording
from netrel.questions.services import ServiceAnswer, ServicesResult, services

SlaOption = Annotated[str | None, Option("--sla", metavar="X", help="The promised availability, as 0.9999 or 99.99%.")]
SizesOption = Annotated[
    list[str] | None, Option("--at-least", metavar="X", help="How likely is an outage of X demand or more? Repeat it.")
]
PeriodOption = Annotated[
    str | None, Option("--period-hours", metavar="H", help="Add the chance that a period so long breaks each SLA.")
]

_MOST_ROWS = 5000


def command(
    query: Query,
    sla: SlaOption = None,
    at_least: SizesOption = None,
    period_hours: PeriodOption = None,
    plot: PlotOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Who is cut off, how much demand is lost on average, and how likely a large outage is.

    Give --source for a service to each other site, or --services for a table of them. With neither, the demands in the
    network's file are taken.

    Example: netrel services links.csv --source Frankfurt --source London --max-delay 12 --sla 0.9999
    """
    with connected(scheduler) as executor:
        answer(
            lambda: services(
                query.read(),
                query.goal.terminals,
                sla=sla,
                at_least=at_least,
                period_hours=period_hours,
                **query.keywords(executor),
            ),
            query.output,
            describe,
            plot,
        )


def describe(result: ServicesResult) -> str:
    lines = [
        ("Services", f"{len(result.services):,}, with a demand of {result.total_demand:,.15g}"),
        ("Lost demand", f"{phrases.amount(result.lost_demand)} on average, {result.lost_demand.kind}"),
    ]
    marks = [each.meets_sla for each in result.services if each.sla is not None]
    if marks:
        unsure = f"; {marks.count(None):,} more may" * (None in marks)
        lines.append(("SLA", f"{marks.count(False):,} of {len(marks):,} services miss it{unsure}"))
    shown = sorted(result.services, key=lambda each: (-each.unreliability, each.reliability))[:_MOST_ROWS]
    by_site = phrases.named_by_site(shown)
    if by_site:
        lines.insert(0, ("Served from", " or ".join(map(str, shown[0].source))))
    header = [
        "Site" if by_site else "Service",
        "Demand",
        "Availability",
        "Downtime a year",
        "Answer",
        *["SLA"] * bool(marks),
    ]
    columns: dict[str, Callable[[ServiceAnswer], str]] = {}
    if any(each.outages_per_year is not None for each in shown):
        columns |= {"Outages a year": phrases.outages_a_year, "Hours each": phrases.outage_hours}
    if result.period_hours:
        columns["SLA risk"] = lambda each: phrases.chance(each.sla_risk) if each.sla_risk else ""
    cells = ([*_row(x, by_site)[: len(header)], *(text(x) for text in columns.values())] for x in shown)
    sections = [labelled(lines), table([*header, *columns], cells)]
    if "Hours each" in columns:
        sections[-1] += "\nHours each: how long an outage lasts, on average."
    if result.period_hours:
        sections[-1] += (
            f"\nSLA risk: the chance that {result.period_hours:,.15g} hours hold more downtime than the SLA allows, "
            "with 95% confidence."
        )
    if len(shown) < len(result.services):
        sections[-1] += f"\nThe worst {len(shown):,} of {len(result.services):,} services; --csv lists them all."
    answers = [(size.at_least, phrases.outage_answer(size)) for size in result.outage_sizes]
    if answers:
        rows = (
            [f"{size:,.15g}", phrases.figure(phrases.span(x)), wording.downtime_text(x), x.kind] for size, x in answers
        )
        sections.append(table(["Outage of at least", "Probability", "Time a year", "Answer"], rows))
    sections[-1] += legend([each.kind for each in shown] + [size.kind for size in result.outage_sizes])
    return "\n\n".join([*sections, *shares_table(result.disasters, "lost demand")])


def _row(each: ServiceAnswer, by_site: bool) -> list[object]:
    promise = "" if each.sla is None else f"{wording.SLA_MARKS[each.meets_sla]} ({100 * each.sla:.12g}%)"
    name = each.target if by_site else each.id
    return [name, f"{each.demand:,.9g}", phrases.availability(each), wording.downtime_text(each), each.kind, promise]
