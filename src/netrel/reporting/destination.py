"""Refusing a file that cannot be written before the long work, not after it."""

import os
from pathlib import Path

from netrel.model.errors import InputError


def check_folder(path: str | os.PathLike[str]) -> None:
    target = Path(path)
    if os.path.isdir(target):  # noqa: PTH112  Path.is_dir raises on a name that is too long.
        raise InputError(f"Cannot write {path}: it is a folder. Give the name of a file.")
    if not os.path.isdir(target.parent):  # noqa: PTH112
        raise InputError(f"Cannot write {path}: there is no folder {target.parent}. Create it, or choose another.")
