"""One line of text being typed."""

from rich.cells import cell_len

from rhatui.tui.canvas import Canvas
from rhatui.tui.keyboard import is_typed


class Editor:
    """With `selected`, the first thing typed replaces the text, and an arrow keeps it."""

    def __init__(self, text: str = "", selected: bool = False) -> None:
        self.text, self.caret, self.selected = text, len(text), selected and bool(text)

    def insert(self, text: str) -> None:
        if self.selected:
            self._cut(0, len(self.text))
        self.text = self.text[: self.caret] + text + self.text[self.caret :]
        self.caret += len(text)

    def _cut(self, start: int, end: int) -> None:
        start = max(start, 0)
        self.text, self.caret, self.selected = self.text[:start] + self.text[end:], start, False

    def key(self, key: str) -> bool:
        places = {"left": self.caret - 1, "right": self.caret + 1, "home": 0, "end": len(self.text)}
        if is_typed(key):
            self.insert(key)
        elif key in places:
            self.caret, self.selected = max(min(places[key], len(self.text)), 0), False
        elif key == "ctrl+u" or (self.selected and key in ("backspace", "delete")):
            self._cut(0, len(self.text))
        elif key == "backspace":
            self._cut(self.caret - 1, self.caret)
        elif key == "delete":
            self._cut(self.caret, self.caret + 1)
        else:
            return False
        return True

    def draw(self, canvas: Canvas, width: int) -> None:
        """Exactly `width` columns on the canvas's last line, scrolled to keep the caret in."""
        before = canvas.clean(self.text[: self.caret])[-width:]
        under = canvas.clean(self.text[self.caret : self.caret + 1])[:1] or " "
        while before and cell_len(before + under) > width:
            before = before[1:]
        canvas.put(before, "cursor" if self.selected else "editing")
        canvas.put(under, "cursor")
        if (spare := width - cell_len(before + under)) > 0:
            canvas.put(canvas.cell(self.text[self.caret + 1 :], spare), "editing")
