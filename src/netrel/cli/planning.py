"""What `design`, `subnetworks` and `transitions` share."""

from dataclasses import replace
from typing import Annotated, Any

from netrel.cli.flags import Query
from netrel.cli.parsing import Option
from netrel.io.completion import complete
from netrel.io.side_tables import with_side_tables
from netrel.model.network import Network
from netrel.planning.candidates import with_candidates
from netrel.planning.pricing import Design, answer_of
from netrel.reporting.wording import reliability_text, unreliability_text

CandidatesOption = Annotated[
    str | None,
    Option("--candidates", metavar="FILE", help="Links that could be added. NETWORK is then today's network."),
]
BudgetOption = Annotated[str | None, Option("--budget", metavar="C", help="The best design that costs at most C.")]
TargetOption = Annotated[
    str | None, Option("--min-reliability", metavar="R", help="The cheapest design with a reliability of R or more.")
]
_AFTER_THE_MERGE = "nodes groups node_p node_q cuts_per_1000km_year repair_hours delay_per_km"


def read_with_candidates(query: Query, candidates: str | None) -> Network:
    source, reading = query.network, query.reading
    if candidates is None:
        return reading.read(source)
    # These wait for the merge: a side table names nodes of both files, and candidates need today's coordinates.
    later: dict[str, Any] = dict.fromkeys(_AFTER_THE_MERGE.split())
    early = replace(reading, **later)
    if reading.cuts_per_1000km_year is not None:
        early = replace(early, p=None, q=None)
    merged = with_candidates(early.read(source), replace(early, format=None).read(candidates))
    merged = with_side_tables(merged, reading.options(), reading.columns(), reading.encoding)
    return complete(merged, {**reading.options(), "nodes": None, "groups": None})


def figures(design: Design) -> tuple[str, str, str]:
    """Cost, reliability and unreliability, with the digits that are known."""
    known = answer_of(design)
    return f"{design.cost:.15g}", reliability_text(known), unreliability_text(known)
