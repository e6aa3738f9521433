"""Inputs for the mission: its phases, and the environments imported from other tools."""

from itertools import pairwise
from typing import Annotated, Literal

import msgspec

from rhatui.errors import InputError
from rhatui.orbits import SOLAR_EVENT_DAYS
from rhatui.session.record import (
    Confidence,
    Fraction,
    Labels,
    NonNegative,
    OrbitText,
    Positive,
    Record,
    Setting,
    Shield,
    Within,
)
from rhatui.units import DAYS_PER_YEAR

Weather = Literal["solar-min", "solar-max", "worst-week", "worst-day", "peak-5min"]

# Files print three or four figures, so a flat integral flux can seem to rise by this much.
_ROUNDING = 1.01


def _check_curve(source: str, **columns: tuple[float, ...]) -> None:
    """Two columns, named by their keys, must make a curve."""
    (x_key, x), (y_key, y) = columns.items()
    cause = None
    if len(x) != len(y):
        cause = f"{x_key} has {len(x)} values and {y_key} has {len(y)}; they must pair up"
    elif len(x) < 2:
        cause = f"{x_key} and {y_key} need at least two values each"
    elif fall := next(((a, b) for a, b in pairwise(x) if b <= a), None):
        cause = f"{x_key} must rise, but {fall[1]:g} follows {fall[0]:g}"
    elif not any(y):
        cause = f"every value of {y_key} is 0, so any result would be 0"
    if cause:
        raise InputError(cause, file=source or None)


def first_rise(flux_above: tuple[float, ...]) -> int | None:
    """Where an integral flux, which can only fall, first exceeds an earlier value."""
    lowest = flux_above[0]
    for index, flux in enumerate(flux_above):
        if flux > lowest * _ROUNDING:
            return index
        lowest = min(lowest, flux)
    return None


def _check_spectrum(source: str, key: str, x: tuple[float, ...], flux: tuple[float, ...]) -> None:
    _check_curve(source, **{key: x}, flux_above_per_cm2_day=flux)
    if (index := first_rise(flux)) is not None:
        raise InputError(
            f"the flux above {key} {x[index]:g} exceeds that above a lower one, "
            "which an integral flux cannot; is it differential?",
            file=source or None,
        )


class LetSpectrum(Record, frozen=True, kw_only=True):
    """An imported ion spectrum: omnidirectional flux above each LET, in MeV·cm²/mg."""

    source: str = ""
    # What the reader warned of, by code, so that every result can repeat it.
    cautions: Labels = ()
    # The aluminium that the spectrum is already behind, where the file says.
    behind_mm: NonNegative | None = None
    let: tuple[Positive, ...]
    flux_above_per_cm2_day: tuple[NonNegative, ...]

    def check(self) -> None:
        """Raises an InputError unless the values make a spectrum."""
        _check_spectrum(self.source, "let", self.let, self.flux_above_per_cm2_day)


class ProtonSpectrum(Record, frozen=True, kw_only=True):
    """An imported proton spectrum: omnidirectional flux above each energy."""

    source: str = ""
    cautions: Labels = ()
    behind_mm: NonNegative | None = None
    energy_mev: tuple[Positive, ...]
    flux_above_per_cm2_day: tuple[NonNegative, ...]

    def check(self) -> None:
        """Raises an InputError unless the values make a spectrum."""
        _check_spectrum(self.source, "energy_mev", self.energy_mev, self.flux_above_per_cm2_day)


class DoseCurve(Record, frozen=True, kw_only=True):
    """An imported dose-depth curve, accumulated over `days`."""

    source: str = ""
    cautions: Labels = ()
    days: Positive
    # The confidence level of the curve, where the file gives one.
    percentile: Fraction | None = None
    shield_mm: tuple[NonNegative, ...]
    total_krad: tuple[NonNegative, ...]

    @property
    def level(self) -> float:
        """A curve that names no percentile is a median."""
        return self.percentile or 0.5

    def check(self) -> None:
        """Raises an InputError unless the values make a curve."""
        _check_curve(self.source, shield_mm=self.shield_mm, total_krad=self.total_krad)


class Phase(Record, frozen=True, kw_only=True):
    """A stretch of the mission in one place and one weather."""

    name: Annotated[str, Setting("Phase", "A name for the report")] = ""
    orbit: Annotated[
        OrbitText, Setting("Orbit", "A preset, 550km,97.6deg or 250x35786km,28.5deg")
    ] = "geo"
    weather: Annotated[
        Weather, Setting("Weather", "Cosmic rays alone, or with the October 1989 event")
    ] = "solar-min"
    years: Annotated[
        Annotated[float, Within(1e-9, 1000)] | None,
        Setting("Years", "Empty for one year, or for a solar event's own duration"),
    ] = None
    shield: Annotated[
        Shield | None, Setting("Phase shield", "Replaces the mission's shield in this phase")
    ] = None
    protons: Annotated[bool, Setting("Protons", "Count protons in the event rates")] = True
    proton_orbit: Annotated[
        OrbitText | None, Setting("Proton orbit", "Empty for the same as the ions")
    ] = None
    proton_weather: Annotated[
        Weather | None, Setting("Proton weather", "Empty for the same as the ions")
    ] = None
    proton_shield: Annotated[
        Shield | None, Setting("Proton shield", "Empty for the same as the ions")
    ] = None
    ground_m: Annotated[
        Annotated[float, Within(-500, 30000)] | None,
        Setting("Ground, m", "An altitude here gives neutrons instead of an orbit"),
    ] = None
    perigee_argument_deg: Annotated[
        Annotated[float, Within(-360, 360)] | None,
        Setting("Perigee at, °", "A fixed argument of perigee; empty for the mean over all"),
    ] = None
    longitude_deg: Annotated[
        Annotated[float, Within(-180, 360)] | None,
        Setting("GEO longitude, °E", "The geostationary slot; empty for the mean over all"),
    ] = None
    electron_model: Annotated[
        Literal["ae8max", "ae8min"], Setting("Electrons", "AE-8 MAX is the cautious one")
    ] = "ae8max"
    let_spectrum: LetSpectrum | None = None
    proton_spectrum: ProtonSpectrum | None = None
    dose_curves: tuple[DoseCurve, ...] = ()

    @property
    def is_solar_event(self) -> bool:
        return self.ground_m is None and self.weather in SOLAR_EVENT_DAYS

    @property
    def days(self) -> float:
        if self.years is not None:
            return self.years * DAYS_PER_YEAR
        return SOLAR_EVENT_DAYS[self.weather] if self.is_solar_event else DAYS_PER_YEAR

    def with_imported(self, record: LetSpectrum | ProtonSpectrum | DoseCurve) -> "Phase":
        """A copy that uses the record. A dose curve replaces the one at its percentile."""
        if isinstance(record, LetSpectrum):
            return msgspec.structs.replace(self, let_spectrum=record)
        if isinstance(record, ProtonSpectrum):
            return msgspec.structs.replace(self, proton_spectrum=record, protons=True)
        kept = (curve for curve in self.dose_curves if curve.level != record.level)
        return msgspec.structs.replace(self, dose_curves=(*kept, record))


class Mission(Record, frozen=True, kw_only=True):
    """Where the design flies, for how long, and how sure its verdicts must be."""

    name: Annotated[str, Setting("Mission", "A name for comparisons and the report")] = ""
    launch_date: Annotated[str, Setting("Launch", "For the report; no model uses it")] = ""
    shield: Annotated[Shield, Setting("Shield", "Aluminium: 100mil, 2.54mm or 0.686g/cm2")] = (
        "100mil"
    )
    confidence: Annotated[Confidence, Setting("Confidence", "Of every bound and verdict")] = 0.95
    dose_variability: Annotated[
        Annotated[float, Within(0, 100)] | None,
        Setting("Variability", "(D99 − D1)/D50 of the mission dose; empty for the orbit's own"),
    ] = None
    dose_geometry: Annotated[
        Literal["sphere", "slab"], Setting("Geometry", "The centre of a solid sphere, or a slab")
    ] = "sphere"
    phases: tuple[Phase, ...] = (Phase(),)

    @property
    def days(self) -> float:
        return sum(phase.days for phase in self.phases)

    def shield_in(self, phase: Phase, part_shield: str | None = None) -> str:
        """A part's shield replaces the phase's, which replaces the mission's."""
        return part_shield or phase.shield or self.shield
