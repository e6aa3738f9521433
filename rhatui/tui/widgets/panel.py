"""What every pane's content can do."""

from collections.abc import Sequence

from rhatui.tui.actions import Action
from rhatui.tui.canvas import Canvas, Span

MOVES = ("up", "down", "pageup", "pagedown", "home", "end")


class Panel:
    """Draws itself on a canvas, and says whether it used a key."""

    # A field or a grid: it takes digits, which elsewhere change the screen.
    takes_digits = False
    # Too wide for the column beside a plot.
    wide = False
    # The most that it may take of a column that it shares with results.
    most_height_share = 0.52

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def key(self, key: str) -> bool:
        return False

    def paste(self, text: str) -> bool:
        return False

    def types_rows(self, text: str) -> bool:
        """Whether these lines, which came as keys, make sense here as keys."""
        return False

    def actions(self) -> Sequence[Action]:
        return ()

    def hints(self) -> Sequence[tuple[str, str]]:
        """Keys that `key` itself handles, with their labels for the footer."""
        return ()

    def tip(self) -> Span:
        """One line about what the cursor is on."""
        return "", ""

    def wanted_height(self) -> int:
        return 8

    @property
    def editing(self) -> bool:
        return False

    def commit(self) -> None:
        """Finish any edit, because the user is going elsewhere."""


class Position:
    """A cursor in a list, and the window that follows it."""

    def __init__(self) -> None:
        self.index = 0
        self._top = 0
        self._page = 10

    def move(self, key: str, count: int) -> bool:
        if key not in MOVES:
            return False
        steps = (-1, 1, -self._page, self._page, -count, count)
        self.index = self.within(count) + steps[MOVES.index(key)]
        self.within(count)
        return True

    def within(self, count: int) -> int:
        self.index = max(min(self.index, count - 1), 0)
        return self.index

    def window(self, count: int, height: int) -> range:
        """The items to show."""
        self._page = height = max(height, 1)
        index = self.within(count)
        self._top = max(min(self._top, index, count - height), index - height + 1, 0)
        return range(self._top, min(self._top + height, count))


def more(shown: range, count: int) -> str:
    """A note of what is out of sight, for a pane's border."""
    return "" if len(shown) >= count else f"{shown.start + 1}-{shown.stop} of {count}"
