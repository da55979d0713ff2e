"""Messages name options as Python keywords, in backticks. The command line and the report show them as flags."""

import re
import shlex
from collections.abc import Mapping
from typing import Any

from netrel.model.options import Options

_OWN = """add around at at_least budget curve encoding format joint measure min_reliability pareto
period_hours remove rule set_p set_q sla top"""
_FLAGS = {name: f"--{name.replace('_', '-')}" for name in (*Options.__optional_keys__, *_OWN.split())}
_FLAGS |= {
    "terminals": "-t",
    "sources": "--source",
    "from_": "--from",
    "columns": "--column",
    "units": "--unit",
    "executor": "--scheduler",
}


def flag_of(keyword: str) -> str:
    return _FLAGS.get(keyword, f"--{keyword.replace('_', '-')}")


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
    flag, value = _FLAGS.get(found[1]), found[2]
    if flag is None or value in (None, "True"):
        return flag or found[0]
    pairs = re.findall(r"""'([\w.]+)': (['"])(.*?)\2""", value)
    return (
        " ".join(f"{flag} {shlex.quote(f'{name}={header}')}" for name, _, header in pairs)
        or f"{flag} {shlex.quote(value.strip(chr(39)))}"
    )
