"""What a result is made of when shown. The commands, the app and the PDF all draw these."""

from dataclasses import dataclass

from rhatui.errors import Notice
from rhatui.figures.spec import Figure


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


def facts(*rows: tuple[str, str] | None) -> Facts:
    """Facts from rows, of which any may be None because it does not apply."""
    return Facts(tuple(row for row in rows if row))
