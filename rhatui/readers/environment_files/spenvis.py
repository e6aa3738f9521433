"""SPENVIS: trapped and solar protons, cosmic rays, LET spectra and SHIELDOSE-2 curves."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from rhatui.readers.environment_files import quantities
from rhatui.readers.environment_files.found import Found, Imported, Kind, Points, require
from rhatui.readers.environment_files.text import Line, ToolFile
from rhatui.readers.reading import Reading
from rhatui.readers.tables.measures import DOSE, ENERGY, LET
from rhatui.units import duration

SIGNATURE = re.compile(r"\A\s*'\*' *,")

_FIELD = re.compile(r"'([^']*)'|([^,'\s]+)")
_COMPONENTS = ("electrons", "bremsstrahlung", "trapped protons", "solar protons")
_PROTON_SOURCES = {"TRP": "trapped", "SEP": "solar", "GCR": "cosmic-ray"}


@dataclass
class _Variable:
    unit: str
    title: str
    # Its place in a row.
    columns: range


@dataclass
class _Block:
    file: ToolFile
    # Each header line, by its first field, with the fields after that.
    keys: dict[str, tuple[Line, list[str]]]
    variables: dict[str, _Variable]
    rows: list[Line]

    def texts(self, key: str) -> list[str]:
        """A key's values, which follow their count."""
        return self.keys[key][1][1:] if key in self.keys else []

    def text(self, key: str) -> str:
        return next(iter(self.texts(key)), "")

    def number(self, key: str) -> float | None:
        return self.file.number(self.text(key), self.keys[key][0]) if key in self.keys else None

    def days(self) -> float:
        days = self.number("MIS_DUR")
        if days is None or days <= 0:
            raise self.file.error("gives no mission duration (MIS_DUR)")
        return days

    def table(self) -> list[list[float]]:
        width = sum(len(variable.columns) for variable in self.variables.values())
        return [self.file.numbers(row, width) for row in self.rows]

    def points(self, table: list[list[float]], columns: range) -> Points:
        """The first column, and the sum of some others."""
        sums = [sum(row[at] for at in columns) for row in table]
        return Points([row[0] for row in table], sums, [row.number for row in self.rows])


def _fields(line: Line) -> list[str]:
    return [(quoted or bare).strip() for quoted, bare in _FIELD.findall(line.text)] or [""]


def _blocks(file: ToolFile) -> Iterator[_Block]:
    start = 0
    while start < len(file.lines) and file.lines[start].text.startswith("'*'"):
        ends = (at for at in range(start, len(file.lines)) if "'End of" in file.lines[at].text[:8])
        if (end := next(ends, None)) is None:
            raise file.error("ends inside a block; is it cut short?", file.lines[-1])
        yield _block(file, file.lines[start:end])
        start = end + 1


def _block(file: ToolFile, lines: list[Line]) -> _Block:
    counts = file.numbers(Line(lines[0].number, lines[0].text[3:]), 8)
    header_lines, variable_count, row_count = int(counts[0]), int(counts[4]), int(counts[6])
    if not 2 <= variable_count < header_lines <= len(lines):
        raise file.error("the counts that open this block do not fit it", lines[0])
    header, rows = lines[1:header_lines], lines[header_lines:]
    if row_count >= 0 and len(rows) != row_count:
        raise file.error(f"this block has {len(rows)} rows, but says {row_count}", lines[0])
    variables, column = {}, 0
    for line in header[-variable_count:]:
        name, unit, count, title = [*_fields(line), "", "", ""][:4]
        if not re.fullmatch("[1-9][0-9]{0,3}", count):
            raise file.error("is not a variable: name, unit, columns, title", line)
        variables[name] = _Variable(unit, title, range(column, column + int(count)))
        column += int(count)
    if len(variables) < variable_count:
        raise file.error("names a variable twice", header[-1])
    keys = {fields[0]: (line, fields[1:]) for line in header if (fields := _fields(line))}
    return _Block(file, keys, variables, rows)


def _kind(block: _Block) -> Kind | None:
    module, first = block.text("MOD_ABB"), next(iter(block.variables))
    if module in ("SH2", "SH2Q") and "Dose" in block.variables:
        return "dose"
    if module not in (*_PROTON_SOURCES, "LET") or "IFlux" not in block.variables:
        return None
    if first == "LET":
        return "let"
    is_proton = block.text("SPECIES") in ("proton", "H") or "proton spec" in block.text("PLT_HDR")
    return "protons" if first == "Energy" and is_proton else None


def read(file: ToolFile) -> Reading[Imported]:
    kinds: list[Kind] = []
    module = ""
    for block in _blocks(file):
        module = block.text("MOD_ABB")
        if (block.number("MIS_NTR") or 1) > 1:
            raise file.error(
                "has several mission segments, which are not supported; run each on its own, "
                "and import it into its own phase",
                block.keys["MIS_NTR"][0],
            )
        if (kind := _kind(block)) and file.wanted in (None, kind):
            return _dose(block) if kind == "dose" else _spectrum(block, kind)
        kinds += [kind] if kind else []
    if module == "GCR" and file.wanted == "let":
        raise file.error("holds energy spectra, not a LET spectrum; use spenvis_nlof*.txt")
    for kind in kinds:
        require(kind, file.wanted, file.name)
    raise file.error(f"is SPENVIS output ({module[:20]}) with no LET, proton or dose table")


def _spectrum(block: _Block, kind: Kind) -> Reading[Imported]:
    file, module = block.file, block.text("MOD_ABB")
    x, flux = next(iter(block.variables.values())), block.variables["IFlux"]
    x_factor = (LET if kind == "let" else ENERGY).in_header(re.sub("![un]", "", x.unit))
    area, per_days = quantities.per_area(flux.unit), quantities.per_days(flux.unit)
    units = re.sub("![un]", "", f"{x.unit}; {flux.unit}")
    if x_factor is None or area is None:
        raise file.error(f"has units that are not known: {units[:80]}")

    found = Found(file.name, f"SPENVIS, {block.text('PLT_HDR')}", _behind_mm(block))
    if per_days is None:
        found.note("Duration", f"a fluence, spread over its {duration(block.days())}")
    perigee, apogee, tilt = map(block.number, ("ORB_PER", "ORB_APO", "ORB_INC"))
    if None not in (perigee, apogee, tilt):
        found.note("Orbit", f"{perigee:g} × {apogee:g} km, {tilt:g}°")
    found.note("Run", block.text("TRP_RUN"))
    if module in _PROTON_SOURCES:
        found.caution("one_proton_source", _PROTON_SOURCES[module])
    has_solar = module == "SEP" or "Solar particles are taken into account" in block.keys
    if (has_solar and (per_days or module == "LET")) or "peak" in block.text("PLT_HDR").lower():
        found.caution("solar_event_flux")
    if kind == "let" and block.number("LET_IEL") == 1 and block.number("LET_ITP") == 1:
        found.caution("trapped_protons_in_let")
    return found.spectrum(
        kind,
        block.points(block.table(), flux.columns[:1]),
        is_integral=True,
        x_factor=x_factor,
        flux_factor=area / (per_days or block.days()),
        units=units,
    )


def _behind_mm(block: _Block) -> float | None:
    if block.text("MOD_ABB") != "LET":
        return 0.0
    thickness = block.number("LET_THK")
    factor = quantities.thickness_factor(" ".join(block.texts("LET_THK")[1:]))
    return None if thickness is None or factor is None else thickness * factor


def _dose(block: _Block) -> Reading[Imported]:
    file, geometry = block.file, block.text("PLT_HDR")
    depth, dose = next(iter(block.variables.values())), block.variables["Dose"]
    mm, krad = quantities.thickness_factor(depth.unit), DOSE.in_header(dose.unit)
    names = [name.lower() for name in block.texts("PLT_LEG")]
    if mm is None or krad is None:
        raise file.error(f"has units that are not known: {depth.unit[:40]}; {dose.unit[:40]}")
    if len(names) != len(dose.columns):
        raise file.error("does not name each of its dose columns (PLT_LEG)")

    table = block.table()
    found = Found(file.name, "SPENVIS, SHIELDOSE-2")
    found.note("Geometry", geometry)
    found.note("Components", ", ".join(name for name in names if name != "total"))
    if "sphere" not in geometry.lower():
        found.caution("not_a_sphere", geometry or "no geometry is stated")
    if not re.search(r"\bSi(?:licon)?$", dose.title):
        found.caution("not_silicon", dose.title.removeprefix("Dose in "))
    if missing := [name for name in _COMPONENTS if name not in names]:
        found.caution("missing_component", " or ".join(missing))
    if "solar protons" in names:
        found.caution("solar_in_dose")
    return found.dose(
        block.points(table, dose.columns[:1] if names[0] == "total" else dose.columns),
        mm_factor=mm,
        krad_factor=krad,
        days=block.days(),
        units=f"{depth.unit}; {dose.unit}",
    )
