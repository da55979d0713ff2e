"""`netrel importance`."""

from typing import Annotated

from netrel.cli.flags import MeasureOption, PlotOption, Query
from netrel.cli.output import answer, labelled, legend, table
from netrel.cli.parsing import Option
from netrel.model.answer import Interval
from netrel.present import phrases, wording
from netrel.questions.importance import ImportanceResult, importance
from netrel.questions.importance_figures import ComponentImportance, likely_ranges

TopOption = Annotated[int | None, Option("--top", metavar="N", help="Only the N most important.")]
JointOption = Annotated[
    list[str] | None, Option("--joint", metavar="ID", help="Also the joint importance of these; repeat it.")
]


def command(
    query: Query,
    top: TopOption = None,
    joint: JointOption = None,
    measure: MeasureOption = "reliability",
    plot: PlotOption = None,
) -> None:
    """Which links, nodes and groups matter most, and with MTBF and MTTR how often the network fails.

    Birnbaum importance is the chance that a component alone decides. Improvement is what the unreliability falls by if
    it never fails, and criticality is that as a share. RAW and RRW are the factors by which the unreliability rises
    with it down and falls with it up. Methods: auto, sweep, elimination, bounds, branching and monte-carlo.

    Example: netrel importance links.csv -t Oslo -t Rome --q 0.001 --top 10
    """
    answer(
        lambda: importance(
            query.read(), query.goal.terminals, top=top, joint=joint, measure=measure, **query.keywords()
        ),
        query.output,
        describe,
        plot,
    )


def describe(result: ImportanceResult) -> str:
    lines = [
        ("Unreliability", wording.unreliability_text(result.overall)),
        ("Availability", wording.availability_text(result.overall)),
    ]
    if result.lost_demand:
        lines.append(("Lost demand", f"{phrases.amount(result.lost_demand)} on average; the table judges by this"))
    exact = result.kind == "exact"
    if ranges := result._outage_ranges():
        lines.append(("Outages a year", _figure(result.outages_per_year, ranges[0], exact, 6)))
        if result.mean_outage_hours is not None:
            lines.append(("Mean outage", f"{_figure(result.mean_outage_hours, ranges[1], exact, 6)} hours"))
    if joint := result.joint:
        value = f"{joint.value:.6g}" if joint.kind == "exact" else f"{wording.known_digits(joint.bounds)}, bounded"
        lines.append(("Joint importance", f"{value} ({', '.join(joint.components)})"))
    lines.append(("Answer", f"{result.kind}, {result.seconds:.3f} s"))
    header = ["Component", "Type", "Birnbaum", "Criticality", "Improvement", "RAW", "RRW"]
    rows = table(header, (_row(each, result) for each in result.components))
    return f"{labelled(lines)}\n\n{rows}\n{_legend(result)}"


def _legend(result: ImportanceResult) -> str:
    what, birnbaum = "unreliability", "the chance that this component alone decides whether the network works"
    if result.lost_demand:
        what, birnbaum = "lost demand", "how much more demand is lost with this component down than with it up"
    joint = "Joint importance: above 0 if improving one of two makes the other matter more, below 0 if it matters less."
    return legend(
        [result.kind],
        f"Birnbaum: {birnbaum}.",
        f"Criticality: the share of the {what} that would go if it never failed.",
        f"Improvement: how much the {what} would fall if it never failed.",
        f"RAW: how many times larger the {what} is while it is down.",
        f"RRW: how many times smaller the {what} would be if it never failed.",
        *[joint] * bool(result.joint),
    )


def _row(each: ComponentImportance, result: ImportanceResult) -> list[str]:
    exact, values = result.kind == "exact", (each.criticality, each.improvement, each.raw, each.rrw)
    others = (_figure(*pair, exact, 4) for pair in zip(values, likely_ranges(each, result.overall), strict=True))
    birnbaum = _figure(each.birnbaum, phrases.birnbaum_span(each, result.kind), exact, 6)
    return [each.id, each.type, birnbaum, *others]


def _figure(value: float | None, interval: Interval, exact: bool, digits: int) -> str:
    low, high = interval
    if exact or low >= (1 - 10**-digits / 10) * high:
        return "-" if value is None else f"{value:.{digits}g}"
    return wording.known_digits(interval, digits)
