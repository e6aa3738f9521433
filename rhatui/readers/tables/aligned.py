"""Text whose columns are set apart by spaces."""

import math
import re
from bisect import bisect_right
from itertools import islice
from typing import NamedTuple

from rhatui.readers.numbers import is_number
from rhatui.readers.tables.rows import Row, commonest, is_comment

_SAMPLE_LINES = 300
_WIDE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(
    r""""[^"]{0,200}"(?!\S)
    | (?:[<>≤≥]=?\ )?[-+−]?[0-9][0-9.,]{0,30}
      (?:\ [eE][-+−]?[0-9]{1,3} | \ ?[x×*·]\ ?10[-+−^0-9⁰¹²³⁴⁵⁶⁷⁸⁹⁻]{1,5}
         | \ (?:[kM]?(?:rad|Gy)(?:\(\w{1,4}\))?|[kMG]eV))?(?!\S)
    | \S+(?:\ [(\[][^()\[\]]{1,40}[)\]])?(?!\S)
    | \S+""",
    re.VERBOSE,
)
# A header's name of several words, where single spaces part the columns too.
_NAME = re.compile(
    r"""(?: (?:run|unit|dut|device|part|serial)\ (?:\#|no\.?|number|id|s/n)(?!\S)
          | (?:(?:eff\.?|effective|total|average|avg\.?|(?:number|no\.?|\#)\ of|\#)\ )?
            (?:cross\ section|tilt\ angle|\S+))
        (?:\ [(\[][^()\[\]]{1,40}[)\]](?!\S))?""",
    re.VERBOSE | re.I,
)


class _Piece(NamedTuple):
    start: int
    end: int
    text: str


def _pieces(pattern: re.Pattern[str], line: str) -> list[_Piece]:
    return [_Piece(*match.span(), match[0].strip('"')) for match in pattern.finditer(line)]


def words(line: str) -> list[str]:
    """The line split at every space that is not inside a number, a unit or quotes."""
    return [piece.text for piece in _pieces(_WORD, line)]


def _holds_number(pieces: list[_Piece]) -> bool:
    return any(is_number(piece.text) for piece in pieces)


def _merges_numbers(pieces: list[_Piece]) -> bool:
    return any(
        " " in piece.text and not is_number(piece.text) and all(map(is_number, words(piece.text)))
        for piece in pieces
    )


def _is_dense(pieces: list[_Piece]) -> bool:
    """Whether a line is more like a row of numbers than a sentence with one in it."""
    return 4 * sum(is_number(piece.text) for piece in pieces) >= len(pieces) > 0


def _spans(rows: list[list[_Piece]]) -> list[tuple[int, int]]:
    """Where each column stands, if the rows line up and one of them has every column."""
    spans: list[tuple[int, int]] = []
    for start, end in sorted({piece[:2] for row in rows for piece in row}):
        if spans and start < spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        else:
            spans.append((start, end))
    if len(rows) < 2 or len(spans) != max(map(len, rows)):
        return []
    return spans if all(max(map(len, _placed(row, spans))) == 1 for row in rows) else []


def _placed(pieces: list[_Piece], spans: list[tuple[int, int]]) -> list[list[str]]:
    """Each piece under the column that it overlaps most, or is nearest to."""
    columns: list[list[str]] = [[] for _ in spans]
    for start, end, text in pieces:
        left = max(bisect_right(spans, (start, math.inf)) - 1, 0)
        overlaps = [min(last, end) - max(first, start) for first, last in spans[left : left + 2]]
        columns[left + overlaps.index(max(overlaps))].append(text)
    return columns


def _texts(pieces: list[_Piece]) -> tuple[str, ...]:
    return tuple(piece.text for piece in pieces)


def _header_cells(line: str, width: int, spans: list[tuple[int, int]]) -> tuple[str, ...]:
    """A line without numbers, in as many cells as the table has columns where that can be."""
    wide, narrow = _pieces(_WIDE, line), _pieces(_WORD, line)
    if len(wide) == width:
        return _texts(wide)
    if spans and len(wide) > 1:
        for pieces in (wide, narrow):
            if all(placed := _placed(pieces, spans)):
                return tuple(map(" ".join, placed))
        if len(wide) < width:
            return tuple(map(" ".join, _placed(wide, spans)))
    if len(narrow) > width and len(names := _pieces(_NAME, line)) == width:
        return _texts(names)
    is_tight = len(narrow) == width or (len(wide) == 1 and len(narrow) == width - 1)
    return _texts(narrow if is_tight else wide)


def _data_cells(
    line: str, pieces: list[_Piece], width: int, spans: list[tuple[int, int]]
) -> tuple[str, ...]:
    """A row with empty cells keeps its columns, if it lines up with the others."""
    if len(pieces) == width:
        return _texts(pieces)
    narrow = _pieces(_WORD, line)
    if len(narrow) == width and _merges_numbers(pieces):
        return _texts(narrow)
    placed = _placed(pieces, spans) if spans else []
    if placed and all(sum(map(is_number, each)) < 2 for each in placed):
        return tuple(map(" ".join, placed))
    return _texts(pieces)


def _comment_cells(line: str, width: int) -> tuple[str, ...]:
    """A comment may be the header."""
    first, *rest = _header_cells(line.lstrip(" #%!/-"), width, []) or ("",)
    return (f"# {first}".strip(), *rest)


def split_aligned(lines: list[tuple[int, str]]) -> list[Row]:
    """Rows from numbered lines. Two spaces part cells where that works, and else one does."""
    texts = {number: text.expandtabs() for number, text in lines if not is_comment(text.lstrip())}
    split = {number: _pieces(_WIDE, text) for number, text in texts.items()}
    sample = list(islice(split.values(), _SAMPLE_LINES))
    with_numbers = [row for row in sample if _holds_number(row)]
    # A page's footer may have wide gaps where the rows have none.
    tight = sum(len(row) == 1 and sum(map(is_number, words(row[0].text))) > 2 for row in sample)
    is_wide = commonest(map(len, with_numbers or sample)) > 1 and tight <= len(with_numbers)
    if not is_wide or 2 * sum(map(_merges_numbers, sample)) > len(with_numbers):
        split = {number: _pieces(_WORD, text) for number, text in texts.items()}
    data = {number: row for number, row in split.items() if _holds_number(row)}
    dense = [row for row in data.values() if _is_dense(row)] or list(
        data.values() or split.values()
    )
    usual = commonest(map(len, dense))
    # A line such as `Temperature  25` is above or below the table, and not in it.
    body = [row for row in dense if 2 * len(row) >= usual]
    first = next((number for number, row in data.items() if len(row) == usual), 0)
    above = [row for number, row in split.items() if number < first and len(row) >= usual][-1:]
    spans = (
        _spans(above + body) or _spans(body) or _spans([row for row in body if len(row) == usual])
    )
    width = len(spans) or usual
    rows = []
    for number, line in lines:
        if number in data:
            cells = _data_cells(texts[number], data[number], width, spans)
        elif number in texts:
            cells = _header_cells(texts[number], width, spans)
        else:
            cells = _comment_cells(line, width)
        rows.append(Row(number, cells))
    return rows
