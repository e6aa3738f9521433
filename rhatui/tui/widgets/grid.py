"""A table edited like a spreadsheet: type, Tab, Enter, paste."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.paste import split_paste
from rhatui.readers.reading import ReadOptions
from rhatui.tui.actions import Action
from rhatui.tui.canvas import Canvas, Span
from rhatui.tui.keyboard import is_typed
from rhatui.tui.widgets.dialogs import Item
from rhatui.tui.widgets.editor import Editor
from rhatui.tui.widgets.panel import Panel, Position, more
from rhatui.tui.widgets.sheet import Column, Sheet
from rhatui.units import counted

if TYPE_CHECKING:
    from rhatui.tui.desk import Desk

WIDEST_COLUMN = 24
MOST_TYPED_ROWS = 4


class Grid(Panel):
    """The row after the last is empty: typing in it adds a row."""

    takes_digits = True
    wide = True

    def __init__(
        self,
        desk: "Desk",
        title: str,
        sheet: Sheet,
        hint: str = "Type here, paste from a spreadsheet, or import a file with ^O.",
        on_row: Callable[[int], object] = lambda row: None,
    ) -> None:
        self.desk, self.title, self.sheet, self.hint = desk, title, sheet, hint
        self._on_row = on_row
        self.position = Position()
        self._column = self._left = 0
        self._editor: Editor | None = None
        # Where a row of cells typed with Tab began: Enter returns under it.
        self._row_start: int | None = None

    @property
    def editing(self) -> bool:
        return self._editor is not None

    def wanted_height(self) -> int:
        return self.sheet.count() + 2 if self.sheet.count() else 6

    @property
    def _place(self) -> tuple[int, int]:
        self._column = max(min(self._column, len(self.sheet.columns()) - 1), 0)
        return self.position.within(self.sheet.count() + 1), self._column

    def _write(self, block: Sequence[Sequence[str]], decimal: str | None = None) -> None:
        row, column = self._place
        try:
            problems = self.sheet.write(row, column, block, decimal)
        except InputError as error:
            self.desk.say(f"Nothing was changed: {error.cause}", "error")
            return
        if problems:
            others = f" ({counted(len(problems), 'bad cell')} in all)" * (len(problems) > 1)
            self.desk.say(problems[0] + others, "error")

    def commit(self) -> None:
        editor, self._editor = self._editor, None
        if editor and not editor.selected:
            self._write([[editor.text]])

    def _begin(self, typed: str = "") -> None:
        row, column = self._place
        if not self.sheet.columns()[column].editable:
            self.desk.say("This column is worked out from the others.")
        elif typed:
            self._editor = Editor(typed)
        else:
            text = self.sheet.row(row)[column].text if row < self.sheet.count() else ""
            self._editor = Editor(text, selected=True)

    def _tab(self, step: int) -> None:
        stops = [index for index, column in enumerate(self.sheet.columns()) if column.tab_stop]
        row, column = self._place
        ahead = [stop for stop in stops[::step] if (stop - column) * step > 0]
        if ahead:
            self._column = ahead[0]
        elif row + step >= 0:
            self._column, self.position.index = stops[::step][0], row + step
            self._row_start = None

    def _edit_key(self, editor: Editor, key: str) -> bool:
        if editor.key(key):
            return True
        if key == "escape":
            self._editor = None
            return True
        self.commit()
        if key == "tab" and self._row_start is None:
            self._row_start = self._column
        if key == "enter":
            self._next_row()
        return key == "enter"

    def _next_row(self) -> None:
        self._column = self._column if self._row_start is None else self._row_start
        self.position.index, self._row_start = self._place[0] + 1, None

    def key(self, key: str) -> bool:
        used = (self._editor and self._edit_key(self._editor, key)) or self._plain_key(key)
        if used:
            self._on_row(self._place[0])
        return used

    def _plain_key(self, key: str) -> bool:
        if key in ("tab", "shift+tab") and self.desk.keeps_digits:
            self._tab(1 if key == "tab" else -1)
        elif key == "enter" and self._row_start is not None:
            self._next_row()
        elif key == "enter":
            self._begin()
        elif key in ("delete", "backspace"):
            if self._place[0] < self.sheet.count():
                self._write([[""]])
        elif is_typed(key) and key != "?":
            self._begin(key)
        else:
            self._row_start = None
            if key not in ("left", "right"):
                return self.position.move(key, self.sheet.count() + 1)
            self._column = self._place[1] + (1 if key == "right" else -1)
        return True

    def paste(self, text: str, decimal: str | None = None) -> bool:
        """Bare cells go in at the cursor. A table with headers is left to the importer."""
        if self._editor and not any(mark in text.strip() for mark in "\t\n"):
            self._editor.insert(text.strip())
            return True
        self.commit()
        try:
            pasted = split_paste(text, ReadOptions(decimal=decimal))
        except AmbiguousInput as question:
            items = [
                Item(choice.meaning, partial(self.paste, text, choice.value))
                for choice in question.choices
            ]
            self.desk.ask(question.cause, items)
            return True
        if pasted.has_header or not self.sheet.takes(self._place[1], pasted.rows):
            return False
        self.desk.say(f"Pasted {counted(len(pasted.rows), 'row')}.")
        self._write(pasted.rows, "point")
        return True

    def types_rows(self, text: str) -> bool:
        """A few rows without a header. More than that nobody types ahead."""
        lines = text.splitlines()
        return "\t" in text and len(lines) <= MOST_TYPED_ROWS and lines[0][:1] in "0123456789."

    def _on_this_row(self, change: Callable[[int], object]) -> None:
        if self._place[0] < self.sheet.count():
            change(self._place[0])

    def actions(self) -> Sequence[Action]:
        sheet = self.sheet
        changes = [
            ("Exclude or include this row", sheet.toggle_excluded, ("ctrl+x",), "Exclude"),
            ("Delete this row", sheet.delete, ("ctrl+d",), "Delete row"),
            ("Insert a row above", sheet.insert, ("insert", "ctrl+a"), ""),
        ]
        return [
            Action(title, partial(self._on_this_row, change), keys, label)
            for title, change, keys, label in changes[not sheet.can_exclude : 2 + sheet.can_insert]
        ]

    def hints(self) -> Sequence[tuple[str, str]]:
        if self._editor:
            return [("Enter", "OK, down"), ("Tab", "OK, right"), ("Esc", "Cancel")]
        return [("Esc", "Leave grid")] if self.desk.keeps_digits else [("Enter", "Edit")]

    def tip(self) -> Span:
        row, at = self._place
        if row < self.sheet.count() and (problem := self.sheet.row(row)[at].problem):
            return f"! {problem}", "error"
        column = self.sheet.columns()[at]
        return f"{column.title}: {column.help}" * bool(column.help), "dim"

    def _click(self, row: int, column: int) -> None:
        self.commit()
        again = (row, column) == self._place
        self.position.index, self._column, self._row_start = row, column, None
        self._on_row(row)
        if again:
            self._begin()

    def _visible_columns(self, widths: Sequence[int], room: int) -> range:
        self._left = min(self._left, self._column)
        while self._left < self._column and sum(widths[self._left : self._column + 1]) > room:
            self._left += 1
        end = self._column + 1
        while end < len(widths) and sum(widths[self._left : end + 1]) <= room:
            end += 1
        return range(self._left, end)

    def draw(self, canvas: Canvas) -> None:
        count, columns, (at_row, at_column) = self.sheet.count(), self.sheet.columns(), self._place
        shown = self.position.window(count + 1, canvas.height - 1)
        rows = {row: self.sheet.row(row) for row in shown if row < count}

        def width(index: int, column: Column) -> int:
            texts = [column.title, *(cells[index].shown for cells in rows.values())]
            longest = max(len(canvas.clean(text)) for text in texts)
            typing = len(self._editor.text) + 1 if self._editor and index == at_column else 0
            return min(max(longest, typing, 6 * column.editable), WIDEST_COLUMN) + 2

        widths = [width(index, column) for index, column in enumerate(columns)]
        gutter = len(str(count)) + 1
        visible = self._visible_columns(widths, canvas.width - gutter)
        canvas.new_line((" " * gutter, ""))
        for index in visible:
            title = canvas.cell(columns[index].title, widths[index] - 2, columns[index].right)
            canvas.put(f"  {title}", "heading" if columns[index].editable else "dim")
        for row in shown:
            mark = self.sheet.mark(row) if row in rows else " "
            canvas.new_line((f"{row + 1 if row in rows else '+':>{gutter - 1}}{mark}", "dim"))
            for index in visible:
                canvas.put("  ")
                chosen = canvas.focused and (row, index) == (at_row, at_column)
                if chosen and self._editor:
                    self._editor.draw(canvas, widths[index] - 2)
                    continue
                cell = rows[row][index] if row in rows else None
                ink = "error" if cell and cell.problem else "dim" if mark != " " else ""
                canvas.put(
                    canvas.cell(
                        cell.shown if cell else "", widths[index] - 2, columns[index].right
                    ),
                    self.desk.cursor_ink if chosen else ink,
                    partial(self._click, row, index),
                )
        if not count:
            canvas.lines.append([])
            canvas.paragraph(self.hint, "dim")
        hidden = len(columns) - len(visible)
        notes = [more(range(shown.start, min(shown.stop, count)), count)]
        notes.append(f"{counted(hidden, 'more column')}" if hidden else "")
        canvas.title = f"{self.title}{self.sheet.remark()}"
        canvas.note = ", ".join(filter(None, notes))
