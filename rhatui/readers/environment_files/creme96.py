"""CREME96: its native .FLX, .TFX, .LET and .DLT files, and the tables that its site exports."""

import re
from itertools import islice

from rhatui.errors import InputError
from rhatui.readers.environment_files.found import Found, Imported, Kind, Points, require
from rhatui.readers.environment_files.quantities import (
    PER_M2_S_SR,
    thickness_factor,
)
from rhatui.readers.environment_files.text import Line, ToolFile
from rhatui.readers.reading import Reading
from rhatui.readers.tables.grid import Grid
from rhatui.readers.tables.measures import LET_PER_GRAM
from rhatui.readers.tables.rows import Row

SIGNATURE = re.compile(r"\A\s*\d+ [^\n]*\n\s*%\s?Created by CREME96")

# The type code that ends the first line.
_OUTSIDE, _SHIELDED, _INTEGRAL_LET, _DIFFERENTIAL_LET = "3", "4", "5", "6"
_REPORTS = {"9": "a proton rate report (.PUP)", "10": "an ion rate report (.HUP)"}
_ORBIT = re.compile(r"Incl = *(\S+) deg +Apo = *(\S+) +Peri = *(\S+)")
_THICKNESS = re.compile(r"Thickness = *(\S+) +(\S+) +ALUM")
_ELEMENT = re.compile(r"Z ?= ?(\d{1,3})")


def read(file: ToolFile) -> Reading[Imported]:
    code = file.lines[0].text[-2:].strip()
    if code not in (_OUTSIDE, _SHIELDED, _INTEGRAL_LET, _DIFFERENTIAL_LET):
        what = _REPORTS.get(code, "a file of another type")
        raise file.error(f"is {what} from CREME96, not a spectrum (.LET, .DLT, .FLX or .TFX)")
    kind: Kind = "let" if code in (_INTEGRAL_LET, _DIFFERENTIAL_LET) else "protons"
    if (kind, file.wanted) == ("protons", "let"):
        raise file.error("holds energy spectra, not a LET spectrum; use the .LET file made from it")
    require(kind, file.wanted, file.name)

    comments = [line for line in file.lines[1:] if line.text[0] == "%"]
    rest = [line for line in file.lines[1:] if line.text[0] != "%"]
    if not rest:
        raise file.error("ends before its values; is it cut short?")
    # Comments are inherited from earlier steps, so only this line describes the values.
    grid = file.numbers(Line(rest[0].number, " ".join(rest[0].text.split()[:5])), 5)
    if kind == "protons" and grid[3] != 1:
        raise file.error(f"starts at Z = {grid[3]:g}, so it has no protons", rest[0])
    points = _points(file, grid, rest, blocks=1 if kind == "let" else grid[4] - grid[3] + 1)
    found = _conditions(file, comments)
    if kind == "let":
        found.note("Elements", f"Z = {grid[3]:g} to {grid[4]:g}")
        if grid[3] == 1 and any("TRAPPED PROTONS INCLUDED" in line.text for line in comments):
            found.caution("trapped_protons_in_let")
    return found.spectrum(
        kind,
        points,
        is_integral=code == _INTEGRAL_LET,
        x_factor=LET_PER_GRAM if kind == "let" else 1.0,
        flux_factor=PER_M2_S_SR,
        units=f"{'MeV·cm²/g' if kind == 'let' else 'MeV'}; per m²·s·sr",
    )


def _points(file: ToolFile, grid: list[float], rest: list[Line], blocks: float) -> Points:
    """The first block of values, on the logarithmic grid that the file only implies."""
    low, high, bins = grid[:3]
    if not (1e-30 < low < high and bins >= 2 and bins.is_integer() and blocks >= 1):
        raise file.error("does not give a grid: lowest, highest, bins, Zmin, Zmax", rest[0])
    count = sum(len(line.text.split()) for line in rest[1:])
    if count != bins * blocks:
        raise file.error(
            f"has {count} values where its grid needs {bins * blocks:g}; is it cut short?", rest[-1]
        )
    every = ((value, line.number) for line in rest[1:] for value in file.numbers(line))
    values, lines = zip(*islice(every, int(bins)), strict=True)
    return Points([low * (high / low) ** (i / (bins - 1)) for i in range(int(bins))], values, lines)


def _conditions(file: ToolFile, comments: list[Line]) -> Found:
    is_shielded = any("TRANSPORT_DRIVER" in line.text for line in comments)
    found = Found(file.name, "CREME96", behind_mm=None if is_shielded else 0.0)
    orbit = None
    for line in comments:
        text = line.text[:200]
        if (match := _THICKNESS.search(text)) and (factor := thickness_factor(match[2])):
            found.behind_mm = (found.behind_mm or 0) + factor * file.number(match[1], line)
        if re.search(r"IMODE *= *[1-9]|PEAK|(?i:_(?:peak|max)\.tr)", text):
            found.caution("solar_event_flux")
        if match := _ORBIT.search(text):
            tilt, apogee, perigee = (file.number(each, line) for each in match.groups())
            orbit = f"{perigee:g} × {apogee:g} km, {tilt:g}°"
    found.note("Orbit", orbit)
    return found


def is_element_table(grid: Grid) -> bool:
    """Whether it is an exported table of energy spectra, with a column for each element."""
    labels = grid.rows[1].filled if len(grid.rows) > 2 else []
    return bool(labels) and all(_ELEMENT.fullmatch(label) for label in labels)


def proton_columns(grid: Grid, wanted: Kind | None) -> Grid:
    """An element table cut down to its energies and its protons. A blank cell is 0."""
    if wanted not in (None, "protons"):
        raise InputError(
            "holds energy spectra by element; it can serve only as a proton spectrum",
            file=grid.name,
        )
    header, labels, *rows = grid.rows
    elements = [label.replace(" ", "") for label in labels.filled]
    if "Z=1" not in elements:
        raise InputError("has no column Z=1, so no protons", file=grid.name, line=labels.line)
    column = elements.index("Z=1") + 1
    kept = [Row(row.line, (row.cell(0), row.cell(column) or "0")) for row in rows]
    return grid._replace(rows=[Row(header.line, header.cells[:2]), *kept])
