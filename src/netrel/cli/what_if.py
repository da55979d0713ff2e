"""`netrel what-if`."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated

from netrel.cli.flags import MeasureOption, PlotOption, Query, split_assignment
from netrel.cli.output import answer, table
from netrel.cli.parsing import Option
from netrel.model.answer import Answer
from netrel.model.decimals import exact
from netrel.model.errors import InputError
from netrel.model.names import printable
from netrel.model.network import Network
from netrel.present import phrases, wording
from netrel.questions.what_if import MOST_POINTS, AnswerWithLoss, WhatIfResult, what_if

_DEFAULT_POINTS = 11


@dataclass(frozen=True)
class ChangeFlags:
    set_p: Annotated[list[str] | None, Option("--set-p", metavar="ID=X", help="A new p for a component.")] = None
    set_q: Annotated[list[str] | None, Option("--set-q", metavar="ID=X", help="A new q for a component.")] = None
    remove: Annotated[list[str] | None, Option("--remove", metavar="ID", help="Take a component down.")] = None
    add: Annotated[list[str] | None, Option("--add", metavar="A,B,P[,DELAY]", help="A new link.")] = None
    curve: Annotated[
        str | None, Option("--curve", metavar="LOW:HIGH[:POINTS]", help="Also try one p for all links, over a range.")
    ] = None


def command(
    query: Query, changes: ChangeFlags, measure: MeasureOption = "reliability", plot: PlotOption = None
) -> None:
    """The reliability before and after changing, removing or adding links.

    The changes can be repeated, and are made together. An ID names a link, a node or a group; write node:NAME or
    group:NAME where two share a name.

    Example: netrel what-if links.csv --q 0.001 --remove Oslo--Bergen --add Oslo,Rome,0.999
    """

    def compute() -> WhatIfResult:
        read = query.read()
        return what_if(
            read,
            query.goal.terminals,
            set_p=_assignments(changes.set_p, "--set-p"),
            set_q=_assignments(changes.set_q, "--set-q"),
            remove=changes.remove,
            add=[_link_fields(read, text) for text in changes.add or ()],
            curve=None if changes.curve is None else _range(changes.curve),
            measure=measure,
            **query.keywords(),
        )

    answer(compute, query.output, describe, plot)


def describe(result: WhatIfResult) -> str:
    answers = [result.before, result.after] if result.changes else [result.before]
    texts = {
        "Reliability": wording.reliability_text,
        "Unreliability": wording.unreliability_text,
        "Availability": wording.availability_text,
        "Nines": wording.nines_text,
        "Downtime a year": wording.downtime_text,
        "Answer": wording.certainty_text,
    }
    if isinstance(result.before, AnswerWithLoss):
        texts["Lost demand"] = _lost_text
    header = ["", "Before", "After"] if result.changes else ["", "As it is"]
    sections = [table(header, ([label, *map(text, answers)] for label, text in texts.items()))]
    if result.changes:
        sections = ["\n".join(printable(f"Change: {change}") for change in result.changes), *sections, _verdict(result)]
    if result.curve:
        header = ["p", "Unreliability before", "Unreliability after"] if result.changes else ["p", "Unreliability"]
        rows = (
            [point.p, *map(wording.unreliability_text, (point.before, point.after)[: len(answers)])]
            for point in result.curve
        )
        sections.append(table(header, rows))
    return "\n\n".join(sections)


def _lost_text(answer: Answer) -> str:
    return phrases.amount(answer.lost_demand) if isinstance(answer, AnswerWithLoss) else ""


def _verdict(result: WhatIfResult) -> str:
    low, high = result.gain_bounds
    if low <= 0 <= high:
        return f"The reliability changes by no more than {max(-low, high):.2g}." if low or high else "Nothing changes."
    way, size = ("rises", (low, high)) if low > 0 else ("falls", (-high, -low))
    amount = f"{abs(result.gain):.6g}" if high - low < 1e-6 * size[1] else wording.known_digits(size)
    return f"The reliability {way} by {amount}."


def _assignments(texts: list[str] | None, flag: str) -> dict[str, str]:
    pairs = [split_assignment(text, flag, "Oslo--Rome=0.99") for text in texts or ()]
    if len(dict(pairs)) < len(pairs):
        raise InputError(f"{flag} names a component twice. Keep one of the changes.")
    return dict(pairs)


def _link_fields(network: Network, text: str) -> tuple[str, ...]:
    """Names may hold commas, so every way to read the text is tried."""
    pieces = text.split(",")
    if len(pieces) < 3:
        raise InputError(f"--add takes two sites and a probability, such as --add Oslo,Rome,0.999, not {text!r}.")
    readings = [
        (",".join(pieces[:middle]), ",".join(pieces[middle:end]), *pieces[end:])
        for end in (len(pieces) - 2, len(pieces) - 1)
        for middle in range(1, end)
    ]
    sound = [reading for reading in readings if _makes_sense(network, reading)]
    if len(sound) > 1:
        ways = " or ".join(f"{source!r} to {target!r}" for source, target, *_ in sound)
        raise InputError(f"--add {text} could be a link from {ways}. Rename one of these sites.")
    # With no sound reading, the plainest one gets the error that names what is wrong.
    return (sound or readings)[0]


def _makes_sense(network: Network, reading: tuple[str, ...]) -> bool:
    with suppress(InputError):
        for name in reading[:2]:
            network.find_node(name)
        for number in reading[2:]:
            exact(number, "--add")
        return True
    return False


def _range(text: str) -> list[Fraction]:
    pieces = text.split(":")
    if len(pieces) not in (2, 3):
        raise InputError(f"--curve takes LOW:HIGH or LOW:HIGH:POINTS, such as --curve 0.9:0.999:20, not {text!r}.")
    low, high, count = (Fraction(exact(piece, "--curve")) for piece in (*pieces, _DEFAULT_POINTS)[:3])
    if not (0 <= low < high <= 1 and count.denominator == 1 and 2 <= count <= MOST_POINTS):
        raise InputError(f"--curve needs 0 <= LOW < HIGH <= 1 and from 2 to {MOST_POINTS:,} points, not {text!r}.")
    return [low + (high - low) * step / (count - 1) for step in range(int(count))]
