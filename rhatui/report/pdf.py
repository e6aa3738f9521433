"""Blocks as an A4 PDF with an outline and page numbers. Equal blocks give equal bytes."""

import io
import struct
from collections.abc import Callable, Iterable, Iterator

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfgen.canvas import Canvas

from rhatui import __version__
from rhatui.figures.fonts import BOLD, REGULAR, cut_short, font, wrapped
from rhatui.figures.image import Size, png_bytes
from rhatui.figures.spec import Figure
from rhatui.report.blocks import Block, Heading
from rhatui.report.strips import GREY, SHORT, WIDTH, Picture, Strip, strips_of
from rhatui.units import printable

_LEFT = (A4[0] - WIDTH) / 2
_TOP = A4[1] - 50
_BOTTOM = 58
_HEADER_Y, _FOOTER_Y, _MARGIN_TEXT = _TOP + 14, 34, 7
_FIGURE = Size(width_pt=246, axes_height_pt=130, text_pt=6.8, dpi=250)
_OUTLINE_LEVELS = (2, 3)
# With less room than this below it, a heading of this level begins the next page.
_HEADING_ROOM = {2: 180, 3: 100}

# Each strip with the height of its top on the page.
Page = list[tuple[float, Strip]]


def _kept_together(strips: Iterable[Strip]) -> Iterator[list[Strip]]:
    group: list[Strip] = []
    for strip in strips:
        group.append(strip)
        if not strip.stays_with_next or sum(each.height for each in group) > 2 * SHORT:
            yield group
            group = []
    if group:
        yield group


def _pages(strips: Iterable[Strip]) -> list[Page]:
    pages: list[Page] = [[]]
    y = _TOP
    for group in _kept_together(strips):
        needed = sum(strip.gap + strip.height for strip in group)
        if heading := group[0].heading:
            needed = max(needed, _HEADING_ROOM.get(heading.level, 0))
        if pages[-1] and y - needed < _BOTTOM:
            pages.append([])
            y = _TOP
            group = [group[0].header, *group] if group[0].header else group
        for strip in group:
            y -= strip.gap if pages[-1] else 0
            pages[-1].append((y, strip))
            y -= strip.height
    return pages


def _draw(canvas: Canvas, top: float, strip: Strip) -> None:
    bottom = top - strip.height
    if strip.fill:
        canvas.setFillColor(strip.fill)
        canvas.rect(_LEFT, bottom, strip.width, strip.height, stroke=0, fill=1)
    if strip.rule:
        canvas.setStrokeColor(strip.rule)
        canvas.setLineWidth(0.4)
        canvas.line(_LEFT, bottom, _LEFT + strip.width, bottom)
    for text in strip.texts:
        if text.text:
            canvas.setFont(text.font, text.size)
            canvas.setFillColor(text.ink)
            canvas.drawString(_LEFT + text.x, top - text.y, text.text)
    for x, width, height, png in strip.pictures:
        canvas.drawImage(ImageReader(io.BytesIO(png)), _LEFT + x, top - height, width, height)


def _bookmark(canvas: Canvas, heading: Heading, top: float) -> None:
    key = f"{canvas.getPageNumber()} {top}"
    canvas.bookmarkHorizontalAbsolute(key, top + 10)
    level = _OUTLINE_LEVELS.index(heading.level)
    canvas.addOutlineEntry(printable(heading.text), key, level, closed=True)


def _begins_chapter(strip: Strip) -> bool:
    return bool(strip.heading and strip.heading.level == 2)


def _draw_margin_note(canvas: Canvas, text: str, width: float, y: float) -> None:
    (line,) = cut_short(wrapped(text, width, _MARGIN_TEXT), 1)
    canvas.setFont(REGULAR, _MARGIN_TEXT)
    canvas.setFillColor(GREY)
    canvas.drawString(_LEFT, y, line)


def _draw_footer(canvas: Canvas, title: str, stamp: str, pages: int) -> None:
    _draw_margin_note(canvas, title, 0.45 * WIDTH, _FOOTER_Y)
    place = f"{stamp}  ·  page {canvas.getPageNumber()} of {pages}"
    canvas.drawRightString(_LEFT + WIDTH, _FOOTER_Y, place)


def pdf_bytes(
    blocks: Iterable[Block], title: str, stamp: str, on_figure: Callable[[], None]
) -> bytes:
    """`title` and `stamp` stand at the foot of each page. `on_figure` is called after each plot."""

    def picture(figure: Figure) -> Picture:
        png = png_bytes(figure, _FIGURE)
        on_figure()
        across, down = struct.unpack(">II", png[16:24])
        return Picture(0, _FIGURE.width_pt, _FIGURE.width_pt * down / across, png)

    pages = _pages(strips_of(blocks, picture))
    for name in (REGULAR, BOLD):
        registerFont(font(name))
    # Writing images as ASCII would take longer than drawing them.
    rl_config.useA85 = 0
    data = io.BytesIO()
    canvas = Canvas(data, pagesize=A4, invariant=True)
    canvas.setTitle(printable(title))
    canvas.setAuthor("")
    canvas.setSubject(stamp)
    canvas.setCreator(f"rhatui {__version__}")
    chapter = None
    for page in pages:
        if chapter and not _begins_chapter(page[0][1]):
            _draw_margin_note(canvas, f"{chapter.text}, continued", WIDTH, _HEADER_Y)
        for top, strip in page:
            chapter = strip.heading if _begins_chapter(strip) else chapter
            _draw(canvas, top, strip)
            if strip.heading and strip.heading.level in _OUTLINE_LEVELS:
                _bookmark(canvas, strip.heading, top)
        _draw_footer(canvas, title, stamp, len(pages))
        canvas.showPage()
    canvas.showOutline()
    canvas.save()
    return data.getvalue()
