"""A plain table's columns of numbers, and which of them is the LET, energy or thickness."""

from dataclasses import replace

from rhatui.errors import AmbiguousInput, Choice, InputError, suggestion
from rhatui.readers.environment_files.found import Found, Imported, Kind, Points, require
from rhatui.readers.numbers import quoted
from rhatui.readers.reading import Column, Reading, ReadOptions
from rhatui.readers.tables.headers import Role, columns_called
from rhatui.readers.tables.measures import DOSE, LET, multiplier
from rhatui.readers.tables.table import Table

_NOT_AN_AXIS = "flux|fluence|dose|integral|differential"
AXES: dict[Kind, Role] = {
    "let": Role("let", "LET", "let|l|linear energy transfer", "let", _NOT_AN_AXIS),
    "protons": Role("energy", "energy", "e|(?:proton )?energy|mev", "energ(?:y|ie)", _NOT_AN_AXIS),
    "dose": Role(
        "thickness",
        "thickness",
        "(?:al )?(?:thick(?:ness)?|depth|shield(?:ing)?)|mm|mils?",
        "thick(?:ness)?|depth|shield(?:ing)?|al|alumini?um",
        _NOT_AN_AXIS,
    ),
}
FLUX = Role("flux", "flux", r"(?:i|d|int|diff|integral|differential)? ?(?:flux|fluence)", "flux")
TOTAL = Role("dose", "dose", "(?:total )?(?:dose|tid)|total", "dose|tid|k?rads?|k?gy")
ROLES = (*AXES.values(), FLUX, TOTAL)
# What marks a table of test runs, which also begins with LET or energy.
_MEASURED = Role(
    "measured", "", "errors", "events|upsets?|cross section|xs|se[ult]", "flux|fluence|dose"
)


class Columns:
    """`x` is the column of the axis, and `others` the remaining columns of numbers."""

    def __init__(self, table: Table, options: ReadOptions, wanted: Kind | None) -> None:
        self.table = table
        self.options = options
        numeric = [at for at in range(len(table.headers)) if table.holds_numbers(at)]
        if len(numeric) > 2 and self._counts_rows(numeric[0]):
            del numeric[0]
        if len(numeric) < 2:
            raise self.error("is not a known environment file, nor two columns of numbers")
        if table.misfits:
            raise self.error("has too many or too few fields", min(table.misfits))
        if runs := next((header for header in table.headers if _MEASURED.rank(header)), None):
            raise self.error(f"has a column {quoted(runs)}: it holds test runs, not an environment")
        self.kind, self.x = self._axis(numeric, wanted)
        self.others = [at for at in numeric if at != self.x]
        is_falling = table.number(table.rows[0], self.x) > table.number(table.rows[-1], self.x)
        self.rows = table.rows[::-1] if is_falling else table.rows
        self.found = Found(table.name, dict(table.understood)["Format"])

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, file=self.table.name, line=line)

    def header(self, column: int) -> str:
        return self.table.headers[column] if self.table.has_header else ""

    @property
    def remarks(self) -> tuple[str, ...]:
        """The text around the table, where units are often given."""
        return (*self.table.titles, *self.table.notes)

    def _counts_rows(self, column: int) -> bool:
        cells = [row.cells[column] for row in self.table.rows]
        counts = ([str(at + first) for at in range(len(cells))] for first in (0, 1))
        is_axis = any(role.rank(self.header(column)) for role in AXES.values())
        return self.table.has_header and not is_axis and cells in counts

    def chosen(self, role: Role) -> int | None:
        """The column that the user gave a role. Roles of another kind of file are passed over."""
        keys = [each.key for each in ROLES]
        found = None
        for answer in self.options.column:
            key, _, header = (part.strip() for part in answer.partition("="))
            if key.lower() not in keys:
                cause = f"{quoted(key)} is not one of {', '.join(keys)}{suggestion(key, keys)}"
                raise InputError(cause, key="column")
            if key.lower() == role.key and header:
                matches = columns_called(header, self.table.headers)
                if len(matches) != 1:
                    names = ", ".join(map(quoted, self.table.headers[:12]))
                    raise self.error(f"{quoted(header)} does not name just one of {names}")
                found = matches[0]
        return found

    def _axis(self, numeric: list[int], wanted: Kind | None) -> tuple[Kind, int]:
        kinds = [wanted] if wanted else list(AXES)
        for kind in kinds:
            if (column := self.chosen(AXES[kind])) is not None:
                return kind, column
        for rank in (2, 1):
            for column in numeric:
                named = [kind for kind in AXES if AXES[kind].rank(self.header(column)) == rank]
                if named:
                    require(named[0], wanted, self.table.name)
                    return named[0], column
        if LET.in_header(self.header(numeric[0])):
            require("let", wanted, self.table.name)
            return "let", numeric[0]
        if wanted is None and any(DOSE.in_header(self.header(at)) for at in numeric[1:]):
            wanted = "dose"
        if wanted:
            return wanted, numeric[0]
        raise AmbiguousInput(
            "does not say what its first column is",
            "column",
            [Choice(f"{role.key}={numeric[0] + 1}", role.label) for role in AXES.values()],
            file=self.table.name,
        )

    def which(self, role: Role) -> AmbiguousInput:
        choices = [Choice(f"{role.key}={at + 1}", self.header(at)) for at in self.others[:12]]
        cause = f"has several columns that could be the {role.label}"
        return AmbiguousInput(cause, "column", choices, file=self.table.name)

    def values(self, column: int) -> list[float]:
        return [self.table.number(row, column) for row in self.rows]

    def points(self, column: int) -> Points:
        """The axis and one column. What the table layer doubted becomes a caution."""
        if column == self.x:
            raise self.error("one column cannot be both the axis and the values")
        for header in (self.header(self.x), self.header(column)):
            if multiplier(header, 1) != 1:
                raise self.error(f"{quoted(header)} scales its column; multiply that out")
        points = Points(self.values(self.x), self.values(column), [row.line for row in self.rows])
        names = (self.table.headers[self.x], self.table.headers[column])
        self.found.note("Columns", "; ".join(names))
        self.found.note("Left out", dict(self.table.understood).get("Left out"))
        self.found.cautions |= dict((*self.table.warnings, *self.table.decimals.warnings))
        return points

    def with_preview(self, reading: Reading[Imported], column: int) -> Reading[Imported]:
        roles = {self.x: AXES[self.kind].key, column: (TOTAL if self.kind == "dose" else FLUX).key}
        preview = tuple(
            Column(header, roles.get(at, ""), tuple(row.cells[at] for row in self.table.rows[:3]))
            for at, header in enumerate(self.table.headers)
        )
        return replace(reading, columns=preview, roles=tuple(roles.values()))
