"""What every reader takes and gives: `read_x(source, options) -> Reading[X]`."""

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from rhatui.errors import AmbiguousInput, InputError, Notice

T = TypeVar("T")
# With its number, the rejected key under which a line that has no field of its own is kept.
UNREAD_LINE = "unread_line_"


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers to what a file leaves open, each as typed.

    An `AmbiguousInput` names one of these fields; on the command line it is `--field-name`.
    """

    # point or comma
    decimal: str | None = None
    sheet: str | None = None
    # ROLE=HEADER, where a header can also be a column's number, or empty for no column
    column: tuple[str, ...] = ()
    # COLUMN=VALUE
    where: tuple[str, ...] = ()
    # The header of the column of counts, or of cross-sections, to use
    events: str | None = None
    # raw or effective, at a tilt
    let_is: str | None = None
    fluence_is: str | None = None
    # mg or g
    let_per: str | None = None
    # integral or differential
    spectrum_kind: str | None = None
    # such as cm-2s-1
    spectrum_units: str | None = None
    # rad, krad or Gy
    dose_units: str | None = None
    dose_days: str | None = None

    def answered(self, option: str, answer: str) -> "ReadOptions":
        """These options with one more answer."""
        current = getattr(self, option)
        value = (*current, answer) if isinstance(current, tuple) else answer
        return replace(self, **{option: value})  # type: ignore[arg-type]


NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Column:
    """A column of a table as read. `role` is empty for one that is only kept as a label."""

    header: str
    role: str
    first_cells: tuple[str, ...]


@dataclass(frozen=True)
class Reading(Generic[T]):
    """A session piece, and how it was read.

    A reader raises when nothing is usable. A bad cell is listed in `problems` and stays in
    `value` as rejected: the app marks it and keeps the rest, and a command stops at it.
    """

    value: T
    # Labels and texts for the preview: the units, the decisions, the rows left out.
    understood: tuple[tuple[str, str], ...] = ()
    warnings: tuple[Notice, ...] = ()
    problems: tuple[InputError, ...] = ()
    columns: tuple[Column, ...] = ()
    # The roles that `ReadOptions.column` can give to a column.
    roles: tuple[str, ...] = ()
    # What was assumed for lack of evidence. The app asks; a command has it among the warnings.
    questions: tuple[AmbiguousInput, ...] = ()

    def whole(self) -> T:
        """The value, if every cell was good."""
        if self.problems:
            raise self.problems[0]
        return self.value
