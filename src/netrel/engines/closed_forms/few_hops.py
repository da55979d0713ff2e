"""Limits of one hop and of two."""

from math import comb

from netrel._native import closed_forms
from netrel.engines.closed_forms.products import Solved, all_work, in_series, independent
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, Probability
from netrel.model.problem import Edge, Problem

MOST_TERMINALS = 6
"""For two hops. Each other node costs up to 2^k steps for each of the 2^C(k, 2) sets of pairs."""


def one_hop(problem: Problem) -> Solved | None:
    """Every two terminals need a link of their own."""
    terminals = set(problem.terminals)
    needed = [edge for edge in problem.edges if edge.u in terminals and edge.v in terminals and edge.u != edge.v]
    pairs = len({frozenset((edge.u, edge.v)) for edge in needed})
    if pairs < comb(len(terminals), 2):
        return Solved(BROKEN, "one hop")
    return Solved(in_series(problem, needed), "one hop") if pairs == len(needed) else None


def two_hops(problem: Problem, effort: Effort) -> Solved | None:
    """Each other node serves the terminals that it reaches, independently of the rest."""
    count = len(problem.terminals)
    if count > MOST_TERMINALS:
        return None
    at_terminals = _edges_at_terminals(problem)
    if at_terminals is None:
        return None
    pairs = ((a, problem.terminals[b]) for b in range(count) for a in range(b))
    direct = [at_terminals.get(node, {}).get(place) for place, node in pairs]
    relays = [edges for node, edges in at_terminals.items() if len(edges) > 1 and node not in problem.terminals]
    parts = [*([edge] for edge in direct if edge), *(list(edges.values()) for edges in relays)]
    if not independent(problem, parts) or any(edge.risks != part[0].risks for part in parts for edge in part):
        return None

    def relay(edges: dict[int, Edge]) -> closed_forms.Relay:
        links = [edges[place].probability if place in edges else BROKEN for place in range(count)]
        return closed_forms.Relay(all_work(problem, next(iter(edges.values())).risks), links)

    links = [in_series(problem, [edge]) if edge else BROKEN for edge in direct]
    p, q = closed_forms.two_hops(count, links, list(map(relay, relays)), effort.control("Two hops"))
    terms_in_a_sum = 2 * 2 ** len(direct) + 2**count
    return Solved(Probability(p, q), "two hops", (len(relays) + 2) * terms_in_a_sum)


def _edges_at_terminals(problem: Problem) -> dict[int, dict[int, Edge]] | None:
    """Return each node's edge to each terminal, by the terminal's place, or None if two of these are parallel."""
    places = {node: place for place, node in enumerate(problem.terminals)}
    found: dict[int, dict[int, Edge]] = {}
    for edge in problem.edges:
        for terminal, node in ((edge.u, edge.v), (edge.v, edge.u)):
            if terminal in places and node != terminal:
                edges = found.setdefault(node, {})
                if places[terminal] in edges:
                    return None
                edges[places[terminal]] = edge
    return found
