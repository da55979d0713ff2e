"""`netrel irrelevant`."""

from netrel.cli.command import ANALYSIS, Query, takes
from netrel.model.names import printable
from netrel.questions.irrelevant import IrrelevantResult, irrelevant


@takes(*ANALYSIS, "rule")
def command(query: Query) -> None:
    """The links that lie on no path within the limit between two terminals, and so make no difference.

    Example: netrel irrelevant links.csv -t Oslo -t Rome --max-hops 6
    """
    query.answer(irrelevant, describe)


def describe(result: IrrelevantResult) -> str:
    others = "Each of the others matters." if result.complete else "There may be more."
    if len(result.irrelevant) == result.network.links:
        others = ""
    summary = f"Irrelevant links: {len(result.irrelevant)} of {result.network.links}. {others}".rstrip()
    return "\n".join([summary, *(f"  {printable(link)}" for link in result.irrelevant)])
