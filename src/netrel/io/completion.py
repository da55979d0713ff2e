"""Filling in what a network lacks from the caller's options. What the network states itself is kept."""

from dataclasses import replace
from typing import TypeVar

from netrel.model.errors import InputError
from netrel.model.network import Link, Network, Node
from netrel.model.options import NetworkLike, NetworkOptions
from netrel.model.probability import Probability

Component = TypeVar("Component", Link, Node)


def complete(source: NetworkLike, options: NetworkOptions) -> Network:
    if isinstance(source, Network):
        network = source
    else:
        undirected, keep_parallel = bool(options.get("undirected")), bool(options.get("keep_parallel"))
        network = Network.from_networkx(source, undirected=undirected, keep_parallel=keep_parallel)
    link_default = Probability.from_either(options.get("p"), options.get("q"), ("`p`", "`q`"))
    node_default = Probability.from_either(options.get("node_p"), options.get("node_q"), ("`node_p`", "`node_q`"))

    if options.get("nodes") is not None or options.get("groups") is not None:
        from netrel.io.side_tables import with_side_tables

        network = with_side_tables(network, options)
    rate, hours, per_km = options.get("cuts_per_1000km_year"), options.get("repair_hours"), options.get("delay_per_km")
    if (rate is None) != (hours is None):
        raise InputError("`cuts_per_1000km_year` and `repair_hours` go together. Give both.")
    if rate is not None or per_km is not None:
        from netrel.io import lengths

        if rate is not None:
            network = lengths.with_cuts(network, rate, hours, has_default=link_default is not None)
        if per_km is not None:
            network = lengths.with_delays(network, per_km)

    links, nodes = _filled(network.links, link_default), _filled(network.nodes, node_default)
    return network if links is network.links and nodes is network.nodes else replace(network, links=links, nodes=nodes)


def _filled(components: tuple[Component, ...], default: Probability | None) -> tuple[Component, ...]:
    if default is None or all(each.probability for each in components):
        return components
    return tuple(each if each.probability else each._replace(probability=default) for each in components)
