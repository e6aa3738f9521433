"""The sessions opened or saved last. Losing this list is no harm, so nothing here raises."""

import contextlib
import json
import os
from pathlib import Path

from rhatui.errors import InputError
from rhatui.session.atomic import write_atomically
from rhatui.session.state import state_folders

_NAME = "recent.json"
_KEPT = 10


def recent_paths() -> list[Path]:
    """Those that still exist, the latest first."""
    lists: list[tuple[int, list[str]]] = []
    for folder in state_folders():
        with contextlib.suppress(OSError, ValueError, TypeError):
            file = folder / _NAME
            names = [name for name in json.loads(file.read_bytes()) if isinstance(name, str)]
            lists.append((file.stat().st_mtime_ns, names))
    return [Path(name) for name in max(lists, default=(0, []))[1] if os.path.isfile(name)]


def remember(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_paths()])
    data = json.dumps([str(each) for each in paths][:_KEPT]).encode()
    for folder in state_folders(create=True):
        with contextlib.suppress(InputError):
            write_atomically(folder / _NAME, data)
            return
