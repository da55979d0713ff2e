"""`netrel importance`."""

from netrel.cli.command import ANALYSIS, PLOT, Query, takes
from netrel.cli.output import aligned, caveats, labelled, meanings, paragraphs
from netrel.model.bounds import Interval
from netrel.model.table import Column, Table
from netrel.present import wording
from netrel.present.columns import AVAILABILITY, UNRELIABILITY, lines_about
from netrel.questions.importance import ImportanceResult, importance
from netrel.questions.importance_figures import ComponentImportance, likely_ranges

_JOINT = "Joint importance: above 0 if improving one of two makes the other matter more, below 0 if it matters less."


@takes(*ANALYSIS, "top", "joint", "measure", PLOT)
def command(query: Query) -> None:
    """Which links, nodes and groups matter most, and with MTBF and MTTR how often the network fails.

    Birnbaum importance is the chance that a component alone decides. Improvement is what the unreliability falls by if
    it never fails, and criticality is that as a share. RAW and RRW are the factors by which the unreliability rises
    with it down and falls with it up. Methods: auto, sweep, elimination, bounds, branching and monte-carlo.

    Example: netrel importance links.csv -t Oslo -t Rome --q 0.001 --top 10
    """
    query.answer(importance, describe)


def describe(result: ImportanceResult) -> str:
    lines = lines_about(result.overall, UNRELIABILITY, AVAILABILITY)
    if result.lost_demand:
        lines.append(("Lost demand", f"{wording.amount(result.lost_demand)} on average; the table judges by this"))
    exact = result.kind == "exact"
    if ranges := result._outage_ranges():
        lines.append(("Outages a year", _figure(result.outages_per_year, ranges[0], exact, 6)))
        if result.mean_outage_hours is not None:
            lines.append(("Mean outage", f"{_figure(result.mean_outage_hours, ranges[1], exact, 6)} hours"))
    if joint := result.joint:
        value = f"{joint.value:.6g}" if joint.kind == "exact" else f"{wording.known_digits(joint.bounds)}, bounded"
        lines.append(("Joint importance", f"{value} ({', '.join(joint.components)})"))
    lines.append(("Answer", f"{result.kind}, {result.seconds:.3f} s"))
    table = _components(result)
    legend = [*meanings(table), *([_JOINT] if joint else []), *caveats([result.kind])]
    return paragraphs(labelled(lines), aligned(table), "\n".join(legend))


def _components(result: ImportanceResult) -> Table[ComponentImportance]:
    what, decides = "unreliability", "the chance that this component alone decides whether the network works"
    if result.lost_demand:
        what, decides = "lost demand", "how much more demand is lost with this component down than with it up"
    exact = result.kind == "exact"
    ranges = {id(each): likely_ranges(each, result.overall) for each in result.components}

    def birnbaum(each: ComponentImportance) -> str:
        return _figure(each.birnbaum, wording.birnbaum_span(each, result.kind), exact, 6)

    def derived(name: str, heading: str, meaning: str) -> Column[ComponentImportance]:
        def text(each: ComponentImportance) -> str:
            return _figure(getattr(each, name), getattr(ranges[id(each)], name), exact, 4)

        return Column(name, heading, text, meaning=meaning)

    return result._table().showing(
        Column("id", "Component"),
        Column("type", "Type"),
        Column("birnbaum", "Birnbaum", birnbaum, meaning=decides),
        derived("criticality", "Criticality", f"the share of the {what} that would go if it never failed"),
        derived("improvement", "Improvement", f"how much the {what} would fall if it never failed"),
        derived("raw", "RAW", f"how many times larger the {what} is while it is down"),
        derived("rrw", "RRW", f"how many times smaller the {what} would be if it never failed"),
    )


def _figure(value: float | None, interval: Interval, exact: bool, digits: int) -> str:
    low, high = interval
    if exact or low >= (1 - 10**-digits / 10) * high:
        return "-" if value is None else f"{value:.{digits}g}"
    return wording.known_digits(interval, digits)
