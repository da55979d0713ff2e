"""`netrel reliability`."""

from netrel.cli.cluster import connected
from netrel.cli.disasters import shares_table
from netrel.cli.flags import Query, SchedulerOption
from netrel.cli.output import answer, labelled
from netrel.present import wording
from netrel.questions.reliability import ReliabilityResult, reliability


def command(query: Query, scheduler: SchedulerOption = None) -> None:
    """How likely the terminals are to stay connected, within a hop or delay limit if you give one.

    Methods: auto, sweep, elimination, bounds, branching, resample, monte-carlo, factoring, factoring-7, factoring-8.

    Example: netrel reliability links.csv -t Oslo -t Rome --q 0.001 --max-hops 8
    """
    with connected(scheduler) as executor:
        answer(
            lambda: reliability(query.read(), query.goal.terminals, **query.keywords(executor)), query.output, describe
        )


def describe(result: ReliabilityResult) -> str:
    lines = [
        ("Network", f"{result.network.nodes} nodes, {result.network.links} links"),
        ("Reliability", wording.reliability_text(result)),
        ("Unreliability", wording.unreliability_text(result)),
        ("Availability", wording.availability_text(result)),
        ("Nines", wording.nines_text(result)),
        ("Downtime a year", wording.downtime_text(result)),
        ("Answer", wording.certainty_text(result)),
    ]
    if result.confidence_interval:
        lines += wording.interval_lines(result)
    if result.tree_size is not None:
        lines.append(("Tree size", f"{result.tree_size:,}"))
    lines.append(("Method", f"{result.method}, {result.seconds:.3f} s"))
    return "\n\n".join([labelled(lines), *shares_table(result.disasters, "downtime")])
