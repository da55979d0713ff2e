"""A change to a network, as a what-if makes it and as a purchase brings it."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeAlias

from netrel.model.network import Link, Network
from netrel.model.probability import Probability

ComponentType: TypeAlias = Literal["link", "node", "group"]


class ComponentId(NamedTuple):
    type: ComponentType
    id: Hashable
    """A node's is its very name, since 1 and "1" can be two nodes."""


class Change(NamedTuple):
    """New probabilities for any components, and new links. What is removed stays, and never works."""

    chances: Mapping[ComponentId, Probability]
    added: tuple[Link, ...] = ()

    def applied_to(self, network: Network) -> Network:
        """A component with a new probability loses its repair times, which stood for the old one."""

        def changed(kind: ComponentType, name: Hashable, component: Any) -> Any:
            chance = self.chances.get(ComponentId(kind, name))
            return component if chance is None else component._replace(probability=chance, repair=None)

        return replace(
            network,
            links=(*(changed("link", link.id, link) for link in network.links), *self.added),
            nodes=tuple(changed("node", node.name, node) for node in network.nodes),
            groups=tuple(changed("group", group.name, group) for group in network.groups),
        )
