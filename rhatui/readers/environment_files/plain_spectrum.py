"""A spectrum in plain columns. Its header wins, then the user's answers, then the defaults."""

import math
import re
from itertools import pairwise, permutations

from rhatui.errors import AmbiguousInput, Choice, InputError
from rhatui.readers.environment_files import quantities
from rhatui.readers.environment_files.columns import AXES, FLUX, Columns
from rhatui.readers.environment_files.found import Imported, Points, integrated
from rhatui.readers.environment_files.quantities import PER_CM2_S, PER_M2_S_SR, unit_text
from rhatui.readers.numbers import quoted
from rhatui.readers.reading import Reading
from rhatui.readers.tables.grid import one_of
from rhatui.readers.tables.headers import words_of
from rhatui.readers.tables.measures import ENERGY, LET, LET_PER_GRAM
from rhatui.session.mission import first_rise

_KINDS = {"integral": "the flux above each value", "differential": "the flux per unit"}
_UNITS = {
    "cm-2s-1": "per cm² per second, as OMERE",
    "m-2s-1sr-1": "per m², second and steradian, as CREME96 and SPENVIS",
    "cm-2day-1": "per cm² per day",
}
# No ion reaches this in MeV·cm²/mg, and a spectrum per gram always passes it.
_HIGHEST_LET_PER_MG = 200.0


def read(columns: Columns) -> Reading[Imported]:
    column, proven_kind = _flux_column(columns)
    points = columns.points(column)
    # A first row at 0 cannot go on a logarithmic axis, and adds nothing that matters.
    if points.x[0] == 0:
        points = Points(points.x[1:], points.y[1:], points.lines[1:])
    if len(points.x) < 2:
        raise columns.error("has fewer than two rows of numbers")
    header, assumed = columns.header(column), list[str]()
    if columns.kind == "protons" and _looks_like_let(columns, points):
        columns.found.caution("looks_like_let")
    x_factor = _x_factor(columns, points)
    is_per_gram = columns.kind == "let" and x_factor == LET_PER_GRAM
    flux_factor = _flux_factor(columns, header)
    kind = proven_kind or _kind(columns, header)
    if kind is None:
        kind = _default_kind(columns, points)
        assumed.append(kind)
    if flux_factor is None:
        flux_factor = PER_M2_S_SR if is_per_gram else PER_CM2_S
        assumed.append(_flux_text(flux_factor))
    if assumed:
        columns.found.caution("assumed_units", f"its flux is read as {', '.join(assumed)}")
    per_unit = 1.0
    if kind == "differential":
        # The flux may be per MeV while the energies are in keV, or per gram and per milligram.
        per_unit = x_factor / (_axis_unit(columns, header) or x_factor)
    reading = columns.found.spectrum(
        columns.kind,
        points,
        is_integral=kind == "integral",
        x_factor=x_factor,
        flux_factor=flux_factor * per_unit,
        units=f"{_axis_text(columns, x_factor)}; {_flux_text(flux_factor)}",
    )
    return columns.with_preview(reading, column)


def _looks_like_let(columns: Columns, points: Points) -> bool:
    """Ions end near LET 100 per mg, after a fall that no proton spectrum has by 100 MeV."""
    if AXES["protons"].rank(columns.header(columns.x)):
        return False
    fall = max(points.y) / min((y for y in points.y if y > 0), default=math.inf)
    ends_per_gram = 9e4 < points.x[-1] < 1.2e5 and fall > 1e12
    return ends_per_gram or (points.x[-1] < 130 and (points.x[0] < 0.1 or fall > 1e6))


def _axis_text(columns: Columns, factor: float) -> str:
    if columns.kind == "let":
        return unit_text(factor, {"MeV·cm²/mg": 1, "MeV·cm²/g": LET_PER_GRAM})
    return unit_text(factor, {"MeV": 1, "keV": 1e-3, "GeV": 1e3})


def _flux_text(factor: float) -> str:
    known = {"per cm²·s": PER_CM2_S, "per m²·s·sr": PER_M2_S_SR}
    return unit_text(factor, {"per cm²·day": 1} | known)


def _kind_named(text: str) -> str | None:
    words = words_of(text)
    is_integral = re.search(r"\b(?:integ\w*|int|int ?flux|iflux|above|cumul\w*)\b", words)
    is_differential = re.search(r"\b(?:diff\w*|dflux)\b", words)
    if bool(is_integral or ">" in text) == bool(is_differential):
        return None
    return "differential" if is_differential else "integral"


def _is_integral_of(x: list[float], above: list[float], density: list[float]) -> bool:
    """Whether most steps of one column are the other's integral, to within a factor of 2."""
    if x[0] <= 0 or min(density) < 0 or any(b <= a for a, b in pairwise(x)):
        return False
    falls = [a - b for a, b in pairwise(above)]
    areas = [a - b for a, b in pairwise(integrated(x, density))]
    steps = [(fall, area) for fall, area in zip(falls, areas, strict=True) if fall > 0 and area > 0]
    agreeing = sum(area / 2 < fall < 2 * area for fall, area in steps)
    return first_rise(tuple(above)) is None and agreeing > max(0.7 * len(steps), 2)


def _flux_column(columns: Columns) -> tuple[int, str | None]:
    """The column, and its kind where the numbers prove it: headers have been seen swapped."""
    chosen, others = columns.chosen(FLUX), columns.others
    if len(others) == 2:
        x, values = columns.values(columns.x), {at: columns.values(at) for at in others}
        pairs = [p for p in permutations(others) if _is_integral_of(x, *map(values.__getitem__, p))]
        if len(pairs) == 1 and chosen in (None, *others):
            integral = pairs[0][0]
            if chosen not in (None, integral):
                return pairs[0][1], "differential"
            if _kind_named(columns.header(integral)) == "differential":
                columns.found.caution("swapped_header", quoted(columns.header(integral)))
            return integral, "integral"
    if chosen is not None:
        return chosen, None
    integrals = [at for at in others if _kind_named(columns.header(at)) == "integral"]
    fluxes = [at for at in others if FLUX.rank(columns.header(at))]
    for candidates in (others, integrals, fluxes):
        if len(candidates) == 1:
            return candidates[0], None
    raise columns.which(FLUX)


def _axis_unit(columns: Columns, text: str) -> float | None:
    return (LET if columns.kind == "let" else ENERGY).in_header(text)


def _x_factor(columns: Columns, points: Points) -> float:
    own = _axis_unit(columns, columns.header(columns.x))
    if columns.kind != "let":
        return own or 1.0
    factors = {"mg": 1.0, "g": LET_PER_GRAM}
    given = factors.get(one_of(columns.options, "let_per", factors) or "")
    if own and given and own != given:
        columns.found.caution("option_overruled", "unit of LET")
    return own or given or factors["g" if points.x[-1] > _HIGHEST_LET_PER_MG else "mg"]


def _kind(columns: Columns, header: str) -> str | None:
    given = one_of(columns.options, "spectrum_kind", _KINDS)
    # A flux per MeV, or per unit of LET, is differential.
    own = _kind_named(header) or ("differential" if ENERGY.in_header(header) else None)
    if own and given and own != given:
        columns.found.caution("option_overruled", "kind of flux")
    remarked = {kind for text in columns.remarks if (kind := _kind_named(text.replace(">", "")))}
    return own or given or (remarked.pop() if len(remarked) == 1 else None)


def _default_kind(columns: Columns, points: Points) -> str:
    rise = first_rise(tuple(points.y))
    choices = [Choice(*each) for each in _KINDS.items()]
    name = columns.table.name
    if columns.kind == "protons" and rise is not None:
        cause = "its flux rises here, so it cannot be the integral flux that is taken by default"
        raise AmbiguousInput(cause, "spectrum_kind", choices, file=name, line=points.lines[rise])
    if columns.kind == "let" and rise is None and points.y[1] >= 0.99 * points.y[0] > 0:
        cause = "its flux starts flat and never rises, so it looks integral, but does not say"
        raise AmbiguousInput(cause, "spectrum_kind", choices, file=name)
    return "integral" if columns.kind == "protons" else "differential"


def _flux_factor(columns: Columns, header: str) -> float | None:
    """None where a default may be taken."""
    units = columns.options.spectrum_units
    given = None if units is None else quantities.flux_factor(units)
    if units is not None and given is None:
        raise InputError(
            f"{quoted(units)} is not a flux with an area and a time; write {', '.join(_UNITS)}, "
            "or for a fluence 'cm-2 in 5 years'",
            key="spectrum_units",
        )
    own = quantities.flux_factor(header)
    if own and given and not math.isclose(own, given, rel_tol=0.01):
        columns.found.caution("option_overruled", "unit of flux")
    remarked = {factor for text in columns.remarks if (factor := quantities.flux_factor(text))}
    if factor := own or given or (remarked.pop() if len(remarked) == 1 else None):
        return factor
    name = columns.table.name
    if quantities.per_area(header) or "fluence" in header.lower():
        cause = "holds a fluence, but not its area and duration, such as 'cm-2 in 5 years'"
        raise AmbiguousInput(cause, "spectrum_units", file=name)
    if len(columns.others) > 1 or quantities.per_days(header):
        choices = [Choice(*each) for each in _UNITS.items()]
        raise AmbiguousInput("gives no full unit of flux", "spectrum_units", choices, file=name)
    return None
