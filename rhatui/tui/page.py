"""A screen is a few pages; a page is inputs, results and plots, arranged to fit the terminal."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from textual.geometry import Region

from rhatui.report.blocks import Block
from rhatui.tui.actions import Action
from rhatui.tui.jobs import Outcome
from rhatui.tui.store import Focus
from rhatui.tui.widgets.panel import Panel
from rhatui.tui.widgets.results import Plot, Plots, Results, Shown

if TYPE_CHECKING:
    from rhatui.tui.desk import Desk

BORDER = 2
# From this width a grid fits beside its plot, and from this height two plots fit.
WIDE = 130
TALL = 40

Placed = list[tuple[Panel, Region]]


class Page:
    """`hint` says which key fills the page. `imports` is the kind of table in its grid."""

    def __init__(
        self,
        desk: "Desk",
        title: str,
        inputs: Sequence[Panel],
        result: Callable[[Focus], Shown] | Sequence[Results],
        plots: Sequence[Plot] = (),
        *,
        hint: str = "",
        actions: Sequence[Action] = (),
        imports: str = "",
        focus: Callable[[], Focus] | None = None,
    ) -> None:
        self.title, self.inputs, self.actions, self.imports = title, inputs, actions, imports
        focus_now = focus or (lambda: desk.store.focus)
        if callable(result):
            work = result
            result = [Results("Result", lambda: desk.jobs.ask(work, focus_now()), hint)]
        self.results = result
        self.plots = [Plots(desk, plots, focus_now, hint)] if plots else []
        self.plots += [Plots(desk, plots, focus_now, hint, leader) for leader in self.plots]
        self.focused: Panel = inputs[0]

    @property
    def panels(self) -> list[Panel]:
        """In the order of Tab."""
        return [*self.inputs, *self.results, *self.plots[:1]]

    def arranged(self, area: Region) -> Placed:
        first, *other_inputs = self.inputs
        if first.wide and not (self.plots and area.width >= WIDE):
            wanted_rows = max(panel.wanted_height() for panel in self.inputs) + BORDER
            top, bottom = area.split_horizontal(
                min(wanted_rows, area.height // 2 + (not self.plots))
            )
            below = [*self.results, *self.plots[:1]]
            return _row(self.inputs, top, 0.58) + _row(below, bottom, 0.45 if self.plots else 0.5)
        if first.wide:
            left, right = area.split_vertical(area.width // 2)
        else:
            left, right = area.split_vertical(min(max(area.width * 2 // 5, 40), 66))
        if not self.plots:
            return _column(self.inputs, left) + _column(self.results, right)
        wanted = [panel.wanted_height() + BORDER for panel in (first, *other_inputs)]
        top, bottom = left.split_horizontal(
            min(sum(wanted), round(area.height * first.most_height_share))
        )
        plots = self.plots[: min(len(self.plots[0].plotters), 1 + (area.height >= TALL))]
        return _column(self.inputs, top) + _column(self.results, bottom) + _column(plots, right)


def _row(panels: Sequence[Panel], area: Region, first_share: float) -> Placed:
    if len(panels) == 1:
        return [(panels[0], area)]
    left, right = area.split_vertical(round(area.width * first_share))
    return [(panels[0], left), *_column(panels[1:], right)]


def _column(panels: Sequence[Panel], area: Region) -> Placed:
    """Heights in proportion to what each would like."""
    placed = []
    wanted = [min(panel.wanted_height() + BORDER, area.height) for panel in panels]
    for index, panel in enumerate(panels[:-1]):
        top, area = area.split_horizontal(round(area.height * wanted[index] / sum(wanted[index:])))
        placed.append((panel, top))
    return [*placed, (panels[-1], area)]


class Screen(NamedTuple):
    """`headline` is the result for the status line; `help` explains the screen and its method."""

    pages: Sequence[Page]
    headline: Callable[[], Outcome]
    help: Sequence[Block]
