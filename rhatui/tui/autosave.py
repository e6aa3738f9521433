"""Keeps unsaved edits in a recovery file, soon after each and without holding up a key."""

import threading
from collections.abc import Callable
from pathlib import Path

from rhatui.errors import InputError
from rhatui.session.recovery import Autosave
from rhatui.tui.store import Store

DELAY_S = 0.25


class Keeper:
    def __init__(self, store: Store, complain: Callable[[str], object]) -> None:
        self._store, self._complain = store, complain
        self._files = Autosave()
        self._turn = threading.Lock()
        self._timer: threading.Timer | None = None
        self._complained = self._closed = False

    def soon(self) -> None:
        if self._timer is None:
            self._timer = threading.Timer(DELAY_S, self.now)
            self._timer.daemon = True
            self._timer.start()

    def now(self) -> Path | None:
        """Write the recovery file, or remove it when nothing is unsaved. Returns where it is."""
        with self._turn:
            self._timer, store = None, self._store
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
