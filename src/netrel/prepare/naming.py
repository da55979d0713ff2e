"""Finding the link, node or group that an id names."""

from collections.abc import Callable, Hashable
from typing import Literal, NamedTuple, TypeAlias

from netrel.model.errors import InputError, did_you_mean
from netrel.model.network import Network
from netrel.prepare.study import Study

Type: TypeAlias = Literal["link", "node", "group"]


class Named(NamedTuple):
    type: Type
    position: int
    """In the network's links, nodes or groups."""
    id: str


def find(network: Network, name: Hashable) -> Named:
    """An exact spelling beats a loose one. A prefix such as `node:` settles a clash."""
    ids: dict[Type, list[str]] = {
        "link": [link.id for link in network.links],
        "node": [str(node.name) for node in network.nodes],
        "group": [group.name for group in network.groups],
    }
    is_node = not isinstance(name, str) and isinstance(name, Hashable) and name in network.position
    if isinstance(name, tuple) and (not is_node or _is_edge(network, name)):
        link = network.find_link(name)
        if is_node:
            raise InputError(f"{name!r} is a node and an edge. Write 'node:{name}' or 'link:{ids['link'][link]}'.")
        return Named("link", link, ids["link"][link])
    if is_node:
        return Named("node", network.position[name], str(name))
    text = str(name)
    matches = _exact_matches(ids, text)
    prefix, _, rest = text.partition(":")
    if not matches and rest and prefix in ids:
        ids, text = {kind: known for kind, known in ids.items() if kind == prefix}, rest
        matches = _exact_matches(ids, text)
    matches = matches or _loose_matches(network, ids, text)
    if len(matches) > 1:
        spellings = " or ".join(repr(f"{match.type}:{match.id}") for match in matches)
        raise InputError(f"{text!r} names more than one thing. Write {spellings}.")
    if not matches:
        what = "link, node or group" if len(ids) > 1 else prefix
        hint = did_you_mean(text, (each for known in ids.values() for each in known))
        raise InputError(f"{network.name or 'The network'} has no {what} {text!r}.{hint}")
    return matches[0]


def component_number(study: Study, name: Hashable) -> int:
    """In the problem's numbering."""
    named = find(study.network, name)
    if named.type == "link":
        return named.position
    for number, risk in enumerate(study.risks, start=len(study.network.links)):
        if (risk.type, risk.id) == (named.type, named.id):
            return number
    if named.type == "node":
        raise InputError(f"The node {named.id!r} cannot fail. Give it a probability with `nodes` or `node_q`.")
    raise InputError(f"No link is in the group {named.id!r}.")


def _is_edge(network: Network, name: tuple[Hashable, ...]) -> bool:
    return len(name) in (2, 3) and any({link.source, link.target} == set(name[:2]) for link in network.links)


def _exact_matches(ids: dict[Type, list[str]], text: str) -> list[Named]:
    return [Named(kind, known.index(text), text) for kind, known in ids.items() if text in known]


def _loose_matches(network: Network, ids: dict[Type, list[str]], text: str) -> list[Named]:
    finders: dict[Type, Callable[[str], int]] = {"link": network.find_link, "node": network.find_node}
    matches = []
    for kind, known in ids.items():
        if kind == "group":
            positions = [position for position, name in enumerate(known) if name.casefold() == text.casefold()]
        else:
            try:
                positions = [finders[kind](text)]
            except InputError:
                positions = []
        matches += [Named(kind, position, known[position]) for position in positions]
    return matches
