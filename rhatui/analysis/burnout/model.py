"""The burnout model of one device: its charge law and deposition, the thesis's or the user's."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rhatui.analysis.burnout.exposure import Exposure, thesis_exposure
from rhatui.analysis.burnout.volts import volts_text
from rhatui.analysis.usable_rows import usable_rows
from rhatui.errors import InputError, Notice
from rhatui.physics.burnout import (
    DIODE_CHARGE,
    DIODE_RATED_VOLTS,
    FITTED_FROM_MEV,
    ChargeLaw,
    DepositionTable,
    deposit_probability,
    fit_charge_law,
    fold,
)
from rhatui.physics.spectrum import Array
from rhatui.session.burnout import Burnout, DepositionRow
from rhatui.session.record import HUGE, TINY
from rhatui.units import FIT_PER_DAILY_RATE, as_typed, figures, percent

DIODE = "the thesis's 3.3 kV PiN diode (300 µm of silicon)"
_MOST_UNFITTED_SHARE = 0.1
_MOST_CHARGE_MISFIT = 0.1
# A deposit so small that the rate rises no further.
_SATURATED_MEV = 1e-9
# A deposit so large that no spectrum gives a rate worth the name.
_HIGHEST_REAL_DEPOSIT_MEV = 400.0
_LEAST_DECAY_PER_MEV = 1e-9

_fold = lru_cache(maxsize=64)(fold)


class Shares(NamedTuple):
    """Of a rate: from below the energies that Φ was fitted to, and from above the spectrum."""

    low_energy: float
    beyond_spectrum: float


@dataclass(frozen=True)
class DeviceModel:
    """`device` says whose the constants are; `is_of_the_part` whether that is the user's part."""

    charge: ChargeLaw
    deposition: DepositionTable | None
    area_cm2: float
    device: str
    is_of_the_part: bool
    rated_volts: float | None
    # Volts and coulombs, rising in volts; empty where the constants were not fitted.
    charge_points: tuple[tuple[float, float], ...]
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]

    @property
    def knots_volts(self) -> tuple[float, ...]:
        """The ends of the range over which the rate changes."""
        return (0.0, self.charge.volts_at(_SATURATED_MEV))

    def own_exposure(self, days: float) -> Exposure:
        return thesis_exposure(days)

    def fit(self, exposure: Exposure, volts: Array) -> tuple[Array, Array]:
        """FIT of one device that always blocks, twice: a model is its own bound."""
        if exposure.spectrum is None:
            return np.full_like(volts, np.nan), np.full_like(volts, np.nan)
        folding = _fold(exposure.spectrum, self.deposition)
        per_day = folding.rate_per_day(self.charge.threshold_mev(volts))
        fit = per_day * self.area_cm2 * FIT_PER_DAILY_RATE
        return fit, fit

    @property
    def fitted_from_mev(self) -> float:
        return self.deposition.energy_mev[0] if self.deposition else FITTED_FROM_MEV

    def shares(self, exposure: Exposure, volts: float) -> Shares | None:
        """None where there is no rate to share."""
        if exposure.spectrum is None:
            return None
        folding = _fold(exposure.spectrum, self.deposition)
        rates = folding.by_energy(self.charge.threshold_mev(volts))
        if not (total := rates.sum()):
            return None
        low = rates[folding.energy_mev < self.fitted_from_mev].sum()
        return Shares(float(low / total), float(rates[-1] / total))

    def _is_out_of_reach(self, exposure: Exposure, volts: float) -> bool:
        """Whether the rate is 0 only because the spectrum ends where real ones go on."""
        threshold_mev = float(self.charge.threshold_mev(volts))
        if exposure.spectrum is None or threshold_mev > _HIGHEST_REAL_DEPOSIT_MEV:
            return False
        return not exposure.spectrum.above(threshold_mev) and not self.shares(exposure, volts)

    def is_extrapolated(self, volts: float) -> bool:
        points = self.charge_points
        return bool(points) and not points[0][0] <= volts <= points[-1][0]

    def notices_at(self, exposures: tuple[Exposure, ...], volts: float) -> list[Notice]:
        """What is doubtful about the rate at one voltage."""
        at = f"At {volts_text(volts)}"
        shares = [found for each in exposures if (found := self.shares(each, volts))]
        share = max((each.low_energy for each in shares), default=0.0)
        beyond = max((each.beyond_spectrum for each in shares), default=0.0)
        notices = []
        if share > _MOST_UNFITTED_SHARE:
            message = (
                f"{at} particles below {self.fitted_from_mev:g} MeV give {percent(share)} of the "
                "rate, and the deposition model was not fitted there. Give a deposition table "
                "that reaches lower, or measure."
            )
            notices.append(Notice("low_energy_share", message))
        if beyond > _MOST_UNFITTED_SHARE:
            message = (
                f"{at} {percent(beyond)} of the rate is from the flux above the spectrum's last "
                "energy, counted at the highest σ. Give a spectrum that reaches higher."
            )
            notices.append(Notice("spectrum_ends", message))
        if any(self._is_out_of_reach(each, volts) for each in exposures):
            message = (
                f"{at} a burnout takes {figures(float(self.charge.threshold_mev(volts)), 'MeV')}, "
                "which no particle of the spectrum deposits, so the rate comes out as 0. "
                "Check that the spectrum reaches high enough in energy."
            )
            notices.append(Notice("below_threshold", message))
        if self.is_extrapolated(volts):
            message = (
                f"{at} the charge is extrapolated from points at {self.charge_points[0][0]:g} to "
                f"{self.charge_points[-1][0]:g} V, and the rate is very sensitive to it. "
                "Add a point beyond that voltage."
            )
            notices.append(Notice("charge_extrapolated", message))
        return notices


def _fitted_charge(points: tuple[tuple[float, float], ...]) -> tuple[ChargeLaw, list[Notice]]:
    if points[0][0] == points[-1][0]:
        raise InputError("charge points are needed at two voltages or more", key="charge_points")
    volts, charge_c = np.array(points).T
    law = fit_charge_law(volts, charge_c)
    if law.slope_per_volt * (volts[-1] - volts[0]) < 1e-9 or law.slope_per_volt < TINY:
        raise InputError(
            "the charge that destroys must fall as the voltage rises, and these points do not",
            key="charge_points",
        )
    if law.charge_c > HUGE:
        raise InputError("the charge falls too steeply to be fitted", key="charge_points")
    misfit = float(np.abs(law.at(volts) / charge_c - 1).max())
    if misfit <= _MOST_CHARGE_MISFIT:
        return law, []
    message = (
        f"An exponential misses the charge points by up to {percent(misfit)}, and the rate is "
        "very sensitive to the charge. Keep only the points near the operating voltage."
    )
    return law, [Notice("poor_charge_fit", message)]


def _charge(
    burnout: Burnout, points: tuple[tuple[float, float], ...]
) -> tuple[ChargeLaw, str, list[Notice]]:
    """The law, and where it comes from if it is wholly the user's."""
    typed = (burnout.charge_c, burnout.charge_slope_per_volt)
    if points:
        law, notices = _fitted_charge(points)
        if any(typed):
            message = "The charge points replace the typed charge constants. Clear one of them."
            notices.append(Notice("unused_input", message))
        return law, f"fitted to {len(points)} charge points", notices
    law = ChargeLaw(typed[0] or DIODE_CHARGE.charge_c, typed[1] or DIODE_CHARGE.slope_per_volt)
    if any(typed) and not all(typed):
        message = f"Only one charge constant is yours; the other is that of {DIODE}. Give both."
        return law, "", [Notice("mixed_constants", message)]
    return law, "typed constants" if all(typed) else "", []


def _deposition(rows: tuple[DepositionRow, ...]) -> DepositionTable | None:
    terms = sorted({(row.energy_mev or 0.0, row.b1 or 0.0, row.b0 or 0.0) for row in rows})
    for index, (energy_mev, b1, b0) in enumerate(terms):
        if index and energy_mev == terms[index - 1][0]:
            cause = "there are two different rows"
        elif b1 > -_LEAST_DECAY_PER_MEV:
            cause = f"b1 is {b1:g}, and must be below 0 for large deposits to be the rarer"
        elif deposit_probability(0.0, energy_mev, b1, b0) > 1:
            cause = f"b1 = {b1:g} and b0 = {b0:g} make the probability of a deposit exceed 1"
        else:
            continue
        raise InputError(f"at {energy_mev:g} MeV {cause}", key="deposition")
    return DepositionTable(*zip(*terms, strict=True)) if terms else None


def _assumptions(law: ChargeLaw, table: DepositionTable | None, area_cm2: float) -> tuple[str, ...]:
    deposition = "Deposition is the thesis's fit for 300 µm of silicon (Eqs. 5-1 and 5-2)."
    if table:
        deposition = (
            f"Deposition is your table, from {table.energy_mev[0]:g} to "
            f"{table.energy_mev[-1]:g} MeV: linear in ln E, and held at its ends."
        )
    return (
        "The burnout model is that of E. Dashdondog's thesis (Kyushu Institute of Technology, "
        "2017). It has no statistical bound of its own.",
        f"Qdest = {figures(law.charge_c)}·exp(−{figures(law.slope_per_volt)}·V) C, over a die of "
        f"{as_typed(area_cm2)} cm².",
        deposition,
    )


def device_model(burnout: Burnout) -> DeviceModel:
    """The model with the user's parts in place of the thesis's."""
    charges = usable_rows(burnout.charge_points, ("volts", "charge_c"), "charge points")
    deposits = usable_rows(burnout.deposition, ("energy_mev", "b1", "b0"), "deposition table")
    points = tuple(sorted((row.volts or 0.0, row.charge_c or 0.0) for row in charges.rows))
    law, origin, notices = _charge(burnout, points)
    table = _deposition(deposits.rows)
    name = burnout.device.strip()
    if origin:
        device = f"{name or 'your device'} ({origin})"
    else:
        device = DIODE if law == DIODE_CHARGE else f"{DIODE}, with one constant changed"
        device += f", taken for {name}" if name else ""
    return DeviceModel(
        charge=law,
        deposition=table,
        area_cm2=burnout.area_cm2,
        device=device,
        is_of_the_part=bool(origin),
        rated_volts=None if origin else DIODE_RATED_VOLTS,
        charge_points=points,
        warnings=(*charges.warnings, *deposits.warnings, *notices),
        assumptions=_assumptions(law, table, burnout.area_cm2),
    )
