"""The rules that turn listed links into an undirected network: opposite pairs, directions and ids."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from netrel.io.tables.components import links_of, truth
from netrel.io.tables.records import Records
from netrel.model.errors import InputError
from netrel.model.geography import on_the_globe
from netrel.model.names import distinct, some, tidy
from netrel.model.network import Group, Link, Network
from netrel.model.options import NetworkOptions


def assemble(
    outline: Network,
    records: Records,
    ends: tuple[Sequence[Hashable], Sequence[Hashable]],
    options: NetworkOptions,
    *,
    directed: bool = False,
) -> Network:
    """`outline` has everything but the links, and a place for each record if they came from a file."""
    stated_ids = records.values("id", lambda value, _: tidy(str(value)))
    links = links_of(records, _ids(stated_ids, zip(*ends, strict=True)), *ends)
    notes, places = list(outline.notes), outline.places
    if records.unread:
        notes.append(
            f"Not read from {outline.name or 'the graph'}: {some(records.unread)}. "
            + (
                f"To use a column, say what it means, as in `columns={{'p': {records.unread[0]!r}}}`."
                if places
                else "To use an attribute, name it like a column, such as p."
            )
        )
    pairs = opposite_pairs(links)
    if pairs and all(links[a].probability == links[b].probability for a, b in pairs):
        if not (options.get("keep_parallel") or any(records.values("keep_parallel", truth))):
            notes.append(_merging_note(links, pairs))
            dropped = {second for _, second in pairs}
            links = [link for index, link in enumerate(links) if index not in dropped]
            stated_ids = [own for index, own in enumerate(stated_ids) if index not in dropped]
            ids = _ids(stated_ids, ((link.source, link.target) for link in links))
            links = [link._replace(id=new) for link, new in zip(links, ids, strict=True)]
            places = tuple(place for index, place in enumerate(places) if index not in dropped)
    elif any(link.source != link.target for link in links) and _any_arc(records, directed):
        if not options.get("undirected"):
            raise InputError(
                f"{outline.name or 'The graph'} is directed, and its arcs do not come in opposite pairs with the same "
                "probability. netrel's links work both ways: pass `undirected=True` to read each arc as a link."
            )
        notes.append("Each arc was read as a link that works both ways, so opposite arcs are parallel links.")
    elif pairs and not options.get("keep_parallel"):
        notes.append(
            "Every link is listed in both directions, but with different probabilities: read as parallel links."
        )
    if renamed := [link.id for link, own in zip(links, stated_ids, strict=True) if own and own != link.id]:
        notes.append(f"Some links share an id, so the later ones are called {some(renamed)}.")

    groups = {group.name: group for group in outline.groups}
    groups |= {name: Group(name) for link in links for name in link.groups if name not in groups}
    return replace(
        outline,
        links=tuple(links),
        groups=tuple(groups.values()),
        geographic=outline.geographic and on_the_globe(outline.nodes),
        notes=tuple(dict.fromkeys(notes)),
        places=places,
        unread=records.unread,
    )


def opposite_pairs(links: Sequence[Link]) -> list[tuple[int, int]]:
    """Where every link but the loops is listed exactly once in each direction, the pairs; otherwise none."""
    # Most lists fail at their first link, which saves building the index.
    first = next((link for link in links if link.source != link.target), None)
    if first is None or not any(link.target == first.source and link.source == first.target for link in links):
        return []
    listed = {(link.source, link.target): index for index, link in enumerate(links)}
    pairs = []
    for index, link in enumerate(links):
        if link.source != link.target:
            opposite = listed.get((link.target, link.source))
            if opposite is None or listed[link.source, link.target] != index:
                return []
            if index < opposite:
                pairs.append((index, opposite))
    return pairs


def _any_arc(records: Records, directed: bool) -> bool:
    return any(directed if own is None else own for own in records.values("directed", truth))


def _merging_note(links: Sequence[Link], pairs: Sequence[tuple[int, int]]) -> str:
    note = (
        f"Every link is listed once in each direction, so the {2 * len(pairs):,} were merged into {len(pairs):,}. "
        "Pass `keep_parallel=True` to keep them."
    )
    fields = ("delay", "length_km", "cost", "groups", "existing")
    differing = [f for f in fields if any(getattr(links[a], f) != getattr(links[b], f) for a, b in pairs)]
    return f"{note} The directions differ in {' and '.join(differing)}; the first was kept." if differing else note


def _ids(stated: Sequence[str | None], ends: Iterable[tuple[Hashable, Hashable]]) -> list[str]:
    return distinct([own or f"{source}--{target}" for own, (source, target) in zip(stated, ends, strict=True)])
