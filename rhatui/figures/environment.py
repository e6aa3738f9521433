"""Plots of a phase's particles, and of a mission's dose and displacement against depth."""

from collections.abc import Iterable

import numpy as np

from rhatui.analysis.environment.mission_dose import COMPONENT_NAMES, dose_depth
from rhatui.analysis.environment.particles import environment
from rhatui.analysis.environment.phases import common_shield_mm
from rhatui.analysis.environment.views import Spectra, ion_spectra, proton_spectra, trapped_spectra
from rhatui.figures.spec import Axis, Figure, Marker, Series
from rhatui.session.mission import Mission, Phase
from rhatui.units import duration

_FLUX = "Flux above, /cm²/day"
_ENERGY = "Energy, MeV"
# The shields that spacecraft have.
_DEPTHS_MM = (0.1, 30.0)


def _log_axis(label: str, values: Iterable[np.ndarray], decades: int) -> Axis:
    """Whole decades down from the highest value, but no more of them than is given."""
    shown = np.concatenate([each[each > 0] for each in values])
    if not shown.size:
        return Axis(label, log=True)
    top = np.floor(np.log10(shown.max())) + 1
    bottom = max(np.floor(np.log10(shown.min())), top - decades)
    return Axis(label, log=True, low=float(10**bottom), high=float(10**top))


def _spectra_figure(
    name: str, title: str, x: Axis, spectra: Spectra, decades: int
) -> Figure | None:
    if not spectra:
        return None
    series = tuple(
        Series(label, spectrum.x, spectrum.flux_above, "dashed" if index else "line")
        for index, (label, spectrum) in enumerate(spectra.items())
    )
    in_view = (
        each.flux_above[(each.x >= (x.low or 0)) & (each.x <= (x.high or np.inf))]
        for each in spectra.values()
    )
    return Figure(name, title, x, _log_axis(_FLUX, in_view, decades), series)


def _behind(shield: str, is_imported: bool) -> str:
    return "as imported" if is_imported else f"behind {shield}"


def let_figure(phase: Phase, shield: str) -> Figure | None:
    """The background and a solar event together; the phase's own is the solid line."""
    title = f"Ions {_behind(shield, bool(phase.let_spectrum))}"
    x = Axis("LET, MeV·cm²/mg", log=True, low=0.1, high=110)
    return _spectra_figure("let-spectrum", title, x, ion_spectra(phase, shield), 16)


def proton_spectrum_figure(phase: Phase, shield: str) -> Figure | None:
    title = f"Protons {_behind(phase.proton_shield or shield, bool(phase.proton_spectrum))}"
    x = Axis(_ENERGY, log=True, low=1, high=1e4)
    return _spectra_figure("proton-spectrum", title, x, proton_spectra(phase, shield), 9)


def trapped_figure(phase: Phase) -> Figure | None:
    title = "Trapped particles, unshielded"
    return _spectra_figure(
        "trapped-spectra", title, Axis(_ENERGY, log=True), trapped_spectra(phase), 10
    )


def neutron_figure(phase: Phase, shield: str) -> Figure | None:
    neutrons = environment(phase, shield).neutrons
    if neutrons is None:
        return None
    title, x = f"Neutrons at {phase.ground_m:g} m", Axis(_ENERGY, log=True, low=0.1, high=1e4)
    return _spectra_figure("neutron-spectrum", title, x, {"neutrons": neutrons}, 5)


def _depth_axis(
    mission: Mission, part_shield: str | None, depths_mm: np.ndarray
) -> tuple[Axis, np.ndarray, tuple[Marker, ...]]:
    """The axis, which depths are on it, and a marker where all phases have the one shield."""
    own_mm = common_shield_mm(mission, part_shield)
    first, last = depths_mm[depths_mm > 0][0], depths_mm[-1]
    marked = [own_mm] if own_mm is not None and first <= own_mm <= last else []
    low, high = max(first, min([_DEPTHS_MM[0], *marked])), min(last, max([_DEPTHS_MM[1], *marked]))
    if low >= high:
        low, high = first / 2, last
    axis = Axis("Aluminium, mm", log=True, low=float(low), high=float(high))
    in_view = (depths_mm >= low) & (depths_mm <= high)
    return axis, in_view, tuple(Marker("shield", "x", mm) for mm in marked)


def dose_depth_figure(mission: Mission, part_shield: str | None = None) -> Figure | None:
    """The median with its components, and the 95th percentile."""
    curve = dose_depth(mission)
    if not curve.total_krad.any():
        return None
    x, in_view, markers = _depth_axis(mission, part_shield, curve.shield_mm)
    y = _log_axis("Dose, krad(Si)", [curve.p95_krad[in_view], curve.total_krad[in_view] / 10], 8)
    visible = {
        COMPONENT_NAMES[name]: krad
        for name, krad in curve.components.items()
        if (krad[in_view] > (y.low or 0)).any()
    }
    series = (
        Series("total", curve.shield_mm, curve.total_krad, group="total"),
        Series("95 %", curve.shield_mm, curve.p95_krad, "dashed", group="total"),
        *(Series(label, curve.shield_mm, krad) for label, krad in visible.items()),
    )
    shown = series if len(visible) > 1 else series[:2]
    return Figure("dose-depth", f"Dose in {duration(mission.days)}", x, y, shown, markers)


def displacement_figure(mission: Mission, part_shield: str | None = None) -> Figure | None:
    curve = dose_depth(mission)
    if curve.neutrons_per_cm2 is None:
        return None
    x, in_view, markers = _depth_axis(mission, part_shield, curve.shield_mm)
    y = _log_axis("1 MeV neutrons, /cm²", [curve.neutrons_per_cm2[in_view]], 8)
    series = (Series("", curve.shield_mm, curve.neutrons_per_cm2),)
    title = f"Displacement in {duration(mission.days)}"
    return Figure("displacement-depth", title, x, y, series, markers)


def phase_figures(phase: Phase, shield: str) -> list[Figure]:
    """Every plot that the phase has."""
    found = (
        let_figure(phase, shield),
        proton_spectrum_figure(phase, shield),
        neutron_figure(phase, shield),
        trapped_figure(phase),
    )
    return [figure for figure in found if figure]


def mission_figures(mission: Mission, part_shield: str | None = None) -> list[Figure]:
    """Every plot against depth that the mission has."""
    found = dose_depth_figure(mission, part_shield), displacement_figure(mission, part_shield)
    return [figure for figure in found if figure]
