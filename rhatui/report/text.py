"""Blocks as plain text, for the commands and the text report."""

import textwrap
from collections.abc import Callable, Iterable
from itertools import zip_longest

from rhatui.report.blocks import Block, Bullets, Facts, Heading, Paragraph, Table, Warnings
from rhatui.units import printable

GAP = "  "
NARROW = 50
# Rewrites each text before it is laid out, as for an ASCII terminal.
Spell = Callable[[str], str]


def _wrapped(text: str, width: int, lead: str = "") -> list[str]:
    """`lead` starts the first line, and the others hang under its end."""
    lines = textwrap.wrap(text, max(width - len(lead), 12), break_on_hyphens=False)
    return [
        (lead if number == 0 else " " * len(lead)) + line
        for number, line in enumerate(lines or [""])
    ]


def _facts(block: Facts, width: int, clean: Spell) -> list[str]:
    rows = [(clean(label), clean(value)) for label, value in block.rows]
    label_width = max((len(label) for label, _ in rows), default=0)
    return [line for label, value in rows for line in _fact(label, value, label_width, width)]


def _fact(label: str, value: str, label_width: int, width: int) -> list[str]:
    """In a narrow pane a long value leaves its column, rather than wrap in a thin strip."""
    beside = _wrapped(value, width, label.ljust(label_width) + GAP)
    if len(beside) == 1 or width >= NARROW:
        return beside
    if len(label + GAP + value) <= width:
        return [label + value.rjust(width - len(label))]
    under = [label + GAP, *_wrapped(value, width, GAP)]
    return under if len(under) <= len(beside) else beside


def _span(widths: Iterable[int]) -> int:
    return sum(each + len(GAP) for each in widths) - len(GAP)


def _column_widths(rows: list[list[str]], text_columns: tuple[int, ...], width: int) -> list[int]:
    """Only text wraps, the widest column first: a number is never split."""
    columns = list(zip(*rows, strict=True))
    widths = [max(map(len, column)) for column in columns]
    least = {
        at: min(max([12, *(len(word) for cell in columns[at] for word in cell.split())]), 24)
        for at in text_columns
    }
    while _span(widths) > width and (wide := [at for at in least if widths[at] > least[at]]):
        widths[max(wide, key=widths.__getitem__)] -= 1
    return widths


def _table(block: Table, width: int, clean: Spell) -> list[str]:
    """Columns that do not fit go into another table underneath, with the first repeated."""
    rows = [[clean(cell) for cell in row] for row in (block.headers, *block.rows)]
    widths = _column_widths(rows, block.text_columns, width)
    rows.insert(1, ["-" * each for each in widths])
    groups = [[0]]
    for at in range(1, len(widths)):
        if len(groups[-1]) > 1 and _span(widths[each] for each in (*groups[-1], at)) > width:
            groups.append([0])
        groups[-1].append(at)
    lines: list[str] = []
    for group in groups:
        lines += [""] * bool(lines)
        for row in rows:
            cells = [
                textwrap.wrap(row[at], widths[at]) if len(row[at]) > widths[at] else [row[at]]
                for at in group
            ]
            lines += [
                GAP.join(
                    text.ljust(widths[at]) if at in block.text_columns else text.rjust(widths[at])
                    for at, text in zip(group, texts, strict=True)
                )
                for texts in zip_longest(*cells, fillvalue="")
            ]
    return lines


def block_lines(block: Block, width: int, spell: Spell = str) -> list[str]:
    """One block's lines. A figure has none."""

    def clean(text: str) -> str:
        return spell(printable(text))

    match block:
        case Heading(text, level):
            title = clean(text)
            return [title, "=-"[level - 1] * min(len(title), width)] if level < 3 else [f"{title}:"]
        case Paragraph(text):
            return _wrapped(clean(text), width)
        case Facts():
            return _facts(block, width, clean)
        case Table():
            return _table(block, width, clean)
        case Warnings(notices):
            texts = (f"{notice.message} [{notice.code}]" for notice in notices)
            return [line for text in texts for line in _wrapped(clean(text), width, "! ")]
        case Bullets(items):
            return [line for item in items for line in _wrapped(clean(item), width, "- ")]
    return []


def as_text(blocks: Iterable[Block], width: int = 100, spell: Spell = str) -> str:
    """The blocks, with an empty line between them."""
    lines: list[str] = []
    for block in blocks:
        if own := block_lines(block, width, spell):
            lines += own if isinstance(block, Heading) else [*own, ""]
    return "\n".join(line.rstrip() for line in lines).rstrip() + "\n"
