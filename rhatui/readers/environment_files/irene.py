"""IRENE (AE9/AP9): proton fluxes and doses along an ephemeris, and its plots' exported data."""

import re
from itertools import pairwise
from typing import NamedTuple

from rhatui.readers.environment_files import quantities
from rhatui.readers.environment_files.found import Found, Imported, Points, require
from rhatui.readers.environment_files.text import Line, ToolFile, given_days, stated
from rhatui.readers.reading import Reading
from rhatui.readers.tables.measures import DOSE
from rhatui.units import duration

SIGNATURE = re.compile(r"\A\s*[#%] *(?:Ae9Ap9|Irene) Model output file", re.I)
PLOT_SIGNATURE = re.compile(r"\A\s*[#%] *plot data from Model")

_TIME_AND_PLACE = 4


class _Series(NamedTuple):
    """What a file counts over its whole span, at each of its depths or energies."""

    points: Points
    days: float


def read(file: ToolFile) -> Reading[Imported]:
    comments, rows = file.comments_and_rows()
    is_dose = bool(stated(comments, r"Shielding depths[^:]*"))
    require("dose" if is_dose else "protons", file.wanted, file.name)
    if "mjd" not in comments[-1].lower():
        raise file.error("its times are not Modified Julian Dates; run it with that time format")
    found = Found(file.name, "IRENE (AE9/AP9)")
    return (_dose if is_dose else _protons)(file, found, comments, rows)


def _series(file: ToolFile, comments: list[str], rows: list[Line], label: str) -> _Series:
    """A rate is summed over the rows, each by its length; of a running total, the last counts."""
    heading = next((line for line in file.lines if line.text.lstrip("#% ").startswith(label)), None)
    if heading is None:
        raise file.error(f"does not list its {label}")
    x = file.numbers(Line(heading.number, heading.text.partition(":")[2]))
    table = [file.numbers(row, _TIME_AND_PLACE + len(x)) for row in rows]
    steps = [later[0] - earlier[0] for earlier, later in pairwise(table)]
    if min(steps, default=1) <= 0:
        raise file.error("its times must rise", rows[steps.index(min(steps)) + 1])
    # A row is stamped with the end of its interval, so the span starts before the first.
    interval = quantities.span_days(stated(comments, "Accumulation mode"))
    lengths = [interval or steps[0], *steps] if steps else [given_days(file.options, file.name)]
    columns = list(zip(*table, strict=True))[_TIME_AND_PLACE:]
    if per_days := quantities.per_days(_unit(comments)):
        totals = [sum(map(float.__mul__, each, lengths)) / per_days for each in columns]
    elif all(later >= 0.99 * earlier for each in columns for earlier, later in pairwise(each)):
        totals = [each[-1] for each in columns]
    else:
        raise file.error("its values fall with time, so they are not a running total")
    if any(value < 0 for each in columns for value in each):
        raise file.error("has negative values; are they fill values for a failed run?")
    return _Series(Points(x, totals, [rows[-1].number] * len(x)), sum(lengths))


def _unit(comments: list[str]) -> str:
    return comments[-1].rpartition("(")[2].rstrip(")")


def _percentile(comments: list[str]) -> float | None:
    level = re.search(r"\d+(?:\.\d+)?", stated(comments, "Aggregation Confidence Level"))
    return float(level[0]) / 100 if level else None


def _protons(
    file: ToolFile, found: Found, comments: list[str], rows: list[Line]
) -> Reading[Imported]:
    species, form = stated(comments, "Particle species"), stated(comments, "Flux type")
    if species != "H+":
        raise file.error(f"holds {species[:20] or 'no stated species'}, not protons (H+)")
    if not stated(comments, "Flux direction").startswith("Omni"):
        raise file.error("holds a directional flux; run it as omnidirectional")
    area = quantities.per_area(_unit(comments))
    if form not in ("1PtDiff", "Integral") or area is None:
        raise file.error("must hold a 1PtDiff or Integral flux or fluence, with its unit")
    series = _series(file, comments, rows, "Energy levels")
    found.behind_mm = 0.0
    found.note("Duration", f"the mean over {duration(series.days)}")
    found.note("Percentile", stated(comments, "Aggregation Confidence Level"))
    found.caution("one_proton_source", "trapped")
    return found.spectrum(
        "protons",
        series.points,
        is_integral=form == "Integral",
        x_factor=1.0,
        flux_factor=area / series.days,
        units=f"MeV; {_unit(comments)}",
    )


def _dose(file: ToolFile, found: Found, comments: list[str], rows: list[Line]) -> Reading[Imported]:
    heading = next(text for text in comments if text.lower().startswith("shielding depths"))
    depth_unit = heading.partition(":")[0].rpartition("(")[2].rstrip(") ")
    mm, krad = quantities.thickness_factor(depth_unit), DOSE.in_header(_unit(comments))
    if mm is None or krad is None:
        raise file.error("does not give its units of depth and dose")
    series = _series(file, comments, rows, "Shielding depths")

    geometry = stated(comments, "Shielding geometry")
    found.note("Geometry", geometry)
    if geometry != "Spherical4pi":
        half = ", probably half of it" if geometry.startswith("Spherical") else ""
        found.caution("not_a_sphere", f"{geometry or 'no geometry is stated'}{half}")
    if (target := stated(comments, "Detector type")) not in ("", "Silicon"):
        found.caution("not_silicon", target)
    species = {stated([text], "Particle species") for text in comments}
    absent = [name for key, name in (("e-", "electrons"), ("H+", "protons")) if key not in species]
    found.caution("missing_component", " or ".join([*absent, "solar protons"]))
    return found.dose(
        series.points,
        mm_factor=mm,
        krad_factor=krad,
        days=series.days,
        units=f"{depth_unit}; {_unit(comments)}",
        percentile=_percentile(comments),
    )


def read_plot(file: ToolFile) -> Reading[Imported]:
    """Dose against thickness, with the percentile and the time in each column's title."""
    comments, rows = file.comments_and_rows()
    x_title, *titles = (part.strip() for part in comments[-1].split("'") if part.strip())
    dose_unit = stated(comments, "Y-axis data is")
    mm, krad = quantities.thickness_factor(x_title), DOSE.in_header(dose_unit)
    if mm is None or krad is None or quantities.per_days(dose_unit):
        raise file.error("is an IRENE plot, but not of accumulated dose against thickness")
    require("dose", file.wanted, file.name)
    totals = [at for at, title in enumerate(titles) if "Total" in title or len(titles) == 1]
    if len(totals) != 1:
        raise file.error(f"has {len(totals)} total doses; export a plot with exactly one")
    title = titles[totals[0]]
    table = [file.numbers(row, 1 + len(titles)) for row in rows]

    found = Found(file.name, "IRENE (AE9/AP9) plot data")
    found.note("Column", title)
    found.caution("not_a_sphere", "no geometry is stated, and IRENE's default is half of it")
    absent = "" if "Total" in title else "the other trapped particles or "
    found.caution("missing_component", f"{absent}solar protons")
    return found.dose(
        Points(
            [row[0] for row in table], [row[1 + totals[0]] for row in table], [n for n, _ in rows]
        ),
        mm_factor=mm,
        krad_factor=krad,
        days=quantities.span_days(title.partition(" at ")[2])
        or given_days(file.options, file.name),
        units=f"{x_title}; {dose_unit}",
        percentile=quantities.percentile_in(title),
    )
