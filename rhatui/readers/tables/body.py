"""The rows under a header: which are data, and which are notes, totals or headers again."""

import math
import re
from collections.abc import Sequence

from rhatui.errors import Notice
from rhatui.readers.numbers import is_number, written
from rhatui.readers.outcomes import is_outcome
from rhatui.readers.tables.headers import Role
from rhatui.readers.tables.layout import HEAD_ROWS, Layout
from rhatui.readers.tables.rows import Row, commonest, lines_named

_SUM = r"(?:grand |sub-?|sous-)?totals?|sum|(?:zwischen)?summe|gesamt(?:ergebnis|summe)?|somme|Σ"
_STATISTIC = re.compile(
    rf"(?:{_SUM}|mean|average|avg|moyenne|mittelwert|median|(?P<extreme>min|max)(?:imum)?|sigma|σ"
    r"|st(?:andar)?d?\.? ?dev(?:iation)?|std)"
    r"(?: (?:of )?(?:events|fluence|counts|runs|all|values?|parts))?[ .:=]*(?:\(.{0,20}\))?",
    re.I,
)
# A statistic with more words, as in `Xe Total`, `Average Biased` and `Mean + 3σ`.
_QUALIFIED = re.compile(
    rf"(?:{_SUM}|mean|average|avg|moyenne|mittelwert|median|st(?:andar)?d\.? ?dev\w*|[+-]?ktl"
    r"|stabw|standardabweichung|[ée]cart.type|variance|[+±-] ?\d ?(?:σ|sigma)"
    r"|(?:ps?)?9[059] ?%? ?/ ?c?9[05])(?![^\W_]| (?:dose|fail|loss)).*"
    r"|.+ total|\D+ (?:average|mean)",
    re.I,
)
_PAGE = re.compile(r"(?:page|seite) \d+(?: ?(?:of|von|sur|/) ?\d+)?", re.I)
_NOTE = re.compile(r"(?:notes?|n\.b|sources?|comments?|remarks?)\b|[*†‡]|\(\d\) ", re.I)
# Minima and maxima are looked for in so many of the last rows.
_FOOT_ROWS = 12


def is_statistic(name: str) -> bool:
    """Whether a row or a column of this name sums up the others."""
    return bool(_STATISTIC.fullmatch(name[:60]) or _QUALIFIED.fullmatch(name[:60]))


def _is_unnamed_sum(row: Row, data: list[Row]) -> bool:
    """Whether a row that stands apart from the others holds nothing but their sums."""
    if len(data) < 3 or row.numbers < len(row.filled):
        return False
    is_apart = len(row.filled) < len(data[-1].filled) or row.line > data[-1].line + 1
    for at, cell in enumerate(row.cells):
        if number := written(cell):
            column = filter(None, (written(each.cell(at)) for each in data))
            if not math.isclose(number.either, sum(each.either for each in column)):
                return False
    return is_apart


def _is_extreme(row: Row, data: list[Row], word: str) -> bool:
    """Whether a row holds the columns' extremes. `Max` is also a supply voltage's name."""
    pick = max if word.casefold() == "max" else min
    for at, cell in enumerate(row.cells):
        if number := written(cell):
            column = filter(None, (written(each.cell(at)) for each in data))
            if number.either != pick((each.either for each in column), default=None):
                return False
    return True


def _is_note(row: Row, width: int, after_gap: bool) -> bool:
    """Whether a row is prose. In doubt it is data, where a bad cell is reported."""
    first, *rest = filled = row.filled
    if _NOTE.match(first) and written(first.lstrip("*†‡")) is None:
        return row.numbers < 2 and (not row.numbers or len(filled) < width or ":" in first)
    if written(first) is not None and len(re.findall(r"[^\W\d]{3,}", first)) < 3:
        return False
    if row.numbers:
        # Such as `Temperature,25` under the table.
        return after_gap and len(filled) == 2 < width
    if any(map(is_outcome, rest)) or any(map(written, rest)):
        return len(first.split()) > 4
    if len(filled) >= width > 1:
        return len(first.split()) > 4
    is_prose = len(first.split()) >= 3 or ":" in first
    return is_prose or after_gap or (width > 1 and 2 * len(filled) <= width + 1)


def _is_text_note(row: Row, after_gap: bool) -> bool:
    """In a list of names a lone cell can be a row, so only evident prose is a note."""
    first = row.filled[0]
    is_prose = len(first.split()) >= (4 if after_gap else 7) or ": " in first
    is_marked = _NOTE.match(first) is not None and (":" in first or not first[0].isalpha())
    return not row.numbers and (is_marked or (is_prose and len(row.filled) == 1))


class Body:
    """`sections` has, for each row of `data`, the last line like `Vdd = 5 V` above it."""

    def __init__(self, name: str, layout: Layout, roles: Sequence[Role], numeric: bool) -> None:
        self.data: list[Row] = []
        self.sections: list[str] = []
        self.totals: list[Row] = []
        self.notes: list[Row] = []
        self.repeats: list[Row] = []
        self.warnings: list[Notice] = []
        self._name, self._layout, self._roles, self._numeric = name, layout, roles, numeric
        plain = [row for row in layout.body[:HEAD_ROWS] if not row.is_comment]
        widths = (len(row.filled) for row in plain if row.quantities)
        self._width = commonest(widths) or len(layout.headers)
        # Devices are often called #1, #2.
        hashed = sum(bool(re.fullmatch(r"# ?\w{1,8}", row.filled[0])) for row in layout.body)
        self._hash_is_name = hashed > sum(row.numbers > 0 for row in plain) and self._width > 1
        self._sort()
        self._warn_of_notes()

    def _is_other_header(self, row: Row) -> bool:
        if not self.data or row.is_comment or row.quantities or row is self._layout.body[-1]:
            return False
        named = {role.key for cell in row.filled for role in self._roles if role.rank(cell) == 2}
        return len(named) >= (2 if self._numeric else 3) <= len(row.filled)

    def _is_total(self, row: Row, is_at_foot: bool) -> bool:
        name = next((cell for cell in row.filled if not is_number(cell)), "")
        match = _STATISTIC.fullmatch(name[:60])
        if not self.data:
            return False
        if not match:
            is_named = name == row.filled[0] and row.numbers > 0 and is_statistic(name)
            is_last = row is self._layout.body[-1]
            return self._numeric and (is_named or (is_last and _is_unnamed_sum(row, self.data)))
        if re.match(_SUM, name, re.I):
            return True
        if not self._numeric or name != row.filled[0]:
            return False
        return not match["extreme"] or (
            is_at_foot and _is_extreme(row, self.data, match["extreme"])
        )

    def _is_note(self, row: Row) -> bool:
        if row.is_comment:
            is_named = not self._numeric and len(row.filled) > 1 and row.filled[0][1:2].isalnum()
            return not ((self._hash_is_name or is_named) and row.numbers)
        after_gap = bool(self.data) and row.line > self.data[-1].line + 1
        if self._numeric:
            return _is_note(row, self._width, after_gap)
        return _is_text_note(row, after_gap)

    def _sort(self) -> None:
        body = self._layout.body
        headers = {tuple(map(str.casefold, row.filled)) for row in self._layout.header_rows}
        section = ""
        for at, row in enumerate(body):
            if tuple(map(str.casefold, row.filled)) in headers:
                self.repeats.append(row)
            elif self._is_other_header(row):
                message = (
                    f"{self._name}, line {row.line}: another table begins, with other headers, and "
                    "was not read. If it is needed, put it in a file of its own."
                )
                self.warnings.append(Notice("second_table", message))
                return
            elif _PAGE.fullmatch(row.text):
                self.repeats.append(row)
            elif self._is_total(row, at >= len(body) - _FOOT_ROWS):
                self.totals.append(row)
            elif self._is_note(row):
                self.notes.append(row)
                if (
                    not row.is_comment
                    and not _NOTE.match(row.text)
                    and re.search(r"=|\d", row.text)
                ):
                    section = row.text
            else:
                self.data.append(row)
                self.sections.append(section)

    def _could_be_data(self, row: Row) -> bool:
        if row.is_comment:
            return row.numbers > 0 or is_number(row.text.lstrip("#%!/ "))
        if self._width == 1 and not _NOTE.match(row.text):
            return len(row.text.split()) < 6
        is_among_data = bool(self.data) and row.line < self.data[-1].line
        return row.numbers > 0 or (is_among_data and len(row.filled) > 1)

    def _warn_of_notes(self) -> None:
        if lines := [row.line for row in self.notes if self._could_be_data(row)]:
            message = (
                f"{self._name}, {lines_named(lines)}: left out as a note or a comment, though it "
                "could be data. If it is data, write it like the other rows."
            )
            self.warnings.append(Notice("row_left_out", message))

    @property
    def left_out(self) -> str:
        kinds = {"notes": self.notes, "totals": self.totals, "the header again": self.repeats}
        return "; ".join(
            f"{lines_named([row.line for row in rows])} ({kind})"
            for kind, rows in kinds.items()
            if rows
        )
