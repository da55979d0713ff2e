"""Filling in what a network lacks from the caller's options."""

from collections.abc import Mapping
from dataclasses import replace

from netrel.model.network import Group, Network
from netrel.model.options import NetworkLike, NetworkOptions
from netrel.model.probability import Probability


def complete(source: NetworkLike, options: NetworkOptions) -> Network:
    network = source if isinstance(source, Network) else Network.from_networkx(source)
    if default := Probability.from_either(options.get("p"), options.get("q"), ("--p", "--q")):
        network = replace(
            network, links=tuple(x if x.probability else x._replace(probability=default) for x in network.links)
        )
    if isinstance(table := options.get("nodes"), Mapping):
        given = {network.find_node(name): Probability.from_p(p) for name, p in table.items()}
        network = replace(
            network,
            nodes=tuple(x._replace(probability=given.get(i, x.probability)) for i, x in enumerate(network.nodes)),
        )
    if default := Probability.from_either(options.get("node_p"), options.get("node_q"), ("--node-p", "--node-q")):
        network = replace(
            network, nodes=tuple(x if x.probability else x._replace(probability=default) for x in network.nodes)
        )
    if isinstance(table := options.get("groups"), Mapping):
        network = replace(network, groups=tuple(Group(name, Probability.from_p(p)) for name, p in table.items()))
    return network
