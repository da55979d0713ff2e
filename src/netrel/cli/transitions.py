"""`netrel transitions`."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from netrel.cli.flags import PlotOption, Query
from netrel.cli.output import answer, table
from netrel.cli.parsing import Option
from netrel.cli.planning import FIGURES, BudgetOption, CandidatesOption, TargetOption, figures, read_with_candidates
from netrel.io.files import whole_file
from netrel.model.errors import InputError
from netrel.present.flags import record_with_flags
from netrel.questions.transitions import TransitionsResult, transitions

_WRITERS: dict[str, Callable[[TransitionsResult], str]] = {
    ".json": lambda result: json.dumps(record_with_flags(result.to_dict())) + "\n",
    ".graphml": TransitionsResult.to_graphml,
    ".dot": TransitionsResult.to_dot,
    ".gv": TransitionsResult.to_dot,
}


def command(
    query: Query,
    around: Annotated[
        list[str] | None, Option("--around", metavar="ID", help="A link of the design to look around; repeat it.")
    ] = None,
    budget: BudgetOption = None,
    min_reliability: TargetOption = None,
    candidates: CandidatesOption = None,
    path: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", writes=True, help="Write to a .json, .graphml or .dot file."),
    ] = None,
    plot: PlotOption = None,
) -> None:
    """What adding or dropping each link does to cost and reliability: around one design, or for all subnetworks.

    The design is given by --around, --budget or --min-reliability. With none of them, there may be up to 12 candidates.

    Example: netrel transitions links.csv --budget 500 --output around.dot
    """
    writer = None if path is None else _WRITERS.get(Path(path).suffix.lower())
    if path is not None and writer is None:
        raise InputError(f"Cannot tell the format of {path}. End its name in .json, .graphml or .dot.")

    def compute() -> TransitionsResult:
        whole, options = read_with_candidates(query, candidates), query.keywords()
        return transitions(
            whole,
            query.goal.terminals,
            around=around or None,
            budget=budget,
            min_reliability=min_reliability,
            **options,
        )

    result = answer(compute, query.output, describe, plot)
    if path is not None and writer is not None:
        with whole_file(path) as stream:
            stream.write(writer(result).encode())


def describe(result: TransitionsResult) -> str:
    if result.centre is None:
        states = ((number, *figures(state), " ".join(state.added)) for number, state in enumerate(result.states))
        return table(("state", *FIGURES, "built"), states)
    pairs = zip(result.rows(), result.states, strict=True)
    return table(
        ("change", "link", *FIGURES), ((row["change"] or "none", row["link"], *figures(x)) for row, x in pairs)
    )
