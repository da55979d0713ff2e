"""Names: without their invisible differences, and made distinct."""

import re
from collections.abc import Iterable
from unicodedata import normalize

_INVISIBLE = str.maketrans({"\xa0": " ", "\u202f": " ", **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff")})


def tidy(name: str) -> str:
    """Two names that look the same become the same."""
    if name.isascii():
        return name.strip()
    return normalize("NFC", name.translate(_INVISIBLE)).strip()


def distinct(names: Iterable[str]) -> list[str]:
    """Number the repeats.

    >>> distinct(["a", "a", "a#2", "a"])
    ['a', 'a#3', 'a#2', 'a#4']
    """
    result = list(names)
    taken = set(result)
    if len(taken) == len(result):
        return result
    copies: dict[str, int] = {}
    for index, name in enumerate(result):
        copy = copies.get(name, 0) + 1
        if copy > 1:
            while f"{name}#{copy}" in taken:
                copy += 1
            result[index] = f"{name}#{copy}"
            taken.add(result[index])
        copies[name] = copy
    return result


def some(names: Iterable[object], most: int = 5) -> str:
    """The first few, quoted, for a message."""
    shown = [repr(str(name)[:60]) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")


def printable(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def without_controls(text: str) -> str:
    r"""For tables that programs read too: only what could steer a terminal is spelt out.

    >>> print(without_controls("a\x1b[2J"))
    a\x1b[2J
    """
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda found: ascii(found[0])[1:-1], text)
