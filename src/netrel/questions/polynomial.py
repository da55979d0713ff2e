"""The reliability polynomial, in exact integers."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from netrel.counting.comparison import compare_counts
from netrel.counting.evaluation import exact_probability
from netrel.counting.methods import CURE, count_pathsets
from netrel.counting.result import PolynomialResult, Value
from netrel.model.decimals import Number
from netrel.model.options import NetworkLike, Options, Terminals, checked_options, several
from netrel.prepare.study import FOR_CHANCES, FOR_INEXACT, Study, prepare_study


def polynomial(
    network: NetworkLike,
    terminals: Terminals = None,
    *,
    at: Iterable[Number] | Number = (),
    compare: NetworkLike | None = None,
    **options: Unpack[Options],
) -> PolynomialResult:
    """The probability that the network works, as a polynomial in the probability p that each link works.

    Links' own probabilities play no part, and nodes and groups never fail. `method` is "auto", "sweep" or "gilbert".

    >>> import networkx as nx
    >>> k4 = polynomial(nx.complete_graph(4))
    >>> k4.pathsets, k4.spanning_trees
    ((0, 0, 0, 16, 15, 6, 1), 16)
    >>> k4.to_latex()
    '16 p^{3} - 33 p^{4} + 24 p^{5} - 6 p^{6}'
    >>> k4("1/2"), k4.compare(polynomial(nx.cycle_graph(4))).better
    (Fraction(19, 32), 'first')

    The method "gilbert" follows Marlowe and Schoppmann (1998).

    Parameters
    ----------
    network, terminals, **options
        As for `reliability`: `p`, `q`, `max_hops`, `max_delay`, `time_limit` and the rest.
    at
        Values of p to evaluate it at.
    compare
        A second network to hold against this one, with the same terminals and limit.
    """
    wanted = at if isinstance(at, Iterable) and not isinstance(at, str) else [at]
    points = [exact_probability(point, "`at`") for point in wanted]
    options = checked_options(options)
    terminals = None if terminals is None else several(terminals, "the terminals", "nodes")
    study = prepare_study(
        network, terminals, options, structure_only=True, ignores=(*FOR_CHANCES, *FOR_INEXACT, "executor")
    )
    rival = None if compare is None else prepare_study(compare, terminals, options, structure_only=True)
    problem, effort = study.problem, study.effort

    with effort.within_limits(CURE):
        pathsets, method = count_pathsets(problem, effort)
        comparison = compare_counts(pathsets, count_pathsets(rival.problem, effort)[0], effort) if rival else None
    notes = _ignored(study)
    if rival is not None:
        notes += (f"Second network: {note}" for note in (*rival.notes, *_ignored(rival)))
    result = PolynomialResult(
        pathsets=pathsets,
        method=method,
        all_terminal=len(problem.terminals) == problem.node_count and not (problem.services or problem.directed),
        comparison=comparison,
        **study.footer(notes),
    )
    exact_values = ((p, result.reliability(p)) for p in points)
    values = tuple(Value(float(p), float(value), float(1 - value)) for p, value in exact_values)
    return replace(result, values=values, seconds=effort.elapsed)


def _ignored(study: Study) -> list[str]:
    notes = []
    if kinds := sorted({risk.type for risk in study.risks}, reverse=True):
        notes.append(f"The polynomial counts link failures only: {' and '.join(kinds)} failures are ignored.")
    if len({link.probability for link in study.network.links} - {None}) > 1:
        notes.append("The polynomial gives every link the same p: the links' own probabilities are ignored.")
    return notes
