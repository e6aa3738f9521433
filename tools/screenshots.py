"""Drive the real app in a pseudo-terminal, and save the manual's screenshots.

python -m tools.screenshots
"""

import tempfile
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from tests.terminal import Terminal

ROOT = Path(__file__).resolve().parent.parent
FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
CELL_PX = (9, 18)
# The emulator's names for the terminal's own colours, where Pillow has none or another.
NAMED = {"brown": "yellow", "black": "#000", "white": "#ccc", "brightbrown": "yellow"}
# Each picture's sample, terminal size and keys.
SHOTS = {
    "fit": ("sram_seu.csv", (120, 32), ["f3"]),
    "board": ("payload_board.toml", (120, 32), ["f1", "down", "down"]),
    "dose": ("tl084_dose_trade.toml", (120, 32), ["f6", "^T", "^T"]),
    "rate": (
        "sram_seu.csv",
        (80, 24),
        ["f4", "down", "sso\r", "down", "down", "4mm\r", "down", "5\r", "f5"],
    ),
}


def _colour(name: str, default: str) -> str:
    if name == "default":
        return default
    is_hex = all(digit in "0123456789abcdef" for digit in name)
    return f"#{name}" if is_hex else NAMED.get(name, name.removeprefix("bright"))


def _braille(pen: ImageDraw.ImageDraw, left: int, top: int, dots: int, ink: str) -> None:
    """The monospaced font has no braille."""
    places = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
    for bit, (column, row) in enumerate(places):
        if dots >> bit & 1:
            x, y = left + 1 + column * CELL_PX[0] / 2, top + 1 + row * CELL_PX[1] / 4
            pen.rectangle((x, y, x + 1, y + 1), ink)


def picture(terminal: Terminal) -> Image.Image:
    screen, (width, height) = terminal.screen, CELL_PX
    image = Image.new("RGB", (screen.columns * width, screen.lines * height))
    pen = ImageDraw.Draw(image)
    fonts = [ImageFont.truetype(FONTS / f"DejaVuSansMono{each}.ttf", 15) for each in ("", "-Bold")]
    for row in range(screen.lines):
        for column in range(screen.columns):
            cell, left, top = screen.buffer[row][column], column * width, row * height
            ink, paper = _colour(cell.fg, "#ccc"), _colour(cell.bg, "#000")
            ink, paper = (paper, ink) if cell.reverse else (ink, paper)
            pen.rectangle((left, top, left + width, top + height), paper)
            if "\u2800" <= cell.data <= "\u28ff":
                _braille(pen, left, top, ord(cell.data) - 0x2800, ink)
            else:
                pen.text((left, top), cell.data, ink, fonts[cell.bold and cell.data < "\u2500"])
            if cell.underscore:
                pen.line((left, top + height - 2, left + width, top + height - 2), ink)
    return image


def main() -> None:
    for name, (sample, size, keys) in SHOTS.items():
        with tempfile.TemporaryDirectory() as home:
            env = {"XDG_STATE_HOME": home, "XDG_CONFIG_HOME": home, "LC_ALL": "C.UTF-8"}
            with Terminal(ROOT / "samples" / sample, size=size, env=env) as terminal:
                terminal.wait_for("? Help")
                terminal.send(*keys)
                terminal.settle(1.5)
                path = ROOT / "docs" / "images" / f"{name}.png"
                picture(terminal).save(path, optimize=True)
        print(path.relative_to(ROOT))


if __name__ == "__main__":
    main()
