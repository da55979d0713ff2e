"""From `sources` and `services` to the services of a problem."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from netrel.model.decimals import non_negative, whole
from netrel.model.errors import InputError
from netrel.model.names import some
from netrel.model.network import Network
from netrel.model.options import Options, Terminals
from netrel.model.problem import LONGEST, Route, Service
from netrel.model.service import NamedService

_MOST_DEMAND = 2**60
_MOST_REMARKS = 5


def listed_services(network: Network, terminals: Terminals, options: Options, notes: list[str]) -> list[NamedService]:
    """Each with its limit. Empty if the question is only whether the terminals are connected."""
    sources, table = _sources(network, options.get("sources")), options.get("services")
    if table is not None:
        if terminals is not None:
            raise InputError("Give `terminals` or `services`, not both: each service names its own ends.")
        from netrel.io.context import Reading
        from netrel.io.service_tables import read_services

        listed = read_services(table, network, sources, Reading("", options=options, notes=notes))
        notes += list(_shared_by_routes(listed, network))[:_MOST_REMARKS]
    elif sources:
        listed = _one_for_each_terminal(network, sources, terminals)
    else:
        return []
    max_hops, max_delay = options.get("max_hops"), options.get("max_delay")
    hops = None if max_hops is None else whole(max_hops, "`max_hops`", 0)
    delay = None if max_delay is None else non_negative(max_delay, "`max_delay`")
    if hops is not None and delay is not None:
        raise InputError("Give `max_hops` or a delay limit, not both.")
    lacks = (each.max_hops is None and each.max_delay is None for each in listed)
    return [x._replace(max_hops=hops, max_delay=delay) if lack else x for x, lack in zip(listed, lacks, strict=True)]


def with_own_demands(network: Network, terminals: Terminals, options: Options) -> Options:
    """For a question that needs services: with neither `sources` nor `services`, those that the file carries."""
    if options.get("sources") or options.get("services") is not None:
        return options
    network.as_read.require("demands")
    if network.demands and terminals is None:
        return {**options, "services": [NamedService(x.id, (x.source,), x.target, x.amount) for x in network.demands]}
    marked = Counter(node.supply for node in network.nodes if node.supply)
    offer = ""
    if marked:
        kinds = " and ".join(f"{count:,} {kind}{'s' * (count > 1)}" for kind, count in marked.items())
        names = [str(node.name) for node in network.nodes if node.supply]
        flags = " ".join(f"`sources={name!r}`" for name in names[:60]) + " and so on" * (len(names) > 60)
        offer = f" The file marks {kinds}: {flags}."
    raise InputError(
        f"Name the sites that serve the others with `sources`, or list the services with `services`.{offer}"
    )


def demand_unit(listed: Sequence[NamedService], notes: list[str]) -> Fraction:
    """The demand that a 1 in the problem stands for."""
    demands = [Fraction(service.demand) for service in listed]
    denominator = math.lcm(*(demand.denominator for demand in demands))
    unit = Fraction(math.gcd(*(int(demand * denominator) for demand in demands)) or 1, denominator)
    if sum(demands) > 10**300:
        raise InputError("The demands add up to more than 1e300. Use another unit.")
    if sum(demands) / unit > _MOST_DEMAND:
        unit = Fraction(10) ** (math.ceil(math.log10(sum(demands))) - 18)
        notes.append(f"The demands span more than 18 digits, so each was rounded to a multiple of {float(unit):.0e}.")
    return unit


def numbered(
    service: NamedService,
    network: Network,
    node_risks: dict[int, int],
    units: tuple[Fraction | None, int | None, Fraction],
) -> Service:
    """`units` are that of length, the highest delay limit in it, and that of demand."""
    position, (length_unit, longest, unit_of_demand) = network.position, units
    target, limit = position[service.target], service.max_hops
    if service.max_delay is not None and length_unit is not None:
        limit = min(Fraction(service.max_delay) // length_unit, longest or 0)
    paths = service.routes or (((service.target,),) if service.target in service.sources else ())
    own = (node_risks[target],) if target in node_risks else ()
    routes = tuple(Route(tuple(tuple(network.links_between(*ends)) for ends in pairwise(path)), own) for path in paths)
    return Service(
        tuple(sorted({position[source] for source in service.sources})),
        target,
        None if limit is None else min(limit, LONGEST),
        service.max_hops is not None,
        routes or None,
        round(Fraction(service.demand) / unit_of_demand),
    )


def _sources(network: Network, sources: Terminals) -> tuple[Hashable, ...]:
    if sources is not None and (isinstance(sources, str) or not isinstance(sources, Iterable)):
        raise InputError(f"Give the sources as a list of nodes, such as [{sources!r}].")
    return tuple(dict.fromkeys(network.nodes[network.find_node(name)].name for name in sources or ()))


def _one_for_each_terminal(network: Network, sources: tuple[Hashable, ...], terminals: Terminals) -> list[NamedService]:
    if terminals is not None and (isinstance(terminals, str) or not isinstance(terminals, Iterable)):
        raise InputError(f"Give the terminals as a list of nodes, such as [{terminals!r}, ...].")
    chosen = [network.nodes[index] for index in dict.fromkeys(map(network.find_node, terminals or ()))]
    targets = chosen or [node for node in network.nodes if node.name not in sources]
    if not targets:
        raise InputError("Every node is a source, so there is nobody to serve. Name fewer `sources`.")
    otherwise = int(all(node.demand is None for node in network.nodes))
    start = "|".join(map(str, sources))
    return [
        NamedService(f"{start}--{node.name}", sources, node.name, otherwise if node.demand is None else node.demand)
        for node in targets
    ]


def _shared_by_routes(listed: Sequence[NamedService], network: Network) -> Iterator[str]:
    """Two routes that share something protect less than they seem to."""

    def parts(route: Sequence[Hashable]) -> set[str]:
        hops = [[network.links[number] for number in network.links_between(*ends)] for ends in pairwise(route)]
        groups = (set.intersection(*(set(link.groups) for link in hop)) for hop in hops)
        return {
            *(f"link {hop[0].id}" for hop in hops if len(hop) == 1),
            *(f"node {node}" for node in route[1:-1]),
            *(f"group {group}" for shared in groups for group in shared),
        }

    for service in listed:
        shared = {part for a, b in combinations(map(parts, service.routes[:100]), 2) for part in a & b}
        if shared:
            yield f"The routes of {service.id} share {some(sorted(shared))}, so one failure can take several of them."
