"""The table of parts, with its sorting and its filter."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from rhatui.analysis.board.part import PartCheck
from rhatui.analysis.verdict import OUTCOME_WORDS, WORST_FIRST
from rhatui.report.sections.board import PART_HEADERS, part_row
from rhatui.session.model import Part
from rhatui.tui.canvas import Canvas
from rhatui.tui.desk import Desk
from rhatui.tui.screens.board_work import BoardWork
from rhatui.tui.widgets.panel import Panel, Position, more

VERDICT_INKS = {"pass": "success", "fail": "error", "not_shown": "warning"}
HEADERS = ("Part", "Units", "Rate/day", "Bound", "P(event)", "P(loss)", "Dose ×", "Verdict")
WIDTHS = (6, 9, 9, 9, 11, 8)
ROOMY = 110
ROOMY_WIDTHS = (7, 11, 12, 10, 11, 13)
VERDICT_WIDTH = 11
FILE_ORDER = "the file's order"


def _falling(value: float | None) -> float:
    return math.inf if value is None else -value


# Each puts the worst first.
ORDERS: dict[str, Callable[[PartCheck], Any]] = {
    "verdict": lambda check: WORST_FIRST.index(check.verdict.outcome),
    "event rate": lambda check: _falling(check.totals.rate_per_day),
    "bound on the rate": lambda check: _falling(check.totals.rate_upper_per_day),
    "P(event)": lambda check: _falling(check.totals.mission_probability),
    "P(loss)": lambda check: _falling(check.totals.loss_probability),
    "dose margin": lambda check: math.inf if check.dose.margin is None else check.dose.margin,
    "units": lambda check: -check.part.quantity,
    "name": lambda check: check.name.casefold(),
}


class BoardTable(Panel):
    wide = True

    def __init__(self, desk: Desk, work: BoardWork) -> None:
        self._desk, self._work, self._position = desk, work, Position()
        self.order, self.filter = FILE_ORDER, ""

    def _matches(self, part: Part) -> bool:
        check = self._work.check_of(part)
        verdict = OUTCOME_WORDS[check.verdict.outcome] if check else ""
        text = f"{part.name} {part.part_number} {part.manufacturer} {verdict}".casefold()
        return all(word in text for word in self.filter.casefold().split())

    def rows(self) -> list[int]:
        """The parts shown, by their places in the session. The cursor is kept on one of them."""
        store = self._desk.store
        self._work.follow(store.session)
        parts = store.session.parts
        rows = [at for at, part in enumerate(parts) if not self.filter or self._matches(part)]
        if self.order in ORDERS:
            checks = [self._work.check_of(part) for part in parts]
            keys = [(0, ORDERS[self.order](check)) if check else (1, 0) for check in checks]
            rows.sort(key=keys.__getitem__)
        if rows and store.cursor.part not in rows:
            store.move(part=rows[0], effect=0)
        self._position.index = rows.index(store.cursor.part) if rows else 0
        return rows

    def wanted_height(self) -> int:
        return max(len(self._desk.store.session.parts) + 1, 3)

    def _select(self, part: int) -> None:
        self._desk.store.move(part=part, effect=0)

    def key(self, key: str) -> bool:
        rows = self.rows()
        if not (rows and self._position.move(key, len(rows))):
            return False
        self._select(rows[self._position.index])
        return True

    def draw(self, canvas: Canvas) -> None:
        rows, parts = self.rows(), self._desk.store.session.parts
        remarks = [f"by {self.order}"] * (self.order in ORDERS)
        remarks += [f"{len(rows)} of {len(parts)} match {self.filter!r}"] * bool(self.filter)
        canvas.title = ", ".join(["Parts", *remarks])
        if not parts:
            canvas.paragraph("There are no parts: a adds one, and ^O imports a parts list.", "dim")
            return
        shown = self._position.window(len(rows), canvas.height - 1)
        canvas.note = more(shown, len(rows))
        name_width = max([4, *(len(parts[rows[index]].name) for index in shown)])
        headers = PART_HEADERS if canvas.width >= ROOMY else HEADERS
        _line(canvas, (*headers, "Why"), name_width, "heading")
        for index in shown:
            part = parts[rows[index]]
            ink = ("cursor" if canvas.focused else "resting") * (index == self._position.index)
            if check := self._work.check_of(part):
                cells = (*part_row(check), check.verdict.reason)
            else:
                cells = (part.name, str(part.quantity), *[""] * 5, "…", "")
            verdict_ink = VERDICT_INKS[check.verdict.outcome] if check else ""
            _line(canvas, cells, name_width, ink, verdict_ink, partial(self._select, rows[index]))


def _line(
    canvas: Canvas,
    cells: Sequence[str],
    name_width: int,
    ink: str,
    verdict_ink: str = "",
    click: Callable[[], object] | None = None,
) -> None:
    """The name takes what the numbers leave, and the reason whatever is left after that."""
    name, *numbers, verdict, reason = cells
    widths = ROOMY_WIDTHS if canvas.width >= ROOMY else WIDTHS
    name_width = min(name_width, canvas.width - sum(widths) - VERDICT_WIDTH, 40)
    canvas.new_line((canvas.cell(name, name_width), ink), click=click)
    for text, width in zip(numbers, widths, strict=True):
        canvas.put(" " + canvas.cell(text, width - 1, right=True), ink)
    canvas.put(canvas.cell(f"  {verdict}", VERDICT_WIDTH), f"{ink} {verdict_ink}")
    if canvas.room:
        canvas.put(canvas.cell(f"  {reason}" * (canvas.room > 20), canvas.room), ink)
