"""What was found in an environment file, checked and made into a record with its cautions."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from rhatui.errors import InputError, Notice
from rhatui.readers.reading import Reading
from rhatui.session.fields import strict
from rhatui.session.mission import DoseCurve, LetSpectrum, ProtonSpectrum, first_rise
from rhatui.units import duration, figures, percent, printable

Kind = Literal["let", "protons", "dose"]
Imported = LetSpectrum | ProtonSpectrum | DoseCurve

KIND_NAMES = {"let": "a LET spectrum", "protons": "a proton spectrum", "dose": "a dose curve"}
_FILL_VALUE = 1e29
# Up to this ratio of neighbouring points a trapezoid is as good as a power law, and steadier.
_FINE_STEP = 1.05
# Ions above LET 1 per cm² per day: a tenth of any orbit's, and five times the cosmic rays'.
_USUAL_IONS = (0.3, 1000.0)
_REACTING_MEV = 15.0

_CAUTIONS = {
    "unshielded": (
        "is outside any shield, and none is added. Its slow particles would not reach a part, so "
        "rates are overstated; import a shielded spectrum if that matters."
    ),
    "solar_event_flux": (
        "holds a solar event or a peak flux, not a mission mean. Count it only for the event's "
        "own duration."
    ),
    "trapped_protons_in_let": (
        "counts trapped protons as ions. At constant LET along long chords they can raise a soft "
        "part's rate many times over; use a spectrum from Z = 2 up."
    ),
    "one_proton_source": "holds only {} protons, and replaces all others. Check that this suits.",
    "conditions_unstated": (
        "states no orbit or shield, nor whether it is a mean or a peak flux, which can be 30 "
        "times higher. Check how it was made."
    ),
    "no_fast_protons": (
        f"has no protons above {_REACTING_MEV:g} MeV, so proton reactions count for nothing. "
        "Cosmic-ray and solar protons are missing from it; the built-in model has them."
    ),
    "flux_high": (
        "has {} ions above LET 1 per cm² per day, far more than cosmic rays give. If it holds a "
        "solar event, count it only for that event's duration; if not, check its units."
    ),
    "flux_low": (
        "has only {} ions above LET 1 per cm² per day, far fewer than any orbit. Check its units."
    ),
    "not_a_sphere": (
        "is not the dose at the centre of a whole solid sphere ({}), which can be 2 to 14 times "
        "higher. It is used as written; check that this geometry suits the part."
    ),
    "not_silicon": "is the dose in {}, not in silicon. It is used as written.",
    "missing_component": "has no dose from {}. If that matters in this orbit, import a total.",
    "solar_in_dose": (
        "includes solar protons, which follow the active years that it was run for, yet it is "
        "scaled in proportion to time. Check that those years are the mission's."
    ),
    "assumed_units": "does not say what it holds, so {}. If that is wrong, state kind and units.",
    "looks_like_let": (
        "does not name its first column, and has the range and the fall of a LET spectrum, yet it "
        "is read as protons. If it holds ions, import it as a LET spectrum."
    ),
    "assumed_thickness": "gives no unit of thickness, so mm is taken. Put it in the header.",
    "swapped_header": (
        "has its integral flux under {}, by the numbers themselves; that column is used."
    ),
    "option_overruled": "states its own {}, which is used in place of the one given.",
}


class Points(NamedTuple):
    """Two columns as the file has them, and the line of each pair."""

    x: Sequence[float]
    y: Sequence[float]
    lines: Sequence[int]


def integrated(x: Sequence[float], density: Sequence[float]) -> list[float]:
    """From the top down to each `x`."""
    pieces = list(map(_between, x, x[1:], density, density[1:]))
    return list(accumulate(reversed(pieces), initial=0.0))[::-1]


def _between(x0: float, x1: float, y0: float, y1: float) -> float:
    low, high = x0 * y0, x1 * y1
    if x1 < _FINE_STEP * x0 or min(low, high) <= 0:
        return (x1 - x0) * (y0 + y1) / 2
    rise = math.log(high) - math.log(low)
    return (math.log(x1) - math.log(x0)) * ((high - low) / rise if abs(rise) > 1e-9 else low)


def require(kind: Kind, wanted: Kind | None, name: str) -> None:
    if wanted not in (None, kind):
        raise InputError(f"is {KIND_NAMES[kind]}, not {KIND_NAMES[wanted or kind]}", file=name)


@dataclass
class Found:
    """A reader notes here what it learns of a file, and ends with `spectrum` or `dose`."""

    name: str
    format: str
    # The aluminium that a spectrum is already behind, where the file says.
    behind_mm: float | None = None
    understood: list[tuple[str, str]] = field(default_factory=list)
    cautions: dict[str, str] = field(default_factory=dict)

    @property
    def source(self) -> str:
        return printable(re.split(r"[/\\]", self.name)[-1])

    def caution(self, code: str, detail: str = "") -> None:
        self.cautions[code] = printable(f"{self.source} {_CAUTIONS[code].format(detail[:200])}")

    def note(self, label: str, text: str | None) -> None:
        if text:
            self.understood.append((label, " ".join(text.split())))

    def _checked(self, points: Points, x_name: str, y_name: str) -> None:
        if len(points.x) < 2:
            raise InputError(f"has fewer than two rows of {x_name} and {y_name}", file=self.name)
        previous = -1.0
        for x, y, line in zip(*points, strict=True):
            cause = None
            if not 0 <= y < _FILL_VALUE:
                cause = f"a {y_name} of {y:g} is impossible; is it a fill value for a failed run?"
            elif not 0 <= x < _FILL_VALUE or (x == 0 and y_name == "flux"):
                cause = f"{x_name} {x:g} is impossible"
            elif x <= previous:
                cause = f"{x_name} must rise, but {x:g} follows {previous:g}"
            if cause:
                raise InputError(cause, file=self.name, line=line)
            previous = x
        if not any(points.y):
            raise InputError(
                f"every {y_name} in it is 0, so any result would be 0; check the run that made it",
                file=self.name,
            )

    def spectrum(
        self,
        kind: Kind,
        points: Points,
        *,
        is_integral: bool,
        x_factor: float,
        flux_factor: float,
        units: str,
    ) -> Reading[Imported]:
        """The factors lead to MeV·cm²/mg or MeV, and, once integrated, to per cm² per day."""
        self._checked(points, "LET" if kind == "let" else "energy", "flux")
        above = tuple(points.y if is_integral else integrated(points.x, points.y))
        if (index := first_rise(above)) is not None:
            raise InputError(
                "the flux rises here, which an integral flux cannot; is it differential?",
                file=self.name,
                line=points.lines[index],
            )
        x = _rounded(points.x, x_factor, 9)
        flux = _rounded(above, flux_factor, 6)
        form = "integral" if is_integral else "differential, integrated from the top"
        rows = [("Quantity", f"{'ions by LET' if kind == 'let' else 'protons'}, {form}")]
        rows += [("Units", units), ("Shield", self._shield_text()), *self.understood]
        if "Duration" not in dict(rows):
            rows.append(("Duration", "a steady flux, counted over the phase"))
        rows += self._ion_rows(x, flux) if kind == "let" else self._proton_rows(x, flux)
        record, key = (LetSpectrum, "let") if kind == "let" else (ProtonSpectrum, "energy_mev")
        values = {key: x, "flux_above_per_cm2_day": flux, "behind_mm": self.behind_mm}
        return self._reading(record, rows, values)

    def _shield_text(self) -> str:
        if self.behind_mm is None:
            return "not stated"
        if self.behind_mm == 0:
            self.caution("unshielded")
            return "none"
        return figures(self.behind_mm, "mm of aluminium")

    def _ion_rows(self, let: Sequence[float], flux: Sequence[float]) -> list[tuple[str, str]]:
        level = _flux_near(1.0, let, flux)
        if level > _USUAL_IONS[1] and "solar_event_flux" not in self.cautions:
            self.caution("flux_high", figures(level))
        elif level < _USUAL_IONS[0]:
            self.caution("flux_low", figures(level))
        return [("Range", _span(let, "MeV·cm²/mg")), ("Above LET 1", figures(level, "/cm²/day"))]

    def _proton_rows(self, mev: Sequence[float], flux: Sequence[float]) -> list[tuple[str, str]]:
        level = _flux_near(_REACTING_MEV, mev, flux)
        if level == 0:
            self.caution("no_fast_protons")
        label = f"Above {_REACTING_MEV:g} MeV"
        return [("Range", _span(mev, "MeV")), (label, figures(level, "/cm²/day"))]

    def dose(
        self,
        points: Points,
        *,
        mm_factor: float,
        krad_factor: float,
        days: float,
        units: str,
        percentile: float | None = None,
    ) -> Reading[Imported]:
        self._checked(points, "thickness", "dose")
        shield_mm, krad = _rounded(points.x, mm_factor, 9), _rounded(points.y, krad_factor, 6)
        rows = [
            ("Quantity", "dose against aluminium thickness"),
            ("Units", units),
            ("Shield", _span(shield_mm, "mm")),
            ("Duration", duration(days)),
            ("Percentile", percent(percentile) if percentile else "not stated; taken as 50 %"),
            *self.understood,
        ]
        values = {"days": days, "percentile": percentile, "shield_mm": shield_mm}
        return self._reading(DoseCurve, rows, values | {"total_krad": krad})

    def _reading(
        self, kind: type[Imported], rows: list[tuple[str, str]], values: dict[str, Any]
    ) -> Reading[Imported]:
        try:
            record = strict(kind, source=self.source, cautions=self.cautions, **values)
            record.check()
        except InputError as error:
            error.file = self.name
            raise
        warnings = tuple(Notice(*caution) for caution in self.cautions.items())
        return Reading(record, (("Format", self.format), *rows), warnings)


def _rounded(values: Sequence[float], factor: float, digits: int) -> tuple[float, ...]:
    """A session file holds these, and should not be filled with the noise of a conversion."""
    return tuple(float(f"{value * factor:.{digits}g}") for value in values)


def _span(x: Sequence[float], unit: str) -> str:
    return f"{figures(x[0])} to {figures(x[-1], unit)}, {len(x)} points"


def _flux_near(wanted: float, x: Sequence[float], flux: Sequence[float]) -> float:
    """Log-log between the points around it; held below the first, and 0 past the last."""
    after = next((index for index, value in enumerate(x) if value >= wanted), None)
    if not after or x[after - 1] <= 0:
        return 0.0 if after is None else flux[0]
    share = math.log(wanted / x[after - 1]) / math.log(x[after] / x[after - 1])
    return float(flux[after - 1] ** (1 - share) * flux[after] ** share)
