"""Where the program keeps what it remembers between runs."""

import os
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path

import platformdirs


def _is_private(folder: Path) -> bool:
    """In a shared temporary folder, someone else could have made ours first."""
    status = folder.lstat()
    if not hasattr(os, "getuid"):
        return True
    is_ours = stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid()
    return is_ours and not status.st_mode & 0o077


def state_folders(*, create: bool = False) -> Iterator[Path]:
    """The user's state folder, then a private temporary one for when home is read-only or full.

    Only those that exist, or with `create` can be made, are listed.
    """
    for is_temporary in (False, True):
        try:
            if is_temporary:
                user = os.getuid() if hasattr(os, "getuid") else "user"
                folder = Path(tempfile.gettempdir(), f"rhatui-{user}")
            else:
                folder = platformdirs.user_state_path("rhatui", appauthor=False)
            if create:
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder.is_dir() and (not is_temporary or _is_private(folder)):
                yield folder
        except (OSError, RuntimeError):
            continue
