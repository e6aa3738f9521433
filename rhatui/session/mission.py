"""Inputs for the mission: its phases, and the environments imported from other tools."""

from typing import Annotated, Literal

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


class LetSpectrum(Record, frozen=True, kw_only=True):
    """An imported ion spectrum: omnidirectional flux above each LET, in MeV·cm²/mg."""

    source: str = ""
    # What the reader warned of, by code, so that every result can repeat it.
    cautions: Labels = ()
    let: tuple[Positive, ...]
    flux_above_per_cm2_day: tuple[NonNegative, ...]


class ProtonSpectrum(Record, frozen=True, kw_only=True):
    """An imported proton spectrum: omnidirectional flux above each energy."""

    source: str = ""
    cautions: Labels = ()
    energy_mev: tuple[Positive, ...]
    flux_above_per_cm2_day: tuple[NonNegative, ...]


class DoseCurve(Record, frozen=True, kw_only=True):
    """An imported dose-depth curve, accumulated over `days`."""

    source: str = ""
    cautions: Labels = ()
    days: Positive
    # The confidence level of the curve, where the file gives one.
    percentile: Fraction | None = None
    shield_mm: tuple[NonNegative, ...]
    total_krad: tuple[NonNegative, ...]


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
