"""Asking the file system, where only "no such file" may be taken for absence.

`Path.glob` and `Path.exists` answer some errors with "nothing", and a folder that may not be read
would then pass for a search that has not begun.
"""

import errno
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from cgolay_hpc.errors import CgolayError, describe

T = TypeVar("T")

_GONE = (errno.ENOENT, errno.ESTALE)
"""NFS calls a file stale when another client has deleted or replaced it."""


def _ask(question: Callable[[], T]) -> T:
    try:
        return question()
    except OSError as error:
        if error.errno != errno.ESTALE:
            raise
    return question()  # Looks the name up afresh, and so finds a file that was replaced.


def cause(error: OSError) -> str:
    """Without the file's name, which may be that of a draft."""
    return describe(OSError(error.errno, error.strerror))


def _cannot(action: str, path: Path, error: OSError) -> CgolayError:
    return CgolayError(f"cannot {action} {path}: {cause(error)}")


def read_file(path: Path) -> bytes:
    """Raises FileNotFoundError if the file has gone, and IsADirectoryError if it is none."""
    try:
        return _ask(path.read_bytes)
    except IsADirectoryError:
        raise
    except OSError as error:
        if error.errno in _GONE:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path)) from None
        raise _cannot("read", path, error) from error


def names_in(folder: Path) -> list[str]:
    """The names in a folder, in no order; none if there is no such folder."""
    try:
        return _ask(lambda: os.listdir(folder))  # noqa: PTH208 (a Path for each name is slow)
    except OSError as error:
        # A link that leads nowhere is usually a disk that is not mounted.
        if error.errno == errno.ENOENT and not folder.is_symlink():
            return []
        raise _cannot("read", folder, error) from error


def exists(path: Path) -> bool:
    try:
        _ask(path.stat)
    except OSError as error:
        if error.errno in (*_GONE, errno.ENOTDIR):
            return False
        raise _cannot("read", path, error) from error
    return True


def remove(path: Path) -> None:
    """Delete a file whose content is safe elsewhere. If it stays, it only takes room."""
    with suppress(OSError):
        path.unlink()


def move(path: Path, target: Path) -> None:
    """Rename a file, unless another job has been quicker."""
    try:
        target.parent.mkdir(exist_ok=True)
        path.rename(target)
    except OSError as error:
        if error.errno not in _GONE:
            raise _cannot("move", path, error) from error
