"""Measured burnout rates against voltage: a maker's FIT table, or beam runs."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rhatui.analysis.burnout.exposure import (
    Exposure,
    altitude_text,
    ground_exposure,
    thesis_exposure,
)
from rhatui.analysis.usable_rows import usable_rows
from rhatui.errors import InputError, Notice
from rhatui.physics.burnout_derating import bound_between, rate_between
from rhatui.physics.spectrum import Array
from rhatui.physics.stats import poisson_bound, poisson_interval
from rhatui.session.burnout import Burnout, BurnoutRun, FitPoint
from rhatui.units import FIT_PER_DAILY_RATE, as_typed, counted, percent

# Where ground neutron fluxes are compared, as is the custom.
_NEUTRONS_ABOVE_MEV = 10.0
_LET = re.compile(r"(?<![a-z])let(?:eff)?(?![a-z])", re.IGNORECASE)
_CONDITION = re.compile(r"temp|°C|energy|gate|vgs|tilt|angle", re.IGNORECASE)


class MeasuredPoint(NamedTuple):
    """One voltage: a table's FIT as printed, or the runs' σ in cm², None with no failure.

    `bound` is what a verdict rests on; `low` and `high` are the two-sided error bar.
    """

    volts: float
    value: float | None
    bound: float
    low: float | None = None
    high: float | None = None
    failures: int | None = None
    fluence_per_cm2: float | None = None
    and_below: bool = False


@dataclass(frozen=True)
class MeasuredData:
    """Points rising in volts, with what turns them into FIT in an environment."""

    points: tuple[MeasuredPoint, ...]
    is_table: bool
    settings: Burnout
    device: str
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]

    @property
    def knots_volts(self) -> tuple[float, ...]:
        return tuple(point.volts for point in self.points)

    def own_exposure(self, days: float) -> Exposure:
        if not self.is_table:
            return thesis_exposure(days)
        altitude = self.settings.table_ground_m
        place = "" if isinstance(altitude, str) else f" ({altitude_text(altitude)})"
        label = f"the table's own{place}"
        return Exposure(label, days, None, is_ground=bool(place), is_sources_own=True)

    def fit_per_value(self, exposure: Exposure) -> float:
        """What a point is multiplied by for one device that always blocks; NaN if unknown."""
        settings = self.settings
        if not self.is_table:
            flux = exposure.spectrum.above(settings.runs_above_mev) if exposure.spectrum else np.nan
            return float(flux) * FIT_PER_DAILY_RATE
        per_device = 1 / (settings.table_devices * settings.table_duty)
        if exposure.is_sources_own or isinstance(settings.table_ground_m, str):
            return per_device
        own = ground_exposure(settings.table_ground_m).spectrum
        if not (exposure.is_ground and exposure.spectrum and own):
            return np.nan
        ratio = exposure.spectrum.above(_NEUTRONS_ABOVE_MEV) / own.above(_NEUTRONS_ABOVE_MEV)
        return per_device * float(ratio)

    def fit(self, exposure: Exposure, volts: Array) -> tuple[Array, Array]:
        """FIT of one device that always blocks, and its bound; NaN where the data are silent."""
        known, values, bounds = np.array([point[:3] for point in self.points], dtype=float).T
        scale = self.fit_per_value(exposure)
        return (
            scale * rate_between(volts, known, values),
            scale * bound_between(volts, known, values, bounds),
        )

    def exposure_notices(self, exposure: Exposure) -> list[Notice]:
        """Why the data do not carry over to an environment, or do so badly."""
        settings, spectrum = self.settings, exposure.spectrum
        if self.is_table and np.isnan(self.fit_per_value(exposure)):
            message = (
                f"The FIT table is for neutrons at {altitude_text(float(settings.table_ground_m))} "
                "and does not apply in orbit. Use proton runs, or set the table's altitude to "
                "'mission' if it was made for this orbit. For the table's own answer, choose a "
                "ground altitude, or set the flux to 'thesis', which means the source's own."
            )
            return [Notice("table_not_for_orbit", message)]
        if not self.is_table and spectrum and not spectrum.above(settings.runs_above_mev):
            message = (
                f"There is no flux above {settings.runs_above_mev:g} MeV in {exposure.label}, so "
                "the rate comes out as 0. Check the spectrum, and that energy."
            )
            return [Notice("below_threshold", message)]
        return []

    def notices_at(self, exposures: tuple[Exposure, ...], volts: float) -> list[Notice]:
        """Why there is only a limit at one voltage, or nothing."""
        first, last = self.points[0], self.points[-1]
        if volts > last.volts:
            message = (
                f"The data end at {last.volts:g} V and are not extrapolated to {volts:g} V, where "
                "the rate may be far higher. Get data up to that voltage."
            )
            return [Notice("above_data", message)]
        if volts < first.volts:
            fact = f"The data begin at {first.volts:g} V"
            if first.and_below:
                fact = f"The table has one figure for {first.volts:g} V and below"
            return [Notice("at_most", f"{fact}, so at {volts:g} V the rate is an upper limit.")]
        below = max((each for each in self.points if each.volts <= volts), key=lambda p: p.volts)
        above = next(each for each in self.points if each.volts >= volts)
        if clean := next((each for each in (below, above) if each.value is None), None):
            message = (
                f"No device failed at {clean.volts:g} V, so at {volts:g} V the rate is an upper "
                "limit. More fluence at that voltage would tighten it."
            )
            return [Notice("at_most", message)]
        return []


def _table_points(rows: tuple[FitPoint, ...]) -> tuple[list[MeasuredPoint], list[Notice]]:
    ordered = sorted((row.volts or 0.0, row.fit or 0.0, row.and_below) for row in rows)
    highest = {
        volts: MeasuredPoint(volts, fit, fit, and_below=and_below)
        for volts, fit, and_below in ordered
    }
    if all(fit == highest[volts].value for volts, fit, _ in ordered):
        return list(highest.values()), []
    message = (
        "The FIT table has several rates at one voltage, and the highest is used. "
        "Keep only the rows for your conditions."
    )
    return list(highest.values()), [Notice("repeated_voltage", message)]


def _run_points(runs: tuple[BurnoutRun, ...], confidence: float) -> list[MeasuredPoint]:
    by_volts = defaultdict(list)
    for run in runs:
        by_volts[run.volts or 0.0].append(run)
    points: list[MeasuredPoint] = []
    for volts in sorted(by_volts, reverse=True):
        failures = sum(run.failures or 0 for run in by_volts[volts])
        fluence = sum(run.fluence_per_cm2 or 0.0 for run in by_volts[volts])
        low, high = (count / fluence for count in poisson_interval(failures, confidence))
        value, bound = failures / fluence or None, poisson_bound(failures, confidence) / fluence
        if points and not failures:
            # A short clean run says less than a longer one at a higher voltage.
            bound = min(bound, points[-1].bound)
        points.append(MeasuredPoint(volts, value, bound, low, high, failures, fluence))
    return points[::-1]


def _falling(points: list[MeasuredPoint]) -> list[Notice]:
    for lower, higher in pairwise(points):
        if (higher.high or higher.bound) < (lower.low or lower.value or 0):
            message = (
                f"The rate falls from {lower.volts:g} V to {higher.volts:g} V, which burnout does "
                "not. Check those rows, and that all are for one device and temperature."
            )
            return [Notice("rate_falls", message)]
    return []


def _mixed_runs(runs: tuple[BurnoutRun, ...]) -> list[Notice]:
    """What the other columns of a log reveal about runs that are about to be pooled."""
    values = defaultdict(set)
    for run in runs:
        for name, text in run.labels:
            values[name].add(text)
    notices = []
    if let := next((name for name in values if _LET.search(name)), None):
        message = (
            f"The runs have a column {let!r}, but their σ is folded with protons or neutrons, "
            "which is wrong for heavy ions. Judge heavy-ion runs as a safe operating area."
        )
        notices.append(Notice("heavy_ion_runs", message))
    if mixed := [name for name in values if len(values[name]) > 1 and _CONDITION.search(name)]:
        message = (
            f"Runs that differ in {mixed[0]!r} are pooled, though burnout depends on it. "
            "Keep only those at your conditions."
        )
        notices.append(Notice("mixed_runs", message))
    return notices


def _table_assumptions(burnout: Burnout) -> tuple[str, ...]:
    altitude = burnout.table_ground_m
    place = "in every phase of this mission"
    if not isinstance(altitude, str):
        place = (
            f"at {altitude_text(altitude)}; at another altitude it is scaled by the neutron flux "
            f"above {_NEUTRONS_ABOVE_MEV:g} MeV"
        )
    return (
        f"The FIT table is for {counted(burnout.table_devices, 'device')} at "
        f"{percent(burnout.table_duty)} duty, {place}.",
        "ln FIT is linear in voltage between rows. The table is its own bound, and holds at its "
        "own temperature.",
    )


def _run_assumptions(burnout: Burnout, confidence: float) -> tuple[str, ...]:
    return (
        "σ is the failures over the fluence of all runs at a voltage, survivors included, and "
        f"holds for every proton or neutron above {as_typed(burnout.runs_above_mev)} MeV.",
        f"The bound is Poisson's at {percent(confidence)}: one-sided, but with no failure the "
        "two-sided upper end. ln σ is linear in voltage between runs with failures.",
    )


def measured_data(burnout: Burnout, confidence: float) -> MeasuredData | None:
    """The beam runs, else the FIT table; None if there is neither."""
    table = usable_rows(burnout.fit_table, ("volts", "fit"), "FIT table")
    runs = usable_rows(burnout.runs, ("volts", "failures", "fluence_per_cm2"), "burnout runs")
    bad_rows = table.warnings + runs.warnings
    if runs.rows:
        points, notices = _run_points(runs.rows, confidence), _mixed_runs(runs.rows)
        origin, assumptions = "beam runs", _run_assumptions(burnout, confidence)
    elif table.rows:
        points, notices = _table_points(table.rows)
        origin, assumptions = "a FIT table", _table_assumptions(burnout)
    elif bad_rows:
        # Falling back on the model would pass another device's rate off as measured.
        raise InputError(f"no row of the burnout data is usable. {bad_rows[0].message}")
    else:
        return None
    if runs.rows and table.rows:
        message = "The beam runs are used, and the FIT table is not. Remove one of them."
        notices.append(Notice("unused_input", message))
    if burnout.charge_points or burnout.deposition or burnout.charge_c:
        message = "Measured data replace the model, so its charge and deposition are not used."
        notices.append(Notice("unused_input", message))
    return MeasuredData(
        points=tuple(points),
        is_table=not runs.rows,
        settings=burnout,
        device=f"{burnout.device.strip() or 'your device'} (measured: {origin})",
        warnings=(*bad_rows, *notices, *_falling(points)),
        assumptions=assumptions,
    )
