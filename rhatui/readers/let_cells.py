"""A column of LET, which may be per gram without saying so."""

from collections.abc import Sequence

from rhatui.errors import AmbiguousInput, Choice
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell, rounded
from rhatui.readers.tables.grid import one_of
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row

# No ion has half this LET in silicon, in MeV·cm²/mg; only a steep tilt comes near it.
_HIGHEST_LET = 300


def let_cells(records: Records, rows: Sequence[Row], key: str = "let") -> list[Cell]:
    """Each row's LET per milligram."""
    cells = [records.cell(row, key, measures.LET) for row in rows]
    if key not in records.columns.taken:
        return cells
    stated = one_of(records.options, "let_per", ("mg", "g"))
    in_header = measures.LET.in_header(records.columns.header(key))
    if stated:
        factor = (measures.LET_PER_GRAM if stated == "g" else 1.0) / (in_header or 1.0)
        records.understood.append(("LET unit", f"MeV·cm²/{stated}, as stated"))
        return [
            cell._replace(value=rounded(cell.value * factor)) if cell.number else cell
            for cell in cells
        ]
    high = [
        (row.line, cell.value)
        for row, cell in zip(rows, cells, strict=True)
        if (cell.number or 0) > _HIGHEST_LET
    ]
    if 2 * len(high) > len(cells):
        line, let = high[0]
        raise AmbiguousInput(
            f"an LET of {let:g} is beyond any ion in MeV·cm²/mg: is it per gram?",
            "let_per",
            [Choice("g", f"it is {let / 1000:g} per mg"), Choice("mg", "as written")],
            file=records.table.name,
            line=line,
        )
    if high:
        message = "the LET is beyond any ion in MeV·cm²/mg. Check its unit and its decimal mark."
        records.warn("let_too_high", message, [line for line, _ in high])
    return cells
