"""Blocks as plain text, for the commands and the text report."""

import textwrap
from collections.abc import Callable, Iterable

from rhatui.report.blocks import Block, Bullets, Facts, Heading, Paragraph, Table, Warnings
from rhatui.units import printable

GAP = "  "
NARROW = 60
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
    lines = []
    for label, value in rows:
        beside = _wrapped(value, width, label.ljust(label_width) + GAP)
        # In a narrow pane a long value reads better under its label than in a thin column.
        under = [label + GAP, *_wrapped(value, width, GAP)]
        lines += under if len(under) < len(beside) and width < NARROW else beside
    return lines


def _table(block: Table, width: int, clean: Spell) -> list[str]:
    rows = [[clean(cell) for cell in row] for row in (block.headers, *block.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    # Only text wraps, the widest column first: a number is never split.
    while block.text_columns and sum(widths) + len(GAP) * (len(widths) - 1) > width:
        widest = max(block.text_columns, key=widths.__getitem__)
        if widths[widest] <= 12:
            break
        widths[widest] -= 1
    rows.insert(1, ["-" * each for each in widths])
    lines = []
    for row in rows:
        cells = [
            textwrap.wrap(cell, each) if len(cell) > each else [cell]
            for cell, each in zip(row, widths, strict=True)
        ]
        for depth in range(max(map(len, cells))):
            texts = (cell[depth] if depth < len(cell) else "" for cell in cells)
            lines.append(
                GAP.join(
                    text.ljust(each) if column in block.text_columns else text.rjust(each)
                    for column, (text, each) in enumerate(zip(texts, widths, strict=True))
                )
            )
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
