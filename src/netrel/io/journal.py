"""A file of JSON lines that grows a line at a time, and that a later run can pick up."""

import fcntl
import hashlib
import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from netrel.io.files import file_and_sheet
from netrel.model.errors import InputError
from netrel.model.options import all_options, files_read

_START = b'{"source": '
# Stored fingerprints depend on what follows. An option that came later counts only when it is given.
_ALWAYS_COUNTED = {"undirected": False, "keep_parallel": False, "exact": False}
_STORED_NAMES = {"columns": "column", "units": "unit"}
_ORDER_OF_TABLES = ("nodes", "groups", "links", "services", "disasters")


def digest(path: str) -> str | None:
    """The digest of a plain file's content. Anything else has none, since reading it could use it up."""
    path = file_and_sheet(path)[0]
    with suppress(OSError, ValueError):
        if Path(path).is_file():
            with Path(path).open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()[:12]
    return None


def _exists(name: str) -> bool:
    return os.path.exists(file_and_sheet(name)[0])  # noqa: PTH110  Path raises on a long name.


class Settings:
    """The question that a batch asks of every network, and the content of its side tables at the start."""

    def __init__(self, typed: Mapping[str, Any]) -> None:
        """`typed` has the options that were given, by keyword and as they were typed."""
        table = all_options()
        self._options = {
            name: table[name]
            for name in (*_ORDER_OF_TABLES, *table)
            if name in typed and table[name].affects == "question" and table[name].file != "written"
        }
        self._typed = {name: typed[name] for name in self._options}
        self.tables = files_read(self._typed, self._options)
        self.digests = list(map(digest, self.tables))
        self._stamp = {"settings": self._fingerprint(str)}
        if self.tables:
            self._stamp["settings_by_content"] = self._fingerprint(_by_content)
        # Earlier journals have only the fingerprint with the tables' names, so the usual spellings are tried.
        self._alike = {self._fingerprint(spell) for spell in (str, _relative, _from_here, os.path.abspath)}

    def match(self, record: Mapping[str, Any]) -> bool:
        """Whether the record answers this question, however the tables' names were spelt."""
        by_content = self._stamp.get("settings_by_content")
        if by_content and record.get("settings_by_content") == by_content:
            return True
        return isinstance(record.get("settings"), str) and record["settings"] in self._alike

    def stamped(self, record: Mapping[str, Any]) -> dict[str, Any]:
        """The record with its fingerprints and its `inputs`: the digests of the side tables and then of the source."""
        if list(map(digest, self.tables)) != self.digests:
            raise InputError(
                f"{' or '.join(self.tables)} changed during the batch. Restore it to resume, or start anew."
            )
        own = None if "graph6" in record or "error" in record else digest(record["source"])
        return {**record, **self._stamp, "inputs": [*self.digests, own]}

    def _fingerprint(self, spell: Callable[[str], str]) -> str:
        flags: dict[str, object] = dict(_ALWAYS_COUNTED)
        for name, value in self._typed.items():
            if self._options[name].file:
                value = list(map(spell, value)) if isinstance(value, list) else spell(value)
            # Journals of version 1 know one table of each of these kinds.
            if name in ("nodes", "groups") and len(value) == 1:
                value = value[0]
            flags[_STORED_NAMES.get(name, name)] = value
        return hashlib.sha256(json.dumps(flags, sort_keys=True).encode()).hexdigest()[:12]


def _by_content(path: str) -> str:
    content = digest(path)
    return f"{content}:{file_and_sheet(path)[1]}" if content else path


def _relative(path: str) -> str:
    return path and os.path.relpath(path)


def _from_here(path: str) -> str:
    return f"./{_relative(path)}"


class Journal:
    """Every line is a record that begins with `source` and was stamped by `Settings`. Version 1 lacks `inputs`."""

    def __init__(self, path: str, settings: Settings) -> None:
        self._path, self._settings = path, settings
        with self._explained():
            if Path(path).exists() and not Path(path).is_file():
                raise InputError(f"{path} is not a plain file. Leave out --output to write to standard output.")
            self._file = Path(path).open("a+b", buffering=0)  # noqa: SIM115
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._file.close()
            raise InputError(f"Another batch is writing {path}. Wait for it, or choose another --output.") from None
        except OSError:
            pass  # Some network file systems have no locks.

    def recover(self) -> Iterator[dict[str, Any]]:
        """The records so far. Once all are read, a last line that a crash cut short is removed."""
        kept = 0
        with self._explained(), Path(self._path).open("rb") as lines:
            for number, line in enumerate(lines, 1):
                if not line.endswith(b"\n") and _START.startswith(line[: len(_START)]):
                    self._file.truncate(kept)
                    return
                kept += len(line)
                if line.strip():
                    yield self._checked(line, number)

    def append(self, line: str) -> None:
        data = f"{line}\n".encode()
        with self._explained():
            while data:
                data = data[self._file.write(data) :]

    def close(self) -> None:
        self._file.close()

    def _checked(self, line: bytes, number: int) -> dict[str, Any]:
        try:
            record = json.loads(line) if line.startswith(_START) else {}
        except (ValueError, RecursionError):
            record = {}
        place = f"{self._path}, line {number}"
        if not all(isinstance(text, str) for text in (record.get("source"), record.get("graph6", ""))):
            raise InputError(f"{place} is not from netrel batch, so the file was left alone. Choose another --output.")
        if not self._settings.match(record):
            raise InputError(f"{place} answers another question. Give the same options, or choose another --output.")
        record["source"] = self._located(record["source"], is_line="graph6" in record)
        if isinstance(inputs := record.get("inputs"), list):
            for table, now, then in zip(self._settings.tables, self._settings.digests, inputs, strict=False):
                if now and then and now != then:
                    raise InputError(
                        f"{place} was made before {table} changed. Restore it, or choose another --output."
                    )
            if inputs[-1:] != [None] and digest(record["source"]) not in (None, *inputs[-1:]):
                raise InputError(f"{place} was made before {record['source']} changed. Delete that line to redo it.")
        return dict(record)

    def _located(self, source: str, is_line: bool) -> str:
        """A name that leads nowhere from here is sought beside the journal, where an earlier run may have been."""
        name = source.rpartition(", line ")[0] if is_line else source
        if _exists(name) or not _exists(str(Path(self._path).parent / name)):
            return source
        return str(Path(self._path).parent / source)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"Cannot write {self._path}: {error.strerror}. Choose another --output.") from None
