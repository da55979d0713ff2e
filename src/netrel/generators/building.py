"""From numbered pairs to a network, within a limit on its size."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import TypeAlias

from netrel.model.decimals import Number, whole
from netrel.model.errors import InputError
from netrel.model.network import Link, Network, Node
from netrel.model.probability import Probability

Pair: TypeAlias = tuple[int, int]

LARGEST = 2_000_000
"""The most nodes, and the most links, of a generated network."""


def size(value: object, what: str, least: int = 1, most: int = LARGEST) -> int:
    number = whole(value, what, least)
    if number > most:
        raise InputError(f"{what} must be at most {most:,}, not {number:,}.")
    return number


def sizes(values: Iterable[int], what: str, fewest: int, least: int = 1, most: int = LARGEST) -> list[int]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list of whole numbers, not {values!r}.")
    numbers = [size(value, f"Each of {what}", least, most) for value in values]
    if len(numbers) < fewest:
        raise InputError(f"{what} must list at least {fewest}, not {len(numbers)}.")
    return numbers


def listed(numbers: Iterable[int]) -> str:
    return ",".join(map(str, numbers))


def build(name: str, node_count: int, pairs: Iterable[Pair], p: Number | None, q: Number | None) -> Network:
    """A network whose links share one probability, or have none."""
    probability = Probability.from_either(p, q)
    return build_with(name, node_count, pairs, lambda u, v: probability)


def build_with(
    name: str, node_count: int, pairs: Iterable[Pair], probability: Callable[[int, int], Probability | None]
) -> Network:
    """`pairs` is read lazily, so that a network past the limit is refused before it is built."""
    ends = list(islice(pairs, LARGEST + 1)) if node_count <= LARGEST else []
    if max(node_count, len(ends)) > LARGEST:
        raise InputError(f"The network {name[:60]} has more than {LARGEST:,} nodes or links. Choose smaller sizes.")
    names = [str(node) for node in range(node_count)]
    links = (Link(f"{names[u]}--{names[v]}", names[u], names[v], probability(u, v)) for u, v in ends)
    return Network(tuple(map(Node, names)), tuple(links), name=name)
