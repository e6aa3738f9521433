"""The samples saved in other ways, any bytes at all, and the limits."""

import contextlib
import csv
import gzip
import io
import random
import re
import sys
import zipfile

import openpyxl
import pytest

from rhatui import limits
from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers import atlas, burnout, source
from rhatui.readers.beam_log import read_beam_log
from rhatui.readers.kind import guess_kind
from rhatui.readers.latchup import read_latchup_table
from rhatui.readers.lot import read_lot
from rhatui.readers.parts_list import read_parts_list
from rhatui.readers.paste import split_paste
from rhatui.readers.proton_log import read_proton_log
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from rhatui.session.fields import decode, encode
from tests.helpers import SAMPLES

TABLES = {
    "adc_tilted_log": (read_beam_log, "beam_log"),
    "opamp_step_stress": (read_lot, "lot"),
    "parts_list": (read_parts_list, "parts_list"),
    "sram_proton_log": (read_proton_log, "proton_log"),
    "mosfet_burnout_runs": (burnout.read_burnout_data, "burnout_data"),
    "mosfet_soa_runs": (burnout.read_soa_runs, "soa_runs"),
}
READERS = (
    *(read for read, _ in TABLES.values()),
    burnout.read_charge_points,
    burnout.read_deposition,
    atlas.read_atlas_table,
    atlas.read_atlas_runs,
    read_latchup_table,
)
LOG = [["LET", "Events", "Fluence"], [1.234, 5, 1e6], [20, 900, 1e5]]


def cells_of(name):
    return list(csv.reader((SAMPLES / f"{name}.csv").read_text("utf-8").splitlines()[1:]))


def joined(rows, separator=",", end="\n", **form):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end, **form).writerows(rows)
    return out.getvalue()


def with_commas(rows):
    return [[re.sub(r"(\d)\.(\d)", r"\1,\2", cell) for cell in row] for row in rows]


def aligned(rows, justify):
    width = max(map(len, rows))
    sizes = [max(len(row[at]) for row in rows if len(row) == width) for at in range(width)]
    return "\n".join("  ".join(map(justify, row, sizes)).rstrip() for row in rows)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def typed(rows):
    is_number = re.compile(r"[\d.]+(E[-+]\d+)?").fullmatch
    return [[float(cell) if is_number(cell) else cell or None for cell in row] for row in rows]


SAVERS = {
    "bom": lambda rows: joined(rows, end="\r\n").encode("utf-8-sig"),
    "unicode text": lambda rows: joined(with_commas(rows), "\t", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: joined(rows).encode("utf-16-be"),
    "windows": lambda rows: joined(with_commas(rows), ";", "\r\n").encode("cp1252") + b"\x1a",
    "old mac": lambda rows: joined(rows, end="\r").encode(),
    "all quoted": lambda rows: joined(with_commas(rows), quoting=csv.QUOTE_ALL).encode(),
    "sep line": lambda rows: ("sep=|\n" + joined(rows, "|")).encode(),
    "markdown": lambda rows: "".join(f"| {' | '.join(row)} |\n" for row in rows).encode(),
    "left aligned": lambda rows: aligned(rows, str.ljust).encode(),
    "right aligned": lambda rows: aligned(with_commas(rows), str.rjust).encode(),
    "margins": lambda rows: joined([[], *(["", *row, ""] for row in rows), ["", ""]]).encode(),
    "titled": lambda rows: joined(
        [["Report 12"], ["Date", "2024-05-01"], [], *rows, [], ["Checked by the lab, twice"]]
    ).encode(),
    "reversed": lambda rows: joined([row[::-1] if len(row) > 2 else row for row in rows]).encode(),
    "gzip": lambda rows: gzip.compress(joined(rows).encode()),
    "xlsx": lambda rows: workbook(About=[["See the next sheet"]], Data=[[], *typed(rows)]),
    "xlsx of text": lambda rows: workbook(Data=with_commas(rows)),
}


def without_labels(value):
    if isinstance(value, dict):
        return {key: without_labels(each) for key, each in value.items() if key != "labels"}
    return [without_labels(each) for each in value] if isinstance(value, list) else value


def records_in(reading):
    return reading.value if isinstance(reading.value, tuple) else (reading.value,)


def content(read, data):
    options = ReadOptions(events="SEU" if read is read_beam_log else None)
    reading = read(Source.from_bytes(data, "saved"), options)
    assert not reading.problems and not reading.warnings
    return without_labels([encode(record) for record in records_in(reading)])


@pytest.mark.parametrize("name", TABLES)
def test_a_sample_reads_the_same_however_it_is_saved(name):
    read, kind = TABLES[name]
    original = (SAMPLES / f"{name}.csv").read_bytes()
    assert original.startswith(b"# Synthetic")
    expected = content(read, original)
    for way, save in SAVERS.items():
        data = save(cells_of(name))
        assert content(read, data) == expected, way
        assert guess_kind(Source.from_bytes(data, "saved")) == kind, way


PIECES = [
    *',;\t|"\n\r#<>-.eE×() 09%=',
    *(
        "1e999",
        "1e-400",
        "1e30",
        "1,234",
        "1.000",
        "nan",
        "-0",
        "90",
        "²",
        "\x00",
        "\x1b",
        "\u2028",
    ),
    *("LET", "dose", "Total", "Max = 1", "krad", "Fluence: 5", "sep=", "dead", "pass", "Name", "٣"),
]


def mutated(chance, data):
    for _ in range(chance.choice((1, 2, 5, 20))):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice((0, 0, 1, 3, 40))
        middle = chance.choice((chance.choice(PIECES).encode(), data[start:end] * 2, b""))
        data = (
            data[:start] + (chance.randbytes(2) if chance.random() < 0.05 else middle) + data[end:]
        )
    return data


def survives(read, data):
    """Whether it gave data, with each question answered. They must be fit to save."""
    options = ReadOptions()
    for _ in range(6):
        try:
            reading = read(Source.from_bytes(data, "any"), options)
        except AmbiguousInput as question:
            options = options.answered(question.option, question.choices[0].value)
        except InputError as error:
            assert error.cause and (error.file or error.key)
            return False
        else:
            for record in records_in(reading):
                again = decode(type(record), encode(record))
                assert encode(again) == encode(record)
            return True
    return False


def test_any_bytes_give_data_or_an_input_error():
    chance = random.Random(7)
    read_count = 0
    for name, (own, _) in TABLES.items():
        for way in chance.sample(sorted(SAVERS), 6):
            original = SAVERS[way](cells_of(name))
            for _ in range(4):
                data = mutated(chance, original)
                read_count += survives(own, data)
                survives(chance.choice(READERS), data)
                with contextlib.suppress(InputError):
                    guess_kind(Source.from_bytes(data, "any"))
                    split_paste(data.decode("latin-1"))
    assert read_count > 40


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b",,\n,,\n", "is empty"),
        (b"LET,events,fluence\n", "no rows"),
        (b"Dear colleague\n", "no table"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as xlsx"),
        (random.Random(0).randbytes(2000), "binary"),
        (b"\x00\x01\x02\xff", "binary"),
        (b"PK\x03\x04 and nothing more", "damaged xlsx"),
        (b"\x1f\x8b\x08 and nothing more", "damaged gzip"),
    ],
)
def test_what_is_no_table(data, message):
    with pytest.raises(InputError, match=f"^log: .*{message}"):
        read_beam_log(Source.from_bytes(data, "log"))


def test_paths(tmp_path, monkeypatch):
    for path, message in ((tmp_path / "absent", "no such file"), (tmp_path, "is a folder")):
        with pytest.raises(InputError, match=message):
            Source.from_path(path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1,2,3")))
    assert Source.from_path("-") == Source("standard input", b"1,2,3")


def test_sheets():
    book = Source("book.xlsx", workbook(Cold=LOG, Hot=[[], *LOG, [30, "x", 1e5]], Notes=[["a", 1]]))
    with pytest.raises(AmbiguousInput) as asked:
        read_beam_log(book)
    assert [choice.value for choice in asked.value.choices] == ["Cold", "Hot"]
    assert (
        read_beam_log(book, ReadOptions(sheet="cold", decimal="comma")).whole().runs[0].let == 1.234
    )
    assert read_beam_log(book, ReadOptions(sheet="2")).problems[0].line == 5
    with pytest.raises(AmbiguousInput, match="did you mean 'Cold'"):
        read_beam_log(book, ReadOptions(sheet="Colt"))


def rewritten(member, change):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(Data=LOG))) as old,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if member in name else old.read(name))
    return out.getvalue()


@pytest.mark.parametrize(
    "cell",
    [
        b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
        b'<row r="400000"><c r="ALL400000"><v>1</v></c></row>',
        b"<row r = '1000000'><c><v>1</v></c></row>",
    ],
)
def test_a_far_away_cell_is_refused_before_the_sheet_is_laid_out(cell):
    data = rewritten("sheet1", lambda xml: xml.replace(b"</sheetData>", cell + b"</sheetData>"))
    with pytest.raises(InputError, match="as far out as"):
        read_beam_log(Source("far.xlsx", data))


def test_a_far_away_cell_that_is_only_formatted_is_harmless():
    cell = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    data = rewritten("sheet1", lambda xml: xml.replace(b"</sheetData>", cell))
    assert len(read_beam_log(Source("far.xlsx", data)).whole().runs) == 2


def test_what_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(source, "MAX_UNPACKED_BYTES", 2**20)
    monkeypatch.setattr("rhatui.readers.tables.workbook.MAX_UNPACKED_BYTES", 2**20)
    for data in (
        gzip.compress(b" " * 2**21),
        rewritten("sheet1", lambda xml: xml + b" " * 2**21),
        workbook(Data=[["x" * 9000]] * 200),
    ):
        with pytest.raises(InputError, match="unpacks to more than the limit of 1 MiB"):
            read_beam_log(Source.from_bytes(data, "bomb"))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b" " * (limits.MAX_FILE_BYTES + 1), "64 MiB"),
        (lambda: b"1,2,3\n" * (limits.MAX_ROWS + 1), "rows"),
        (lambda: b"1," * limits.MAX_COLUMNS + b"1\n", "columns"),
        (lambda: b"1," * 999 + b"1\n" + b"1,2,3\n" * 6000, "cells"),
        (lambda: b"1,2,3\n1,2," + b"x" * (limits.MAX_CELL_CHARACTERS + 1), "characters"),
    ],
)
def test_limits(make, message):
    with pytest.raises(InputError, match=f"limit of .*{message}"):
        read_beam_log(Source.from_bytes(make(), "big"))
