"""The particles that reach a part in one phase of the mission."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from rhatui.analysis.environment import particle_limits as limits
from rhatui.analysis.environment.belts import MODEL_NAMES, fine_trapped_protons, proton_model
from rhatui.analysis.environment.imported_spectra import (
    imported_spectrum,
    source_name,
    spectrum_notices,
)
from rhatui.errors import Notice, unique
from rhatui.orbits import SOLAR_EVENT_DAYS, Orbit, parse_orbit
from rhatui.physics.environment import dose
from rhatui.physics.environment.grids import ENERGY_EDGES
from rhatui.physics.environment.ions import cosmic_and_solar_protons, let_spectrum
from rhatui.physics.environment.neutrons import neutron_spectrum
from rhatui.physics.environment.stopping import protons_behind
from rhatui.physics.spectrum import Spectrum
from rhatui.session.mission import LetSpectrum, Phase, ProtonSpectrum
from rhatui.units import parse_shield_mm


@dataclass(frozen=True)
class Environment:
    """Spectra behind the shield. One that the phase does not have is None."""

    label: str
    ions: Spectrum | None
    protons: Spectrum | None
    neutrons: Spectrum | None
    days: float
    is_solar_event: bool
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


class _Particles(NamedTuple):
    """One kind of particle, and what there is to say about it."""

    spectrum: Spectrum | None = None
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[str, ...] = ()


class ThinTargetDose(NamedTuple):
    """The built-in ions include cosmic-ray and solar protons, so the two do not add."""

    ions_krad_per_day: float | None
    protons_krad_per_day: float | None


@lru_cache(maxsize=512)
def environment(phase: Phase, shield: str) -> Environment:
    """Phases that differ only in name or length share the same `Spectrum` objects."""
    kinds = _ions_of(phase, shield), _protons_of(phase, shield), _neutrons_of(phase)
    return _of_kinds(phase, _label(phase, shield), kinds, _ion_notices(phase))


@lru_cache(maxsize=512)
def hadron_environment(phase: Phase, shield: str) -> Environment:
    """Only the protons and neutrons, for an effect that counts no ions."""
    kinds = _Particles(), _protons_of(phase, shield), _neutrons_of(phase)
    label = "; ".join(filter(None, (_ground_label(phase), _proton_label(phase, shield))))
    return _of_kinds(phase, label or "no protons", kinds, ())


def _of_kinds(
    phase: Phase, label: str, kinds: tuple[_Particles, ...], notices: Iterable[Notice]
) -> Environment:
    ions, protons, neutrons = (kind.spectrum for kind in kinds)
    warnings = unique(*(kind.warnings for kind in kinds), notices, _phase_notices(phase))
    assumptions = tuple(dict.fromkeys(text for kind in kinds for text in kind.assumptions))
    return Environment(
        label, ions, protons, neutrons, phase.days, phase.is_solar_event, warnings, assumptions
    )


def _ions_of(phase: Phase, shield: str) -> _Particles:
    if phase.let_spectrum:
        return _imported(phase.let_spectrum, shield)
    if phase.ground_m is not None:
        return _Particles()
    return _ions(parse_orbit(phase.orbit), phase.weather, parse_shield_mm(shield))


def _proton_place(phase: Phase, shield: str) -> tuple[Orbit, str, str]:
    orbit = parse_orbit(phase.proton_orbit or phase.orbit)
    return orbit, phase.proton_weather or phase.weather, phase.proton_shield or shield


def _protons_of(phase: Phase, shield: str) -> _Particles:
    orbit, weather, shield = _proton_place(phase, shield)
    if phase.protons and phase.proton_spectrum:
        return _imported(phase.proton_spectrum, shield)
    if phase.ground_m is not None:
        return _Particles()
    if not phase.protons:
        return _Particles(assumptions=("Nuclear reactions of protons are left out, on request.",))
    return _protons(orbit, weather, parse_shield_mm(shield), phase.perigee_argument_deg)


def _neutrons_of(phase: Phase) -> _Particles:
    return _Particles() if phase.ground_m is None else _neutrons(phase.ground_m)


def _imported(record: LetSpectrum | ProtonSpectrum, shield: str) -> _Particles:
    kind = "Ions" if isinstance(record, LetSpectrum) else "Protons"
    return _Particles(
        imported_spectrum(record),
        tuple(spectrum_notices(record, shield)),
        (f"{kind} are from {source_name(record)}, as they are: no shield is added.",),
    )


def _model_assumptions(weather: str) -> Iterator[str]:
    yield "Cosmic rays follow ISO 15390, with modulation and cut-offs calibrated on CREME96."
    yield "The part is at the centre of an aluminium sphere, which makes no secondaries."
    if weather in SOLAR_EVENT_DAYS:
        yield (
            "Solar events are CREME96's October 1989 model, behind the true thickness. CREME96 "
            "rounds it to 0.2 g/cm², and so gives about 1.4 times these ions at 100 mil."
        )


@lru_cache(maxsize=512)
def _ions(orbit: Orbit, weather: str, shield_mm: float) -> _Particles:
    storm = limits.storm_limits(orbit) if weather in SOLAR_EVENT_DAYS else ()
    return _Particles(
        let_spectrum(orbit, weather, shield_mm),
        unique(limits.shield_limits(shield_mm), limits.cutoff_limits(orbit), storm),
        (
            *_model_assumptions(weather),
            "The LET spectrum has cosmic-ray and solar protons, but no trapped ones.",
        ),
    )


@lru_cache(maxsize=512)
def _protons(
    orbit: Orbit, weather: str, shield_mm: float, perigee_argument_deg: float | None
) -> _Particles:
    trapped = fine_trapped_protons(orbit, weather, perigee_argument_deg)
    flux = cosmic_and_solar_protons(orbit, weather, shield_mm)
    behind = protons_behind(trapped, shield_mm)
    notices = [each for each in limits.shield_limits(shield_mm) if each.code == "thick_shield"]
    assumptions = list(_model_assumptions(weather))
    if weather in SOLAR_EVENT_DAYS:
        notices += limits.storm_limits(orbit)
    if orbit.apogee_km < limits.LOW_ORBIT_KM:
        notices += limits.belt_edge(orbit, dose.proton_krad(trapped))
    if behind.any():
        notices += limits.averaging_limits(orbit, perigee_argument_deg)
        assumptions.append(
            f"Trapped protons are {MODEL_NAMES[proton_model(weather)]}, a long-term mean commonly "
            "held good to a factor of 2. Rates peak far above it while crossing the belt."
        )
    return _Particles(Spectrum(ENERGY_EDGES, flux + behind), tuple(notices), tuple(assumptions))


@lru_cache(maxsize=64)
def _neutrons(altitude_m: float) -> _Particles:
    return _Particles(
        neutron_spectrum(altitude_m),
        tuple(limits.altitude_limits(altitude_m)),
        (
            "Neutrons are those outdoors at New York (Gordon et al. 2004), scaled to the "
            "altitude; the equator has 0.2 to 0.55 of them. The shield does not stop them.",
            "Thermal neutrons, and alpha particles from the package, are left out.",
        ),
    )


def _phase_notices(phase: Phase) -> Iterator[Notice]:
    yield from limits.rejected_settings(phase)
    if phase.ground_m is None and phase.protons and not phase.proton_spectrum:
        yield from limits.stretched_event(phase.proton_weather or phase.weather, phase.days)


def _ion_notices(phase: Phase) -> Iterator[Notice]:
    if phase.ground_m is not None:
        return
    if not phase.let_spectrum:
        yield from limits.stretched_event(phase.weather, phase.days)
    if phase.protons and bool(phase.let_spectrum) != bool(phase.proton_spectrum):
        imported, other = ("ions", "protons") if phase.let_spectrum else ("protons", "ions")
        orbit = (phase.let_spectrum and phase.proton_orbit) or phase.orbit
        yield Notice(
            "partly_imported",
            f"Only the {imported} are imported. The {other} are the built-in model's for {orbit}: "
            "check that the orbit and the weather are the file's, or import them too.",
        )


def _model_label(orbit: Orbit, weather: str, shield: str) -> str:
    return f"{orbit.name or orbit.describe()}, {weather}, {shield}"


def _ground_label(phase: Phase) -> str:
    return "" if phase.ground_m is None else f"ground, {phase.ground_m:g} m"


def _proton_label(phase: Phase, shield: str) -> str:
    if phase.protons and phase.proton_spectrum:
        return source_name(phase.proton_spectrum)
    is_model = phase.protons and phase.ground_m is None
    return _model_label(*_proton_place(phase, shield)) if is_model else ""


def _label(phase: Phase, shield: str) -> str:
    ions = source_name(phase.let_spectrum) if phase.let_spectrum else ""
    protons = _proton_label(phase, shield)
    if ground := _ground_label(phase):
        return "; ".join(filter(None, (ground, ions, protons)))
    ions = ions or _model_label(parse_orbit(phase.orbit), phase.weather, shield)
    if not protons:
        return f"{ions}; no protons"
    return ions if ions == protons else f"{ions}; protons {protons}"


def thin_target_dose(result: Environment) -> ThinTargetDose:
    """The dose that the spectra at the part leave in silicon too thin to slow them."""
    return ThinTargetDose(
        dose.thin_target_ion_krad_per_day(result.ions) if result.ions else None,
        dose.thin_target_proton_krad_per_day(result.protons) if result.protons else None,
    )


def spectrum_json(spectrum: Spectrum | None, x_key: str) -> dict[str, Any] | None:
    if spectrum is None:
        return None
    return {x_key: spectrum.x.tolist(), "flux_above_per_cm2_day": spectrum.flux_above.tolist()}


def environment_json(result: Environment) -> dict[str, Any]:
    return {
        "label": result.label,
        "days": result.days,
        "ions": spectrum_json(result.ions, "let"),
        "protons": spectrum_json(result.protons, "energy_mev"),
        "neutrons": spectrum_json(result.neutrons, "energy_mev"),
        "thin_target_dose": thin_target_dose(result)._asdict(),
    }
