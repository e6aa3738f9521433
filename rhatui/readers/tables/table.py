"""The table in a grid: its header and its rows, apart from titles, notes and totals."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rhatui.errors import InputError, Notice
from rhatui.readers.numbers import is_number, quoted, written
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables.body import Body
from rhatui.readers.tables.grid import Decimals, Grid, has_numbers, read_grid
from rhatui.readers.tables.headers import Role, roles_named
from rhatui.readers.tables.layout import HEAD_ROWS, Layout, find_layout
from rhatui.readers.tables.rows import Row, commonest, is_missing, is_quantity, lines_named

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


def _reach(row: Row) -> int:
    """The number of fields up to the last that is filled."""
    return max(at for at, cell in enumerate(row.cells) if cell) + 1


def _misfits(data: list[Row], layout: Layout, grid: Grid) -> dict[int, Row]:
    """The rows whose number of fields may have shifted their values. A sheet has none."""
    if grid.sheet is not None:
        return {}
    usual = commonest(len(row.cells) for row in data)
    named = len(layout.headers) or usual
    reaches = [_reach(row) for row in data if len(row.cells) == usual]
    too_few, least_reach = min(commonest(reaches), named), min(reaches)
    return {
        row.line: row
        for row in data
        # A last column of remarks may lack a header; one of numbers means that something split.
        if any(map(is_number, row.cells[named:]))
        or len(row.cells) < too_few
        or (len(row.cells) > max(usual, named) and _reach(row) > least_reach)
    }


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
    body = Body(grid.name, layout, roles, numeric)
    if not body.data:
        what = "a header but no rows" if layout.headers else "no table of numbers"
        raise InputError(f"has {what}", file=grid.name)
    if _has_unnamed_index(body.data, layout.headers):
        layout = layout._replace(headers=["", *layout.headers])
    misfits = _misfits(body.data, layout, grid)
    fields = len(layout.headers) or commonest(len(row.cells) for row in body.data)
    regular = [row.cells for row in body.data if row.line not in misfits]
    regular = regular or [row.cells[:fields] for row in body.data]
    used = {at for at, header in enumerate(layout.headers) if header}
    used.update(at for cells in regular for at, cell in enumerate(cells) if cell)
    columns = sorted(used)
    headers = [Row(0, tuple(layout.headers)).cell(at) for at in columns]
    rows = [Row(row.line, tuple(map(row.cell, columns))) for row in body.data]
    if len(set(body.sections)) > 1:
        headers.append(SECTION)
        first = layout.titles[-1] if layout.titles else "first"
        sections = (section or first for section in body.sections)
        rows = [Row(row.line, (*row.cells, each)) for row, each in zip(rows, sections, strict=True)]
    decimals = Decimals(grid, rows, options, layout.titles)
    understood = [("Format", grid.form + (f", decimal {decimals.mark}" if decimals.mark else ""))]
    if body.left_out:
        understood.append(("Left out", body.left_out))
    return Table(
        name=grid.name,
        headers=_distinct(headers),
        has_header=bool(layout.headers),
        rows=rows,
        titles=tuple(layout.titles),
        notes=tuple(row.text for row in body.notes),
        decimals=decimals,
        header_line=layout.header_rows[0].line if layout.header_rows else 0,
        totals=[Row(row.line, tuple(map(row.cell, columns))) for row in body.totals],
        fields=fields,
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

    measured = [role for role in roles if role.key in ("events", "sigma", "fluence", "flux")]

    def fit(rows: list[Row]) -> int:
        named = [row for row in rows[:HEAD_ROWS] if roles_named(row.cells, roles) >= 3]
        # A sheet of the facility's ions names an LET too, but nothing that a run measured.
        is_log = any(roles_named(row.cells, measured) for row in named)
        return 2 * bool(named) + is_log + has_numbers(rows)

    grid = read_grid(source, options, one_column=not numeric, fit=fit)
    return table_in(grid, find_layout(grid, roles, numeric), options, roles, numeric=numeric)
