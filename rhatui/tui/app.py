"""The Textual app: keys in to the desk, frames out to the panes, and a safe end."""

import asyncio
import gc
import os
import signal
import sys
import threading
from pathlib import Path

from textual import events
from textual.app import App, ComposeResult
from textual.filter import LineFilter, NoColor
from textual.message import Message

from rhatui.errors import InputError, suggestion
from rhatui.tui.desk import Desk
from rhatui.tui.flows.common import equip
from rhatui.tui.flows.start import start
from rhatui.tui.frame import views
from rhatui.tui.keyboard import Burst, install_parser, key_name
from rhatui.tui.pane import AsciiOnly, Pane
from rhatui.tui.screens import load_all
from rhatui.tui.themes import inks_of, load_themes, remembered_theme

# The most that one frame has: a page's panes, five bars, a dialog and a message.
PAGE_PANES = 6
PANES = PAGE_PANES + 7


def _warm_up() -> None:
    try:
        load_all()
    finally:
        # What has been imported lives for ever, and looking through it would make keys stutter.
        gc.freeze()
        gc.enable()


class Redraw(Message):
    """Something has changed."""


class Rhatui(App[None], inherit_bindings=False):
    TITLE = "rhatui"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    CSS = "Screen { overflow: hidden; }"

    def __init__(self, file: Path | None = None, plain: bool = False, theme: str = "") -> None:
        self.desk = Desk(self._wake)
        super().__init__()
        self.fault: Exception | None = None
        self._file, self._redraw_due = file, False
        self._ascii_only: LineFilter = AsciiOnly()
        self._no_colour: LineFilter = NoColor()
        self._themes, self._theme_problems = load_themes()
        if theme and theme not in self._themes:
            raise InputError(f"there is no theme {theme!r}{suggestion(theme, self._themes)}")
        colourless = self.no_color or os.environ.get("TERM", "").startswith(("vt", "dumb"))
        wishes = (theme, "monochrome" * colourless, remembered_theme(), "dark")
        self.desk.theme = next(name for name in wishes if name in self._themes)
        self.desk.theme_names, self.desk.plain = tuple(self._themes), plain
        for each in self._themes.values():
            self.register_theme(each)
        self._wear(self.desk.theme)
        equip(self.desk)
        self._panes = [Pane(self.desk) for _ in range(PANES)]

    def _wear(self, name: str) -> None:
        self.theme, self._inks = name, inks_of(self._themes[name])

    def compose(self) -> ComposeResult:
        yield from self._panes

    def get_line_filters(self) -> list[LineFilter]:
        # Textual answers NO_COLOR with greys, which are colours still.
        filters = [self._no_colour] if self.no_color else [*super().get_line_filters()]
        return [*filters, self._ascii_only] if self.desk.plain else filters

    def on_mount(self) -> None:
        if sys.platform != "win32" and not self.is_headless:
            for number in (signal.SIGHUP, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, self._hang_up, number)
        start(self.desk, self._file)
        if self._theme_problems:
            self.desk.say(" ".join(self._theme_problems), "error")
        self.on_redraw()
        # The numerical libraries load while the user reads the first frame.
        self.call_after_refresh(threading.Thread(target=_warm_up, daemon=True).start)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key):
            self.desk.press(key_name(event))
        elif isinstance(event, Burst):
            self.desk.burst(event.text)
        elif isinstance(event, events.Paste):
            self.desk.paste(event.text)
        else:
            await super().on_event(event)
            if not isinstance(event, events.Resize):
                return
        self._wake()

    def _wake(self) -> None:
        """The redraw goes behind every key that is waiting, so a held key costs one frame."""
        if not self._redraw_due:
            self._redraw_due = True
            self.post_message(Redraw())

    def on_redraw(self) -> None:
        self._redraw_due = False
        desk = self.desk
        desk.catch_up()
        if desk.finished:
            self.exit()
            return
        if desk.clipboard is not None:
            self.copy_to_clipboard(desk.clipboard)
            desk.clipboard = None
        if desk.theme != self.theme:
            self._wear(desk.theme)
        shown = views(desk, *self.size)
        # Bars, dialogs and messages keep their panes, so that a new page restyles few.
        page = [view for view in shown if view.look in ("pane", "focused")]
        slots = [*page, *[None] * (PAGE_PANES - len(page)), *shown[len(page) :]]
        with self.batch_update():
            for number, pane in enumerate(self._panes):
                pane.show(slots[number] if number < len(slots) else None, self._inks)

    def keep_edits(self) -> Path | None:
        """Put unsaved edits, a half-typed cell included, in a recovery file."""
        if not self.desk.finished:
            try:
                self.desk.commit()
            finally:
                kept = self.desk.keeper.now()
                self.desk.keeper.close()
            return kept
        return None

    def _hang_up(self, number: int) -> None:
        self.keep_edits()
        if number == signal.SIGHUP:
            # There is no terminal left to restore, and writing to it could block.
            os._exit(128 + number)
        self.exit(return_code=128 + number)

    def _fatal_error(self) -> None:
        """In place of Textual's traceback, which would print the user's data."""
        self.fault = self._exception
        self._close_messages_no_wait()


def run_app(file: Path | None, plain: bool, theme: str) -> int:
    """Returns the exit status. A fault is raised again, once the edits and terminal are safe."""
    install_parser()
    # Background work gives the interface its turn sooner than Python's 5 ms.
    sys.setswitchinterval(0.001)
    app = Rhatui(file, plain, theme)
    try:
        app.run()
    finally:
        if kept := app.keep_edits():
            print(f"Unsaved edits are in {kept}; rhatui offers them at its start.", file=sys.stderr)
    if app.fault:
        raise app.fault
    return app.return_code or 0
