"""Autosaved edits, and finding them again after a dropped connection or a kill.

A recovery file is an ordinary session whose first line, a comment, says where it came from. Its
writer holds a lock beside it, which the system frees however the process ends. Unlike a process
number, that is right after a reboot, and on a home shared between machines.
"""

import contextlib
import json
import os
import threading
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from rhatui.errors import InputError
from rhatui.session.atomic import (
    cannot_write,
    is_in_use,
    remove_leftovers,
    try_lock,
    write_atomically,
)
from rhatui.session.file import load_session
from rhatui.session.fresh import session_text
from rhatui.session.model import Session
from rhatui.session.state import state_folders

_ORIGIN = "# Unsaved edits of "


def _lock_path(path: Path) -> Path:
    return path.with_suffix(".lock")


def _delete(path: Path) -> None:
    remove_leftovers(path)
    for each in (path, _lock_path(path)):
        with contextlib.suppress(OSError):
            each.unlink()


class Autosave:
    """One running app's recovery files, one for each source. Safe to call from any thread."""

    def __init__(self) -> None:
        self._names: dict[str | None, str] = {}
        self._locks: dict[Path, BinaryIO] = {}
        self._turn = threading.RLock()

    def write(self, session: Session, source_path: Path | None, stamp: str | None = None) -> Path:
        """Keep the session, and return where. Raises InputError if no folder will take it.

        `source_path` is None for a session never saved; `stamp` is that of its `Loaded`.
        """
        source = str(source_path.absolute()) if source_path else None
        origin = json.dumps({"source": source, "stamp": stamp})
        data = f"{_ORIGIN}{origin}\n{session_text(session)}".encode()
        failure = InputError("there is no folder in which to keep a recovery file")
        with self._turn:
            name = self._names.setdefault(source, f"recovery-{os.urandom(8).hex()}.toml")
            for folder in state_folders(create=True):
                try:
                    self._write(folder / name, data)
                except InputError as error:
                    failure = error
                else:
                    return folder / name
        raise failure

    def _write(self, path: Path, data: bytes) -> None:
        if path not in self._locks:
            try:
                self._locks[path] = _lock_path(path).open("wb")
            except OSError as error:
                raise cannot_write(path, error) from None
            try_lock(self._locks[path].fileno())
        write_atomically(path, data)
        # An older copy in the other folder must not be offered as well.
        for other in [each for each in self._locks if each.name == path.name and each != path]:
            self._locks.pop(other).close()
            _delete(other)

    def discard(self) -> None:
        """Delete all that was kept, once it is saved or given up."""
        with self._turn:
            paths = list(self._locks)
            self.release()
            for path in paths:
                _delete(path)

    def release(self) -> None:
        """Leave the files to be recovered, as the end of the process does."""
        with self._turn:
            while self._locks:
                self._locks.popitem()[1].close()


@dataclass(frozen=True)
class Recovery:
    """Edits that a process left unsaved."""

    path: Path
    source_path: Path | None
    time: datetime
    # Of the source when it was opened. If the source's stamp differs now, it has changed since.
    stamp: str | None

    def load(self) -> Session:
        return load_session(self.path).session

    def discard(self) -> None:
        _delete(self.path)


def _recovery(path: Path) -> Recovery:
    with path.open(encoding="utf-8") as file:
        origin = json.loads(file.readline().removeprefix(_ORIGIN))
    source_path = Path(origin["source"]) if origin["source"] else None
    time = datetime.fromtimestamp(path.stat().st_mtime)
    return Recovery(path, source_path, time, origin["stamp"])


def find_recoveries() -> list[Recovery]:
    """The recovery files of processes that have ended, the newest first."""
    found = []
    for folder in state_folders():
        for path in folder.glob("recovery-*.toml"):
            if not is_in_use(_lock_path(path)):
                with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
                    found.append(_recovery(path))
    return sorted(found, key=lambda recovery: recovery.time, reverse=True)
