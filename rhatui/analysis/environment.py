"""The particles that reach a part in one phase of the mission."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from rhatui.analysis import environment_limits as limits
from rhatui.analysis.belts import MODEL_NAMES, fine_trapped_protons, proton_model
from rhatui.analysis.imported_spectra import imported_spectrum, source_name, spectrum_notices
from rhatui.errors import Notice, unique
from rhatui.orbits import SOLAR_EVENT_DAYS, Orbit, parse_orbit
from rhatui.physics.environment import dose, ions
from rhatui.physics.environment.grids import ENERGY_EDGES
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
    return Environment(
        _label(phase, shield),
        kinds[0].spectrum,
        kinds[1].spectrum,
        kinds[2].spectrum,
        phase.days,
        phase.is_solar_event,
        unique(*(kind.warnings for kind in kinds), _phase_notices(phase)),
        tuple(dict.fromkeys(text for kind in kinds for text in kind.assumptions)),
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
        ions.let_spectrum(orbit, weather, shield_mm),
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
    flux = ions.cosmic_and_solar_protons(orbit, weather, shield_mm)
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
            f"Trapped protons are {MODEL_NAMES[proton_model(weather)]}, a long-term mean good to "
            "about a factor of 2. Rates peak far above it while crossing the belt."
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
    if phase.ground_m is not None:
        return
    model_ions, model_protons = not phase.let_spectrum, phase.protons and not phase.proton_spectrum
    if model_ions:
        yield from limits.stretched_event(phase.weather, phase.days)
    if model_protons:
        yield from limits.stretched_event(phase.proton_weather or phase.weather, phase.days)
    if phase.protons and model_ions != model_protons:
        yield Notice(
            "partly_imported",
            f"Only the {'protons' if model_ions else 'ions'} are imported. The "
            f"{'ions' if model_ions else 'protons'} are the built-in model's for "
            f"{phase.orbit if model_ions else phase.proton_orbit or phase.orbit}: check that "
            "this is the file's orbit and weather, or import them too.",
        )


def _label(phase: Phase, shield: str) -> str:
    def built_in(orbit: Orbit, weather: str, shield: str) -> str:
        return f"{orbit.name or orbit.describe()}, {weather}, {shield}"

    if phase.ground_m is not None:
        extra = (phase.let_spectrum, phase.proton_spectrum if phase.protons else None)
        names = [source_name(record) for record in extra if record]
        return "; ".join([f"ground, {phase.ground_m:g} m", *names])
    first = built_in(parse_orbit(phase.orbit), phase.weather, shield)
    first = source_name(phase.let_spectrum) if phase.let_spectrum else first
    if not phase.protons:
        return f"{first}; no protons"
    second = built_in(*_proton_place(phase, shield))
    second = source_name(phase.proton_spectrum) if phase.proton_spectrum else second
    return first if first == second else f"{first}; protons {second}"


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
