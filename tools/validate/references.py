"""The reference files, read in place, with a record of which were used."""

import csv
import re
from pathlib import Path

import numpy as np

from rhatui.analysis.environment.imported_spectra import imported_spectrum
from rhatui.physics.spectrum import Array, Spectrum
from rhatui.readers import environment
from rhatui.readers.source import Source
from rhatui.session.mission import DoseCurve

_NUMBERS = re.compile(r"[\s,\d.eE+-]*\d[\s,\d.eE+-]*")


class References:
    """`folder` holds reference/environments/ and cases/."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.sources_file = folder / "reference" / "environments" / "SOURCES.tsv"
        self.used: set[str] = set()

    def sources(self) -> list[dict[str, str]]:
        """Each environment file, with the repository that it came from."""
        with self.sources_file.open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

    def case(self, name: str) -> Path:
        return self.folder / "cases" / name

    def path(self, name: str) -> Path:
        self.used.add(name)
        return self.sources_file.parent / name

    def _source(self, name: str) -> Source:
        return Source.from_path(self.path(name))

    def text(self, name: str) -> str:
        return self._source(name).text()

    def ions(self, name: str) -> Spectrum:
        return imported_spectrum(environment.read_let_spectrum(self._source(name)).whole())

    def protons(self, name: str) -> Spectrum:
        return imported_spectrum(environment.read_proton_spectrum(self._source(name)).whole())

    def dose(self, name: str) -> DoseCurve:
        return environment.read_dose_curve(self._source(name)).whole()

    def last_table(self, name: str) -> Array:
        """The columns of the file's last run of rows of numbers: what no importer takes."""
        rows: list[list[str]] = []
        for line in reversed(self.text(name).splitlines()):
            if _NUMBERS.fullmatch(line):
                rows.insert(0, line.replace(",", " ").split())
            elif rows:
                break
        return np.array(rows, dtype=float).T
