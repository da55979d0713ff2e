"""Spelling out the shared keywords for `help` and `inspect`.

They are explained once, in the docstring of `reliability`, where editors find them too.
"""

import inspect
import re
from collections.abc import Callable
from typing import Any, get_args

from netrel.questions.reliability import reliability

_HEADING = "Other Parameters\n----------------\n"
_ENTRIES = re.findall(
    r"^((\w+(?:, \w+)*)\n(?:    .*\n)+)", f"{inspect.getdoc(reliability)}\n".partition(_HEADING)[2], re.MULTILINE
)


def document(function: Callable[..., Any]) -> None:
    """Replace `**options` by its keywords in the signature, and add their explanations."""
    signature = inspect.signature(function)
    if "options" not in signature.parameters:
        return
    *own, options = signature.parameters.values()
    kinds = get_args(options.annotation)[0].__annotations__
    names = [name for _, listed in _ENTRIES for name in listed.split(", ") if name in kinds]
    shared = [
        inspect.Parameter(
            name, options.KEYWORD_ONLY, default=False if kinds[name] is bool else None, annotation=kinds[name]
        )
        for name in names
    ]
    text = inspect.getdoc(function) or ""
    if _HEADING not in text:
        entries = (entry for entry, listed in _ENTRIES if listed.split(", ")[0] in kinds)
        function.__doc__ = f"{text}\n\n{_HEADING}{''.join(entries)}"
    function.__annotations__ = {
        name: kind for name, kind in function.__annotations__.items() if name != "options"
    } | kinds
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *shared])
