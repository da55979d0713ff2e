"""Changing a network: new probabilities, components out of service, and new links."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from netrel.model.decimals import Number, non_negative
from netrel.model.errors import InputError
from netrel.model.names import distinct
from netrel.model.network import Link, Network
from netrel.model.probability import BROKEN, Probability
from netrel.prepare.naming import Named, find


@dataclass(frozen=True)
class Changes:
    chances: dict[Named, Probability]
    added: tuple[Link, ...]
    descriptions: tuple[str, ...]

    @staticmethod
    def of(
        network: Network,
        set_p: Mapping[Any, Number] | None,
        set_q: Mapping[Any, Number] | None,
        remove: Iterable[Hashable] | None,
        add: Iterable[Sequence[Any]] | None,
    ) -> "Changes":
        if isinstance(remove, str):
            raise InputError(f"Give remove as a list of ids, such as [{remove!r}].")
        wanted = [
            *((name, Probability.from_p(x, f"The p of {name}"), f"p = {x}") for name, x in _items(set_p, "set_p")),
            *((name, Probability.from_q(x, f"The q of {name}"), f"q = {x}") for name, x in _items(set_q, "set_q")),
            *((name, BROKEN, "removed") for name in remove or ()),
        ]
        chances, descriptions = {}, []
        for name, chance, text in wanted:
            named = find(network, name)
            if named in chances:
                raise InputError(f"The {named.type} {named.id!r} is changed twice. Keep one of the changes.")
            chances[named] = chance
            descriptions.append(f"{named.type} {named.id}: {text}")
        given = list(add or ())
        links = [_new_link(network, fields) for fields in given]
        ids = distinct([link.id for link in (*network.links, *links)])[len(network.links) :]
        added = tuple(link._replace(id=name) for link, name in zip(links, ids, strict=True))
        descriptions += (f"link {name}: added, p = {fields[2]}" for name, fields in zip(ids, given, strict=True))
        return Changes(chances, added, tuple(descriptions))

    def applied_to(self, network: Network) -> Network:
        """What is removed stays in the network, and never works."""
        lists: dict[str, list[Any]] = {"link": [*network.links], "node": [*network.nodes], "group": [*network.groups]}
        for (kind, position, _), chance in self.chances.items():
            lists[kind][position] = lists[kind][position]._replace(probability=chance, repair=None)
        links = (*lists["link"], *self.added)
        return replace(network, links=links, nodes=tuple(lists["node"]), groups=tuple(lists["group"]))


def _items(given: Mapping[Any, Number] | None, keyword: str) -> Iterable[tuple[Any, Number]]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"Give {keyword} as a mapping from ids to probabilities.")
    return (given or {}).items()


def _new_link(network: Network, fields: Sequence[Any]) -> Link:
    if isinstance(fields, str) or not isinstance(fields, Sequence) or len(fields) not in (3, 4):
        raise InputError(f"Each link to add is (source, target, p) or (source, target, p, delay), not {fields!r}.")
    source, target = (network.nodes[network.find_node(name)].name for name in fields[:2])
    chance = Probability.from_p(fields[2], "The p of an added link")
    delay = non_negative(fields[3], "The delay of an added link") if len(fields) == 4 else None
    return Link(
        f"{source}--{target}", source, target, chance, delay, directed=network.directed or network.as_read.as_directed
    )
