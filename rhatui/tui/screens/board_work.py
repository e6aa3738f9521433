"""Checks a board part by part in the background, so that its table fills while it is used."""

import threading
import time
from collections.abc import Callable

from msgspec.structs import replace

from rhatui.analysis.board.check import board_totals, check_in
from rhatui.analysis.board.part import PartCheck
from rhatui.session.model import Part, Session
from rhatui.tui.jobs import CANCELLED, FRAME_PATIENCE_S, Outcome, attempt
from rhatui.tui.store import usable

SECONDS_BETWEEN_FRAMES = 0.3


class BoardWork:
    """Keeps each part's check until that part, the mission or the rules change.

    It rests while `wanted` is false, to leave the processor to the screen that is showing.
    """

    def __init__(self, wake: Callable[[], object], wanted: Callable[[], bool]) -> None:
        self._wake, self._wanted = wake, wanted
        self.paused = False
        self._session = Session()
        self._checks: dict[Part, PartCheck] = {}
        self._whole: tuple[Session, Outcome] | None = None
        self._thread: threading.Thread | None = None
        self._turn = threading.Lock()

    def follow(self, session: Session) -> None:
        """Work on this session from now on."""
        with self._turn:
            changed = session != self._session
            if changed:
                same = replace(session, parts=(), title="") == replace(
                    self._session, parts=(), title=""
                )
                old = self._checks if same else {}
                self._checks = {part: old[part] for part in session.parts if part in old}
                self._session = session
            if not (self._thread or self._is_done() or self.paused):
                self._thread = threading.Thread(target=self._work, daemon=True)
                self._thread.start()
            thread = self._thread
        if thread and changed:
            thread.join(FRAME_PATIENCE_S)

    def _is_done(self) -> bool:
        return self._whole is not None and self._whole[0] is self._session

    def check_of(self, part: Part) -> PartCheck | None:
        return self._checks.get(part)

    def outcome(self, session: Session) -> Outcome:
        """The whole board's `BoardCheck`, or how far it has got."""
        self.follow(session)
        if self._whole and self._whole[0] is self._session:
            return self._whole[1]
        done = f"{len(self._checks)} of {len(set(session.parts))} parts"
        return (
            CANCELLED
            if self.paused
            else Outcome("pending", message=f"Computing: {done}. ^C stops.")
        )

    def _fill(self, session: Session, checks: dict[Part, PartCheck]) -> object:
        """The totals, or None if the work was overtaken."""
        usable(session.mission)
        shown = time.monotonic()
        for part in session.parts:
            if self._session is not session or self.paused or not self._wanted():
                return None
            if part not in checks:
                checks[part] = check_in(session, part)
            if time.monotonic() - shown > SECONDS_BETWEEN_FRAMES:
                shown = time.monotonic()
                self._wake()
        return board_totals(session, (checks[part] for part in session.parts))

    def _work(self) -> None:
        while True:
            with self._turn:
                if self._is_done() or self.paused or not self._wanted():
                    self._thread = None
                    break
                session, checks = self._session, self._checks
            outcome = attempt(self._fill, session, checks)
            if outcome.value is not None:
                self._whole = (session, outcome)
        self._wake()
