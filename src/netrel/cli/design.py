"""`netrel design`."""

from typing import Annotated

from netrel.cli.cluster import connected
from netrel.cli.flags import MeasureOption, PlotOption, Query, SchedulerOption
from netrel.cli.output import answer, labelled, table
from netrel.cli.parsing import Option
from netrel.cli.planning import FIGURES, BudgetOption, CandidatesOption, TargetOption, figures, read_with_candidates
from netrel.io.writing import output_format, write
from netrel.model.errors import InputError
from netrel.present import phrases
from netrel.questions.design import DesignResult, design


def command(
    query: Query,
    budget: BudgetOption = None,
    min_reliability: TargetOption = None,
    pareto: Annotated[
        bool, Option("--pareto", help="Every design that no other beats in cost and reliability.")
    ] = False,
    candidates: CandidatesOption = None,
    measure: MeasureOption = "reliability",
    path: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", writes=True, help="Write the design as CSV, GraphML, GML or JSON."),
    ] = None,
    plot: PlotOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Which links to build: the best for a budget, the cheapest for a reliability, or the whole trade-off.

    Each link needs a cost, unless it is marked existing. Methods: auto, enumerate, branch-and-bound and heuristic.

    Example: netrel design today.csv --candidates offers.csv --budget 500 --output plan.csv
    """
    if path is not None:
        if pareto:
            raise InputError("--output writes one design. Pick a cost from the front, and give it as --budget.")
        if path == "-":
            raise InputError("--output needs a file, since the answer goes to standard output.")
        output_format(path)

    def compute() -> DesignResult:
        whole = read_with_candidates(query, candidates)
        with connected(scheduler) as executor:
            return design(
                whole,
                query.goal.terminals,
                budget=budget,
                min_reliability=min_reliability,
                pareto=pareto,
                measure=measure,
                **query.keywords(executor),
            )

    result = answer(compute, query.output, describe, plot)
    if path is not None:
        write(result.to_network(), path)


def describe(result: DesignResult) -> str:
    existing = sum(link.existing for link in result.source.links)
    counts = f"{result.network.nodes} nodes, {existing} existing links, {result.network.links - existing} candidates"
    closing = [("Answer", _certainty(result)), ("Method", f"{result.method}, {result.seconds:.3f} s")]
    if result.goal == "pareto":
        summary = labelled([("Network", counts), ("Designs", len(result.designs)), *closing])
        return f"{summary}\n\n{_front(result)}" if result.designs else summary
    (chosen,) = result.designs
    values = zip(map(str.capitalize, FIGURES), figures(chosen), strict=True)
    links = [("" if place else "Build", link) for place, link in enumerate(chosen.added or ["nothing"])]
    lost = [("Lost demand", f"{phrases.amount(chosen.lost_demand)} on average")] if chosen.lost_demand else []
    return labelled([("Network", counts), *values, *lost, *closing, *links])


def _certainty(result: DesignResult) -> str:
    if result.kind == "optimal":
        return "optimal, proven"
    measure = "lost demand" if any(each.lost_demand for each in result.designs) else "unreliability"
    if result.goal == "pareto":
        return f"heuristic; at each cost, the best {measure} is at most {result.gap:.2%} lower"
    if result.goal == "budget":
        return f"heuristic; the best {measure} is at most {result.gap:.2%} lower"
    return f"heuristic; the least cost is at most {result.gap:.2%} lower"


def _front(result: DesignResult) -> str:
    rows = []
    before: tuple[str, ...] = ()
    for each in result.designs:
        added = [f"+{link}" for link in each.added if link not in before]
        dropped = [f"-{link}" for link in before if link not in each.added]
        lost = [phrases.amount(each.lost_demand)] if each.lost_demand else []
        rows.append((*figures(each), *lost, len(each.added), " ".join(added + dropped)))
        before = each.added
    text = table((*FIGURES, *["lost demand"] * len(lost), "built", "change from the row above"), rows)
    return f"{text}\n\nEach design is better than all cheaper ones. Built: how many of the candidates it takes."
