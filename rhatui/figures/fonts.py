"""The typeface of plots and reports: matplotlib's own DejaVu Sans, so none need be installed."""

import importlib.util
import unicodedata
from functools import cache
from pathlib import Path

from reportlab.pdfbase.ttfonts import TTFont

from rhatui.units import printable

REGULAR = "DejaVuSans"
BOLD = "DejaVuSans-Bold"


@cache
def font(name: str) -> TTFont:
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    return TTFont(name, Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf")


@cache
def _is_drawable(character: str) -> bool:
    # Text is set from left to right, which would reverse Hebrew and Arabic.
    if unicodedata.bidirectional(character) in ("R", "AL") or ord(character) > 0xFFFF:
        return False
    return all(ord(character) in font(name).face.charToGlyph for name in (REGULAR, BOLD))


def drawable(text: str) -> str:
    """The text on one line, with `[U+65E5]` for a character that the typeface lacks."""
    plain = printable(text)
    if plain.isascii():
        return plain
    return "".join(each if _is_drawable(each) else f"[U+{ord(each):04X}]" for each in plain)


def width_pt(text: str, size_pt: float, name: str = REGULAR) -> float:
    return font(name).stringWidth(text, size_pt)


def wrapped(text: str, most_pt: float, size_pt: float, name: str = REGULAR) -> list[str]:
    """Drawable lines no wider than `most_pt`. A word is split only if it is wider by itself."""
    whole = drawable(text)
    if width_pt(whole, size_pt, name) <= most_pt:
        return [whole]
    lines, used_pt = [""], 0.0
    for word in whole.split(" "):
        is_too_wide = width_pt(word, size_pt, name) > most_pt
        gap = " " if lines[-1] else ""
        for piece in word if is_too_wide else [word]:
            needed_pt = width_pt(gap + piece, size_pt, name)
            if lines[-1] and used_pt + needed_pt > most_pt:
                lines.append(piece)
                used_pt = width_pt(piece, size_pt, name)
            else:
                lines[-1] += gap + piece
                used_pt += needed_pt
            gap = ""
    return lines


def cut_short(lines: list[str], most: int) -> list[str]:
    """At most so many lines, ending in a mark if there were more."""
    return lines if len(lines) <= most else [*lines[: most - 1], f"{lines[most - 1][:-2]}…"]
