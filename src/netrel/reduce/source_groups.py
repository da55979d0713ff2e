"""Services in groups that one search from one node decides, so that each group is a plain problem of pairs."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from netrel._native import core, services
from netrel.model.problem import Edge, Problem, Service

_NO_COMPONENT = -1


class SourceGroup(NamedTuple):
    problem: Problem
    """Its first terminal is the source and the others are its sites. The limit holds from the source to each."""
    components: list[int]
    """For each of the problem's, the network's number, or -1 for an edge that only helps."""
    services: list[list[int]]
    """Of each site."""


def source_groups(problem: Problem) -> list[SourceGroup]:
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for number, service in enumerate(problem.services):
        sources = service.sources if service.routes is None else None
        groups[sources, service.limit is None, service.by_hops, service.inward].append(number)
    return [_feed(problem, numbers) for numbers in groups.values()]


def native_services(problem: Problem, demands: Sequence[int] | None = None) -> services.ServiceSet:
    """With the services' own demands, unless others are given."""
    feeds = [
        services.SourceGroup(core.Problem(own), components, served)
        for own, components, served in source_groups(problem)
    ]
    return services.ServiceSet(
        feeds, problem.probabilities, demands or [service.demand for service in problem.services]
    )


def as_plain(problem: Problem, node_risks: dict[int, int]) -> Problem:
    """Without services, where the sources can be merged into one terminal. The components keep their numbers."""
    first, targets = problem.services[0], {service.target for service in problem.services}
    alike = (each._replace(target=first.target, demand=first.demand) == first for each in problem.services)
    if (
        first.routes is not None
        or not all(alike)
        or (first.limit is not None and len(targets) > 1 and not problem.directed)
    ):
        return problem
    required = tuple(sorted(node_risks[target] for target in targets if target in node_risks))
    return replace(_feed(problem, range(len(problem.services))).problem, required=required, disasters=problem.disasters)


def alone(problem: Problem, service: Service) -> Problem:
    """That this one service is up. The components keep their numbers."""
    own = replace(problem, services=(service,))
    return own if service.routes else replace(_feed(own, [0]).problem, disasters=problem.disasters)


def _feed(problem: Problem, numbers: Sequence[int]) -> SourceGroup:
    members = [problem.services[number] for number in numbers]
    is_routed, limits = members[0].routes is not None, [each.limit for each in members if each.limit is not None]
    limit, edge_count = max(limits, default=None), len(problem.edges)
    if is_routed:
        source, edges, ends = 0, *_routes(problem, members)
        node_count = 1 + max((*ends, *(edge.v for edge in edges)))
        risks, own_edges, own_risks = tuple(problem.probabilities), range(0), range(len(problem.probabilities))
    else:
        source, node_count = members[0].sources[0], problem.node_count
        edges, ends = _merged(problem.edges, members[0]), [each.target for each in members]
        risks, own_edges, own_risks = problem.risks, range(edge_count), range(edge_count, len(problem.probabilities))
    # A service with a tighter limit ends on a spur that uses up the difference.
    sites: dict[int, list[int]] = defaultdict(list)
    for number, service, end in zip(numbers, members, ends, strict=True):
        if limit is not None and service.limit is not None and service.limit < limit:
            edges.append(Edge(end, node_count, limit - service.limit, 1.0, 0.0))
            end, node_count = node_count, node_count + 1
        sites[end].append(number)
    components = [*own_edges, *[_NO_COMPONENT] * (len(edges) - len(own_edges)), *own_risks]
    plain = Problem(
        node_count, tuple(edges), (source, *sites), limit, risks, directed=problem.directed and not is_routed
    )
    return SourceGroup(plain, components, list(sites.values()))


def _merged(edges: Iterable[Edge], service: Service) -> list[Edge]:
    """A source that is down takes its links down, so it needs no node of its own."""
    first, others = service.sources[0], set(service.sources[1:])
    is_unit = service.by_hops or service.limit is None
    merged = [
        Edge(first if u in others else u, first if v in others else v, 1 if is_unit else length, p, q, risks, one_way)
        for u, v, length, p, q, risks, one_way in edges
    ]
    return [edge._replace(u=edge.v, v=edge.u) for edge in merged] if service.inward else merged


def _routes(problem: Problem, members: Sequence[Service]) -> tuple[list[Edge], list[int]]:
    """Each route as a path of its own from node 0, whose edges have the network's components as their risks."""
    edges, ends, count = [], [], 0
    for service in members:
        ends.append(count := count + 1)
        for route in service.routes or ():
            at, own = 0, tuple(len(problem.edges) + risk for risk in route.risks)
            for hop in route.hops:
                count += 1
                for number in hop:
                    edge = problem.edges[number]
                    shared = (number, *(len(problem.edges) + risk for risk in edge.risks))
                    length = 1 if service.by_hops or service.limit is None else edge.length
                    edges.append(Edge(at, count, length, 1.0, 0.0, shared))
                at = count
            edges.append(Edge(at, ends[-1], 0 if service.limit is not None else 1, 1.0, 0.0, own))
    return edges, ends
