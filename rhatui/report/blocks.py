"""What a result is made of when shown. The commands, the app and the PDF all draw these."""

from collections.abc import Sequence
from dataclasses import dataclass

from rhatui.errors import Notice
from rhatui.figures.spec import Figure
from rhatui.units import MISSING


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Facts:
    """Labels with their values, each value with its unit."""

    rows: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Table:
    """Headers carry the units. Columns listed in `text_columns` align left, the rest right."""

    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    text_columns: tuple[int, ...] = (0,)


@dataclass(frozen=True)
class Warnings:
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class Bullets:
    """A list, such as a result's assumptions."""

    items: tuple[str, ...]


Block = Heading | Paragraph | Facts | Table | Warnings | Bullets | Figure


# A label and its value, or None where it does not apply.
Row = tuple[str, str] | None


def facts(*rows: Row) -> Facts:
    return Facts(tuple(row for row in rows if row))


def filled_table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    """A table of numbers, without the columns that have none."""
    kept = [at for at in range(len(headers)) if any(row[at] != MISSING for row in rows)]
    header, *body = (tuple(row[at] for at in kept) for row in (headers, *rows))
    return Table(header, tuple(body), ())
