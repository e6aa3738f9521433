"""An xlsx workbook's sheets as rows of cell texts."""

import datetime
import io
import re
import zipfile
from typing import Any

from rhatui.errors import InputError
from rhatui.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES
from rhatui.readers.source import Source, mebibytes
from rhatui.readers.tables.rows import Row, Stored
from rhatui.readers.tables.split import check_cells

_TAG = re.compile(rb"<(?:\w{1,20}:)?(c|row)([\s/][^<>]*)?>")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})([0-9]{1,12})["']""")
_STRING = re.compile(rb"<(?:\w{1,20}:)?si[\s/>]")
_STRING_USE = re.compile(rb"""\st\s*=\s*["']s["'][^<>]{0,200}>\s*<[\w:]{0,21}v>([0-9]{1,9})<""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]+)""")
_DAMAGED = "is a damaged xlsx file, or an archive that is not a workbook; save it as xlsx or CSV"


def _extent(sheet: bytes) -> tuple[int, int]:
    """The last row and column that hold anything. The library allocates all that they span."""
    row = column = last_row = last_column = 0
    for count, tag in enumerate(_TAG.finditer(sheet)):
        if count > 2 * MAX_CELLS:
            raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")
        attributes = tag[2] or b""
        place = _PLACE.search(attributes)
        if tag[1] == b"row":
            row, column = int(place[2]) if place else row + 1, 0
            continue
        column += 1
        if place:
            row, column = int(place[2]), 0
            for letter in place[1].upper():
                column = 26 * column + letter - ord("A") + 1
        if not attributes.endswith(b"/"):
            last_row, last_column = max(last_row, row), max(last_column, column)
    return last_row, last_column


def _check_sizes(archive: zipfile.ZipFile) -> None:
    too_big = InputError(f"unpacks to more than the limit of {mebibytes(MAX_UNPACKED_BYTES)}")
    members = archive.infolist()
    unpacked = sum(member.file_size for member in members)
    if unpacked > MAX_UNPACKED_BYTES:
        raise too_big
    if not any(member.filename.lower().endswith("workbook.xml") for member in members):
        raise InputError(_DAMAGED)
    cells = 0
    lengths: list[int] = []
    uses: list[bytes] = []
    for member in members:
        # A member that understates its size fails its checksum here.
        with archive.open(member) as file:
            part = file.read(member.file_size + 1)
        if b"sheetData" in part:
            rows, columns = _extent(part)
            cells += rows * columns
            if rows > MAX_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
                raise InputError(
                    f"has a cell as far out as row {rows:,} and column {columns:,}; the limits are "
                    f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells"
                )
            uses += _STRING_USE.findall(part)
        elif member.filename.lower().endswith("sharedstrings.xml"):
            if any(len(count) > 8 for count in _STRING_COUNT.findall(part)):
                raise too_big
            lengths = [len(each) for each in _STRING.split(part, MAX_CELLS)[1:]]
    # A text is stored once, and copied into every cell that shows it.
    if sum(lengths[at] for at in map(int, uses) if at < len(lengths)) > MAX_UNPACKED_BYTES:
        raise too_big


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Stored(f"{value:.15g}")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return " ".join(str(value).splitlines()).strip()


def _sheets(data: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    shown = [each for each in sheets if each.visible == SheetVisibleEnum.Visible]
    found = {}
    cells = 0
    for sheet in shown or sheets:
        values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        cells += sum(map(len, values)) + 1000
        if cells > MAX_CELLS:
            raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")
        rows = [Row(line, tuple(map(_text, each))) for line, each in enumerate(values, 1)]
        found[sheet.name] = [row for row in rows if any(row.cells)]
    return found


def read_sheets(source: Source) -> dict[str, list[Row]]:
    """The visible sheets that hold anything, by name. A row's line is its number in the sheet."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            _check_sizes(archive)
        sheets = {name: rows for name, rows in _sheets(source.data).items() if rows}
    except InputError as error:
        raise InputError(error.cause, file=source.name) from None
    except (KeyboardInterrupt, SystemExit):
        raise
    # Damage raises anything in zipfile, and the library's panics are not even Exceptions.
    except BaseException:
        raise InputError(_DAMAGED, file=source.name) from None
    if not sheets:
        raise InputError("is empty", file=source.name)
    for rows in sheets.values():
        check_cells(rows, source.name)
    return sheets
