"""`netrel irrelevant`."""

from typing import Annotated

from netrel.cli.flags import Query
from netrel.cli.output import answer
from netrel.cli.parsing import Option
from netrel.model.names import printable
from netrel.questions.irrelevant import IrrelevantResult, irrelevant

RuleOption = Annotated[
    str, Option("--rule", metavar="NAME", help="exact, or 7 or 8 for Petingi's propositions with two terminals.")
]


def command(query: Query, rule: RuleOption = "exact") -> None:
    """The links that lie on no path within the limit between two terminals, and so make no difference.

    Example: netrel irrelevant links.csv -t Oslo -t Rome --max-hops 6
    """
    answer(
        lambda: irrelevant(query.read(), query.goal.terminals, rule=rule, **query.keywords()), query.output, describe
    )


def describe(result: IrrelevantResult) -> str:
    others = "Each of the others matters." if result.complete else "There may be more."
    if len(result.irrelevant) == result.network.links:
        others = ""
    summary = f"Irrelevant links: {len(result.irrelevant)} of {result.network.links}. {others}".rstrip()
    return "\n".join([summary, *(f"  {printable(link)}" for link in result.irrelevant)])
