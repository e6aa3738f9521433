"""The shipped physical tables. Each file names its source in its `#` lines."""

import csv
from pathlib import Path

DATA = Path(__file__).parent / "data"


def read_table(name: str) -> tuple[list[str], list[list[str]]]:
    """The header and the rows of a file in `data/`."""
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(line for line in file if not line.startswith("#"))
    return header, rows
