"""Which column of a table has which role: by the user's word, by name, or by order."""

from collections.abc import Sequence

from rhatui.errors import AmbiguousInput, Choice, InputError, suggestion
from rhatui.readers.numbers import quoted
from rhatui.readers.reading import Column, ReadOptions
from rhatui.readers.tables.filters import listed, one_column
from rhatui.readers.tables.headers import Role
from rhatui.readers.tables.table import Table

_PREVIEW_CELLS = 3


class Columns:
    """`taken` grows as a reader asks for the roles that it needs."""

    def __init__(self, table: Table, options: ReadOptions, roles: Sequence[Role]) -> None:
        self.table = table
        self.roles = {role.key: role for role in roles}
        self.taken: dict[str, int] = {}
        # None where the user said that there is no such column.
        self.stated: dict[str, int | None] = {}
        for answer in options.column:
            self._state(answer)
        # A header serves the role that it fits best, and among equals the first.
        self._fits = [
            max(((role.rank(header), role.key) for role in roles), key=lambda fit: fit[0])
            for header in table.headers
        ]
        self._is_empty = [
            not any(row.cells[at] for row in table.rows) for at in range(len(table.headers))
        ]

    def _state(self, answer: str) -> None:
        key, equals, header = answer.partition("=")
        key = key.strip().casefold().replace("-", "_")
        if not equals or key not in self.roles:
            near = suggestion(key, self.roles) if equals else ""
            roles = near or f"; the roles are {', '.join(self.roles)}"
            raise InputError(f"{quoted(answer)} must be ROLE=HEADER{roles}", key="column")
        self.state(key, one_column(header, self.table, "column") if header.strip() else None)

    def state(self, key: str, column: int | None) -> None:
        """Give a column a role, in place of any that it had."""
        others = self.stated.items()
        self.stated = {role: at for role, at in others if at is None or at != column}
        self.stated[key] = column

    def assume_order(self, *orders: Sequence[str]) -> None:
        """Without a header, the columns are those of the order that is as long."""
        width = len(self.table.headers)
        order = next((each for each in orders if len(each) == width), ())
        if not self.table.has_header:
            for column, key in enumerate(order):
                if key not in self.stated and column not in self.stated.values():
                    self.stated[key] = column

    def header(self, key: str) -> str:
        return self.table.headers[self.taken[key]]

    def free(self) -> list[int]:
        """The columns with anything in them that have no role yet."""
        used = {*self.taken.values(), *self.stated.values()}
        return [at for at, empty in enumerate(self._is_empty) if not empty and at not in used]

    def suggested_role(self, column: int) -> str:
        rank, key = self._fits[column]
        return key if rank else ""

    def candidates(self, key: str, *, best: bool = True) -> list[int]:
        """The columns that could have a role: all of them, or those that fit it `best`."""
        if key in self.stated:
            return [at for at in (self.stated[key],) if at is not None]
        found = [
            at
            for at in self.free()
            if self.suggested_role(at) == key
            and (self._fits[at][0] == 2 or self.roles[key].is_text or self.table.holds_numbers(at))
        ]
        top = max((self._fits[at][0] for at in found), default=0)
        return [at for at in found if not best or self._fits[at][0] == top]

    def question(self, cause: str, key: str, columns: Sequence[int]) -> InputError:
        """Asks which of some columns has a role; with none to offer, it only says the cause."""
        if not columns:
            return InputError(cause, file=self.table.name)
        choices = [Choice(f"{key}={self.table.headers[at]}", "") for at in columns]
        return AmbiguousInput(cause, "column", choices, file=self.table.name)

    def take(self, key: str, columns: Sequence[int] | None = None) -> int | None:
        """The column of a role, if it has one. Several that differ are a question."""
        found = self.candidates(key) if columns is None else columns
        if len(found) > 1 and any(
            len({row.cells[at] for at in found}) > 1 for row in self.table.rows
        ):
            raise self.question(f"several columns could be the {self.roles[key].label}", key, found)
        if found:
            self.taken[key] = found[0]
        return self.taken.get(key)

    def take_if_clear(self, key: str) -> int | None:
        """The column of a role that is not worth a question."""
        return self.take(key) if len(self.candidates(key)) == 1 else None

    def missing(self, key: str) -> InputError:
        role, table = self.roles[key], self.table
        free = [at for at in self.free() if role.is_text or table.holds_numbers(at)]
        unnamed = [at for at in free if not self.suggested_role(at)]
        cause = f"has no header, so the column of the {role.label} is not known"
        if empty := [
            at
            for at, is_empty in enumerate(self._is_empty)
            if is_empty and self.suggested_role(at) == key
        ]:
            cause = f"the column {quoted(table.headers[empty[0]])} is empty"
        elif table.has_header:
            cause = f"has no column of the {role.label} among {listed(table.headers)}"
        return self.question(cause, key, unnamed or free)

    def need(self, key: str) -> int:
        column = self.take(key)
        if column is None:
            raise self.missing(key)
        return column

    def need_in_order(self, *keys: str) -> None:
        """Take roles that are all needed, and that stand in this order without a header."""
        self.assume_order(keys)
        for key in keys:
            self.need(key)

    def preview(self) -> tuple[Column, ...]:
        roles = {at: key for key, at in self.taken.items()}
        first = self.table.rows[:_PREVIEW_CELLS]
        return tuple(
            Column(header, roles.get(at, ""), tuple(str(row.cells[at]) for row in first))
            for at, header in enumerate(self.table.headers)
        )
