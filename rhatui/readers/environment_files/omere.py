"""OMERE: LET spectra, proton fluxes and fluences, and dose curves."""

import re

from rhatui.readers.environment_files import quantities
from rhatui.readers.environment_files.found import Found, Imported, Kind, Points, require
from rhatui.readers.environment_files.text import Line, ToolFile, stated
from rhatui.readers.reading import Reading
from rhatui.readers.tables.measures import DOSE, LET, LET_PER_GRAM
from rhatui.units import duration

# Users change its comment sign to suit their plotting program.
SIGNATURE = re.compile(r"\A(?:.*\n){0,4}[#% \t]*OMERE +v?[\d.]+ +- ")

_TITLE = re.compile(r"OMERE +v?[\d.]+ +- (.*)")
_COMPONENTS = ("trapped electrons", "trapped protons", "solar protons")
_TOTAL_DOSE_COLUMNS = 9
_SOLAR_COLUMN = 3


def read(file: ToolFile) -> Reading[Imported]:
    comments, rows = file.comments_and_rows()
    title = next((match[1] for text in comments if (match := _TITLE.match(text))), "")
    kind = _kind(file, title.strip(" ."))
    require(kind, file.wanted, file.name)
    found = Found(file.name, f"OMERE, {title.strip(' .')}")
    found.note("Orbit", stated(comments, "Name"))
    if kind == "dose":
        return _dose(file, found, comments, rows)
    return _spectrum(file, found, comments, rows, kind)


def _kind(file: ToolFile, title: str) -> Kind:
    if re.search(r"\bLET SPECTRUM", title, re.I):
        return "let"
    if re.search("TOTAL DOSE|DOSE FILE", title, re.I) and not re.search("NON|NIEL|DDD", title):
        return "dose"
    if re.search(r"protons? (?:flux|fluence)", title, re.I):
        return "protons"
    raise file.error(f"is OMERE's {title[:60]!r}, not a LET spectrum, protons or an ionising dose")


def _lifetime_days(file: ToolFile, comments: list[str]) -> float:
    days = quantities.span_days(stated(comments, "Lifetime"))
    if days is None:
        raise file.error("gives no Lifetime, so its totals cannot be scaled")
    return days


def _points(table: list[list[float]], column: int, rows: list[Line]) -> Points:
    return Points([row[0] for row in table], [row[column] for row in table], [n for n, _ in rows])


def _spectrum(
    file: ToolFile, found: Found, comments: list[str], rows: list[Line], kind: Kind
) -> Reading[Imported]:
    flux_factor, units = quantities.PER_CM2_S, "per cm²·s"
    if "fluence" in found.format.lower():
        days = _lifetime_days(file, comments)
        found.note("Duration", f"a fluence, spread over its {duration(days)}")
        flux_factor, units = 1 / days, "per cm²"
    shield = stated(comments, "Shielding thickness applied")
    if mm := quantities.thickness_factor(shield):
        found.behind_mm = mm * file.number(shield.split()[0], file.lines[0])
    elif kind == "protons" and not re.search("transport|shield", found.format, re.I):
        found.behind_mm = 0.0

    sources = [text.strip("= ").lower() for text in comments if text.startswith("=" * 15)]
    found.note("Sources", ", ".join(filter(None, sources)))
    if re.search("flare|peak", " ".join([found.format, *sources]), re.I):
        found.caution("solar_event_flux")
    if kind == "let" and "trapped protons" in sources:
        found.caution("trapped_protons_in_let")
    if kind == "protons" and (only := re.search("solar|trapped", found.format.lower())):
        found.caution("one_proton_source", only[0])

    # The integral comes first in a LET file and last in a proton file; the headings confirm it.
    headings = re.findall("integ|diff", " ".join(comments[-2:]).lower())
    is_first = headings[0] == "integ" if len(headings) == 2 else kind == "let"
    let_factor = LET.in_header(comments[-1]) or LET_PER_GRAM
    let_unit = "MeV·cm²/mg" if let_factor == 1 else "MeV·cm²/g"
    return found.spectrum(
        kind,
        _points([file.numbers(row, 3) for row in rows], 1 if is_first else 2, rows),
        is_integral=True,
        x_factor=let_factor if kind == "let" else 1.0,
        flux_factor=flux_factor,
        units=f"{let_unit if kind == 'let' else 'MeV'}; {units}",
    )


def _dose(file: ToolFile, found: Found, comments: list[str], rows: list[Line]) -> Reading[Imported]:
    is_total = "TOTAL DOSE" in found.format.upper()
    table = [file.numbers(row, _TOTAL_DOSE_COLUMNS if is_total else 2) for row in rows]
    mm, krad = quantities.thickness_factor(comments[-1]), DOSE.in_header(comments[-1])
    if mm is None or krad is None:
        raise file.error("does not give its units of thickness and dose above its rows", rows[0])

    geometry = next((text for text in comments if text.endswith("DOSE CURVE")), "not stated")
    found.note("Geometry", geometry.removesuffix(" DOSE CURVE").lower())
    if "SOLID SPHERE" not in geometry:
        found.caution("not_a_sphere", geometry.lower())
    if (target := stated(comments, "Target material").lower()) not in ("", "silicon"):
        found.caution("not_silicon", target)
    present = [
        name
        for name in _COMPONENTS
        if (stated(comments, name) if is_total else name in found.format.lower())
    ]
    if missing := [name for name in _COMPONENTS if name not in present]:
        found.caution("missing_component", " or ".join(missing))
    if any(row[_SOLAR_COLUMN] for row in table) if is_total else "solar protons" in present:
        found.caution("solar_in_dose")
        found.note("Solar protons over", stated(comments, "Period during solar activity"))
    return found.dose(
        _points(table, -1, rows),
        mm_factor=mm,
        krad_factor=krad,
        days=_lifetime_days(file, comments),
        units="; ".join(comments[-1].split()[:2]),
    )
