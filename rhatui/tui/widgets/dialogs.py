"""What opens over a screen: a menu, a question, a page of text."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from rhatui.report.blocks import Block
from rhatui.tui.canvas import Canvas
from rhatui.tui.widgets.editor import Editor
from rhatui.tui.widgets.panel import MOVES, Panel, Position, more

if TYPE_CHECKING:
    from rhatui.tui.desk import Desk


class Dialog(Panel):
    takes_digits = True
    widest = 78

    def __init__(self, desk: "Desk", title: str) -> None:
        self.desk, self.title = desk, title
        # What happens if it is left without an answer.
        self.dismissed: Callable[[], object] = lambda: None

    def height_for(self, canvas: Canvas) -> int:
        """The lines that it would fill at the canvas's width."""
        return canvas.height


class Item(NamedTuple):
    """A menu's line. `key` chooses it at once, in a menu without a search field."""

    label: str
    run: Callable[[], object]
    detail: str = ""
    key: str = ""


class Menu(Dialog):
    """A choice among items, under some blocks that explain it. It closes as an item runs."""

    def __init__(
        self,
        desk: "Desk",
        title: str,
        items: Sequence[Item],
        above: Sequence[Block] = (),
        search: bool = False,
        start: int = 0,
    ) -> None:
        super().__init__(desk, title)
        self._items, self.above = items, above
        self.editor = Editor() if search else None
        self.takes_digits = search
        self.position = Position()
        self.position.index = start

    def items(self) -> Sequence[Item]:
        """Those with every typed word, the ones that start with the text first."""
        text = self.editor.text.casefold().strip() if self.editor else ""
        found = [
            item
            for item in self._items
            if all(word in f"{item.label} {item.detail}".casefold() for word in text.split())
        ]
        return sorted(
            found,
            key=lambda item: (
                not item.label.casefold().startswith(text),
                text not in item.label.casefold(),
            ),
        )

    def choose(self, item: Item) -> None:
        self.desk.close(self)
        item.run()

    def key(self, key: str) -> bool:
        items = self.items()
        if self.position.move({"tab": "down", "shift+tab": "up"}.get(key, key), len(items)):
            return True
        if key == "enter":
            if items:
                self.choose(items[self.position.within(len(items))])
            return True
        if self.editor and self.editor.key(key):
            self.position.index = 0
            return True
        for item in items:
            if item.key == key.lower():
                self.choose(item)
                return True
        return False

    def paste(self, text: str) -> bool:
        if self.editor:
            self.editor.insert(text.strip().partition("\n")[0])
            self.position.index = 0
        return self.editor is not None

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("↑↓", "Move"), ("Enter", "Choose"), ("Esc", "Back")]

    def height_for(self, canvas: Canvas) -> int:
        above = len(canvas.laid_out(self.above))
        return above + bool(above) + bool(self.editor) + max(len(self._items), 1)

    def draw(self, canvas: Canvas) -> None:
        canvas.title, items = self.title, self.items()
        above = canvas.laid_out(self.above)
        room = canvas.height - min(len(items), 5) - 1 - bool(self.editor)
        if len(above) > max(room, 0):
            above = [*above[: max(room - 1, 0)], [(canvas.clean("… and more"), "dim")]]
        canvas.lines += [*above, []] if above else []
        if self.editor:
            canvas.new_line(("> ", "heading"))
            self.editor.draw(canvas, canvas.width - 2)
        shown = self.position.window(len(items), canvas.height - len(canvas.lines))
        canvas.note = more(shown, len(items))
        detailed = [len(canvas.clean(item.label)) for item in items if item.detail]
        width = min(max(detailed, default=0), canvas.width * 2 // 3)
        for index in shown:
            item, chosen = items[index], index == self.position.index
            lead = (">" if chosen else " ") + (f" {item.key}) " if item.key else " ")
            canvas.new_line((lead, "cursor" if chosen else "dim"), click=partial(self.choose, item))
            label = canvas.cell(item.label, width if item.detail else canvas.room)
            canvas.put(label, "cursor" if chosen else "")
            if item.detail:
                canvas.put(canvas.cell(f"  {item.detail}", canvas.room), "cursor" * chosen or "dim")
        if not items:
            canvas.new_line(("Nothing matches.", "dim"))


class Prompt(Dialog):
    """A question answered with a line of text."""

    def __init__(
        self,
        desk: "Desk",
        title: str,
        then: Callable[[str], object],
        text: str = "",
        above: Sequence[Block] = (),
    ) -> None:
        super().__init__(desk, title)
        self.then, self.above, self.editor = then, above, Editor(text, selected=True)

    def key(self, key: str) -> bool:
        if key != "enter":
            return self.editor.key(key)
        self.desk.close(self)
        self.then(self.editor.text.strip())
        return True

    def paste(self, text: str) -> bool:
        self.editor.insert(text.strip().partition("\n")[0])
        return True

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("Enter", "OK"), ("^U", "Clear"), ("Esc", "Back")]

    def height_for(self, canvas: Canvas) -> int:
        return len(canvas.laid_out(self.above)) + 1

    def draw(self, canvas: Canvas) -> None:
        canvas.title = self.title
        canvas.lines += canvas.laid_out(self.above)[: canvas.height - 1]
        canvas.new_line(("> ", "heading"))
        self.editor.draw(canvas, canvas.width - 2)


class Scroll:
    """Blocks that may be longer or wider than their pane."""

    def __init__(self) -> None:
        self._top = self._left = 0
        self._page = 10

    def key(self, key: str) -> bool:
        if key in ("left", "right"):
            self._left = max(self._left + (8 if key == "right" else -8), 0)
        elif key in MOVES:
            self._top += (-1, 1, -self._page, self._page, -self._top, 10**9)[MOVES.index(key)]
            self._top = max(self._top, 0)
        return key in (*MOVES, "left", "right")

    def draw(self, canvas: Canvas, blocks: Sequence[Block]) -> None:
        lines = canvas.laid_out(blocks)
        self._page = max(canvas.height - 1, 1)
        self._top = max(min(self._top, len(lines) - canvas.height), 0)
        shown = range(self._top, min(self._top + canvas.height, len(lines)))
        widths = [sum(len(text) for text, _ in lines[row]) for row in shown]
        self._left = max(min(self._left, max(widths, default=0) - canvas.width), 0)
        for row, width in zip(shown, widths, strict=True):
            if width > canvas.width:
                text = "".join(text for text, _ in lines[row])[self._left :]
                canvas.new_line((canvas.cell(text, canvas.width), lines[row][0][1]))
            else:
                canvas.lines.append(lines[row])
        canvas.note = more(shown, len(lines))


class Document(Dialog):
    """Something to read: the help, or a result with its model, inputs and assumptions."""

    takes_digits = False
    widest = 110

    def __init__(self, desk: "Desk", title: str, blocks: Sequence[Block]) -> None:
        super().__init__(desk, title)
        self.blocks, self.scroll = blocks, Scroll()

    def key(self, key: str) -> bool:
        if key in ("enter", "q", "?", "ctrl+e"):
            self.desk.close(self)
            return True
        return self.scroll.key("pagedown" if key == " " else key)

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("↑↓", "Scroll"), ("PgDn", "Next page"), ("Esc", "Back")]

    def height_for(self, canvas: Canvas) -> int:
        return len(canvas.laid_out(self.blocks))

    def draw(self, canvas: Canvas) -> None:
        canvas.title = self.title
        self.scroll.draw(canvas, self.blocks)
