"""The panes that follow the live model: a result's figures, and its plots."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from rhatui.errors import InputError, Notice, unique
from rhatui.figures.spec import Figure
from rhatui.report.blocks import Block, Bullets, Heading, Warnings
from rhatui.tui.canvas import Canvas, Line, Span
from rhatui.tui.jobs import Outcome
from rhatui.tui.store import Focus
from rhatui.tui.widgets.dialogs import Scroll
from rhatui.tui.widgets.panel import Panel
from rhatui.units import counted

if TYPE_CHECKING:
    from rhatui.tui.desk import Desk


class Shown(NamedTuple):
    """A result as a screen shows it. `details` are worked out only when asked for."""

    summary: Sequence[Block]
    warnings: Sequence[Notice] = ()
    assumptions: Sequence[str] = ()
    details: Callable[[], Sequence[Block]] = tuple

    def in_full(self) -> list[Block]:
        blocks = [*self.summary]
        if self.warnings:
            blocks += [Heading("Warnings"), Warnings(unique(self.warnings))]
        blocks += self.details()
        if self.assumptions:
            blocks += [Heading("Model and assumptions"), Bullets(tuple(self.assumptions))]
        return blocks


def _explain_absence(canvas: Canvas, outcome: Outcome, hint: str) -> None:
    """Why there is nothing, and which key would change that."""
    message = outcome.message or "Nothing to plot."
    has_key = isinstance(outcome.value, InputError) and outcome.value.cause != message
    canvas.paragraph(
        message if has_key else message[0].upper() + message[1:],
        "error" if outcome.state == "fault" else "",
    )
    if outcome.state in ("done", "refused"):
        canvas.lines.append([])
        canvas.paragraph(hint, "dim")


class Results(Panel):
    """`outcome` gives a `Shown`."""

    def __init__(self, title: str, outcome: Callable[[], Outcome], hint: str = "") -> None:
        self.title, self.outcome, self.hint = title, outcome, hint
        self.scroll = Scroll()

    def key(self, key: str) -> bool:
        return self.scroll.key(key)

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("↑↓", "Scroll")]

    def tip(self) -> Span:
        return "^E shows this in full, with its assumptions. ^K copies it.", "dim"

    def draw(self, canvas: Canvas) -> None:
        canvas.title, outcome = self.title, self.outcome()
        if outcome.state != "done":
            _explain_absence(canvas, outcome, self.hint)
            return
        warnings = unique(outcome.value.warnings)
        self.scroll.draw(canvas, [*outcome.value.summary, Warnings(warnings)])
        if canvas.note:
            canvas.note = f"^E: {counted(len(warnings), 'warning')}" if warnings else "^E: more"


Plotter = Callable[[Focus], Figure | None]
T = TypeVar("T")


class Plot(NamedTuple):
    """One plot of a page. `applies` must be quick: it is asked in every frame."""

    make: Plotter
    applies: Callable[[Focus], object] = lambda focus: True


def plots(
    result: Callable[[Focus], T],
    *builders: Callable[[T], Figure | None],
    when: Callable[[Focus], object] = lambda focus: True,
) -> list[Plot]:
    """Plots of one result."""

    def plotter(builder: Callable[[T], Figure | None]) -> Plotter:
        return lambda focus: builder(result(focus))

    return [Plot(plotter(builder), when) for builder in builders]


class Plots(Panel):
    """One of a page's plots. With a `leader`, the one after the leader's."""

    def __init__(
        self,
        desk: "Desk",
        every: Sequence[Plot],
        focus: Callable[[], Focus],
        hint: str,
        leader: "Plots | None" = None,
    ) -> None:
        self.desk, self._every, self._focus = desk, every, focus
        self.hint, self._leader = hint, leader
        self._turns = 0
        self._drawn: tuple[object, list[Line]] = (None, [])

    @property
    def plotters(self) -> list[Plotter]:
        focus = self._focus()
        return [plot.make for plot in self._every if plot.applies(focus)] or [self._every[0].make]

    @property
    def index(self) -> int:
        return (self._leader.index + 1 if self._leader else self._turns) % len(self.plotters)

    def turn(self, steps: int = 1) -> None:
        (self._leader or self)._turns += steps

    def outcome(self) -> Outcome:
        return self.desk.jobs.ask(self.plotters[self.index], self._focus())

    def key(self, key: str) -> bool:
        if key in ("left", "right"):
            self.turn(1 if key == "right" else -1)
        return key in ("left", "right")

    def tip(self) -> Span:
        return "^F fills the screen with the plot, and ^G saves it as a PNG.", "dim"

    def draw(self, canvas: Canvas) -> None:
        from rhatui.figures.terminal import draw

        outcome = self.outcome()
        if len(self.plotters) > 1:
            canvas.note = f"plot {self.index + 1} of {len(self.plotters)}, ^N next"
        if outcome.state != "done" or outcome.value is None:
            canvas.title = "Plot"
            _explain_absence(canvas, outcome, self.hint)
            return
        canvas.title = outcome.value.title
        wanted = (outcome.value, canvas.width, canvas.height, canvas.plain)
        if self._drawn[0] != wanted:
            self._drawn = (wanted, draw(*wanted, canvas.clean))
        canvas.lines += self._drawn[1]
