"""Writing a file so that, whatever happens, it holds all of the old or all of the new."""

import contextlib
import errno
import glob
import os
import stat
import sys
from pathlib import Path

from rhatui.errors import InputError

_PARTIAL = ".rhatui-partial"
# With what is added around it, a partial file's name must stay under 255 bytes.
_NAME_CHARACTERS = 50
_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "you may not write to its folder",
    errno.ENOENT: "its folder does not exist",
}


def try_lock(descriptor: int) -> bool:
    """Mark an open file as in use until it is closed or the process dies.

    False if it is in use already. Where there are no locks, every file counts as free.
    """
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)
    return True


def is_in_use(path: Path) -> bool:
    """Whether a running process has called `try_lock` on this file."""
    try:
        with path.open("r+b") as file:
            return not try_lock(file.fileno())
    except OSError:
        return False


def cannot_write(path: Path, error: OSError) -> InputError:
    """The system's refusal in the user's words."""
    cause = _CAUSES.get(error.errno or 0) or (error.strerror or str(error)).lower()
    return InputError(f"cannot be written: {cause}", file=str(path))


def _replaceable(target: Path) -> os.stat_result | None:
    """The status of the file to replace, if there is one. A rename would ignore its protection."""
    try:
        status = target.stat()
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise OSError("it is a folder" if target.is_dir() else "it is not an ordinary file")
    if not status.st_mode & 0o222 or not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    return status


def _inherit(partial: Path, old: os.stat_result) -> None:
    if sys.platform != "win32":
        # Only root may give a file away, but any member of a group may keep the group.
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(partial, owner, group)
    # Some file systems, such as a USB stick's, have no permissions.
    with contextlib.suppress(OSError):
        partial.chmod(stat.S_IMODE(old.st_mode))


def write_atomically(path: Path, data: bytes) -> None:
    """Write beside the file, flush to disk, and rename. Permissions and a symlink are kept."""
    target = Path(os.path.realpath(path))
    partial = target.parent / f".{target.name[:_NAME_CHARACTERS]}.{os.urandom(4).hex()}{_PARTIAL}"
    try:
        old = _replaceable(target)
        with partial.open("xb") as file:
            try_lock(file.fileno())
            if old:
                _inherit(partial, old)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def remove_leftovers(path: Path) -> None:
    """Remove the partial files of writers that were killed while they wrote `path`."""
    target = Path(os.path.realpath(path))
    with contextlib.suppress(OSError):
        for partial in target.parent.glob(
            f".{glob.escape(target.name[:_NAME_CHARACTERS])}.*{_PARTIAL}"
        ):
            if not is_in_use(partial):
                partial.unlink()
