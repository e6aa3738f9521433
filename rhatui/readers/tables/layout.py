"""Where a grid's header is: titles above it, units under it, and then the body."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from rhatui.errors import Notice
from rhatui.readers.outcomes import is_outcome
from rhatui.readers.tables.grid import Grid
from rhatui.readers.tables.headers import Role, is_unit, roles_named
from rhatui.readers.tables.rows import Row, commonest, is_missing

# A header is looked for in so many rows.
HEAD_ROWS = 200
# The upper half of a header on two lines.
_QUALIFIER = re.compile(r"eff(?:\.|ective)?|cross-?|(?:number|no\.?) of|SE[ULTB]|SEFI|MBU", re.I)
# Several units in one cell, as a paste from a PDF leaves them.
_UNITS = re.compile(r"[)\]] [(\[]")
# A number with a slip in it, which is a bad cell and not a header.
_GARBLED = re.compile(
    r"(?:(?i:ca|approx|about)\.? ?|[a-z~≈=`´] ?(?=\d[\d.,]))?(?=.*\d)[\dOoIl.,]{2,20}"
    r"|(?i:nan|-?inf)|#[A-Z/0]+[!?]"
)


class Layout(NamedTuple):
    """`headers` is empty for a table that has none."""

    titles: list[str]
    headers: list[str]
    header_rows: list[Row]
    body: list[Row]
    warnings: tuple[Notice, ...] = ()


def _uncommented(row: Row) -> list[str]:
    """A header's cells. In `# of events` and in a lone `#` the sign is part of the name."""
    first, *rest = row.cells
    if row.is_comment and not re.match(r"#(?: ?of\b|$)", first):
        first = first.lstrip("#%!/ ")
    return [first, *rest]


def _named_header(rows: list[Row], roles: Sequence[Role], least_cells: int) -> int | None:
    """The row that names most of the roles. Among equals it is the last before any data."""
    best, best_score, has_data = None, 1.0, False
    for at, row in enumerate(rows[:HEAD_ROWS]):
        if row.numbers:
            has_data = best is not None
            # A table's first rows of numbers end the search, so that a summary cannot win.
            if best_score >= 4 and row.numbers >= 2:
                break
        if len(row.filled) >= least_cells and 2 * row.numbers < len(row.filled):
            score = roles_named(row.cells, roles) - row.is_comment / 2
            if score >= (4 if row.numbers else 2) and score + (not has_data) / 4 > best_score:
                best, best_score, has_data = at, score, False
    return best


def _first_data(rows: list[Row]) -> int | None:
    """The first row that has as many numbers as most."""
    head = [(at, row) for at, row in enumerate(rows[: 10 * HEAD_ROWS]) if not row.is_comment]
    usual = commonest(count for _, row in head if (count := row.quantities))
    return next((at for at, row in head if usual and row.quantities >= usual), None)


def _is_garbled(row: Row) -> bool:
    return not row.numbers and all(map(_GARBLED.fullmatch, row.filled))


def _looks_like_data(row: Row, model: Row) -> bool:
    return _is_garbled(row) or (
        not row.is_comment
        and row.numbers > 0
        and (2 * row.quantities >= model.quantities or len(row.filled) >= len(model.filled))
    )


def _unnamed_header(rows: list[Row], first: int) -> int | None:
    """The row of text above the data that is as wide as they are, units apart."""
    model = rows[first]
    found = None
    for at in range(first - 1, -1, -1):
        row = rows[at]
        if not row.numbers and len(row.filled) >= max(
            len(model.filled) - 1, 2 - (len(model.filled) == 1)
        ):
            if _is_garbled(row):
                continue
            if found is not None and not all(map(is_unit, rows[found].filled)):
                break
            if ": " in row.filled[0] or (row.is_comment and len(row.filled) != len(model.filled)):
                break
            found = at
        elif found is not None:
            break
    return found


def _continues_header(row: Row, below: list[Row], numeric: bool) -> bool:
    """Whether the row under a header holds its units, or the rest of its names."""
    if (
        row.numbers
        or not below
        or any(is_outcome(cell) and not is_unit(cell) for cell in row.filled[1:])
    ):
        return False
    if all(map(is_unit, row.filled)):
        return numeric or len(row.filled) > 1 or not row.cells[0]
    if row.is_comment or row.quantities or not numeric:
        return False
    is_short = all(len(cell.split()) <= 3 and not is_missing(cell) for cell in row.filled)
    return is_short and 2 * sum(map(is_unit, row.filled)) >= len(row.filled) > 1


def _under_merged(headers: list[str], row: Row) -> list[str]:
    """The headers with each merged cell repeated, if the row below names its parts."""
    if row.numbers or row.is_comment or any(len(cell.split()) > 3 for cell in row.filled):
        return headers
    spread = [*headers, *[""] * (len(row.cells) - len(headers))]
    for at in range(1, len(row.cells)):
        if not spread[at] and row.cells[at] and row.cells[at - 1]:
            spread[at] = spread[at - 1]
    return spread if sum(map(bool, spread)) > sum(map(bool, headers)) else headers


def _joined(upper: str, lower: str) -> str:
    if is_missing(lower) or not upper:
        return upper or ("" if is_missing(lower) else lower)
    return f"{upper} ({lower})" if is_unit(lower) and lower[0] not in "([" else f"{upper} {lower}"


def layout_at(rows: list[Row], at: int, numeric: bool = True) -> Layout:
    """The layout whose header is the row `at`, with the rows that belong to it."""
    headers = _uncommented(rows[at])
    start, end = at, at + 1
    if at and len(rows[at - 1].filled) > 1 and rows[at - 1].line == rows[at].line - 1:
        upper = rows[at - 1]
        names = [cell for cell in upper.filled if _QUALIFIER.fullmatch(cell)]
        if names and not upper.numbers and (len(names) > 1 or len(upper.cells) == len(headers) > 2):
            start -= 1
            headers = [
                f"{upper.cell(column)} {header}" if upper.cell(column) in names else header
                for column, header in enumerate(headers)
            ]
    while end < min(at + 3, len(rows)):
        below = rows[end + 1 : end + 2]
        spread = _under_merged(headers, rows[end]) if numeric and below else headers
        if spread is headers and not _continues_header(rows[end], below, numeric):
            break
        pairs = zip_longest(spread, _uncommented(rows[end]), fillvalue="")
        headers = [_joined(upper, lower) for upper, lower in pairs]
        end += 1
    return Layout([row.text for row in rows[:start]], headers, rows[start:end], rows[end:])


def _left_out(grid: Grid, lines: list[int], what: str, remedy: str) -> tuple[Notice, ...]:
    if not lines:
        return ()
    message = f"{grid.name}, line {lines[0]}: {what} was left out. If it is needed, {remedy}."
    return (Notice("row_left_out", message),)


def find_layout(grid: Grid, roles: Sequence[Role], numeric: bool = True) -> Layout:
    """The header is the row that names the roles, or else the text above the numbers."""
    rows = grid.rows
    is_wide = commonest(len(row.filled) for row in rows[:HEAD_ROWS] if row.quantities) > 1
    at = _named_header(rows, roles, 2 if is_wide else 1)
    first = _first_data(rows)
    # Text under the numbers is a note, however well it names the columns.
    if at is not None and numeric and not any(row.quantities for row in rows[at + 1 :]):
        at = at if first is None else None
    if at is None and first is not None:
        at = _unnamed_header(rows, first)
    if at is None and not numeric:
        return Layout([], [], [], rows)
    if at is not None:
        layout = layout_at(rows, at, numeric)
        above = [
            row.line
            for row in rows[:at]
            if row.numbers >= 2 and not row.is_comment and len(row.filled) == len(rows[at].filled)
        ]
        units = [row.line for row in layout.header_rows[1:] if _UNITS.search(row.cells[0])]
        doubts = (
            *_left_out(grid, above, "a row of numbers above the header", "move it under that"),
            *_left_out(grid, units, "a row of units with no columns", "put each in its header"),
        )
        return layout._replace(warnings=doubts)
    if first is None:
        return Layout([row.text for row in rows], [], [], [])
    start = next(
        at for at in range(first + 1) if at == first or _looks_like_data(rows[at], rows[first])
    )
    above = [row.line for row in rows[:start] if row.numbers == len(row.filled)]
    doubts = _left_out(grid, above, "a short row of numbers", "fill it in")
    return Layout([row.text for row in rows[:start]], [], [], rows[start:], doubts)
