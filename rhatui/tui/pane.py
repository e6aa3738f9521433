"""The Textual widget that puts one view on the terminal."""

from typing import TYPE_CHECKING

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.content import Content
from textual.filter import LineFilter
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from rhatui.tui.canvas import Line
from rhatui.tui.frame import View
from rhatui.tui.themes import Inks

if TYPE_CHECKING:
    from textual.color import Color

    from rhatui.tui.desk import Desk

WHEEL_ROWS = 3


class AsciiOnly(LineFilter):
    """The last guard in ASCII mode, for what Textual draws itself."""

    def apply(self, segments: list[Segment], background: "Color") -> list[Segment]:
        return [
            each._replace(text=each.text.encode("ascii", "replace").decode()) for each in segments
        ]


class Pane(Widget):
    """Repaints only the lines that changed, which is what keeps a slow link quick."""

    ALLOW_SELECT = False
    DEFAULT_CSS = """
    Pane { position: absolute; background: $background; color: $foreground; }
    Pane.bar { background: $panel; }
    Pane.pane { border: round $secondary; }
    Pane.focused { border: double $primary; }
    Pane.dialog { border: double $accent; background: $surface; }
    Pane.pane.plain { border: ascii $secondary; }
    Pane.focused.plain, Pane.dialog.plain { border: ascii $primary; }
    Pane { border-title-color: $foreground; border-subtitle-color: $foreground; }
    Pane.focused, Pane.dialog { border-title-style: bold; }
    """

    def __init__(self, desk: "Desk") -> None:
        super().__init__()
        self._desk = desk
        self.view: View | None = None
        self._inks = Inks({})
        self._base = Style()
        self._labels: list[str] = []

    def _lines(self) -> list[Line]:
        return self.view.canvas.lines if self.view else []

    def show(self, view: View | None, inks: Inks) -> None:
        old, old_lines, self.view = self.view, self._lines(), view
        self.display = view is not None
        if view is None:
            return
        canvas = view.canvas
        if not old or old.region != view.region:
            self.styles.offset = view.region.offset
            self.styles.width, self.styles.height = view.region.size
        if not old or (old.look, old.canvas.plain) != (view.look, canvas.plain):
            self.set_classes([view.look, *["plain"] * canvas.plain])
        labels = [canvas.title, canvas.note]
        if labels != self._labels:
            self._labels = labels
            self.border_title, self.border_subtitle = (Content(text) or None for text in labels)
        if inks is not self._inks or not old or old.region != view.region:
            self._inks = inks
            self.refresh()
            return
        rows = range(max(len(old_lines), len(canvas.lines)))
        changed = [y for y in rows if old_lines[y : y + 1] != canvas.lines[y : y + 1]]
        if changed:
            self.refresh(*(Region(0, y, canvas.width, 1) for y in changed))

    def render_lines(self, crop: Region) -> list[Strip]:
        # Textual works this style out anew each time that it is asked.
        self._base = self.rich_style
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        lines, base = self._lines(), self._base
        spans = lines[y] if y < len(lines) else []
        segments = [Segment(text, base + self._inks[ink]) for text, ink in spans]
        return Strip(segments).adjust_cell_length(self.size.width, base)

    def on_click(self, event: events.Click) -> None:
        view, offset = self.view, event.get_content_offset(self)
        if view:
            target = view.canvas.target_at(*offset) if offset is not None else None
            self._desk.click(view.panel, target)
            self._desk.wake()

    def _wheel(self, key: str) -> None:
        if self.view and self.view.panel:
            self._desk.scroll(self.view.panel, [key] * WHEEL_ROWS)
            self._desk.wake()

    def on_mouse_scroll_down(self) -> None:
        self._wheel("down")

    def on_mouse_scroll_up(self) -> None:
        self._wheel("up")
