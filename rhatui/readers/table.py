"""The table in a grid: its header and its rows, apart from titles, notes and totals."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from rhatui.errors import InputError, Notice
from rhatui.readers.grid import Decimals, Grid, has_numbers, read_grid
from rhatui.readers.headers import Role, roles_named
from rhatui.readers.layout import HEAD_ROWS, Layout, find_layout
from rhatui.readers.numbers import is_number, quoted, written
from rhatui.readers.reading import ReadOptions
from rhatui.readers.rows import Row, commonest, is_missing, is_quantity
from rhatui.readers.source import Source

_TOTAL = re.compile(
    r"(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|somme|mean|average|avg|moyenne|mittelwert"
    r"|median|min|max|minimum|maximum|st(?:andar)?d?\.? ?dev(?:iation)?|sigma|σ|Σ)"
    r"(?: (?:of )?(?:events|fluence|counts|runs|all|values?|parts))?[ .:=]*(?:\(.{0,20}\))?",
    re.I,
)
_NOTE = re.compile(r"(?:notes?|n\.?b|sources?|comments?|remarks?)\b|[*†‡]|\(\d\) ", re.I)
_LISTED = 5
SECTION = "Section"


@dataclass
class Table:
    """Rows of equal width under distinct headers. A column without one is `column 3`."""

    name: str
    headers: tuple[str, ...]
    has_header: bool
    rows: list[Row]
    # The lines above the header, and the comments and notes.
    titles: tuple[str, ...]
    notes: tuple[str, ...]
    decimals: Decimals
    # How many fields a line should have.
    fields: int
    header_line: int
    # The rows that sum up the others, which are not among `rows`.
    totals: list[Row]
    understood: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    # The lines with too many or too few fields, as they came.
    misfits: dict[int, Row] = field(default_factory=dict)

    def number(self, row: Row, column: int) -> float:
        """A cell that must be a plain number, or an InputError that names its place."""
        text = row.cells[column]
        number = written(text)
        try:
            if number is None or number.unit or number.bound:
                raise InputError(f"{quoted(text)} is not a number" if text else "is empty")
            return self.decimals.value(row, column, number)
        except InputError as error:
            error.file, error.line = self.name, row.line
            if type(error) is InputError:
                error.key = self.headers[column]
            raise

    def holds_numbers(self, column: int) -> bool:
        """Whether most of a column's values are numbers."""
        cells = [row.cells[column] for row in self.rows[:HEAD_ROWS]]
        cells = [cell for cell in cells if not is_missing(cell)]
        return 2 * sum(map(is_quantity, cells)) >= max(len(cells), 1)


def lines_named(lines: Sequence[int]) -> str:
    """`line 4`, `lines 4, 7 and 9`, or the first few of many."""
    if len(lines) == 1:
        return f"line {lines[0]}"
    shown = [str(line) for line in lines[:_LISTED]]
    last = f"{len(lines) - _LISTED} more" if len(lines) > _LISTED else shown.pop()
    return f"lines {', '.join(shown)} and {last}"


def is_statistic(name: str) -> bool:
    """Whether a row or a column of this name sums up the others."""
    return _TOTAL.fullmatch(name[:60]) is not None


def is_total(row: Row) -> bool:
    """Whether a row sums up the others."""
    texts = [cell for cell in row.cells if cell and not is_number(cell)]
    return bool(texts) and texts[0] == row.filled[0] and is_statistic(texts[0])


def _is_note(row: Row, width: int, after_gap: bool) -> bool:
    """Whether a row is prose. In doubt it is data, where a bad cell is reported."""
    filled = row.filled
    first = filled[0]
    if _NOTE.match(first):
        return row.numbers < 2 or len(filled) < width
    if written(first) is not None and len(re.findall(r"[^\W\d]{3,}", first)) < 3:
        return False
    if row.numbers:
        # Such as `Temperature,25` under the table.
        return after_gap and len(filled) == 2 < width
    if len(filled) >= width > 1:
        return len(first.split()) > 4
    is_prose = len(first.split()) >= 3 or ":" in first
    return is_prose or (after_gap if width == 1 else 2 * len(filled) <= width or after_gap)


def _is_text_note(row: Row, width: int, after_gap: bool) -> bool:
    """In a list of names a lone cell can be a row, so only evident prose is a note."""
    first = row.filled[0]
    is_prose = len(first.split()) >= (3 if after_gap else 6) or ": " in first
    return not row.numbers and (bool(_NOTE.match(first)) or (is_prose and len(row.filled) == 1))


class _Body:
    """Sorts the rows under a header into data and the rest."""

    def __init__(self, name: str, layout: Layout, roles: Sequence[Role], numeric: bool) -> None:
        self.data: list[Row] = []
        self.totals: list[Row] = []
        self.sections: list[str] = []
        self.notes: list[str] = []
        self.left_out: dict[str, list[int]] = {}
        self.warnings: list[Notice] = []
        repeats = {tuple(map(str.casefold, row.filled)) for row in layout.header_rows}
        plain = [row for row in layout.body if not row.is_comment]
        width = commonest(len(row.filled) for row in plain[:HEAD_ROWS] if row.quantities) or len(
            layout.headers
        )
        # Devices are often called #1, #2.
        hashed = sum(bool(re.fullmatch(r"# ?\w{1,8}", row.filled[0])) for row in layout.body)
        hash_is_name = hashed > sum(row.numbers > 0 for row in plain) and width > 1
        is_note = _is_note if numeric else _is_text_note
        section, doubtful, previous = "", [], 0
        for row in layout.body:
            after_gap = bool(self.data) and (
                row.line > previous + 1 or previous != self.data[-1].line
            )
            previous = row.line
            if not row.numbers and tuple(map(str.casefold, row.filled)) in repeats:
                self._leave("repeated header", row)
            elif self.data and _is_other_header(row, layout, roles):
                message = (
                    f"{name}, line {row.line}: another table begins, with other headers, and was "
                    "not read. If it is needed, put it in a file of its own."
                )
                self.warnings.append(Notice("second_table", message))
                break
            elif self.data and is_total(row):
                self._leave("total", row)
                self.totals.append(row)
            elif (row.is_comment and not (hash_is_name and row.numbers)) or is_note(
                row, width, after_gap
            ):
                self._leave("note", row)
                self.notes.append(row.text)
                if row.numbers or (width == 1 and not row.is_comment):
                    doubtful.append(row.line)
                elif not row.is_comment and re.search(r"=|\d", row.text):
                    section = row.text
            else:
                self.data.append(row)
                self.sections.append(section)
        if doubtful:
            message = (
                f"{name}, {lines_named(doubtful)}: left out as a note or a comment, though it "
                "could be data. If it is data, write it like the other rows."
            )
            self.warnings.append(Notice("row_left_out", message))

    def _leave(self, kind: str, row: Row) -> None:
        self.left_out.setdefault(kind, []).append(row.line)


def _is_other_header(row: Row, layout: Layout, roles: Sequence[Role]) -> bool:
    if row.is_comment or len(row.filled) < 2 or row.quantities or row is layout.body[-1]:
        return False
    return sum(any(role.rank(cell) == 2 for role in roles) for cell in row.filled) >= 2


def _reach(row: Row) -> int:
    """The number of fields up to the last that is filled."""
    return max(at for at, cell in enumerate(row.cells) if cell) + 1


def _misfits(data: list[Row], layout: Layout, grid: Grid) -> dict[int, Row]:
    """The rows whose number of fields may have shifted their values. A sheet has none."""
    if grid.sheet is not None:
        return {}
    usual = commonest(len(row.cells) for row in data)
    usual_reach = commonest(map(_reach, data))
    named = len(layout.headers) or usual
    # A last column of remarks may lack a header; one of numbers means that something split.
    beyond = [row for row in data if any(map(is_number, row.cells[named:]))]
    odd = [
        row
        for row in data
        if len(row.cells) < min(usual_reach, named) or len(row.cells) > max(usual, named)
        if len(row.cells) < named or _reach(row) > min(usual_reach, named)
    ]
    return {row.line: row for row in sorted({*beyond, *odd})}


def _distinct(headers: list[str]) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for at, header in enumerate(headers, 1):
        name = " ".join(header.split()) or f"column {at}"
        while name in names:
            name = f"{name} (column {at})"
        names[name] = None
    return tuple(names)


def _has_unnamed_index(data: list[Row], headers: list[str]) -> bool:
    """Whether the rows begin with their numbers and the header does not, as R writes them."""
    firsts = [row.cells[0] for row in data]
    counts = ([str(at) for at in range(start, start + len(data))] for start in (0, 1))
    is_longer = all(_reach(row) == len(headers) + 1 for row in data)
    return bool(headers) and len(data) > 1 and is_longer and firsts in counts


def table_in(
    grid: Grid,
    layout: Layout,
    options: ReadOptions,
    roles: Sequence[Role] = (),
    *,
    numeric: bool = True,
) -> Table:
    """The table that a layout describes."""
    body = _Body(grid.name, layout, roles, numeric)
    if not body.data:
        what = "a header but no rows" if layout.headers else "no table of numbers"
        raise InputError(f"has {what}", file=grid.name)
    if _has_unnamed_index(body.data, layout.headers):
        layout = layout._replace(headers=["", *layout.headers])
    misfits = _misfits(body.data, layout, grid)
    regular = [row for row in body.data if row.line not in misfits] or body.data
    used = {at for at, header in enumerate(layout.headers) if header}
    used.update(at for row in regular for at, cell in enumerate(row.cells) if cell)
    columns = sorted(used)
    headers = [Row(0, tuple(layout.headers)).cell(at) for at in columns]
    rows = [Row(row.line, tuple(map(row.cell, columns))) for row in body.data]
    if len(set(body.sections)) > 1:
        headers.append(SECTION)
        first = layout.titles[-1] if layout.titles else "first"
        sections = (section or first for section in body.sections)
        rows = [Row(row.line, (*row.cells, each)) for row, each in zip(rows, sections, strict=True)]
    decimals = Decimals(grid, rows, options)
    understood = [("Format", grid.form + (f", decimal {decimals.mark}" if decimals.mark else ""))]
    if body.left_out:
        kinds = (f"{lines_named(lines)} ({kind})" for kind, lines in body.left_out.items())
        understood.append(("Left out", "; ".join(kinds)))
    return Table(
        name=grid.name,
        headers=_distinct(headers),
        has_header=bool(layout.headers),
        rows=rows,
        titles=tuple(layout.titles),
        notes=tuple(body.notes),
        decimals=decimals,
        header_line=layout.header_rows[0].line if layout.header_rows else 0,
        totals=[Row(row.line, tuple(map(row.cell, columns))) for row in body.totals],
        fields=len(layout.headers) or commonest(len(row.cells) for row in body.data),
        understood=understood,
        warnings=[*layout.warnings, *body.warnings],
        misfits=misfits,
    )


def misfit_notice(table: Table, lines: Sequence[int]) -> Notice:
    message = (
        f"{table.name}, {lines_named(lines)}: too many or too few fields, so values may stand in "
        "the wrong columns. They were read as they stand; check them against the header."
    )
    return Notice("ragged_row", message)


def read_table(
    source: Source,
    options: ReadOptions,
    roles: Sequence[Role] = (),
    *,
    numeric: bool = True,
) -> Table:
    """The table in any source. `roles` help to find its header, and its sheet in a workbook.

    Without `numeric`, a row needs no number to be data.
    """

    def fit(rows: list[Row]) -> int:
        named = max(roles_named(row.cells, roles) for row in rows[:HEAD_ROWS])
        return 2 * (named >= 3) + has_numbers(rows)

    grid = read_grid(source, options, one_column=not numeric, fit=fit)
    return table_in(grid, find_layout(grid, roles, numeric), options, roles, numeric=numeric)
