"""A LET spectrum, a proton spectrum or a dose curve from any tool, recognised by its content."""

from typing import cast

from rhatui.readers.environment_files import creme96, irene, omere, plain, spenvis
from rhatui.readers.environment_files.found import Imported, Kind
from rhatui.readers.environment_files.text import ToolFile
from rhatui.readers.reading import Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.session.mission import DoseCurve, LetSpectrum, ProtonSpectrum

_TOOLS = (
    (creme96.SIGNATURE, creme96.read),
    (spenvis.SIGNATURE, spenvis.read),
    (omere.SIGNATURE, omere.read),
    (irene.SIGNATURE, irene.read),
    (irene.PLOT_SIGNATURE, irene.read_plot),
)
_HEAD_CHARACTERS = 2000
_NO_ANSWERS = ReadOptions()


def is_tool_file(source: Source) -> bool:
    """Whether it is the native output of CREME96, SPENVIS, OMERE or IRENE."""
    head = "" if source.is_workbook else source.text()[:_HEAD_CHARACTERS]
    return any(signature.search(head) for signature, _ in _TOOLS)


def _read(source: Source, options: ReadOptions, wanted: Kind | None) -> Reading[Imported]:
    text = "" if source.is_workbook else source.text()
    for signature, read in _TOOLS:
        if signature.search(text[:_HEAD_CHARACTERS]):
            return read(ToolFile(source.name, text, wanted, options))
    return plain.read(source, options, wanted)


def read_environment(source: Source, options: ReadOptions = _NO_ANSWERS) -> Reading[Imported]:
    """Whichever of the three the file holds; of a file with several, its first."""
    return _read(source, options, None)


def read_let_spectrum(source: Source, options: ReadOptions = _NO_ANSWERS) -> Reading[LetSpectrum]:
    return cast(Reading[LetSpectrum], _read(source, options, "let"))


def read_proton_spectrum(
    source: Source, options: ReadOptions = _NO_ANSWERS
) -> Reading[ProtonSpectrum]:
    return cast(Reading[ProtonSpectrum], _read(source, options, "protons"))


def read_dose_curve(source: Source, options: ReadOptions = _NO_ANSWERS) -> Reading[DoseCurve]:
    return cast(Reading[DoseCurve], _read(source, options, "dose"))
