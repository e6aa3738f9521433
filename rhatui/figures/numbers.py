"""Tables as CSV that a spreadsheet opens safely, and the numbers behind a figure."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rhatui.figures.spec import Figure, Values
from rhatui.session.atomic import write_atomically
from rhatui.units import printable

Cell = str | float | None


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        text = printable(value)
        # A spreadsheet would run it as a formula.
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    if value is None or not math.isfinite(value):
        return ""
    return str(value) if isinstance(value, int) else repr(float(value))


def csv_bytes(rows: Iterable[Sequence[Cell]]) -> bytes:
    """UTF-8 with the mark by which Excel knows it. Numbers keep all their digits."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _at(values: "Values | None", index: int) -> float | None:
    return values[index] if values is not None and len(values) else None


def _rows(figure: Figure) -> Iterator[Sequence[Cell]]:
    yield "series", "kind", figure.x.label, figure.y.label, "low", "high"
    for series in figure.series:
        name = series.label or series.group or ""
        for index, x in enumerate(series.x):
            values = (_at(each, index) for each in (series.y, series.low, series.high))
            yield name, series.kind, x, *values
    for marker in figure.markers:
        place = (marker.value, None) if marker.axis == "x" else (None, marker.value)
        yield marker.label, "marker", *place, None, None


def figure_csv(figure: Figure) -> bytes:
    """One row for each point of each series, those beyond the axes included."""
    return csv_bytes(_rows(figure))


def save_csv(figure: Figure, path: Path) -> None:
    write_atomically(path, figure_csv(figure))
