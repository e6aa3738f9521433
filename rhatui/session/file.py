"""Opening and saving a session file."""

import dataclasses
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rhatui.errors import InputError
from rhatui.limits import MAX_FILE_BYTES, MAX_PARTS
from rhatui.session.atomic import remove_leftovers, write_atomically
from rhatui.session.encoding import Encoding, to_bytes, to_text, with_plain_newlines
from rhatui.session.fields import KeyPath, decode, fields_of, path_text, rejections
from rhatui.session.fresh import session_text
from rhatui.session.layout import key_lines
from rhatui.session.mission import Mission
from rhatui.session.model import FORMAT, Session
from rhatui.session.patch import patched_text
from rhatui.session.record import Rejected
from rhatui.session.syntax import parse_toml

# When FORMAT rises, add here what turns the values of format N into those of format N + 1.
MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}


class ChangedOnDisk(InputError):
    """Saving would replace what someone else wrote."""


class Problem(InputError):
    """A rejected key, with its place in the file. `path` leads to the record that has it."""

    def __init__(self, path: KeyPath, bad: Rejected, file: str, line: int | None) -> None:
        super().__init__(bad.cause, file=file, line=line, key=path_text((*path, bad.key)))
        self.path = path
        self.rejected = bad

    @property
    def is_fatal(self) -> bool:
        """A bad value outside the parts: every result would rest on a default in its place."""
        return self.path[:1] != ("parts",) and not self.rejected.is_unknown_key


@dataclasses.dataclass(frozen=True)
class Loaded:
    """A session as its file held it, with what a later save needs to respect that file."""

    session: Session
    path: Path
    text: str
    # A digest of the bytes on disk.
    stamp: str
    problems: tuple[Problem, ...] = ()
    encoding: Encoding = dataclasses.field(default_factory=Encoding)

    def judgeable(self) -> Session:
        """The session, unless a bad value in its mission, rules or tables spoils every result."""
        for problem in self.problems:
            if problem.is_fatal:
                raise problem
        return self.session


def _stamp(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _current_values(text: str) -> dict[str, Any]:
    """The file's values in today's format."""
    values = parse_toml(text)
    version = values.pop("format", None)
    if version is None:
        raise InputError(f"is not a session: it lacks `format = {FORMAT}` as its first line")
    if type(version) is not int or not 1 <= version <= FORMAT:
        cause = f"must be the whole number {FORMAT}, without quotes"
        if type(version) is int and version > FORMAT:
            cause = f"it is newer than format {FORMAT}, which this rhatui reads; upgrade to open it"
        raise InputError(cause, line=key_lines(text)["format",], key="format")
    for step in range(version, FORMAT):
        values = MIGRATIONS[step](values)
    return values


def _session(text: str) -> Session:
    values = _current_values(text)
    if isinstance(parts := values.get("parts"), list) and len(parts) > MAX_PARTS:
        raise InputError(f"has {len(parts)} parts, over the limit of {MAX_PARTS}")
    for mission in (values.get("mission"), values.get("other_mission")):
        # Forgotten phases must not become a year in GEO. A misspelt key is reported as that.
        if isinstance(mission, dict) and mission.keys() <= fields_of(Mission).keys():
            mission.setdefault("phases", [])
    return decode(Session, values)


def _problems(session: Session, text: str, name: str) -> tuple[Problem, ...]:
    found = list(rejections(session))
    lines = key_lines(text) if found else {}
    problems = (
        Problem(path, bad, name, lines.get((*path, bad.key)) or lines.get(path))
        for path, bad in found
    )
    return tuple(sorted(problems, key=lambda problem: problem.line or 0))


def parse_session(text: str, name: str = "session") -> Loaded:
    """A session from TOML text. `name` is what messages call it."""
    plain = with_plain_newlines(text.removeprefix("\ufeff"))
    try:
        session = _session(plain)
    except InputError as error:
        error.file = name
        raise
    stamp = _stamp(text.encode(errors="replace"))
    return Loaded(session, Path(name), plain, stamp, _problems(session, plain, name))


def session_from_bytes(data: bytes, name: str) -> Loaded:
    """A session from a file's content, in any usual encoding."""
    try:
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
        text, encoding = to_text(data)
    except InputError as error:
        error.file = name
        raise
    return dataclasses.replace(parse_session(text, name), stamp=_stamp(data), encoding=encoding)


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


def load_session(path: Path | str) -> Loaded:
    """Open a session. Rejected keys do not stop it: they are kept, and listed in `problems`."""
    try:
        data = _read(Path(path))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot be read: {cause.lower()}", file=str(path)) from None
    return session_from_bytes(data, str(path))


def _text_for(session: Session, previous: Loaded | None) -> str:
    if previous is None:
        return session_text(session)
    if session == previous.session:
        return previous.text
    # The values matter more than the comments: a patch counts only if it reads back right.
    try:
        text = patched_text(previous.text, previous.session, session)
        read_back = _session(text)
        if read_back == session or read_back == _session(session_text(session)):
            return text
    except (ValueError, LookupError):
        pass
    return session_text(session)


def _refuse_to_replace(path: Path, previous: Loaded | None) -> None:
    if not os.path.isfile(path):
        return
    if previous is None or os.path.realpath(previous.path) != os.path.realpath(path):
        raise ChangedOnDisk("exists already", file=str(path))
    try:
        is_same = _stamp(_read(path)) == previous.stamp
    except OSError:
        is_same = False
    if not is_same:
        raise ChangedOnDisk("was changed on disk after it was opened here", file=str(path))


def save_session(
    session: Session, path: Path | str, previous: Loaded | None = None, *, overwrite: bool = False
) -> Loaded:
    """Save atomically, keeping the comments and layout of `previous`, the file as last seen.

    Unless `overwrite`, raises `ChangedOnDisk` if the file is there and is not as last seen.
    The result is the `previous` of the next save.
    """
    path = Path(path)
    data = to_bytes(_text_for(session, previous), previous.encoding if previous else Encoding())
    # Reading it first means that no file is ever written which could not be opened.
    saved = session_from_bytes(data, str(path))
    if not overwrite:
        _refuse_to_replace(path, previous)
    write_atomically(path, data)
    remove_leftovers(path)
    return saved
