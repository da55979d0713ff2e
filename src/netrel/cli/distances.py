"""`netrel distances`."""

from typing import Annotated

from netrel.cli.flags import PlotOption, Query
from netrel.cli.output import answer, legend, table
from netrel.cli.parsing import Option
from netrel.present import phrases, wording
from netrel.questions.distances import DistancesResult, LimitAnswer, distances

_MOST_ROWS = 60


def command(
    query: Query,
    by_delay: Annotated[bool, Option("--by-delay", help="Measure delay, not hops, without a --max-delay.")] = False,
    plot: PlotOption = None,
) -> None:
    """Reliability under each hop or delay limit, and how far apart the terminals end up.

    Example: netrel distances links.csv -t Oslo -t Rome --q 0.001 --max-hops 12
    """
    answer(
        lambda: distances(query.read(), query.goal.terminals, by_delay=by_delay, **query.keywords()),
        query.output,
        describe,
        plot,
    )


def describe(result: DistancesResult) -> str:
    points = result.limits
    shown = points
    if len(points) > _MOST_ROWS:
        # The curve moves most at its start, so rows thin out towards its end.
        places = {round((row / _MOST_ROWS) ** 2 * (len(points) - 1)) for row in range(_MOST_ROWS + 1)}
        shown = tuple(points[place] for place in sorted(places))
    measure = result.measure.replace("_", " ").capitalize()
    text = table(
        (measure, "Reliability", "Unreliability", "Availability", "P(just this far)", "Answer"),
        ((point.limit, *wording.probability_texts(point), _just_this_far(point), point.kind) for point in shown),
    )
    text += f"\n{len(shown)} of {len(points):,} limits; --csv lists them all." * (shown is not points)
    just_this_far = "P(just this far): the chance that the farthest two terminals end up exactly this far apart."
    return f"{text}\n{legend((point.kind for point in shown), just_this_far)}"


def _just_this_far(point: LimitAnswer) -> str:
    if point.probability is None or (point.kind == "estimated" and phrases.is_vague(point)):
        return ""
    if point.kind == "bounded":
        return f">= {wording.outward((point.probability,) * 2, 3)[0]}"
    return f"{point.probability:.3g}" if point.kind == "exact" else f"about {point.probability:.1g}"
