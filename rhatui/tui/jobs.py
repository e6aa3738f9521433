"""Work off the interface's thread: results by their input, and tasks with progress."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

from rhatui.errors import InputError

# A frame waits this long for its results, so that quick ones never flash "Computing".
FRAME_PATIENCE_S = 0.05
RESULTS_KEPT = 96
WORKERS = 2
# Starting a thread for each result would cost a slider a tenth of its time.
WORKER_IDLE_S = 2.0

_Call = tuple[Callable[..., Any], tuple[Hashable, ...]]


class Outcome(NamedTuple):
    """`value` when done; otherwise `message` says why there is none."""

    state: Literal["done", "refused", "fault", "pending", "cancelled"]
    value: Any = None
    message: str = ""


PENDING = Outcome("pending", message="Computing… ^C cancels.")
CANCELLED = Outcome("cancelled", message="Cancelled. ^C again goes on.")


def attempt(work: Callable[..., Any], *arguments: Any) -> Outcome:
    """A fault in one result must not take the others, or the app, with it."""
    try:
        return Outcome("done", work(*arguments))
    except InputError as error:
        return Outcome("refused", error, str(error))
    except Exception as error:
        return Outcome("fault", error, f"A fault of the program, not of your input: {error!r}")


class Jobs:
    """Results are looked up by function and arguments, so a stale one can never be shown.

    Only what the latest frame asked for is waiting: a held key leaves no queue behind it.
    """

    def __init__(self, wake: Callable[[], object]) -> None:
        self._wake = wake
        self._changed = threading.Condition()
        self._done: OrderedDict[_Call, Outcome] = OrderedDict()
        self._waiting: dict[_Call, None] = {}
        self._running: set[_Call] = set()
        self._missed: set[_Call] = set()
        self._late: set[_Call] = set()
        self._cancelled: set[_Call] = set()
        self._deadline: float | None = None
        self._workers = 0

    @contextmanager
    def frame(self) -> Iterator[None]:
        with self._changed:
            self._waiting.clear()
            # Work that already outlasted one frame is not waited for again.
            self._late, self._missed = self._missed & self._running, set()
        self._deadline = time.monotonic() + FRAME_PATIENCE_S
        try:
            yield
        finally:
            self._deadline = None

    def ask(self, work: Callable[..., Any], *arguments: Hashable) -> Outcome:
        """In a frame this may be pending. Outside one, as for a key, it is worked out now."""
        call = (work, arguments)
        with self._changed:
            if call in self._done:
                self._done.move_to_end(call)
                return self._done[call]
            if self._deadline is not None:
                return CANCELLED if call in self._cancelled else self._await(call, self._deadline)
        return self._keep(call, attempt(work, *arguments))

    def _await(self, call: _Call, deadline: float) -> Outcome:
        if call not in self._running:
            self._waiting[call] = None
            self._changed.notify_all()
            if self._workers < WORKERS:
                self._workers += 1
                threading.Thread(target=self._work, daemon=True).start()
        patience_s = 0 if call in self._late else deadline - time.monotonic()
        if self._changed.wait_for(lambda: call in self._done, patience_s):
            return self._done[call]
        self._missed.add(call)
        return PENDING

    def _keep(self, call: _Call, outcome: Outcome) -> Outcome:
        with self._changed:
            self._done[call] = outcome
            self._running.discard(call)
            if len(self._done) > RESULTS_KEPT:
                self._done.popitem(last=False)
            self._changed.notify_all()
            if call in self._missed:
                self._wake()
        return outcome

    def _work(self) -> None:
        while True:
            with self._changed:
                if not self._changed.wait_for(lambda: self._waiting, WORKER_IDLE_S):
                    self._workers -= 1
                    return
                call = next(iter(self._waiting))
                del self._waiting[call]
                self._running.add(call)
            self._keep(call, attempt(call[0], *call[1]))

    def toggle_cancel(self) -> bool:
        """Give up on what is pending, or take it up again. False if there is neither."""
        with self._changed:
            anything = bool(self._cancelled or self._missed)
            self._cancelled = set(self._missed)
        return anything


class Cancelled(Exception):
    """Raised inside a task, at its next report of progress, once nobody wants it."""


class Task:
    """One piece of work that the user waits for, such as reading a file or writing a report."""

    def __init__(
        self, label: str, work: Callable[["Task"], Any], wake: Callable[[], object]
    ) -> None:
        self.label = label
        self.share: float | None = None
        self.cancellable, self.cancelled = True, False
        self.outcome = PENDING
        self._wake = wake
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def _run(self, work: Callable[["Task"], Any]) -> None:
        self.outcome = attempt(work, self)
        self._wake()

    def progress(self, done: int, total: int) -> None:
        if self.cancelled:
            raise Cancelled
        self.share = done / max(total, 1)
        self._wake()

    def finished(self, wait_s: float | None = 0) -> bool:
        if wait_s != 0:
            self._thread.join(wait_s)
        return self.outcome is not PENDING
