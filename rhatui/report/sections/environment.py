"""A phase's particles and a mission's dose, as facts and short tables."""

from collections.abc import Sequence

import numpy as np

from rhatui.analysis.environment.mission_dose import COMPONENT_NAMES, DoseDepth, ReceivedDose
from rhatui.analysis.environment.particles import Environment, environment, thin_target_dose
from rhatui.analysis.environment.phase_dose import variability_of
from rhatui.analysis.environment.views import Spectra, ion_spectra, proton_spectra, trapped_spectra
from rhatui.report.blocks import Block, Heading, Row, Table, facts
from rhatui.session.mission import Mission, Phase
from rhatui.units import MISSING, duration, figures, percent

_PER_DAY = "/cm²/day"
_NEUTRONS = "n/cm² (1 MeV)"
_LETS = (0.1, 1, 2, 5, 10, 20, 40, 60, 80)
_ENERGIES_MEV = (1, 10, 15, 30, 50, 100, 200, 500)
_TRAPPED_MEV = (0.1, 0.5, 1, 2, 3, 5, 10, 30, 100)
_DEPTHS_MM = (0.1, 0.5, 1, 2, 2.54, 4, 6, 10, 20)


def _flux_rows(result: Environment) -> list[tuple[str, str]]:
    kinds = (
        ("Ions > LET {}", result.ions, (1, 10, 40)),
        ("Protons > {} MeV", result.protons, (15, 100)),
        ("Neutrons > {} MeV", result.neutrons, (1, 10, 100)),
    )
    return [
        (label.format(x), figures(float(spectrum.above(x)), _PER_DAY))
        for label, spectrum, values in kinds
        if spectrum
        for x in values
    ]


def _daily_dose(label: str, krad_per_day: float | None) -> Row:
    return None if krad_per_day is None else (label, figures(1000 * krad_per_day, "rad/day"))


def environment_summary(result: Environment) -> list[Block]:
    """One phase: its fluxes at the part, and the dose that they leave in thin silicon."""
    thin = thin_target_dose(result)
    return [
        facts(
            ("Environment", result.label),
            ("Lasts", duration(result.days)),
            *_flux_rows(result),
            _daily_dose("Thin dose, ions", thin.ions_krad_per_day),
            _daily_dose("Thin dose, protons", thin.protons_krad_per_day),
        )
    ]


def mission_dose_summary(dose: ReceivedDose) -> list[Block]:
    """The whole mission, behind its shields."""
    if dose.median_krad is None:
        return [facts(("Mission dose", MISSING))]
    level, solar_krad = percent(dose.confidence), dose.solar_protons_at_confidence_krad
    return [
        facts(
            ("Dose, median", figures(dose.median_krad, "krad")),
            ("Dose, 95 %", figures(dose.p95_krad, "krad")),
            ("Variability", figures(variability_of(dose.sigma_ln))),
            (f"Solar p, {level}", figures(solar_krad, "krad")) if solar_krad else None,
            ("Displacement", figures(dose.neutrons_per_cm2, _NEUTRONS)),
            (f"  at {level}", figures(dose.neutrons_at_confidence_per_cm2, _NEUTRONS)),
        )
    ]


def _share(part: float | None, whole: float | None) -> str:
    return percent(part / whole if part is not None and whole else None)


def phase_shares(dose: ReceivedDose) -> list[Block]:
    """Each phase's part of the dose and the displacement; nothing for a single phase."""
    rows = tuple(
        (
            name,
            figures(krad),
            _share(krad, dose.median_krad),
            figures(neutrons),
            _share(neutrons, dose.neutrons_per_cm2),
        )
        for name, krad, neutrons in dose.phases
    )
    return [Table(("Phase", "krad", "Of dose", "n/cm²", "Of n/cm²"), rows)] if len(rows) > 1 else []


def phase_table(mission: Mission, dose: ReceivedDose) -> list[Block]:
    """Where each phase is, and for how long."""
    rows = tuple(
        (each.name, environment(phase, mission.shield_in(phase)).label, duration(phase.days))
        for phase, each in zip(mission.phases, dose.phases, strict=True)
    )
    return [Table(("Phase", "Environment", "Lasts"), rows, (0, 1))]


def _spectra_table(
    title: str, x_header: str, values: Sequence[float], spectra: Spectra
) -> list[Block]:
    if not spectra:
        return []
    rows = tuple(
        (f"{x:g}", *(figures(float(spectrum.above(x))) for spectrum in spectra.values()))
        for x in values
    )
    return [Heading(f"{title}, {_PER_DAY}", 3), Table((x_header, *spectra), rows, ())]


def environment_details(phase: Phase, shield: str) -> list[Block]:
    """A phase's spectra, with a solar event or the background beside its own."""
    neutrons = environment(phase, shield).neutrons
    ions, protons = ion_spectra(phase, shield), proton_spectra(phase, shield)
    on_ground = {"neutrons": neutrons} if neutrons else {}
    trapped = trapped_spectra(phase)
    return [
        *_spectra_table("Ions at the part", "Above LET, MeV·cm²/mg", _LETS, ions),
        *_spectra_table("Protons at the part", "Above MeV", _ENERGIES_MEV, protons),
        *_spectra_table("Neutrons", "Above MeV", _ENERGIES_MEV, on_ground),
        *_spectra_table("Trapped particles, unshielded", "Above MeV", _TRAPPED_MEV, trapped),
    ]


def dose_depth_details(curve: DoseDepth) -> list[Block]:
    """The tabulated depths nearest to the usual ones, so that no value is interpolated."""
    if not curve.shield_mm.size:
        return []
    columns = {"Median": curve.total_krad, "95 %": curve.p95_krad}
    if len(curve.components) > 1:
        present = {name: krad for name, krad in curve.components.items() if krad.any()}
        columns |= {COMPONENT_NAMES[name].capitalize(): krad for name, krad in present.items()}
    if curve.neutrons_per_cm2 is not None:
        columns["n/cm²"] = curve.neutrons_per_cm2
    nearest = sorted({int(np.argmin(np.abs(curve.shield_mm - mm))) for mm in _DEPTHS_MM})
    rows = tuple(
        (f"{curve.shield_mm[at]:.3g}", *(figures(values[at]) for values in columns.values()))
        for at in nearest
    )
    return [Heading("Dose in krad(Si) against depth", 3), Table(("mm", *columns), rows, ())]
