"""Keeps unsaved edits in a recovery file, soon after each and without holding up a key."""

import threading
import time
from collections.abc import Callable
from pathlib import Path

from rhatui.errors import InputError
from rhatui.session.recovery import Autosave
from rhatui.tui.store import Store

# It is written when the user pauses, and at least so often under a held key.
PAUSE_S = 0.25
MOST_DELAY_S = 2.0


class Keeper:
    def __init__(self, store: Store, complain: Callable[[str], object]) -> None:
        self._store, self._complain = store, complain
        self._files = Autosave()
        self._turn = threading.Lock()
        self._timer: threading.Thread | None = None
        self._edited = 0.0
        self._complained = self._closed = False

    def soon(self) -> None:
        self._edited = time.monotonic()
        if self._timer is None:
            self._timer = threading.Thread(target=self._after_a_pause, daemon=True)
            self._timer.start()

    def _after_a_pause(self) -> None:
        latest = self._edited + MOST_DELAY_S
        while (wait_s := min(self._edited + PAUSE_S, latest) - time.monotonic()) > 0:
            time.sleep(wait_s)
        self._timer = None
        self.now()

    def now(self) -> Path | None:
        """Write the recovery file, or remove it when nothing is unsaved. Returns where it is."""
        with self._turn:
            store = self._store
            if self._closed:
                return None
            if not store.unsaved:
                self._files.discard()
                return None
            origin = (store.loaded.path, store.loaded.stamp) if store.loaded else (None, None)
            try:
                return self._files.write(store.session, *origin)
            except InputError as error:
                if not self._complained:
                    self._complained = True
                    self._complain(f"Autosave failed, so save with ^S soon: {error}")
                return None

    def forget(self) -> None:
        """The user is leaving, and has saved the edits or given them up."""
        with self._turn:
            self._closed = True
            self._files.discard()

    def close(self) -> None:
        """Write no more, and leave what is there for the next start."""
        with self._turn:
            self._closed = True
            self._files.release()
