"""Blocks cut into strips, each of which goes on one page whole. Lengths are in points.

Text is placed line by line and never parsed as markup, so names print as typed.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rhatui.figures.fonts import BOLD, REGULAR, drawable, width_pt, wrapped
from rhatui.figures.spec import Figure
from rhatui.report.blocks import Block, Bullets, Facts, Heading, Paragraph, Table, Warnings

WIDTH = 499.0
# The height under which a block moves to the next page whole.
SHORT = 150.0
INK = "#1a1a1a"
GREY = "#555555"
_ACCENT = "#17466b"
_WARNING = "#8a4500"
_HEADER_FILL = "#e3eaf0"
_VERDICT_INKS = {"pass": "#14692e", "FAIL": "#b3151b", "not shown": _WARNING}
_TEXT, _TABLE_TEXT = 8.5, 7.5
_LINE_HEIGHT = 1.35
_HEADING_SIZES = (18.0, 13.0, 10.0, 8.5)
_BLOCK_GAP = 7.0
_CELL_PAD = 4.5
_LABEL_WIDTH = 125.0
# A taller row is cut up, so that any row fits a page.
_MOST_ROW_LINES = 30
# A longer word may be split to make a table fit.
_WIDEST_WORD = 110.0


class Text(NamedTuple):
    """One line. `y` is its baseline, down from the top of its strip."""

    x: float
    y: float
    text: str
    size: float = _TEXT
    font: str = REGULAR
    ink: str = INK


class Picture(NamedTuple):
    x: float
    width: float
    height: float
    png: bytes


@dataclass(frozen=True)
class Strip:
    height: float
    texts: tuple[Text, ...] = ()
    pictures: tuple[Picture, ...] = ()
    # The colours of the area behind it and of a line under it, both `width` wide.
    fill: str | None = None
    rule: str | None = None
    width: float = WIDTH
    # Space above, except at the top of a page.
    gap: float = 0.0
    stays_with_next: bool = False
    # The header to repeat if this row begins a page.
    header: "Strip | None" = None
    heading: Heading | None = None


def _column(
    lines: Iterable[str], x: float, size: float, font: str = REGULAR, ink: str = INK
) -> list[Text]:
    step = size * _LINE_HEIGHT
    return [Text(x, size + at * step, line, size, font, ink) for at, line in enumerate(lines)]


def _heading(block: Heading) -> Iterator[Strip]:
    size = _HEADING_SIZES[min(block.level, len(_HEADING_SIZES)) - 1]
    ink = _ACCENT if block.level < 4 else INK
    lines = wrapped(block.text, WIDTH, size, BOLD)
    for at, line in enumerate(lines):
        is_ruled = block.level <= 2 and at == len(lines) - 1
        yield Strip(
            size * _LINE_HEIGHT + 2 * is_ruled,
            tuple(_column([line], 0, size, BOLD, ink)),
            rule=_ACCENT if is_ruled else None,
            gap=0 if at else 1.3 * size,
            stays_with_next=at < _MOST_ROW_LINES,
            heading=None if at else block,
        )


def _hanging(lead: str, text: str, indent: float, ink: str, lead_ink: str) -> Iterator[Strip]:
    """Wrapped text with a label or a bullet to its left."""
    leads = wrapped(lead, max(indent - 6, 6), _TEXT)
    pairs = list(itertools.zip_longest(leads, wrapped(text, WIDTH - indent, _TEXT), fillvalue=""))
    for at, (left, right) in enumerate(pairs):
        is_verdict = right in _VERDICT_INKS
        style = (BOLD, _VERDICT_INKS[right]) if is_verdict else (REGULAR, ink)
        texts = _column([left], 0, _TEXT, ink=lead_ink) + _column([right], indent, _TEXT, *style)
        # No first or last line alone on a page.
        stays = len(pairs) > 1 and at in (0, len(pairs) - 2)
        yield Strip(_TEXT * _LINE_HEIGHT, tuple(texts), gap=0 if at else 1.5, stays_with_next=stays)


def _natural_widths(table: Table) -> tuple[list[float], list[float]]:
    """For each column, the width that splits no number or word, and that which wraps no cell."""
    least, most = [], []
    for index, header in enumerate(table.headers):
        cells = [drawable(row[index]) for row in table.rows]
        words = [word for cell in cells for word in cell.split(" ")]
        whole = words if index in table.text_columns else cells
        widths = [
            *(width_pt(word, _TABLE_TEXT, BOLD) for word in drawable(header).split(" ")),
            *(width_pt(each, _TABLE_TEXT) for each in whole),
            *(width_pt(each, _TABLE_TEXT, BOLD) for each in cells if each in _VERDICT_INKS),
        ]
        least.append(min(max(widths), _WIDEST_WORD) + 2 * _CELL_PAD + 0.1)
        widths = [width_pt(cell, _TABLE_TEXT) for cell in cells]
        widths.append(width_pt(drawable(header), _TABLE_TEXT, BOLD))
        most.append(max(min(max(widths), WIDTH) + 2 * _CELL_PAD + 4, least[-1]))
    return least, most


def _column_groups(least: list[float]) -> Iterator[list[int]]:
    """A table too wide for the page becomes several, each with the first column."""
    group = [0]
    for index in range(1, len(least)):
        if sum(least[each] for each in group) + least[index] > WIDTH:
            yield group
            group = [0]
        group.append(index)
    yield group


def _row(cells: Sequence[str], widths: list[float], left: list[bool], font: str) -> Iterator[Strip]:
    fonts = [BOLD if cell in _VERDICT_INKS else font for cell in cells]
    columns = [
        wrapped(cell, width - 2 * _CELL_PAD, _TABLE_TEXT, own_font)
        for cell, width, own_font in zip(cells, widths, fonts, strict=True)
    ]
    edges = [0.0, *itertools.accumulate(widths)]
    depth = max(map(len, columns))
    for start in range(0, depth, _MOST_ROW_LINES):
        texts = []
        for at, lines in enumerate(columns):
            style = _TABLE_TEXT, fonts[at], _VERDICT_INKS.get(cells[at], INK)
            for text in _column(lines[start : start + _MOST_ROW_LINES], 0, *style):
                right_x = edges[at + 1] - _CELL_PAD - width_pt(text.text, text.size, text.font)
                x = edges[at] + _CELL_PAD if left[at] else right_x
                texts.append(text._replace(x=x, y=text.y + 1.5))
        height = min(depth - start, _MOST_ROW_LINES) * _TABLE_TEXT * _LINE_HEIGHT + 3
        yield Strip(height, tuple(texts), rule="#d5d5d5", width=edges[-1])


def _table(table: Table) -> Iterator[Strip]:
    least, most = _natural_widths(table)
    for group in _column_groups(least):
        spare = WIDTH - sum(least[at] for at in group)
        wanted = sum(most[at] - least[at] for at in group)
        share = min(spare / wanted, 1) if wanted else 0
        widths = [least[at] + share * (most[at] - least[at]) for at in group]
        left = [at in table.text_columns for at in group]
        header = replace(
            next(_row([table.headers[at] for at in group], widths, left, BOLD)),
            fill=_HEADER_FILL,
            rule=None,
            stays_with_next=bool(table.rows),
        )
        yield replace(header, gap=_BLOCK_GAP)
        for number, row in enumerate(table.rows):
            stays = len(table.rows) > 1 and number in (0, len(table.rows) - 2)
            for strip in _row([row[at] for at in group], widths, left, REGULAR):
                yield replace(strip, header=header, stays_with_next=stays and strip.height < 50)


def _strips(block: Block) -> Iterator[Strip]:
    match block:
        case Heading():
            yield from _heading(block)
        case Paragraph(text):
            yield from _hanging("", text, 0, INK, INK)
        case Facts(rows):
            for label, value in rows:
                yield from _hanging(label, value, _LABEL_WIDTH, INK, GREY)
        case Table():
            yield from _table(block)
        case Warnings(notices):
            for code, message in notices:
                yield from _hanging("⚠", f"{message} [{code}]", 14, _WARNING, _WARNING)
        case Bullets(items):
            for item in items:
                yield from _hanging("•", item, 14, INK, GREY)


def _spaced(strips: list[Strip]) -> Iterator[Strip]:
    """One block's strips, set off from what is above. A short block is not split."""
    is_short = sum(strip.height for strip in strips) < SHORT
    for at, strip in enumerate(strips):
        yield replace(
            strip,
            gap=strip.gap if at or strip.heading else _BLOCK_GAP,
            stays_with_next=strip.stays_with_next or (is_short and at < len(strips) - 1),
        )


def strips_of(blocks: Iterable[Block], picture: Callable[[Figure], Picture]) -> Iterator[Strip]:
    """Figures that follow each other stand two abreast."""
    for are_figures, run in itertools.groupby(blocks, lambda block: isinstance(block, Figure)):
        if are_figures:
            pictures = [picture(each) for each in run if isinstance(each, Figure)]
            for at in range(0, len(pictures), 2):
                pair = (
                    pictures[at],
                    *(p._replace(x=WIDTH - p.width) for p in pictures[at + 1 :][:1]),
                )
                yield Strip(max(each.height for each in pair), pictures=pair, gap=_BLOCK_GAP)
            continue
        for block in run:
            yield from _spaced(list(_strips(block)))
