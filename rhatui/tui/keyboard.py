"""Keys as the app names them, read correctly even when they arrive together."""

import codecs
import re
import sys
from collections.abc import Iterator
from functools import partial

from textual import events
from textual._xterm_parser import XTermParser
from textual.message import Message

_ESCAPE = "\x1b"
# What completes an ESC into the Esc key itself, in the kitty keyboard protocol.
_ESCAPE_KEY_TAIL = "[27u"
_ESCAPE_BEFORE_A_KEY = re.compile("\x1b(?=[^\\[O])")
_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_LINE_END = re.compile("\r\n?|\n")
_TEXT = re.compile("[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f]*")
_LABELS = {"escape": "Esc", "delete": "Del", "insert": "Ins", "pageup": "PgUp", "pagedown": "PgDn"}


class Burst(events.Paste):
    """Rows of a table that came all at once as keys: a paste, from a terminal that marks none."""


def _is_table(data: str) -> bool:
    lines = _LINE_END.split(data)[:-1]
    if len(lines) < 2 or not "".join(lines).replace("\t", "").isprintable():
        return False
    first, last = lines[0], lines[-1]
    return any(
        first.count(mark) == last.count(mark) >= fewest and first.strip(mark) and last.strip(mark)
        for mark, fewest in (("\t", 1), (",", 2), (";", 2))
    )


class _Parser(XTermParser):
    """Reads Esc and the key behind it as two keys, and gathers a table into one `Burst`.

    On a slow link two keys come in one packet, and Textual alone makes `£` of Esc and `3`. The
    app has no Alt keys, so nothing is lost.
    """

    _after_escape = _in_paste = _burst_grew = False
    _burst = ""

    def feed(self, data: str) -> Iterator[Message]:
        if data and not self._in_paste and (self._burst or _is_table(data)):
            text = _TEXT.match(data)[0]  # type: ignore[index]
            self._burst, self._burst_grew = self._burst + text, True
            if not (data := data[len(text) :]):
                return
        yield from self._end_burst()
        if data:
            if self._after_escape and data[0] not in "[O":
                data = _ESCAPE_KEY_TAIL + data
            self._after_escape = data.endswith(_ESCAPE)
            self._in_paste |= _PASTE_START in data
        for message in super().feed(_ESCAPE_BEFORE_A_KEY.sub(_ESCAPE + _ESCAPE_KEY_TAIL, data)):
            if isinstance(message, events.Paste):
                self._in_paste = data.rfind(_PASTE_START) > data.rfind(_PASTE_END)
            yield message

    def _end_burst(self) -> Iterator[Message]:
        if self._burst:
            yield Burst(self._burst)
            self._burst = ""

    def tick(self) -> Iterator[Message]:
        # A long paste comes in several reads. It has ended once the driver has waited in vain.
        if not self._burst_grew:
            yield from self._end_burst()
        self._burst_grew = False
        for message in super().tick():
            self._after_escape = False
            yield message


def install_parser() -> None:
    """Textual's driver has no hook for this, so the names that it looks up are replaced."""
    if sys.platform != "win32":
        from textual.drivers import linux_driver

        vars(linux_driver).update(
            XTermParser=_Parser,
            # A terminal set to Latin-1 would otherwise end the app with one accented key.
            getincrementaldecoder=lambda name: partial(
                codecs.getincrementaldecoder(name), errors="replace"
            ),
        )


def key_name(event: events.Key) -> str:
    """A printable key as its character, any other by Textual's name for it."""
    if event.is_printable and event.character and not event.key.startswith("ctrl+"):
        return event.character
    return event.key


def is_typed(key: str) -> bool:
    return len(key) == 1


def key_label(key: str) -> str:
    """`^S`, `F2`, `Enter`, `h`."""
    if key.startswith("ctrl+"):
        return "^" + key.removeprefix("ctrl+").upper()
    return key if is_typed(key) else _LABELS.get(key, key.title())
