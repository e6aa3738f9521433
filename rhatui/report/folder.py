"""A report as a folder: each plot as PNG with its numbers as CSV, and the results as CSV."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from rhatui.analysis.board.check import BoardCheck
from rhatui.analysis.board.part import part_json
from rhatui.ascii import to_ascii
from rhatui.figures.image import png_bytes
from rhatui.figures.numbers import Cell, csv_bytes, figure_csv
from rhatui.figures.spec import Figure
from rhatui.report.blocks import Block
from rhatui.report.text import as_text
from rhatui.session.atomic import cannot_write, write_atomically

_RATES = (
    *("rate_per_day", "rate_upper_per_day", "worst_day_rate_per_day"),
    *("expected_events", "mission_probability"),
)
_VERDICT = ("verdict", "reason", "remedy")
_PART_KEYS = ("quantity", *_RATES, "loss_probability", "loss_probability_upper")
_DOSE_KEYS = ("median_dose_krad", "design_dose_krad", "tolerated_krad", "margin")
_EFFECT_KEYS = ("per_bit", *_RATES, "mission_probability_upper", *_VERDICT)


def _summary_rows(parts: Iterable[dict[str, Any]]) -> Iterator[Sequence[Cell]]:
    yield "part", *_PART_KEYS, *_DOSE_KEYS[:-1], "dose_margin", "displacement_margin", *_VERDICT
    for part in parts:
        yield (
            part["name"],
            *(part[key] for key in _PART_KEYS),
            *(part["dose"][key] for key in _DOSE_KEYS),
            part["displacement"]["margin"],
            *(part[key] for key in _VERDICT),
        )


def _effect_rows(parts: Iterable[dict[str, Any]]) -> Iterator[Sequence[Cell]]:
    yield "part", "effect", *_EFFECT_KEYS
    for part in parts:
        for effect in part["effects"]:
            yield part["name"], effect["name"], *(effect[key] for key in _EFFECT_KEYS)


def _file_word(text: str) -> str:
    """A few lower-case letters, digits and hyphens, safe in a file name on any system."""
    return re.sub(r"[^a-z0-9]+", "-", to_ascii(text).lower())[:120].strip("-")


def _files(
    board: BoardCheck, blocks: Sequence[Block], on_figure: Callable[[], None]
) -> Iterator[tuple[str, bytes]]:
    parts = [part_json(check) for check in board.parts]
    yield "report.txt", as_text(blocks).encode()
    yield "summary.csv", csv_bytes(_summary_rows(parts))
    yield "effects.csv", csv_bytes(_effect_rows(parts))
    taken: set[str] = set()
    for figure in (block for block in blocks if isinstance(block, Figure)):
        word = _file_word(figure.name)
        stems = itertools.chain([word], (f"{word}-{count}" for count in itertools.count(2)))
        taken.add(stem := next(each for each in stems if each not in taken))
        yield f"{stem}.png", png_bytes(figure)
        yield f"{stem}.csv", figure_csv(figure)
        on_figure()


def write_folder(
    board: BoardCheck, blocks: Sequence[Block], folder: Path, on_figure: Callable[[], None]
) -> list[Path]:
    """Files of the same names are replaced; nothing else in the folder is touched."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from None
    paths = []
    for name, data in _files(board, blocks, on_figure):
        paths.append(folder / name)
        write_atomically(paths[-1], data)
    return paths
