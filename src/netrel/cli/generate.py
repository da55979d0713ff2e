"""`netrel generate`."""

import inspect
from collections.abc import Callable, Sequence

from netrel import generators
from netrel.cli.command import Argument, Query, output, takes
from netrel.io.reading import read
from netrel.io.writing import output_format, write
from netrel.model.decimals import Number
from netrel.model.errors import InputError, did_you_mean
from netrel.model.network import Network
from netrel.model.options import NetworkLike, NetworkOptions, Option

FAMILIES: dict[str, Callable[..., Network]] = {
    name.replace("_", "-"): getattr(generators, name) for name in generators.__all__
}
_ARGUMENTS: dict[str, Option] = {
    "family": Argument("FAMILY", "One of the names above."),
    "sizes": Argument("[SIZES]...", "What the family takes.", takes="several"),
}


@takes(_ARGUMENTS, output("Default: standard output."), {"to": Option("NAME", "csv, graphml, gml or json.")}, "p", "q")
def command(query: Query) -> None:
    """Write a network of a standard family, with nodes named 0, 1, 2 and so on.

    Example: netrel generate grid 5 5 --p 0.9 -o grid.csv
    """
    family, path = query["family"], query["output"] or "-"
    if family not in FAMILIES:
        raise InputError(f"There is no family {family!r}.{did_you_mean(family, FAMILIES)}")
    make, texts = FAMILIES[family], query["sizes"] or []
    parameters = _positional(make)
    if not sum(parameter.default is parameter.empty for parameter in parameters) <= len(texts) <= len(parameters):
        raise InputError(f"Wrong number of sizes. Write: netrel generate {_usage(family)}")
    chances = query.keywords(NetworkOptions)
    if chances and "p" not in inspect.signature(make).parameters:
        raise InputError(f"The family {family} sets its own probabilities. Leave out --p and --q.")
    format = output_format(path, query["to"])
    write(make(*map(_parse, texts, parameters), **chances), path, format=format)


def _families_help() -> str:
    # Click keeps the lines of a paragraph that starts with \b.
    return "\n".join(["Families:\n\n\b", *(f"{_usage(name)}\n    {_summary(make)}" for name, make in FAMILIES.items())])


def _positional(make: Callable[..., Network]) -> list[inspect.Parameter]:
    return [each for each in inspect.signature(make).parameters.values() if each.kind is not each.KEYWORD_ONLY]


def _usage(family: str) -> str:
    words = [family]
    for parameter in _positional(FAMILIES[family]):
        word = parameter.name.upper() + (",..." if parameter.annotation == Sequence[int] else "")
        words.append(word if parameter.default is parameter.empty else f"[{word}]")
    return " ".join(words)


def _summary(make: Callable[..., Network]) -> str:
    return (make.__doc__ or "").partition("\n")[0]


def _parse(text: str, parameter: inspect.Parameter) -> object:
    if parameter.annotation == NetworkLike:
        return read(text)
    if parameter.annotation == Number:
        return text
    if parameter.annotation == Sequence[int]:
        return list(map(_whole_if_possible, text.split(",")))
    return _whole_if_possible(text)


def _whole_if_possible(text: str) -> int | str:
    """The generator itself refuses any text that it does not know, by the parameter's name."""
    try:
        return int(text)
    except ValueError:
        return text


command.keywords["appendix"] = _families_help()
