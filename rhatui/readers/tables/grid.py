"""Any source as rows of cells, and the decimal mark of its numbers."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from rhatui.errors import AmbiguousInput, Choice, InputError, Notice, suggestion
from rhatui.readers.numbers import DECIMAL_MARKS, Written, decimal_question, value_of, written
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables.rows import Row, Stored
from rhatui.readers.tables.split import SEPARATORS, split_text


class Grid(NamedTuple):
    """The rows of a text or of one sheet, without the empty ones."""

    name: str
    rows: list[Row]
    # Empty for a workbook, and for a single column.
    separator: str
    sheet: str | None = None

    @property
    def form(self) -> str:
        if self.sheet is not None:
            return f"xlsx, sheet {self.sheet!r}"
        if not self.separator:
            return "text, one column"
        return f"text, separated by {SEPARATORS.get(self.separator, repr(self.separator))}"


def one_of(options: ReadOptions, option: str, allowed: Iterable[str]) -> str | None:
    """An option's answer, which must be one of the allowed words."""
    answer: str | None = getattr(options, option)
    if answer is not None and answer not in allowed:
        raise InputError(f"{answer!r} is not one of {', '.join(allowed)}", key=option)
    return answer


def has_numbers(rows: list[Row]) -> int:
    return int(any(row.quantities for row in rows))


def _sheet_name(
    sheets: dict[str, list[Row]], name: str, wanted: str | None, fit: Callable[[list[Row]], int]
) -> str:
    if wanted is None:
        fits = {sheet: fit(rows) for sheet, rows in sheets.items()}
        best = max(fits.values())
        likely = [sheet for sheet in sheets if fits[sheet] == best]
        if len(likely) == 1:
            return likely[0]
        cause = "has several sheets: which one?"
    else:
        by_name = {sheet.strip().casefold(): sheet for sheet in sheets}
        by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        if found := (by_number | by_name).get(wanted.strip().casefold()):
            return found
        cause = f"has no sheet {wanted!r} with anything in it{suggestion(wanted, sheets)}"
        likely = list(sheets)
    raise AmbiguousInput(cause, "sheet", [Choice(each, "") for each in likely], file=name)


def read_grid(
    source: Source,
    options: ReadOptions,
    *,
    one_column: bool = False,
    fit: Callable[[list[Row]], int] = has_numbers,
) -> Grid:
    """The cells of a source. Among several sheets, the one that `fit` scores highest is taken."""
    if source.is_workbook:
        from rhatui.readers.tables.workbook import read_sheets

        sheets = read_sheets(source)
        sheet = _sheet_name(sheets, source.name, options.sheet, fit)
        return Grid(source.name, sheets[sheet], "", sheet)
    rows, separator = split_text(source.text(), source.name, one_column=one_column)
    if not rows:
        raise InputError("is empty", file=source.name)
    return Grid(source.name, rows, separator)


class Decimals:
    """Reads a table's numbers, each by the evidence of its own form, its column and its file."""

    def __init__(
        self,
        grid: Grid,
        rows: Iterable[Row],
        options: ReadOptions,
        titles: Iterable[str] = (),
        mark: str | None = None,
    ) -> None:
        """`mark` is what the rest of the file has shown, for rows that show none."""
        self._known = mark
        self._grid = grid
        self._stated = one_of(options, "decimal", DECIMAL_MARKS)
        self._titles_have_comma = any(
            re.search(r"= ?\d+,(?:\d{1,2}|\d{4,})\b", title) for title in titles
        )
        self._forms: defaultdict[int, Counter[str]] = defaultdict(Counter)
        self.warnings: list[Notice] = []
        for row in rows:
            for column, cell in enumerate(row.cells):
                number = None if isinstance(cell, Stored) else written(cell)
                if number and (not number.unit or number.unit[0].isalpha()):
                    self._forms[column][self._form(number)] += 1
        self._all = sum(self._forms.values(), Counter[str]())

    @staticmethod
    def _form(number: Written) -> str:
        if number.is_ambiguous:
            return "ambiguous"
        return number.mark or ("hundreds" if 100 <= (number.point or 0) < 1000 else "whole")

    @staticmethod
    def _proven(forms: Counter[str]) -> list[str]:
        return [mark for mark in DECIMAL_MARKS if forms[mark]]

    @property
    def mark(self) -> str | None:
        """The file's decimal mark, where it was stated or its numbers agree on one."""
        proven = self._proven(self._all)
        return self._stated or (proven[0] if len(proven) == 1 else self._known)

    def _doubt(self, text: str, value: float) -> None:
        message = (
            f"{self._grid.name}: the decimal mark is not certain, and {text!r} was read as "
            f"{value:g}. If that is wrong, state the decimal mark."
        )
        self.warnings.append(Notice("decimal_mark", message))

    def _without_evidence(self, column: int, own: str, is_large: bool) -> str | None:
        """The mark of `1.234` or `1,234` in a file that proves none, if only one is plausible."""
        forms, separator = self._forms[column], self._grid.separator
        if own == "point" and separator == ",":
            return own
        if is_large or forms["hundreds"] or self._proven(self._all):
            return None
        # Readings are printed to equal decimals throughout; thousands would mix with less.
        is_uniform = self._all["ambiguous"] >= 3 and not forms["whole"]
        if is_uniform and (separator == ";" or (own == "comma" and self._titles_have_comma)):
            return own
        return own if own == "point" and separator != ";" else None

    def value(self, row: Row, column: int, number: Written, *, is_large: bool = False) -> float:
        """A cell's number. `is_large` says that thousands are usual there, as in counts."""
        text = row.cell(column)
        if isinstance(text, Stored):
            return value_of(text, number, "point")
        if self._stated or not (number.is_ambiguous or number.mark):
            return value_of(text, number, self._stated)
        forms, own = self._forms[column], "comma" if "," in text else "point"
        proven = self._proven(forms)
        mark = number.mark or (proven[0] if len(proven) == 1 else self.mark)
        # Only other columns say that this is no thousand, and they may be written another way.
        is_doubtful = mark == own and not proven and self._grid.separator != ","
        if mark is None:
            mark = self._without_evidence(column, own, is_large)
            is_doubtful = (self._grid.separator, own) == (";", "point")
        elif is_doubtful and forms["hundreds"]:
            # Beside 850, `1.000` may well be a thousand.
            mark = None
        else:
            is_doubtful &= is_large
        if mark is None:
            raise decimal_question(text, number, self._grid.name, row.line)
        value = value_of(text, number, mark)
        if (is_doubtful or len(proven) > 1) and not self.warnings:
            self._doubt(text, value)
        return value
