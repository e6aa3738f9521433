"""The table of parts, with its sorting and its filter."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from rhatui.analysis.board_part import PartCheck
from rhatui.analysis.verdict import OUTCOME_WORDS
from rhatui.report.sections.board import PART_HEADERS, part_row
from rhatui.session.model import Part
from rhatui.tui.canvas import Canvas
from rhatui.tui.desk import Desk
from rhatui.tui.screens.board_work import BoardWork
from rhatui.tui.widgets.panel import Panel, Position, more

VERDICT_INKS = {"pass": "success", "fail": "error", "not_shown": "warning"}
HEADERS = ("Part", "Units", "Rate/day", "Bound", "P(event)", "P(loss)", "Dose ×", "Verdict")
WIDTHS = (5, 8, 8, 8, 9, 7, 9)
FILE_ORDER = "the file's order"


def _falling(value: float | None) -> float:
    return math.inf if value is None else -value


# Each puts the worst first.
ORDERS: dict[str, Callable[[PartCheck], Any]] = {
    "verdict": lambda check: ("fail", "not_shown", "pass").index(check.verdict.outcome),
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

    def _line(self, canvas: Canvas, cells: Sequence[str]) -> list[str]:
        roomy = canvas.width >= 110
        widths = [
            max(width, len(header)) if roomy else width
            for width, header in zip(WIDTHS, PART_HEADERS[1:], strict=True)
        ]
        name_width = min(canvas.width - sum(widths) - len(widths) - 1, 48)
        numbers = [
            canvas.cell(text, width, right=True)
            for text, width in zip(cells[1:-1], widths, strict=False)
        ]
        return [
            " ".join([canvas.cell(cells[0], name_width), *numbers, " "]),
            canvas.cell(cells[-1], widths[-1]),
        ]

    def draw(self, canvas: Canvas) -> None:
        rows, parts = self.rows(), self._desk.store.session.parts
        remarks = [f"by {self.order}"] * (self.order in ORDERS)
        remarks += [f"{len(rows)} of {len(parts)} match {self.filter!r}"] * bool(self.filter)
        canvas.title = ", ".join(["Parts", *remarks])
        if not parts:
            canvas.paragraph(
                "There are no parts yet: a adds one, and ^O imports a parts list.", "dim"
            )
            return
        headers = PART_HEADERS if canvas.width >= 110 else HEADERS
        canvas.new_line(("".join(self._line(canvas, headers)), "heading"))
        shown = self._position.window(len(rows), canvas.height - 1)
        canvas.note = more(shown, len(rows))
        for index in shown:
            part = parts[rows[index]]
            check = self._work.check_of(part)
            cells = part_row(check) if check else (part.name, str(part.quantity), *[""] * 5, "…")
            figures, verdict = self._line(canvas, cells)
            ink = ("cursor" if canvas.focused else "resting") * (index == self._position.index)
            verdict_ink = VERDICT_INKS[check.verdict.outcome] if check else "dim"
            spans = (figures, ink), (verdict, f"{ink} {verdict_ink}")
            canvas.new_line(*spans, click=partial(self._select, rows[index]))
