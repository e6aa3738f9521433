"""Keys as the app names them, read correctly even when they arrive together."""

import codecs
import re
import sys
from collections.abc import Iterable
from functools import partial

from textual import events
from textual._xterm_parser import XTermParser
from textual.message import Message

_ESCAPE = "\x1b"
# What completes an ESC into the Esc key itself, in the kitty keyboard protocol.
_ESCAPE_KEY_TAIL = "[27u"
_ESCAPE_BEFORE_A_KEY = re.compile("\x1b(?=[^\\[O])")
_LABELS = {"escape": "Esc", "delete": "Del", "insert": "Ins", "pageup": "PgUp", "pagedown": "PgDn"}


class _Parser(XTermParser):
    """Reads Esc and the key behind it as two keys.

    On a slow link they come in one packet, and Textual alone makes `£` of Esc and `3`. The app
    has no Alt keys, so nothing is lost.
    """

    _after_escape = False

    def feed(self, data: str) -> Iterable[Message]:
        if data:
            if self._after_escape and data[0] not in "[O":
                data = _ESCAPE_KEY_TAIL + data
            self._after_escape = data.endswith(_ESCAPE)
        return super().feed(_ESCAPE_BEFORE_A_KEY.sub(_ESCAPE + _ESCAPE_KEY_TAIL, data))

    def tick(self) -> Iterable[Message]:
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
