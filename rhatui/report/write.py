"""A session's review report, as a PDF, as text, or as a folder of plots and their numbers."""

import itertools
import os
from collections.abc import Callable
from pathlib import Path

from rhatui.analysis.board.check import Progress, check_board
from rhatui.errors import InputError
from rhatui.figures.spec import Figure
from rhatui.report.review import Plotted, Review, review_of
from rhatui.report.text import as_text
from rhatui.session.atomic import write_atomically
from rhatui.session.model import Session

_PLOTS: dict[str, Plotted] = {".txt": "none", ".pdf": "chief", "": "all"}


def _kind(target: Path | str) -> str:
    """`.pdf`, `.txt`, or empty for a folder."""
    if str(target).endswith(("/", os.sep)) or os.path.isdir(target):
        return ""
    suffix = Path(target).suffix.lower()
    if suffix not in _PLOTS or not str(target):
        raise InputError(
            "a report's name must end in .pdf, .txt, or / for a folder", file=str(target)
        )
    # Better said now than after every plot is drawn.
    if suffix and not os.path.isdir(Path(target).parent):
        raise InputError("cannot be written: its folder does not exist", file=str(target))
    return suffix


def _figure_counter(review: Review, progress: Progress | None) -> Callable[[], None]:
    total = sum(isinstance(block, Figure) for block in review.blocks)
    done = itertools.count(1)
    return lambda: progress(next(done), total) if progress else None


def write_report(
    session: Session, target: Path | str, progress: Progress | None = None
) -> list[Path]:
    """Write `FILE.pdf`, `FILE.txt` or `FOLDER/`, and return the files written.

    `progress` counts the parts as they are analysed, and then afresh the plots as they are drawn.
    """
    kind, path = _kind(target), Path(target)
    board = check_board(session, progress)
    review = review_of(board, plots=_PLOTS[kind], progress=progress)
    if kind == ".txt":
        write_atomically(path, as_text(review.blocks).encode())
    elif kind == ".pdf":
        from rhatui.report.pdf import pdf_bytes

        on_figure = _figure_counter(review, progress)
        write_atomically(path, pdf_bytes(review.blocks, review.title, review.stamp, on_figure))
    else:
        from rhatui.report.folder import write_folder

        return write_folder(board, review.blocks, path, _figure_counter(review, progress))
    return [path]
