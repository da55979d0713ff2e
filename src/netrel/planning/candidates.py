"""Adding a second table of candidate links to today's network."""

from collections.abc import Hashable
from dataclasses import replace

from netrel.model.errors import InputError
from netrel.model.names import distinct, some
from netrel.model.network import Network


def with_candidates(today: Network, candidates: Network) -> Network:
    """One network with the links of both. If none of today's is marked `existing`, all of them are."""
    notes = [*today.notes, *candidates.notes]
    links = list(today.links)
    if not any(link.existing for link in links):
        links = [link._replace(existing=True) for link in links]
        if any(link.cost is not None for link in links):
            notes.append(f"All links of {today.name or 'the network'} count as existing, so their costs are ignored.")

    nodes = list(today.nodes)
    names: dict[Hashable, Hashable] = {}
    for node in candidates.nodes:
        try:
            names[node.name] = today.nodes[today.find_node(node.name)].name
        except InputError:
            names[node.name] = node.name
            nodes.append(node)
    if new_sites := nodes[len(today.nodes) :]:
        notes.append(f"The candidates bring new sites: {some(node.name for node in new_sites)}.")

    ids = distinct(link.id for link in (*links, *candidates.links))[len(links) :]
    for link, link_id in zip(candidates.links, ids, strict=True):
        links.append(link._replace(id=link_id, source=names[link.source], target=names[link.target]))

    groups = {group.name: group for group in today.groups}
    for group in candidates.groups:
        if group.name not in groups or groups[group.name].probability is None:
            groups[group.name] = group
    places = (*today.places, *[""] * (len(today.links) - len(today.places)), *candidates.places)
    return replace(
        today, nodes=tuple(nodes), links=tuple(links), groups=tuple(groups.values()), notes=tuple(notes), places=places
    )
