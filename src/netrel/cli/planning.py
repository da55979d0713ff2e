"""What `design`, `subnetworks` and `transitions` share."""

from dataclasses import replace
from typing import Annotated

from netrel.cli.flags import ReadingFlags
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


def read_with_candidates(source: str, candidates: str | None, reading: ReadingFlags) -> Network:
    if candidates is None:
        return reading.read(source)
    # These wait for the merge: a side table names nodes of both files, and candidates need today's coordinates.
    early = replace(
        reading,
        nodes=None,
        groups=None,
        node_p=None,
        node_q=None,
        cuts_per_1000km_year=None,
        repair_hours=None,
        delay_per_km=None,
    )
    if reading.cuts_per_1000km_year is not None:
        early = replace(early, p=None, q=None)
    merged = with_candidates(early.read(source), replace(early, format=None).read(candidates))
    merged = with_side_tables(merged, reading.options(), reading.columns(), reading.encoding)
    return complete(merged, {**reading.options(), "nodes": None, "groups": None})


def figures(design: Design) -> tuple[str, str, str]:
    """Cost, reliability and unreliability, with the digits that are known."""
    known = answer_of(design)
    return f"{design.cost:.15g}", reliability_text(known), unreliability_text(known)
