"""`netrel importance`."""

from typing import Annotated

from netrel.analysis.importance import ComponentImportance, ImportanceResult, importance
from netrel.cli.flags import PlotOption, Query
from netrel.cli.output import answer, labelled, table
from netrel.cli.parsing import Option
from netrel.reporting import wording

TopOption = Annotated[int | None, Option("--top", metavar="N", help="Only the N most important.")]
JointOption = Annotated[
    list[str] | None, Option("--joint", metavar="ID", help="Also the joint importance of these; repeat it.")
]


def command(query: Query, top: TopOption = None, joint: JointOption = None, plot: PlotOption = None) -> None:
    """Which links, nodes and groups matter most, and with MTBF and MTTR how often the network fails.

    Birnbaum importance is the chance that a component alone decides. Improvement is what the unreliability falls by if
    it never fails, and criticality is that as a share. RAW and RRW are the factors by which the unreliability rises
    with it down and falls with it up. Methods: auto, sweep, bounds, branching and monte-carlo.

    Example: netrel importance links.csv -t Oslo -t Rome --q 0.001 --top 10
    """
    answer(
        lambda: importance(query.read(), query.goal.terminals, top=top, joint=joint, **query.keywords()),
        query.output,
        describe,
        plot,
    )


def describe(result: ImportanceResult) -> str:
    lines = [("Unreliability", wording.unreliability_text(result.overall))]
    digits = 6 if result.kind == "exact" else 3
    if result.outages_per_year is not None:
        lines.append(("Outages a year", f"{result.outages_per_year:.{digits}g}"))
    if result.mean_outage_hours is not None:
        lines.append(("Mean outage", f"{result.mean_outage_hours:.{digits}g} hours"))
    if joint := result.joint:
        value = f"{joint.value:.6g}" if joint.kind == "exact" else f"{wording.known_digits(joint.bounds)}, bounded"
        lines.append(("Joint importance", f"{value} ({', '.join(joint.components)})"))
    lines.append(("Answer", f"{result.kind}, {result.seconds:.3f} s"))
    header = ["Component", "Type", "Birnbaum", "Criticality", "Improvement", "RAW", "RRW"]
    return f"{labelled(lines)}\n\n{table(header, map(_row, result.components))}"


def _row(each: ComponentImportance) -> list[str]:
    low, high = each.confidence_interval or each.birnbaum_bounds
    if high - low <= 1e-6 * high:
        birnbaum, digits = f"{each.birnbaum:.6g}", 4
    else:
        birnbaum, digits = wording.known_digits((low, high)), 3
    others = each.criticality, each.improvement, each.raw, each.rrw
    return [each.id, each.type, birnbaum, *("-" if value is None else f"{value:.{digits}g}" for value in others)]
