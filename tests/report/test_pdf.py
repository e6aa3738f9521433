import io

import pytest
from pypdf import PdfReader

from rhatui.errors import Notice
from rhatui.figures.fonts import width_pt
from rhatui.report.blocks import Bullets, Facts, Heading, Paragraph, Table, Warnings
from rhatui.report.pdf import pdf_bytes
from rhatui.report.strips import WIDTH, strips_of

NAME = "µA741 [rev B] <x> $5_a &amp; <b>"
LONG = "A long note. " * 900 + "W" * 300
AWKWARD = [
    Heading(LONG[:900]),
    Paragraph(LONG),
    Facts(((LONG[:200], LONG),)),
    Warnings((Notice("code", LONG),)),
    Bullets((LONG,)),
    Table(("Part", "Verdict", "Why"), ((LONG[-400:], "not shown", LONG),), (0, 1, 2)),
    Table(tuple(f"Dose step {n}" for n in range(40)), (tuple(f"{n}.23e-45" for n in range(40)),)),
]


def read(blocks):
    return PdfReader(io.BytesIO(pdf_bytes(blocks, NAME, "stamp", lambda: None)))


def test_a_long_table_breaks_across_pages_under_its_header():
    rows = tuple((f"U{number}x", str(number)) for number in range(200))
    pages = [page.extract_text() for page in read([Table(("Part", "Count"), rows)]).pages]
    assert len(pages) > 2
    for number, page in enumerate(pages, 1):
        assert page.startswith("Part Count")
        assert f"page {number} of {len(pages)}" in page
    assert all("".join(pages).count(name) == 1 for name, _ in rows)


def test_a_page_says_whose_chapter_it_continues():
    pages = read([Heading("Part 1: A"), Paragraph(LONG)]).pages
    assert ["Part 1: A, continued" in page.extract_text() for page in pages[:2]] == [False, True]


def test_names_print_as_typed_and_are_in_the_outline():
    blocks = [Heading(NAME), Heading("日", 3), Paragraph(NAME), Table((NAME,), ((NAME,),))]
    pdf = read(blocks)
    text = pdf.pages[0].extract_text()
    assert text.count(NAME) == 5
    assert "[U+65E5]" in text
    assert (pdf.outline[0].title, pdf.outline[1][0].title) == (NAME, "日")


@pytest.mark.parametrize("block", AWKWARD, ids=lambda block: type(block).__name__)
def test_no_text_leaves_the_margins_or_overlaps(block):
    for strip in strips_of([block], None):
        ends = {}
        for text in sorted(strip.texts):
            assert ends.get(text.y, 0) <= text.x and text.y <= strip.height
            ends[text.y] = text.x + width_pt(text.text, text.size, text.font)
        assert max(ends.values()) <= WIDTH + 0.01


def test_what_is_taller_or_wider_than_a_page_is_all_there():
    heights, texts = [], []

    def note(text, _page, line, *_):
        if text.strip():
            heights.append(line[5])
            texts.append(text)

    for page in read(AWKWARD).pages:
        page.extract_text(visitor_text=note)
    whole = "".join(texts)
    assert min(heights) > 30
    assert whole.count("W" * 5) > 0 and whole.count("note.") >= 5 * 900
    assert all(f"{n}.23e-45" in whole for n in range(40))
