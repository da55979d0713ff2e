"""A network as the text and numbers that every writer needs."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Context
from fractions import Fraction
from typing import Any, NamedTuple

from netrel.io.attributes import Attributes, axes, group_attributes, link_attributes, node_attributes
from netrel.model.errors import InputError
from netrel.model.geography import Point
from netrel.model.names import tidy
from netrel.model.network import Network

# XML cannot hold these at all, and the other formats would not bring them back.
_UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_DIGITS = Context(prec=40)


class PlainLink(NamedTuple):
    source: str
    target: str
    attributes: Attributes

    def row(self) -> Attributes:
        return {"source": self.source, "target": self.target, **self.attributes}


class PlainNetwork(NamedTuple):
    nodes: dict[str, Attributes]
    links: list[PlainLink]
    groups: dict[str, Attributes]
    axes: tuple[str, str]
    demands: list[Attributes]
    routes: Mapping[str, Sequence[Point]]

    @property
    def directed(self) -> bool:
        return any(link.attributes.get("directed") for link in self.links)

    def about(self) -> Attributes:
        """The graph's own attributes."""
        return {key: value for key, value in (("groups", self.groups), ("demands", self.demands)) if value}

    @staticmethod
    def of(network: Network) -> "PlainNetwork":
        names = {node.name: tidy(str(node.name)) for node in network.nodes}
        for name, uses in Counter(names.values()).items():
            if uses > 1 or not name:
                raise InputError(f"As text, {uses} of the nodes would be called {name!r}. Give each a name of its own.")
        kept = (
            value for column, values in network.as_read.kept.items() if column.is_known for value in values.values()
        )
        for text in (*names.values(), *kept, *(text for link in network.links for text in (link.id, *link.groups))):
            if isinstance(text, str) and _UNWRITABLE.search(text):
                raise InputError(f"The name {text!r} holds a control character, so it cannot be written. Rename it.")
        links = zip(network.links, link_attributes(network), strict=True)
        return PlainNetwork(
            dict(zip(names.values(), node_attributes(network), strict=True)),
            [PlainLink(names[link.source], names[link.target], attributes) for link, attributes in links],
            group_attributes(network),
            axes(network),
            [
                {"id": x.id, "source": names[x.source], "target": names[x.target], "demand": x.amount}
                for x in network.demands
            ],
            network.as_read.routes,
        )


def spelt(value: Any) -> str:
    """A value with all its digits, or with 40 if they never end."""
    if isinstance(value, bool):
        return "true" if value else "false"
    return str(_DIGITS.divide(value.numerator, value.denominator) if isinstance(value, Fraction) else value)
