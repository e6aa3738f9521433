"""Text to rows of cells: which separator it has, and the fields of each line."""

import csv
import re
import unicodedata
from collections.abc import Iterator

from rhatui.errors import InputError
from rhatui.limits import MAX_CELL_CHARACTERS, MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from rhatui.readers.numbers import is_number, written
from rhatui.readers.tables.aligned import split_aligned, words
from rhatui.readers.tables.rows import Row, is_comment

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.I)
# A line drawn under a header or around a table, or a code fence.
_RULE = re.compile(r"[-=_+|:\s─━═┼┬┴├┤┌┐└┘]+|```\w*\s*")
_REMARK = re.compile(r"(?<=\d) {1,40}# [^\t;|#]{0,200}$")
_BARE_UNIT = re.compile(r"\W*(?:in )?[kM]?(?:rad|Gy)\W*(?:Si\w*\W*)?", re.I)
# A unit, or the rest of an interval.
_AFTER_DOSE = re.compile(
    r"[A-Za-z]{0,5}(?: ?\(\w+\))?[+*]?|[A-Za-z]{0,5} ?(?:[-–]|\.{1,3}|to ) ?[\d.,]+ ?[\w()]*"
)
_SAMPLE_LINES = 100
_LONGEST_LINE = 100 * MAX_COLUMNS
# A quoted cell may run over so many lines; beyond that its quote was never closed.
_CELL_LINES = 20

Lines = list[tuple[int, str]]


def _fields(text: str, separator: str) -> list[str]:
    if separator == "|":
        text = text.replace("│", "|")
    if '"' not in text:
        return text.split(separator)
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return text.split(separator)


def _digits_read(lines: list[str], separator: str) -> int:
    """How many digits end up in cells that are numbers. The right separator reads most."""
    total = 0
    for line in lines:
        cells = words(line) if separator == " " else _fields(line, separator)
        if len(cells) > 1:
            numbers = (cell for cell in cells if is_number(cell.strip()))
            total += sum(map(str.isdigit, "".join(numbers)))
    return total


def _is_one_column(lines: list[str]) -> bool:
    """Whether lines such as `65,3` are numbers, as opposed to two columns under two headers."""
    quantities = [written(line.strip().strip('"')) for line in lines]
    whole = [each is not None and bool(_AFTER_DOSE.fullmatch(each.unit)) for each in quantities]
    if sum(whole) * 2 <= sum(line.lstrip(' "<>')[:1].isdigit() for line in lines):
        return False
    if sum(re.search(r"[^\d\s] ?[,;\t] ?\d|\d[;\t]", line) is not None for line in lines) >= sum(
        whole
    ):
        return False
    if any(re.search(r",[\d.]+[eE]-", line) for line in lines):
        return False
    first = whole.index(True)
    if first == 0 or "," not in lines[first]:
        return True
    header = _fields(lines[first - 1], ",")
    return len(header) != 2 or _BARE_UNIT.fullmatch(header[1]) is not None


def _separator(lines: Lines, one_column: bool) -> str:
    """The separator, or nothing for a single column."""
    sample = [text[:2000] for _, text in lines if not is_comment(text.lstrip(' "'))]
    sample = sample[:_SAMPLE_LINES] or [text[:2000] for _, text in lines[:_SAMPLE_LINES]]
    if one_column and _is_one_column(sample):
        return ""
    scores = {each: _digits_read(sample, each) for each in SEPARATORS}
    spaces = scores.pop(" ")
    best = max(scores, key=scores.__getitem__)
    # Spaces also read the digits inside names and titles, so they must win clearly.
    if scores[best] and spaces <= scores[best] * (1.0 if best == "," else 1.5) - (best == ","):
        return best
    lines_with = {each: sum(len(_fields(line, each)) > 1 for line in sample) for each in scores}
    usual = max(lines_with, key=lines_with.__getitem__)
    is_in_numbers = usual == "," and spaces and any(re.search(r"\d,\d", line) for line in sample)
    if lines_with[usual] * 2 > len(sample) and not is_in_numbers:
        return usual
    if spaces or any("  " in line.strip() for line in sample):
        return " "
    return usual if lines_with[usual] > 1 or not one_column else ""


def _leaves_quote_open(text: str, separator: str) -> bool:
    """Whether a line ends inside a quoted cell. An inch mark within a cell opens nothing."""
    return text.count('"') % 2 == 1 and (text.startswith('"') or f'{separator}"' in text)


def _records(lines: Lines, separator: str) -> Iterator[tuple[int, str]]:
    """The lines, joined where a quoted cell has line ends in it."""
    at = 0
    while at < len(lines):
        number, text = lines[at]
        if _leaves_quote_open(text, separator) and not is_comment(text):
            ahead = range(at + 1, min(at + _CELL_LINES, len(lines)))
            end = next((each for each in ahead if lines[each][1].count('"') % 2), None)
            inner = [line for _, line in lines[at + 1 : (end or at) + 1]]
            # Stray quotes must not swallow the rows between them.
            inside = [text.rpartition('"')[2], *(line.partition('"')[0] for line in inner)]
            if end and all(Row(0, tuple(line.split(separator))).numbers < 2 for line in inside):
                text, at = " ".join([text, *inner]), end
            else:
                text = "”".join(text.rsplit('"', 1))
        yield number, text
        at += 1


def _cell(field: str) -> str:
    field = field.strip()
    # Excel's way to keep a cell as text.
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field


def _without_padding_tabs(rows: list[Row]) -> list[Row]:
    """Where people line columns up with as many tabs as it takes, a run of tabs is one."""
    data = [row for row in rows if len(row.filled) > 1 and not row.is_comment]
    widths = {len(row.cells) for row in data}
    is_padded = len(widths) > 1 and len({len(row.filled) for row in data}) == 1
    if is_padded and all(row.cells[-1] for row in data):
        return [Row(row.line, tuple(row.filled)) for row in rows]
    return rows


def _numbered(text: str, name: str) -> Lines:
    if text.count("\n") > 2 * MAX_ROWS:
        raise InputError(f"has more than the limit of {MAX_ROWS:,} rows", file=name)
    lines = [
        (number, _REMARK.sub("", line) if " #" in line else line)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not (len(line) > 2 and "\t" not in line and _RULE.fullmatch(line))
    ]
    if len(lines) > MAX_ROWS:
        raise InputError(f"has more than the limit of {MAX_ROWS:,} rows", file=name)
    for number, line in lines:
        if len(line) > _LONGEST_LINE:
            cause = f"is longer than the limit of {_LONGEST_LINE:,} characters"
            raise InputError(cause, file=name, line=number)
    return lines


def _check_width(lines: Lines, separator: str, name: str) -> None:
    widest = 0
    for number, line in lines:
        width = len(line.split()) if separator == " " else line.count(separator or "\n") + 1
        if width > MAX_COLUMNS:
            cause = f"has more than the limit of {MAX_COLUMNS:,} columns"
            raise InputError(cause, file=name, line=number)
        widest = max(widest, width)
    if widest * len(lines) > MAX_CELLS:
        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells", file=name)


def check_cells(rows: list[Row], name: str) -> None:
    for row in rows:
        if max(map(len, row.cells), default=0) > MAX_CELL_CHARACTERS:
            cause = f"a cell is longer than the limit of {MAX_CELL_CHARACTERS:,} characters"
            raise InputError(cause, file=name, line=row.line)


def split_text(
    text: str, name: str, *, one_column: bool = False, separator: str | None = None
) -> tuple[list[Row], str]:
    """The rows that are not empty, and their separator.

    With `one_column`, a table of a single column is possible, so `65,3` can be one number.
    """
    lines = _numbered(unicodedata.normalize("NFC", text).replace("\xa0", " "), name)
    if lines and (declared := _DECLARED.fullmatch(lines[0][1])) and declared[1] != '"':
        lines, separator = lines[1:], declared[1]
    if separator is None:
        separator = _separator(lines, one_column)
    _check_width(lines, separator, name)
    if separator == " ":
        rows = split_aligned(lines)
    elif separator:
        rows = [
            Row(number, tuple(map(_cell, _fields(line, separator))))
            for number, line in _records(lines, separator)
        ]
    else:
        rows = [Row(number, (line.strip().strip('"').strip(),)) for number, line in lines]
    rows = [row for row in rows if any(row.cells)]
    check_cells(rows, name)
    return _without_padding_tabs(rows) if separator == "\t" else rows, separator
