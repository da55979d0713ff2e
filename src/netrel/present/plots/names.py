"""Users' names in a plot: never read as mathematics, and legible whatever fonts there are."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font


def as_typed(names: Iterable[object], longest: int = 44) -> tuple[list[str], dict[str, Any]]:
    """The labels, and the text properties to draw them with. A character that no font has becomes its code."""
    texts = [_shortened(str(name), longest) for name in names]
    usual = font_manager.FontProperties()
    font = font_manager.get_font(font_manager.findfont(usual))
    unusual = {each for text in texts for each in text if not (each.isprintable() and font.get_char_index(ord(each)))}
    families, lacking = _fallbacks(frozenset(unusual))
    codes = {ord(each): ascii(each)[1:-1] for each in lacking}
    properties = {"parse_math": False, "usetex": False, "fontfamily": [*usual.get_family(), *families]}
    return [text.translate(codes) for text in texts], properties


def _shortened(text: str, longest: int) -> str:
    # Both ends are kept, since a link's id names a site at each.
    return text if len(text) <= longest else f"{text[: longest // 2]}…{text[1 - longest // 2 :]}"


@lru_cache(maxsize=32)
def _fallbacks(characters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """Installed families that have these characters, and the characters that none has."""
    wanted = {each for each in characters if each.isprintable()}
    families, lacking = [], set(characters)
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: ("Sans" not in entry.name, entry.name)):
        if not wanted:
            break
        # The last-resort font has a placeholder for everything.
        if entry.style != "normal" or entry.weight not in (400, "normal") or "Last Resort" in entry.name:
            continue
        try:
            font = FT2Font(entry.fname)
        except (OSError, RuntimeError):
            continue
        if found := {each for each in wanted if font.get_char_index(ord(each))}:
            families.append(entry.name)
            wanted -= found
            lacking -= found
    return tuple(families), frozenset(lacking)
