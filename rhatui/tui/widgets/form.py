"""A column of settings, each typed, chosen from a list, or slid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from rhatui.errors import InputError
from rhatui.tui.canvas import Canvas, Span
from rhatui.tui.keyboard import is_typed
from rhatui.tui.widgets.dialogs import Item, Menu
from rhatui.tui.widgets.editor import Editor
from rhatui.tui.widgets.panel import Panel, Position, more

if TYPE_CHECKING:
    from rhatui.tui.desk import Desk

NUMBER_STARTS = "0123456789.+-"


@dataclass(frozen=True)
class Entry:
    """One line of a form."""

    label: str
    text: str
    # Takes the new text, empty for the default, and raises InputError if it will not do.
    apply: Callable[[str], object]
    help: str = ""
    # What ← and → step through. With `closed`, nothing else is allowed.
    choices: Sequence[str] = ()
    closed: bool = False
    # Letters are then free to be commands.
    numeric: bool = False
    placeholder: str = ""
    error: str = ""
    # A slider has a place from 0 to 1, and takes a number of steps.
    place: float | None = None
    slide: Callable[[int], object] | None = None
    # What Enter does, for an entry that is not typed.
    opens: Callable[[], object] | None = None


class Form(Panel):
    takes_digits = True
    most_height_share = 0.38

    def __init__(
        self, desk: "Desk", title: str | Callable[[], str], entries: Callable[[], Sequence[Entry]]
    ) -> None:
        self.desk, self._title, self.entries = desk, title, entries
        self.position = Position()
        self._edit: tuple[Entry, Editor] | None = None

    @property
    def editing(self) -> bool:
        return self._edit is not None

    def wanted_height(self) -> int:
        return len(self.entries())

    def _current(self) -> Entry:
        entries = self.entries()
        return entries[self.position.within(len(entries))]

    def _apply(self, entry: Entry, text: str) -> None:
        try:
            entry.apply(text)
        except InputError as error:
            self.desk.say(f"{entry.label} is unchanged: {error.cause}", "error")

    def commit(self) -> None:
        if self._edit:
            (entry, editor), self._edit = self._edit, None
            if editor.text != entry.text:
                self._apply(entry, editor.text)

    def _begin(self, entry: Entry, typed: str = "") -> None:
        if entry.opens:
            entry.opens()
        elif entry.closed:
            items = [Item(choice, partial(self._apply, entry, choice)) for choice in entry.choices]
            start = entry.choices.index(entry.text) if entry.text in entry.choices else 0
            menu = Menu(self.desk, entry.label, items, search=True, start=start)
            self.desk.open(menu)
            if typed:
                menu.paste(typed)
        else:
            self._edit = (entry, Editor(typed) if typed else Editor(entry.text, selected=True))

    def _step(self, entry: Entry, steps: int) -> None:
        if entry.slide:
            entry.slide(steps)
        elif entry.choices:
            known = entry.text in entry.choices
            index = entry.choices.index(entry.text) + steps if known else 0
            self._apply(entry, entry.choices[index % len(entry.choices)])

    def key(self, key: str) -> bool:
        if self._edit:
            if self._edit[1].key(key):
                return True
            if key == "escape":
                self._edit = None
                return True
            self.commit()
            if key == "enter":
                return True
        entry = self._current()
        if key in ("left", "right"):
            self._step(entry, 1 if key == "right" else -1)
        elif entry.slide and key in ("pageup", "pagedown"):
            self._step(entry, 10 if key == "pageup" else -10)
        elif key in ("enter", " "):
            self._begin(entry)
        elif key in ("delete", "backspace"):
            self._apply(entry, "")
        elif is_typed(key) and key != "?" and (key in NUMBER_STARTS or not entry.numeric):
            # A list of words has no use for digits, so they still change the screen.
            if (entry.closed or entry.opens) and key.isdigit():
                return False
            self._begin(entry, key)
        else:
            return self.position.move(key, len(self.entries()))
        return True

    def paste(self, text: str) -> bool:
        if "\n" in text.strip() or "\t" in text.strip():
            return False
        if self._edit:
            self._edit[1].insert(text.strip())
        else:
            self._begin(self._current(), text.strip())
        return True

    def hints(self) -> Sequence[tuple[str, str]]:
        if self._edit:
            return [("Enter", "OK"), ("^U", "Clear"), ("Esc", "Cancel")]
        entry = self._current()
        if entry.slide:
            return [("←→", "Slide")]
        return [("←→", "Choose"), ("Enter", "Edit")] if entry.choices else [("Enter", "Edit")]

    def tip(self) -> Span:
        entry = self._current()
        return (f"! {entry.error}", "error") if entry.error else (entry.help, "dim")

    def _click(self, index: int, steps: int = 0) -> None:
        self.commit()
        again, self.position.index = self.position.index == index, index
        if steps:
            self._step(self._current(), steps)
        elif again:
            self._begin(self._current())

    def _draw_slider(self, canvas: Canvas, index: int, place: float) -> None:
        length = canvas.room - 1
        at = round(min(max(place, 0), 1) * (length - 1))
        filled, knob, empty = "=O-" if canvas.plain else "━●─"
        canvas.put(" ")
        canvas.put(filled * at, "heading", partial(self._click, index, -5))
        canvas.put(knob, "heading")
        canvas.put(empty * (length - at - 1), "dim", partial(self._click, index, 5))

    def draw(self, canvas: Canvas) -> None:
        canvas.title = self._title if isinstance(self._title, str) else self._title()
        entries = self.entries()
        shown = self.position.window(len(entries), canvas.height)
        canvas.note = more(shown, len(entries))
        width = min(max(len(canvas.clean(each.label)) for each in entries), canvas.width - 13)
        for index in shown:
            entry, chosen = entries[index], canvas.focused and index == self.position.index
            label = canvas.cell(entry.label, width)
            canvas.new_line((label + "  ", "bold" * chosen), click=partial(self._click, index))
            room = canvas.room if entry.place is None else min(canvas.room, 9)
            if chosen and self._edit:
                self._edit[1].draw(canvas, room)
            else:
                ink = "error" if entry.error else "" if entry.text else "dim"
                text = "!" * bool(entry.error) + (entry.text or entry.placeholder)
                canvas.put(canvas.cell(text, room), self.desk.cursor_ink if chosen else ink)
            if entry.place is not None and canvas.room > 3:
                self._draw_slider(canvas, index, entry.place)
