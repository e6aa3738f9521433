"""Text whose columns are set apart by spaces."""

import re
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from rhatui.readers.numbers import is_number
from rhatui.readers.rows import Row, commonest, is_comment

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


class _Piece(NamedTuple):
    start: int
    end: int
    text: str


def _pieces(pattern: re.Pattern[str], line: str) -> list[_Piece]:
    return [_Piece(*match.span(), match[0].strip('"')) for match in pattern.finditer(line)]


def words(line: str) -> list[str]:
    """The line split at every space that is not inside a number, a unit or quotes."""
    return [piece.text for piece in _pieces(_WORD, line)]


def _spans(rows: list[list[_Piece]]) -> list[tuple[int, int]]:
    """Where each column stands, if the rows line up."""
    spans = [
        (min(piece.start for piece in column), max(piece.end for piece in column))
        for column in zip(*rows, strict=True)
    ]
    return spans if all(a[1] < b[0] for a, b in pairwise(spans)) else []


def _placed(pieces: list[_Piece], spans: list[tuple[int, int]]) -> list[list[str]]:
    """Each piece under the column that it overlaps most, or is nearest to."""
    starts = [start for start, _ in spans]
    columns: list[list[str]] = [[] for _ in spans]
    for piece in pieces:
        left = max(bisect_right(starts, piece.start) - 1, 0)
        column = max(
            range(left, min(left + 2, len(spans))),
            key=lambda at: min(spans[at][1], piece.end) - max(spans[at][0], piece.start),
        )
        columns[column].append(piece.text)
    return columns


def _holds_number(pieces: list[_Piece]) -> bool:
    return any(is_number(piece.text) for piece in pieces)


def _merges_numbers(pieces: list[_Piece]) -> bool:
    return any(
        " " in piece.text and not is_number(piece.text) and all(map(is_number, words(piece.text)))
        for piece in pieces
    )


def _cells(
    line: str, first: list[_Piece], width: int, spans: list[tuple[int, int]]
) -> tuple[str, ...]:
    wide, narrow = _pieces(_WIDE, line), _pieces(_WORD, line)
    has_number = _holds_number(first)
    if not has_number and len(wide) == width:
        return tuple(piece.text for piece in wide)
    if spans and (has_number or len(wide) > 1):
        # A row with empty cells keeps its columns. Two numbers in one column stay two fields.
        for pieces in (first, narrow) if has_number else (wide, narrow):
            placed = _placed(pieces, spans)
            if has_number and all(sum(map(is_number, each)) < 2 for each in placed):
                return tuple(map(" ".join, placed))
            if not has_number and all(placed):
                return tuple(map(" ".join, placed))
    if len(narrow) == width and not (has_number and len(first) > width):
        return tuple(piece.text for piece in narrow)
    if spans and not has_number and 1 < len(wide) < width:
        return tuple(map(" ".join, _placed(wide, spans)))
    return tuple(piece.text for piece in (first if has_number else wide))


def split_aligned(lines: list[tuple[int, str]]) -> list[Row]:
    """Rows from numbered lines. Two spaces part cells where that works, and else one does."""
    texts = [text.expandtabs() for _, text in lines]
    is_data = [not is_comment(text.lstrip()) for text in texts]
    split = [_pieces(_WIDE, text) for text in texts]
    data = [row for row, keep in zip(split, is_data, strict=True) if keep]
    merged = sum(map(_merges_numbers, data))
    width = commonest(len(row) for row in data if _holds_number(row))
    if width < 2 or merged * 2 >= sum(map(_holds_number, data)):
        split = [_pieces(_WORD, text) for text in texts]
        data = [row for row, keep in zip(split, is_data, strict=True) if keep]
    data = [row for row in data if _holds_number(row)] or data
    width = commonest(len(row) for row in data if _is_dense(row)) or commonest(map(len, data))
    full = [row for row in data if len(row) == width]
    spans = _spans(full) if len(full) > 1 else []
    rows = []
    for (number, _), text, pieces, keep in zip(lines, texts, split, is_data, strict=True):
        if not keep:
            marker, *rest = text.split(None, 1)
            inner = "".join(rest) if len(marker) <= 2 else text.lstrip()[1:]
            cells = _cells(inner, [], width, []) or ("",)
            rows.append(Row(number, (f"# {cells[0]}".strip(), *cells[1:])))
        elif len(pieces) == width and _holds_number(pieces):
            rows.append(Row(number, tuple(piece.text for piece in pieces)))
        else:
            rows.append(Row(number, _cells(text, pieces, width, spans)))
    return rows


def _is_dense(pieces: list[_Piece]) -> bool:
    """Whether a line is more like a row of numbers than a sentence with one in it."""
    return 3 * sum(is_number(piece.text) for piece in pieces) >= len(pieces)
