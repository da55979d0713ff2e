"""The columns that several listings show."""

from collections.abc import Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from netrel.model.answer import Answer
from netrel.model.table import Column, Item, Table
from netrel.present import wording

if TYPE_CHECKING:
    from netrel.questions.disaster_shares import DisasterShare
    from netrel.questions.pricing import Design
    from netrel.questions.services import OutageSize, ServiceAnswer

_RELIABILITY, _UNRELIABILITY = attrgetter("reliability"), attrgetter("unreliability")

RELIABILITY = Column("reliability", "Reliability", wording.reliability_text)
UNRELIABILITY = Column("unreliability", "Unreliability", wording.unreliability_text)
AVAILABILITY = Column("availability", "Availability", wording.availability_text, _RELIABILITY)
SHORT_AVAILABILITY = Column("availability", "Availability", wording.availability, _RELIABILITY)
NINES = Column("nines", "Nines", wording.nines_text, _UNRELIABILITY)
DOWNTIME = Column("downtime", "Downtime a year", wording.downtime_text, _UNRELIABILITY)
CERTAINTY = Column("kind", "Answer", wording.certainty_text)
KIND = Column[Answer]("kind", "Answer")
DEMAND: "Column[ServiceAnswer]" = Column("demand", "Demand", lambda each: f"{each.demand:,.9g}")

PROBABILITIES = (RELIABILITY, UNRELIABILITY, AVAILABILITY)
SUMMARY = (*PROBABILITIES, NINES, DOWNTIME, CERTAINTY)


def lines_about(item: Item, *columns: Column[Item]) -> list[tuple[str, str]]:
    """One item on its own: each column's heading, with its text."""
    return [(column.heading, column.text(item)) for column in columns]


def probability(digits: int) -> Column[Any]:
    return Column("probability", "Probability", lambda each: f"{each.probability:.{digits}g}")


def disaster_share(heading: str) -> "Column[DisasterShare]":
    return Column("share", heading, lambda each: wording.share(each.share.likely_range), lambda each: each.share.value)


def sla_risk(hours: float) -> "Column[ServiceAnswer]":
    return Column(
        "sla_risk",
        "SLA risk",
        lambda each: wording.chance(each.sla_risk) if each.sla_risk else "",
        lambda each: each.sla_risk and each.sla_risk.value,
        f"the chance that {hours:,.15g} hours hold more downtime than the SLA allows, with 95% confidence",
    )


def lost_demand(heading: str, digits: int) -> "Column[Design]":
    return Column(
        "lost_demand",
        heading,
        lambda each: wording.amount(each.lost_demand, digits) if each.lost_demand else "",
        lambda each: each.lost_demand and each.lost_demand.value,
    )


def outage_table(sizes: "Sequence[OutageSize]", size_heading: str, kind_heading: str) -> "Table[OutageSize]":
    return Table(sizes).showing(
        Column("at_least", size_heading, lambda size: f"{size.at_least:,.15g}"),
        Column("probability", "Probability", lambda size: wording.figure(wording.span(wording.outage_answer(size)))),
        DOWNTIME.through(wording.outage_answer, "Time a year"),
        Column("kind", kind_heading),
    )
