"""A table of past parts' latch-up onsets and cross-sections."""

from typing import Any

from rhatui.errors import InputError
from rhatui.readers import roles
from rhatui.readers.let_cells import let_cells
from rhatui.readers.reading import NO_OPTIONS, Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables import measures
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row
from rhatui.session.see import LatchupPart

ROLES = (
    roles.ONSET._replace(names=f"{roles.ONSET.names}|let", hints="onset|threshold"),
    roles.SIGMA_SAT,
    roles.WIDTH,
    roles.SHAPE,
    roles.DEVICE._replace(key="part", label="part"),
)
_CURVE = ("onset_let", "sigma_sat", "width_let", "shape")


def read_latchup_table(
    source: Source, options: ReadOptions = NO_OPTIONS
) -> Reading[tuple[LatchupPart, ...]]:
    """The parts that have both an onset and a cross-section; width and shape may be empty."""
    records = Records.read(source, options, ROLES)
    columns, chosen = records.columns, records.chosen
    columns.assume_order(_CURVE[:2], ("part", *_CURVE[:2]), _CURVE, ("part", *_CURVE))
    for key in _CURVE[:2]:
        columns.need(key)
    for key in ("part", *_CURVE[2:]):
        columns.take_if_clear(key)
    rows: dict[Row, dict[str, Any]] = {}
    lacking = []
    for row, onset in zip(chosen, let_cells(records, chosen, "onset_let"), strict=True):
        sigma = records.cell(row, "sigma_sat", measures.SIGMA)
        if onset.value is None or sigma.value is None:
            lacking.append(row.line)
            continue
        rows[row] = {
            "part": records.text(row, "part"),
            "onset_let": onset,
            "sigma_sat_cm2": sigma,
            "width_let": records.cell(row, "width_let", measures.LET),
            "shape": records.cell(row, "shape", measures.PLAIN),
        }
    if not rows:
        raise InputError("has no part with both an onset and a cross-section", file=source.name)
    if lacking:
        records.warn("row_left_out", "left out, for lack of an onset or a cross-section.", lacking)
    return records.reading(records.whole_records(LatchupPart, rows))
