"""A file picker: type a path, or walk the folders."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from rhatui.report.blocks import Paragraph
from rhatui.tui.canvas import Canvas
from rhatui.tui.widgets.dialogs import Item, Menu
from rhatui.tui.widgets.editor import Editor

if TYPE_CHECKING:
    from rhatui.tui.desk import Desk


def typed_path(text: str) -> Path:
    """A path as typed or pasted, with `~` and any quotes around it undone."""
    return Path(os.path.expanduser(text.replace("\0", "").strip().strip("'\"")))


class Picker(Menu):
    """Lists what the typed path could become. Tab completes it."""

    editor: Editor

    def __init__(self, desk: "Desk", title: str, then: Callable[[Path], object]) -> None:
        about = Paragraph(f"Type a path, or choose. You are in {Path.cwd()}")
        super().__init__(desk, title, (), [about], search=True)
        self.then = then
        self._listed: dict[str, list[str]] = {}

    def _names(self, folder: str) -> list[str]:
        """Folders first, each ending in a separator."""
        if folder not in self._listed:
            try:
                with os.scandir(typed_path(folder)) as found:
                    names = [entry.name + os.sep * os.path.isdir(entry) for entry in found]
            except OSError:
                names = []
            names.sort(key=lambda name: (not name.endswith(os.sep), name.casefold()))
            self._listed[folder] = [os.pardir + os.sep, *names]
        return self._listed[folder]

    def _candidates(self) -> list[str]:
        folder, start = os.path.split(self.editor.text)
        names = [
            name
            for name in self._names(folder)
            if start.casefold() in name.casefold()
            and (start.startswith(".") or not name.startswith(".") or name == os.pardir + os.sep)
        ]
        names.sort(key=lambda name: (name.rstrip(os.sep) != start, not name.startswith(start)))
        return [os.path.join(folder, name) for name in names] or [self.editor.text]

    def items(self) -> Sequence[Item]:
        folder = os.path.dirname(self.editor.text)
        return [
            Item(path.removeprefix(folder).lstrip(os.sep), partial(self._take, path))
            for path in self._candidates()
        ]

    def _type(self, path: str) -> None:
        self.editor, self.position.index = Editor(path), 0

    def _take(self, path: str) -> None:
        if path.endswith(os.sep):
            self._type(os.path.normpath(path).rstrip(os.sep) + os.sep)
        else:
            self.desk.close(self)
            self.then(typed_path(path))

    def choose(self, item: Item) -> None:
        item.run()

    def key(self, key: str) -> bool:
        if key != "tab":
            return super().key(key)
        found = self._candidates()
        self._type(found[self.position.within(len(found))])
        return True

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("↑↓", "Move"), ("Tab", "Complete"), ("Enter", "Open"), ("Esc", "Back")]

    def height_for(self, canvas: Canvas) -> int:
        return min(canvas.height, 28)
