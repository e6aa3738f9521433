"""What a file holds, told from its content and never from its name."""

import re
from itertools import pairwise

from rhatui.errors import AmbiguousInput
from rhatui.readers import atlas, burnout, lot_words, part_roles, roles, soa
from rhatui.readers.environment import is_tool_file
from rhatui.readers.lot import numbered_header
from rhatui.readers.numbers import written
from rhatui.readers.outcomes import has_failed
from rhatui.readers.reading import NO_OPTIONS
from rhatui.readers.source import Source
from rhatui.readers.tables.grid import read_grid
from rhatui.readers.tables.headers import Role
from rhatui.readers.tables.layout import HEAD_ROWS
from rhatui.readers.tables.rows import Row, commonest

_HEAD_CHARACTERS = 50_000
_SESSION = re.compile(
    r"""^[ \t]*(?:["']?format["']?[ \t]*=[ \t]*\d|\[\[?[ \t]*(?:mission|parts|rules)[\].])""", re.M
)
_NAME, _QUANTITY = part_roles.ROLES[0], part_roles.ROLES[2]
_PART_NUMBER = part_roles.ROLES[1]
_DEPTH = Role("depth", "", "", r"thickness|depth|shield\w*")
_SPECTRUM = Role("spectrum", "", "", r"flux|fluence|integral|differential|spectrum")
_COUNTS = (roles.EVENTS, roles.SIGMA)
# The first kind whose columns a header has: one of each group.
_SIGNATURES: tuple[tuple[str, tuple[tuple[Role, ...], ...]], ...] = (
    ("atlas_table", tuple((role,) for role in atlas.TABLE_ROLES[1:])),
    ("deposition", ((burnout.B1,), (burnout.B0,))),
    ("parts_list", ((_NAME, _PART_NUMBER), (_QUANTITY._replace(unless="count"),))),
    ("parts_list", ((_NAME, _PART_NUMBER), tuple(part_roles.VERDICT_ROLES))),
    ("latchup_table", ((roles.ONSET,), (roles.SIGMA_SAT,))),
    ("soa_runs", ((roles.LET,), soa.BRACKET_ROLES)),
    ("ion_runs", ((roles.LET,), (roles.VOLTS,), (soa.RESULT,))),
    ("beam_log", ((roles.LET,), (*_COUNTS, roles.DURATION, roles.ION, roles.TILT))),
    ("burnout_data", ((roles.VOLTS,), (burnout.FIT,))),
    ("charge_points", ((roles.VOLTS,), (burnout.CHARGE,))),
    ("atlas_runs", ((roles.FLUENCE, roles.FLUX), atlas.KIND_ROLES)),
    ("burnout_data", ((roles.VOLTS,), (roles.FLUENCE, roles.FLUX), (burnout.BURNOUTS,))),
    ("proton_log", ((roles.ENERGY, roles.BITS), _COUNTS)),
    ("burnout_data", ((roles.VOLTS,), (roles.FLUENCE, roles.FLUX), (roles.EVENTS,))),
    ("let_fluence", ((roles.LET,), (roles.FLUENCE,))),
    ("environment", ((roles.LET, roles.ENERGY), (_SPECTRUM,))),
    ("environment", ((_DEPTH,), (lot_words.DOSE,))),
    ("beam_log", ((roles.LET,),)),
    ("parts_list", ((_NAME,), tuple(part_roles.ROLES[1:7]))),
    ("lot", ((lot_words.DOSE, lot_words.FAILURE),)),
)


def _named_kind(row: Row) -> tuple[int, str] | None:
    cells = [cell.lstrip("#% ") for cell in row.filled[:100]]
    for at, (kind, groups) in enumerate(_SIGNATURES):
        named = [{cell for cell in cells for role in group if role.rank(cell)} for group in groups]
        if all(named) and len(set().union(*named)) >= len(groups):
            return at, kind
    return None


def _column(rows: list[Row], at: int) -> list[float]:
    numbers = (written(row.cell(at)) for row in rows)
    return [each.either for each in numbers if each]


def _is_spectrum(first_column: list[float]) -> bool:
    """No log has so many runs, each at a higher LET than the last."""
    return len(first_column) >= 30 and all(a < b for a, b in pairwise(first_column))


def _by_shape(rows: list[Row]) -> str:
    """Without names: one column is a lot, and counts beside a fluence are a beam log."""
    data = [
        Row(row.line, tuple(row.filled)) for row in rows if row.quantities and not row.is_comment
    ]
    width = commonest(row.quantities for row in data)
    if width <= 1:
        return "lot"
    second = _column(data, 1)
    if width == 2 and any(has_failed(row.cells[-1]) is not None for row in data):
        return "soa_runs"
    if width == 2:
        is_rising_sigma = bool(second) and max(second) < 1 and second[-1] > second[0]
        return "beam_log" if is_rising_sigma else "environment"
    return "environment" if _is_spectrum(_column(data, 0)) else "beam_log"


def _table_kind(rows: list[Row], names_tool: bool = False) -> str:
    """A log's title may name the tool that its rates will come from, so its header decides."""
    head = rows[:HEAD_ROWS]
    if numbered_header(head) is not None:
        return "lot"
    is_wide = commonest(len(row.filled) for row in head if row.quantities) > 1
    headers = [row for row in head if not row.numbers and len(row.filled) > is_wide]
    named = min(((found, row) for row in headers if (found := _named_kind(row))), default=None)
    if named is None:
        return "environment" if names_tool else _by_shape(head)
    (_, kind), header = named
    body = [row for row in head if row.line > header.line]
    if kind == "ion_runs":
        has_words = any(
            has_failed(cell) is not None for row in body for cell in row.cells if len(cell) > 1
        )
        is_counted = any(roles.EVENTS.rank(cell) for cell in header.filled) and any(
            role.rank(cell) for cell in header.filled for role in (roles.FLUENCE, roles.FLUX)
        )
        return (
            "soa_runs" if has_words and not is_counted else "beam_log" if is_counted else "soa_runs"
        )
    if kind == "let_fluence":
        return "beam_log" if len(header.filled) > 2 and len(body) < 100 else "environment"
    return kind


def guess_kind(source: Source) -> str:
    """One of session, environment, beam_log, proton_log, lot, burnout_data, soa_runs,
    charge_points, deposition, atlas_table, atlas_runs, latchup_table and parts_list.
    """
    if source.is_workbook:
        try:
            return _table_kind(read_grid(source, NO_OPTIONS).rows)
        except AmbiguousInput as question:
            first = NO_OPTIONS.answered("sheet", question.choices[0].value)
            return _table_kind(read_grid(source, first).rows)
    head = source.text()[:_HEAD_CHARACTERS]
    if _SESSION.search(head):
        return "session"
    if is_tool_file(source):
        return "environment"
    head = "\n".join(head.split("\n")[: 2 * HEAD_ROWS])
    rows = read_grid(Source.from_text(head, source.name), NO_OPTIONS, one_column=True).rows
    return _table_kind(rows, "CREME96" in head[:4000])
