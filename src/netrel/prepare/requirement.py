"""What it takes for a network to work, checked and in the caller's names."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from netrel.model.decimals import Exact, non_negative, whole
from netrel.model.errors import InputError
from netrel.model.names import some
from netrel.model.network import Network
from netrel.model.options import Options, Terminals, several
from netrel.model.service import NamedService

_MOST_REMARKS = 5
_MOST_OFFERED = 60


class Requirement(NamedTuple):
    terminals: tuple[Hashable, ...] = ()
    """The sites that were named. With none, all count."""
    services: tuple[NamedService, ...] = ()
    """Each has its own limit. With none, the question is only whether the terminals are connected."""
    is_listed: bool = False
    """Whether a table listed the services. If not, there is one for each terminal."""
    max_hops: int | None = None
    max_delay: Exact | None = None
    by_delay: bool = False
    """Whether lengths are delays even without a limit."""


def read_requirement(
    network: Network, terminals: Terminals, options: Options, by_delay: bool, needs_services: bool, notes: list[str]
) -> Requirement:
    max_hops, max_delay = options.get("max_hops"), options.get("max_delay")
    if max_hops is not None and (max_delay is not None or by_delay):
        raise InputError("Give `max_hops` or a delay limit, not both.")
    hops = None if max_hops is None else whole(max_hops, "`max_hops`", 0)
    delay = None if max_delay is None else non_negative(max_delay, "`max_delay`")
    chosen = _sites(network, terminals, "terminals", "all nodes are terminals", notes)
    sources = _sites(network, options.get("sources"), "sources", "no site is a source", notes)
    table = options.get("services")
    if table is not None and terminals is not None:
        raise InputError("Give `terminals` or `services`, not both: each service names its own ends.")
    if needs_services and table is None and not sources:
        table = _own_demands(network, terminals)
    if table is not None:
        from netrel.io.context import Reading
        from netrel.io.service_tables import read_services

        listed = read_services(table, network, sources, Reading("", options=options, notes=notes))
        notes += list(_shared_by_routes(listed, network))[:_MOST_REMARKS]
    else:
        listed = _one_for_each_terminal(network, sources, chosen) if sources else []
    services = tuple(
        each._replace(max_hops=hops, max_delay=delay) if each.max_hops is None and each.max_delay is None else each
        for each in listed
    )
    return Requirement(chosen, services, table is not None, hops, delay, by_delay)


def _sites(network: Network, given: Terminals, keyword: str, if_empty: str, notes: list[str]) -> tuple[Hashable, ...]:
    names = several(given, f"the {keyword}", "nodes")
    if given is not None and not names:
        notes.append(f"`{keyword}` is empty, so {if_empty}. Leave it out to ask for that.")
    found = [network.nodes[network.find_node(name)].name for name in names]
    # Python takes True for 1, so a mask would name the nodes 0 and 1.
    if any(isinstance(name, bool) and not isinstance(own, bool) for name, own in zip(names, found, strict=True)):
        raise InputError(f"`{keyword}` holds True or False. List the nodes themselves, not a mask.")
    return tuple(dict.fromkeys(found))


def _own_demands(network: Network, terminals: Terminals) -> list[NamedService]:
    """A question that needs services, and has neither `sources` nor `services`, takes those that the file carries."""
    network.as_read.require("demands")
    if network.demands and terminals is None:
        return [NamedService(each.id, (each.source,), each.target, each.amount) for each in network.demands]
    offer = ""
    if marked := Counter(node.supply for node in network.nodes if node.supply):
        kinds = " and ".join(f"{count:,} {kind}{'s' * (count > 1)}" for kind, count in marked.items())
        names = [str(node.name) for node in network.nodes if node.supply]
        flags = " ".join(f"`sources={name!r}`" for name in names[:_MOST_OFFERED])
        offer = f" The file marks {kinds}: {flags}{' and so on' * (len(names) > _MOST_OFFERED)}."
    raise InputError(
        f"Name the sites that serve the others with `sources`, or list the services with `services`.{offer}"
    )


def _one_for_each_terminal(
    network: Network, sources: tuple[Hashable, ...], terminals: Sequence[Hashable]
) -> list[NamedService]:
    targets = [network.nodes[network.position[name]] for name in terminals]
    targets = targets or [node for node in network.nodes if node.name not in sources]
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
