"""Messages name options as Python keywords, in backticks. The command line and the report show them as flags."""

import re
import shlex
from collections.abc import Mapping
from typing import Any

from netrel.model.options import all_options, flags_of


def with_flags(message: str) -> str:
    """
    >>> with_flags("Raise `time_limit`, pass `exact=True` or `columns={'p': 'up'}`, or use `netrel.what_if`.")
    'Raise --time-limit, pass --exact or --column p=up, or use `netrel what-if`.'
    """
    message = re.sub(r"`netrel\.(\w+)`", lambda found: f"`netrel {found[1].replace('_', '-')}`", message)
    return re.sub(r"`(\w+)(?:=([^`]*))?`", _as_flag, message)


def record_with_flags(record: Mapping[str, Any]) -> dict[str, Any]:
    """A result's JSON, or a batch's line."""
    notes = {"notes": list(map(with_flags, record["notes"]))} if "notes" in record else {}
    return {**record, **notes, **({"error": with_flags(record["error"])} if "error" in record else {})}


def _as_flag(found: re.Match[str]) -> str:
    option, value = all_options().get(found[1]), found[2]
    if option is None or option.topic is None:
        return found[0]
    flag = flags_of(found[1], option)[0]
    if value in (None, "True"):
        return flag
    pairs = re.findall(r"""'([\w.]+)': (['"])(.*?)\2""", value)
    return (
        " ".join(f"{flag} {shlex.quote(f'{name}={header}')}" for name, _, header in pairs)
        or f"{flag} {shlex.quote(value.strip(chr(39)))}"
    )
