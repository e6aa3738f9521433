"""What a pane shows in one frame: lines of text, each piece with the name of its ink."""

import textwrap
from collections.abc import Callable, Iterable

from rich.cells import cell_len, set_cell_size

from rhatui.ascii import to_ascii
from rhatui.report.blocks import Block, Facts, Heading, Table, Warnings
from rhatui.report.text import block_lines
from rhatui.units import printable

# Inks are the keys of `themes.inks`; several can be joined with spaces.
Span = tuple[str, str]
Line = list[Span]


class Canvas:
    """Text is only ever text here: nothing is parsed as markup."""

    def __init__(self, width: int, height: int, plain: bool, focused: bool = False) -> None:
        self.width, self.height = max(width, 1), max(height, 1)
        self.plain, self.focused = plain, focused
        # In the top and the bottom border.
        self.title = ""
        self.note = ""
        self.lines: list[Line] = []
        self._targets: list[tuple[int, range, Callable[[], object]]] = []

    def clean(self, text: str) -> str:
        return to_ascii(printable(text)) if self.plain else printable(text)

    def cell(self, text: str, width: int, right: bool = False) -> str:
        """Exactly `width` columns. A cut text ends in a mark, so that no number looks whole."""
        text, width = self.clean(text), max(width, 1)
        spare = width - cell_len(text)
        if spare < 0:
            return set_cell_size(text, width - 1) + ("~" if self.plain else "…")
        return " " * spare + text if right else text + " " * spare

    def new_line(self, *spans: Span, click: Callable[[], object] | None = None) -> None:
        self.lines.append([(self.clean(text), ink) for text, ink in spans])
        if click:
            self._targets.append((len(self.lines) - 1, range(self.width), click))

    @property
    def room(self) -> int:
        """The columns left on the last line."""
        return self.width - sum(cell_len(text) for text, _ in self.lines[-1])

    def put(self, text: str, ink: str = "", click: Callable[[], object] | None = None) -> None:
        """Go on with the last line."""
        start = self.width - self.room
        self.lines[-1].append((self.clean(text), ink))
        if click:
            self._targets.append((len(self.lines) - 1, range(start, self.width - self.room), click))

    def paragraph(self, text: str, ink: str = "") -> None:
        self.lines += [[(line, ink)] for line in textwrap.wrap(self.clean(text), self.width)]

    def target_at(self, x: int, y: int) -> Callable[[], object] | None:
        hits = (click for line, span, click in reversed(self._targets) if line == y and x in span)
        return next(hits, None)

    def laid_out(self, blocks: Iterable[Block]) -> list[Line]:
        """Blocks as lines of this canvas's width."""
        lines: list[Line] = []
        for block in blocks:
            texts = block_lines(block, self.width, to_ascii if self.plain else str)
            if isinstance(block, Heading):
                lines.append([(texts[0], "heading")])
            elif texts:
                lines += [
                    _inked(block, *pair) for pair in zip(texts, [*texts[1:], ""], strict=True)
                ]
                lines.append([])
        return lines[:-1] if lines and not lines[-1] else lines


def _is_rule(text: str) -> bool:
    return text.startswith("--") and not text.strip("- ")


def _inked(block: Block, text: str, next_text: str) -> Line:
    if isinstance(block, Facts):
        # A label ends at the first gap; a value that wraps has none before it.
        label, gap, value = text.partition("  ")
        return [(label + gap, "dim"), (value, "")] if gap else [(text, "")]
    if isinstance(block, Table) and (_is_rule(text) or _is_rule(next_text)):
        return [(text, "dim")]
    return [(text, "warning" if isinstance(block, Warnings) else "")]
