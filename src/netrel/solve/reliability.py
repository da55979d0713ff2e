"""The main job: the probability that the terminals stay connected."""

from dataclasses import dataclass
from typing import Any, Unpack

from netrel.model.answer import Answer
from netrel.model.errors import Interrupted
from netrel.model.options import NetworkLike, Options, Terminals
from netrel.model.results import Result
from netrel.solve.auto import METHODS, PartialAnswer, check_method, solve
from netrel.solve.factoring import factor
from netrel.solve.question import ask
from netrel.solve.remarks import explain_zero, shortfall

_FACTORING = {"factoring": None, "factoring-7": 7, "factoring-8": 8}


@dataclass(frozen=True, kw_only=True)
class ReliabilityResult(Answer, Result):
    tree_size: int | None = None
    """The nodes of the recursion, under the factoring methods."""

    def _fields(self) -> dict[str, Any]:
        return {**self.answer_fields(), **self._tree()}

    def rows(self) -> list[dict[str, Any]]:
        return [{**self.answer_row(), **self._tree()}]

    def _tree(self) -> dict[str, int]:
        return {} if self.tree_size is None else {"tree_size": self.tree_size}


def reliability(network: NetworkLike, terminals: Terminals = None, **options: Unpack[Options]) -> ReliabilityResult:
    """The probability that every two terminals are joined by a usable path, within the limit if there is one.

    No terminals means all nodes. The answer is exact where that is cheap or `exact=True`, else between guaranteed
    bounds that meet `rtol`, else estimated; `kind` says which. Ctrl-C raises `Interrupted`, which carries the best
    result so far.

    >>> import networkx as nx
    >>> result = reliability(nx.dodecahedral_graph(), [0, 15], q=1e-12)
    >>> result.kind, f"{result.unreliability:.3e}"
    ('exact', '2.000e-36')

    The limited measure is that of H. Cancela and L. Petingi, "Reliability of communication networks with delay
    constraints: computational complexity and complete topologies" (2004).
    """
    question = ask(network, terminals, options)
    problem, effort = question.problem, question.effort
    check_method(effort, (*METHODS, *_FACTORING))
    tree_size = None
    try:
        if effort.method in _FACTORING:
            answer, tree_size = factor(problem, effort, _FACTORING[effort.method])
        else:
            answer = solve(problem, effort)
    except PartialAnswer as partial:
        footer = question.footer(shortfall([partial.answer], effort, interrupted=True))
        raise Interrupted(ReliabilityResult(**vars(partial.answer), **footer)) from None
    answer, notes = explain_zero(problem, answer)
    return ReliabilityResult(
        **vars(answer), tree_size=tree_size, **question.footer([*notes, *shortfall([answer], effort)])
    )
