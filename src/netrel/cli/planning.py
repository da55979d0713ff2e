"""What `design`, `subnetworks` and `transitions` share."""

from typing import Annotated

from netrel.cli.flags import Query
from netrel.cli.parsing import Option
from netrel.io.reading import read_files
from netrel.model.network import Network
from netrel.planning.pricing import Design, answer_of
from netrel.prepare.candidates import with_candidates
from netrel.present.wording import probability_texts

FIGURES = ("cost", "reliability", "unreliability", "availability")

CandidatesOption = Annotated[
    list[str] | None,
    Option(
        "--candidates", metavar="FILE", help="Links that could be added; repeat it. NETWORK is then today's network."
    ),
]
BudgetOption = Annotated[str | None, Option("--budget", metavar="C", help="The best design that costs at most C.")]
TargetOption = Annotated[
    str | None, Option("--min-reliability", metavar="R", help="The cheapest design with a reliability of R or more.")
]


def read_with_candidates(query: Query, candidates: list[str] | None) -> Network:
    flags = query.reading
    choices = flags.format, flags.columns(), flags.encoding
    return read_files(query.network, *choices, flags.options(), candidates or (), with_candidates)


def figures(design: Design) -> tuple[str, ...]:
    """Those of `FIGURES`, with the digits that are known."""
    return f"{design.cost:.15g}", *probability_texts(answer_of(design))
