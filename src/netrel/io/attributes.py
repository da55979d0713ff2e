"""Links, nodes and groups as named values: the inverse of `components`."""

from collections.abc import Sequence
from typing import Any

from netrel.io.columns import Role, columns_of
from netrel.io.directions import could_be_merged
from netrel.model.errors import InputError
from netrel.model.network import Group, Link, Network, Node
from netrel.model.probability import Probability

Attributes = dict[str, Any]


def link_attributes(network: Network) -> list[Attributes]:
    """The attributes of each link, without its ends."""
    # Links that were kept apart would otherwise be merged when they are read again.
    keep_parallel = not network.directed and could_be_merged(network.links)
    described = []
    for link, chance in zip(network.links, _chances(network.links), strict=True):
        direction = _given(directed=link.directed if network.directed else None, keep_parallel=keep_parallel or None)
        described.append({"id": link.id, **chance, **_values(network, "link", link), **direction})
    return described


def node_attributes(network: Network) -> list[Attributes]:
    across, up = axes(network)
    chances = zip(network.nodes, _chances(network.nodes), strict=True)
    return [
        _given(**chance, **{across: node.x, up: node.y}) | _values(network, "node", node) for node, chance in chances
    ]


def group_attributes(network: Network) -> dict[str, Attributes]:
    """The attributes of each group, or none if the links' own lists of groups say all there is."""
    chances = zip(network.groups, _chances(network.groups), strict=True)
    described = {group.name: chance | _values(network, "group", group) for group, chance in chances}
    return described if any(described.values()) else {}


def axes(network: Network) -> tuple[str, str]:
    return ("longitude", "latitude") if network.geographic else ("x", "y")


def _chances(components: Sequence[Link | Node | Group]) -> list[Attributes]:
    """Each probability, under whichever of p and q brings them all back to the last bit, or else under both."""
    stated = {each.probability for each in components if each.probability and not each.repair}
    names: tuple[str, ...] = ("p", "q")
    if all(Probability.from_p(each.p) == each for each in stated):
        names = ("p",)
    elif all(Probability.from_q(each.q) == each for each in stated):
        names = ("q",)

    def chance(component: Link | Node | Group) -> Attributes:
        if component.repair and component.probability == Probability.from_repair(*component.repair):
            return component.repair._asdict()
        spelt = ("p", "q") if component.repair else names
        return {name: getattr(component.probability, name) for name in spelt} if component.probability else {}

    return list(map(chance, components))


def _values(network: Network, kind: str, component: Link | Node | Group) -> Attributes:
    """What a component states in the columns that stand alone, whether it has a field for them or not."""
    defaults = component._field_defaults
    values = {}
    for name in columns_of(kind, Role.VALUE):
        value = getattr(component, name) if name in defaults else network.as_read.values(kind, name).get(component[0])
        if value is not None and value != defaults.get(name):
            values[name] = _joined(value, name) if isinstance(value, tuple | list) else value
    return values


def _joined(names: Sequence[str], column: str) -> str:
    for name in names:
        if "|" in name:
            what = column.removesuffix("s")
            raise InputError(f"The {what} {name!r} cannot be written, because | separates {column}. Rename it.")
    return "|".join(names)


def _given(**values: Any) -> Attributes:
    return {name: value for name, value in values.items() if value is not None}
