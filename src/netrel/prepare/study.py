"""From a caller's network, terminals and keywords to a problem that the methods can solve."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations
from typing import Literal, NamedTuple, TypedDict

from netrel import machine
from netrel.io.completion import complete
from netrel.model.decimals import non_negative, whole
from netrel.model.disaster import ComponentId, Disaster
from netrel.model.effort import Effort
from netrel.model.errors import InputError
from netrel.model.network import Network, Repair
from netrel.model.options import NetworkLike, Options, Terminals, checked_options
from netrel.model.probability import PERFECT, Probability
from netrel.model.problem import LONGEST, Edge, Problem, Service
from netrel.model.results import Size
from netrel.model.service import NamedService
from netrel.prepare.service_list import demand_unit, listed_services, numbered, with_own_demands

_EVEN_ODDS = Probability(0.5, 0.5)
_MANY_LINKS = 20_000
_MOST_ORDERED_PAIRS = 500_000
_READING = ("undirected", "keep_parallel", "merge_opposite")

# Keywords that some functions have no use for.
FOR_INEXACT = ("rtol", "atol", "seed", "samples", "max_states")
FOR_CHANCES = ("p", "q", "node_p", "node_q", "cuts_per_1000km_year", "repair_hours")


class Component(NamedTuple):
    """Something that can fail, as results name it."""

    id: str
    type: Literal["link", "node", "group"]
    probability: Probability
    repair: Repair | None


class Footer(TypedDict):
    network: Size
    notes: tuple[str, ...]
    seconds: float


@dataclass(frozen=True)
class Study:
    """Node i and edge i of `problem` are node i and link i of `network`, but that it may merge the sources."""

    network: Network
    problem: Problem
    effort: Effort
    risks: tuple[Component, ...]
    """The nodes and groups behind `problem.risks`."""
    node_risks: dict[int, int]
    """The risk of each node that can fail."""
    unit: Fraction | None
    """The delay that a length of 1 stands for; None when lengths are hops."""
    notes: tuple[str, ...]
    services: tuple[NamedService, ...] = ()
    demand_unit: Fraction = Fraction(1)
    """The demand that a 1 in `served` stands for."""
    _served: Problem | None = None
    disasters: tuple[Disaster, ...] = ()
    """Those of the problem, but for the calm."""

    @property
    def served(self) -> Problem:
        """The problem with its services spelt out, also where `problem` does without them."""
        assert self._served is not None
        return self._served

    @property
    def total_demand(self) -> Fraction:
        return self.demand_unit * sum(service.demand for service in self.served.services)

    def components(self) -> list[Component]:
        """In the problem's numbering: links, then risks."""
        links = zip(self.network.links, self.problem.edges, strict=True)
        return [*(Component(link.id, "link", edge.probability, link.repair) for link, edge in links), *self.risks]

    def footer(self, notes: Iterable[str] = ()) -> Footer:
        """The fields that every result has."""
        size = Size(len(self.network.nodes), len(self.network.links))
        return {"network": size, "notes": tuple(dict.fromkeys((*self.notes, *notes))), "seconds": self.effort.elapsed}


def prepare_study(
    source: NetworkLike,
    terminals: Terminals,
    options: Options,
    *,
    structure_only: bool = False,
    by_delay: bool = False,
    needs_services: bool = False,
    takes_disasters: bool = False,
    ignores: Iterable[str] = (),
) -> Study:
    """Check everything and start the clock.

    With `structure_only`, a link or group needs no probability and gets one half. With `by_delay`, lengths are delays
    even when there is no limit. A keyword that the caller `ignores` gets a note. With `needs_services`, the
    services' demands count.
    """
    options = checked_options(options)
    if options.get("disasters") is not None and not takes_disasters:
        raise InputError(
            "This question cannot take `disasters`. Leave them out, or ask `netrel.reliability`, `netrel.services`, "
            "`netrel.importance`, `netrel.what_if`, `netrel.design` or `netrel.report`."
        )
    with machine.without_collector(isinstance(source, Network) and len(source.links) > _MANY_LINKS):
        return _asked(source, terminals, options, structure_only, by_delay, needs_services, ignores)


def _asked(
    source: NetworkLike,
    terminals: Terminals,
    options: Options,
    structure_only: bool,
    by_delay: bool,
    needs_services: bool,
    ignores: Iterable[str],
) -> Study:
    effort = Effort.of(options)
    network = complete(source, options)
    if not network.nodes:
        raise InputError(f"{network.name or 'The network'} is empty: it needs at least one node.")
    notes = [*network.notes, *unused(source, options, ignores)]
    disasters: list[Disaster] = []
    hits: list[dict[ComponentId, Probability]] = []
    if (table := options.get("disasters")) is not None:
        # NumPy stays out of the start of the command.
        from netrel.prepare import disaster_list

        disasters = disaster_list.listed_disasters(network, table, options, notes)
        hits = disaster_list.hit_parts(network, disasters)
    if needs_services:
        options = with_own_demands(network, terminals, options)
        if options.get("services") is None:
            network.as_read.require("demand")
    listed = listed_services(network, terminals, options, notes)
    if listed:
        chosen = tuple(dict.fromkeys(network.position[service.target] for service in listed))
        options = {"max_delay": max((x.max_delay for x in listed if x.max_delay is not None), default=None)}
    else:
        chosen = _find_terminals(network, terminals, notes)
    lengths, limit, unit = _measure(network, options, by_delay, notes)

    exposed = {part.id for each in hits for part in each if part.type == "node"}
    failing = [(n, x) for n, x in enumerate(network.nodes) if x.probability or (exposed and str(x.name) in exposed)]
    node_risks = {index: risk for risk, (index, _) in enumerate(failing)}
    risks = [Component(str(node.name), "node", node.probability or PERFECT, node.repair) for _, node in failing]
    edges = _edges(network, lengths, node_risks, _add_groups(network, risks, structure_only), structure_only)
    required = tuple(node_risks[node] for node in chosen if node in node_risks)
    problem = Problem(len(network.nodes), edges, chosen, limit, tuple(risk.probability for risk in risks), required)
    study = Study(network, problem, effort, tuple(risks), node_risks, unit, (), disasters=tuple(disasters))
    if disasters:
        numbers = {ComponentId(each.type, each.id): number for number, each in enumerate(study.components())}
        problem = replace(problem, disasters=disaster_list.scenarios(disasters, hits, numbers))
    if not listed:
        return replace(study, problem=_each_to_each(problem) if network.directed else problem, notes=tuple(notes))
    from netrel.reduce.source_groups import as_plain

    per_demand = demand_unit(listed, notes)
    services = tuple(numbered(service, network, node_risks, (unit, limit, per_demand)) for service in listed)
    served = replace(problem, limit=None, required=(), services=services, directed=network.directed)
    study = replace(study, notes=tuple(notes), services=tuple(listed), demand_unit=per_demand)
    return replace(study, problem=as_plain(served, node_risks), _served=served)


def _edges(
    network: Network, lengths: list[int], node_risks: dict[int, int], group_risks: dict[str, int], structure_only: bool
) -> tuple[Edge, ...]:
    position, edges = network.position, []
    for index, (link, length) in enumerate(zip(network.links, lengths, strict=True)):
        if link.probability is None and not structure_only and link.source != link.target:
            raise InputError(
                f"{network.place(index)} has no probability. "
                "Give it a p or a q, or pass `p` or `q` for all links that have none."
            )
        p, q = link.probability or _EVEN_ODDS
        u, v = position[link.source], position[link.target]
        own: tuple[int, ...] = ()
        if node_risks or group_risks:
            ends = {node_risks[end] for end in (u, v) if end in node_risks}
            own = tuple(sorted(ends.union(group_risks[name] for name in link.groups)))
        edges.append(Edge(u, v, length, p, q, own, link.directed))
    return tuple(edges)


def _each_to_each(problem: Problem) -> Problem:
    """Over one-way links. Without a limit it is enough that the first terminal reaches all, and all reach it."""
    first, *others = terminals = problem.terminals
    if not others:
        return replace(problem, directed=True)
    if problem.limit is None:
        services = [Service((first,), node, inward=inward) for inward in (False, True) for node in others]
    elif len(terminals) * len(others) > _MOST_ORDERED_PAIRS:
        raise InputError(
            f"With one-way links and a limit, each of the {len(terminals):,} terminals must reach each other one, "
            f"and at most {_MOST_ORDERED_PAIRS:,} such pairs are tried. Choose fewer `terminals`, or name `sources`."
        )
    else:
        services = [Service((a,), b, problem.limit) for a, b in permutations(terminals, 2)]
    return replace(problem, limit=None, required=(), services=tuple(services), directed=True)


def unused(source: NetworkLike, options: Mapping[str, object], ignores: Iterable[str] = ()) -> list[str]:
    names = (*ignores, *(_READING if isinstance(source, Network) and not options.get("links") else ()))
    given = [f"`{name}`" for name in names if options.get(name) is not None and options[name] is not False]
    if options.get("method") == "auto" and "`method`" in given:
        given.remove("`method`")
    return [f"No effect here, and so ignored: {', '.join(given)}."] if given else []


def _find_terminals(network: Network, terminals: Terminals, notes: list[str]) -> tuple[int, ...]:
    if terminals is not None and (isinstance(terminals, str) or not isinstance(terminals, Iterable)):
        raise InputError(f"Give the terminals as a list of nodes, such as [{terminals!r}, ...].")
    chosen = () if terminals is None else tuple(dict.fromkeys(map(network.find_node, terminals)))
    if terminals is not None and not chosen:
        notes.append("`terminals` is empty, so all nodes are terminals. Leave it out to ask for that.")
    return chosen or tuple(range(len(network.nodes)))


def _add_groups(network: Network, risks: list[Component], structure_only: bool) -> dict[str, int]:
    known = {group.name: group for group in network.groups}
    numbers: dict[str, int] = {}
    for index, link in enumerate(network.links):
        for name in link.groups:
            if name in numbers:
                continue
            group = known.get(name)
            probability = group.probability if group else None
            if probability is None and not structure_only:
                raise InputError(
                    f"{network.place(index)} is in the group {name!r}, which has no probability. "
                    "List it in a table with the columns group and p or q, and pass that as `groups`."
                )
            numbers[name] = len(risks)
            risks.append(Component(name, "group", probability or _EVEN_ODDS, group.repair if group else None))
    return numbers


def _measure(
    network: Network, options: Options, by_delay: bool, notes: list[str]
) -> tuple[list[int], int | None, Fraction | None]:
    """The links' lengths, the limit and their unit."""
    max_hops, max_delay = options.get("max_hops"), options.get("max_delay")
    if max_hops is not None and (max_delay is not None or by_delay):
        raise InputError("Give `max_hops` or a delay limit, not both.")
    if max_delay is None and not by_delay:
        limit = None if max_hops is None else min(whole(max_hops, "`max_hops`", 0), LONGEST)
        return [1] * len(network.links), limit, None

    delays = []
    for index, link in enumerate(network.links):
        if link.delay is None and link.source != link.target:
            network.as_read.require("delay")
            raise InputError(
                f"{network.place(index, 'delay')} has no delay. "
                "Give it one, or derive delays from lengths or coordinates with `delay_per_km`."
            )
        delays.append((link.delay or 0).as_integer_ratio())
    denominator = math.lcm(*(below for _, below in delays))
    scaled = [above * (denominator // below) for above, below in delays]
    divisor = math.gcd(*scaled) or 1
    unit, lengths = Fraction(divisor, denominator), [length // divisor for length in scaled]
    reach = sum(lengths)
    if max_delay is not None:
        reach = min(reach, Fraction(non_negative(max_delay, "`max_delay`")) // unit)
    if reach > LONGEST:
        coarser = reach // LONGEST + 1
        unit, lengths, reach = unit * coarser, [length // coarser for length in lengths], reach // coarser
        notes.append(
            "The delays span more than 18 digits, so each was rounded down to a multiple of "
            f"{float(unit):.1e}. A path that exceeds the limit by less than that for each link counts as within it."
        )
    return [min(length, reach + 1) for length in lengths], None if max_delay is None else reach, unit
