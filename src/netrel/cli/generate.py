"""`netrel generate`."""

import inspect
from collections.abc import Callable, Sequence
from typing import Annotated

from netrel import generators
from netrel.cli.flags import ReadingFlags
from netrel.cli.parsing import Argument, Option
from netrel.io.writing import output_format, write
from netrel.model.decimals import Number
from netrel.model.errors import InputError, did_you_mean
from netrel.model.network import Network
from netrel.model.options import NetworkLike

FAMILIES: dict[str, Callable[..., Network]] = {
    name.replace("_", "-"): getattr(generators, name) for name in generators.__all__
}


def command(
    family: Annotated[str, Argument(metavar="FAMILY", help="One of the names above.")],
    sizes: Annotated[list[str] | None, Argument(metavar="[SIZES]...", help="What the family takes.")] = None,
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", writes=True, help="Default: standard output.")
    ] = "-",
    to: Annotated[str | None, Option("--to", metavar="NAME", help="csv, graphml, gml or json.")] = None,
    p: Annotated[str | None, Option("--p", metavar="X", help="Probability that a link works.")] = None,
    q: Annotated[str | None, Option("--q", metavar="X", help="Probability that a link fails.")] = None,
) -> None:
    """Write a network of a standard family, with nodes named 0, 1, 2 and so on.

    Example: netrel generate grid 5 5 --p 0.9 -o grid.csv
    """
    if family not in FAMILIES:
        raise InputError(f"There is no family {family!r}.{did_you_mean(family, FAMILIES)}")
    make, texts = FAMILIES[family], sizes or []
    parameters = _positional(make)
    if not sum(parameter.default is parameter.empty for parameter in parameters) <= len(texts) <= len(parameters):
        raise InputError(f"Wrong number of sizes. Write: netrel generate {_usage(family)}")
    chances = {name: value for name, value in (("p", p), ("q", q)) if value is not None}
    if chances and "p" not in inspect.signature(make).parameters:
        raise InputError(f"The family {family} sets its own probabilities. Leave out --p and --q.")
    format = output_format(output, to)
    write(make(*map(_parse, texts, parameters), **chances), output, format=format)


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
        return ReadingFlags().read(text)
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


command.__doc__ = f"{inspect.getdoc(command)}\n\n{_families_help()}"
