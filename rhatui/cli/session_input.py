"""The SESSION argument of `check` and `report`."""

import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

from rhatui.analysis.board.check import inputs_digest, phase_faults
from rhatui.cli.env_options import mission_inputs
from rhatui.errors import InputError, Notice
from rhatui.limits import MAX_FILE_BYTES
from rhatui.session.fields import encode, path_text
from rhatui.session.file import Loaded, load_session, session_from_bytes
from rhatui.session.layout import key_lines
from rhatui.session.mission import Mission
from rhatui.session.model import Session


class Opened(NamedTuple):
    session: Session
    inputs: dict[str, Any]
    warnings: tuple[Notice, ...]


def _notices(loaded: Loaded) -> Iterator[Notice]:
    session = loaded.session
    for problem in loaded.problems:
        index = problem.path[1] if problem.path[:1] == ("parts",) else None
        owner = f"{session.parts[index].name}: " if isinstance(index, int) else ""
        yield Notice(problem.rejected.code, f"{owner}{problem}")
    if session.mission == Mission() and ("mission",) not in key_lines(loaded.text):
        yield Notice(
            "default_mission",
            "The session has no [mission], so it is judged on one year in GEO at solar minimum "
            "behind 100 mil. Give the real one.",
        )
        return
    for number, phase in enumerate(session.mission.phases, 1):
        if phase.years is None and not phase.is_solar_event:
            message = f"Phase {number} of the mission gives no years, so it lasts one. Give them."
            yield Notice("default_years", message)


def _refuse_faulty_phases(loaded: Loaded) -> None:
    for key in ("mission", "other_mission"):
        mission = getattr(loaded.session, key)
        for index, error in phase_faults(mission) if mission else ():
            path = (key, "phases", index)
            line = key_lines(loaded.text).get(path)
            raise InputError(str(error), file=str(loaded.path), line=line, key=path_text(path))


def open_session(name: str) -> Opened:
    """Raises InputError unless the session can be judged."""
    if name == "-":
        loaded = session_from_bytes(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "standard input")
    else:
        loaded = load_session(name)
    session = loaded.judgeable()
    _refuse_faulty_phases(loaded)
    inputs = {
        "session": str(loaded.path),
        "sha256": inputs_digest(session),
        "title": session.title,
        "mission": mission_inputs(session.mission),
        "rules": encode(session.rules, defaults=True),
    }
    return Opened(session, inputs, tuple(_notices(loaded)))
