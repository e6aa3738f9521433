"""Single-event burnout by protons and neutrons, after E. Dashdondog's thesis (Kyutech, 2017).

A device fails when one particle deposits more energy than frees its destructive charge.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.spectrum import Array, Spectrum
from rhatui.units import SECONDS_PER_DAY

# 3.68 eV for each electron-hole pair in silicon, as the thesis rounds it (section 4.2).
MEV_PER_COULOMB = 2.33e13
DIODE_RATED_VOLTS = 3300.0
# The lowest energy to which Eqs. 5-1 and 5-2 were fitted.
FITTED_FROM_MEV = 20.0

_LN10 = math.log(10)
# The flux per m²·s·MeV is factor·E^−index: (from MeV, to MeV, factor, index).
_THESIS_FLUX = ((1.0, 400.0, 5e8, 2.196), (1e3, 2e4, 9337.8, 1.884), (2e4, 2e5, 5e7, 2.796))
_FOLDED_MEV = (0.01, 1e6)
_BINS = 1000
# Thresholds folded together: few enough for the arrays to stay in the processor's cache.
_AT_ONCE = 12


class ChargeLaw(NamedTuple):
    """The charge that destroys, Qdest = `charge_c`·exp(−`slope_per_volt`·V)."""

    charge_c: float
    slope_per_volt: float

    def at(self, volts: ArrayLike) -> Array:
        return self.charge_c * np.exp(-self.slope_per_volt * np.asarray(volts, dtype=float))

    def threshold_mev(self, volts: ArrayLike) -> Array:
        """The deposit that frees the destructive charge."""
        return MEV_PER_COULOMB * self.at(volts)

    def volts_at(self, threshold_mev: float) -> float:
        """The voltage from which this deposit destroys; 0 if it does at any."""
        at_zero_mev = MEV_PER_COULOMB * self.charge_c
        return max(math.log(at_zero_mev / threshold_mev) / self.slope_per_volt, 0.0)


# A 3.3 kV PiN diode with 300 µm of silicon.
DIODE_CHARGE = ChargeLaw(7e-10, 0.003)


def fit_charge_law(volts: ArrayLike, charge_c: ArrayLike) -> ChargeLaw:
    """Least squares in ln Q, through points at two voltages or more. The charge may be inf."""
    x, y = np.asarray(volts, dtype=float), np.log(charge_c)
    spread = x - x.mean()
    slope = -float(spread @ (y - y.mean()) / (spread @ spread))
    with np.errstate(over="ignore"):
        return ChargeLaw(float(np.exp(y.mean() + slope * x.mean())), slope)


class DepositionTable(NamedTuple):
    """Φ(Ed) = 10^(b1·Ed + b0) per MeV at rising energies, with every b1 below 0."""

    energy_mev: tuple[float, ...]
    b1: tuple[float, ...]
    b0: tuple[float, ...]


def deposition_terms(energy_mev: Array, table: DepositionTable | None) -> tuple[Array, Array]:
    """b1 and b0: Eqs. 5-1 and 5-2, or a table read linearly in ln E and held at its ends."""
    if table is None:
        return -100 / (energy_mev + 15) ** 1.8 - 0.063, 200 / (energy_mev + 20) ** 1.38 - 4.2
    x, known = np.log(energy_mev), np.log(table.energy_mev)
    return np.interp(x, known, table.b1), np.interp(x, known, table.b0)


def deposit_probability(
    threshold_mev: ArrayLike, energy_mev: ArrayLike, b1: ArrayLike, b0: ArrayLike
) -> Array:
    """∫ Φ dEd from the threshold to the particle's energy: σ for each cm² of die."""
    decay = -_LN10 * np.asarray(b1)
    spare_mev = np.maximum(np.subtract(energy_mev, threshold_mev), 0)
    # An impossible Φ is allowed to come out above 1, so that it can be recognised.
    exponent = np.minimum(_LN10 * np.asarray(b0) - decay * np.asarray(threshold_mev), 200)
    return np.exp(exponent) * -np.expm1(-decay * spare_mev) / decay


def cross_section_cm2(
    volts: float,
    energy_mev: ArrayLike,
    area_cm2: float = 1.0,
    charge: ChargeLaw = DIODE_CHARGE,
    deposition: DepositionTable | None = None,
) -> Array:
    """σ for particles of each energy; 0 for those with less than the threshold."""
    energy = np.asarray(energy_mev, dtype=float)
    terms = deposition_terms(energy, deposition)
    return area_cm2 * np.minimum(
        deposit_probability(charge.threshold_mev(volts), energy, *terms), 1
    )


@cache
def thesis_spectrum() -> Spectrum:
    """The thesis's unshielded protons in low orbit. It has none from 400 to 1000 MeV."""
    energy_mev = np.geomspace(_THESIS_FLUX[0][0], _THESIS_FLUX[-1][1], _BINS + 1)
    per_m2_s = np.zeros_like(energy_mev)
    for low, high, factor, index in _THESIS_FLUX:
        start = np.clip(energy_mev, low, high)
        per_m2_s += factor * (start ** (1 - index) - high ** (1 - index)) / (index - 1)
    return Spectrum(energy_mev, np.maximum(per_m2_s, 0) * 1e-4 * SECONDS_PER_DAY)


@dataclass(frozen=True, eq=False)
class Folding:
    """A spectrum in narrow bins with their deposition terms, ready for any threshold."""

    energy_mev: Array
    flux_per_cm2_day: Array
    b1: Array
    b0: Array

    def by_energy(self, threshold_mev: ArrayLike) -> Array:
        """Burnouts per day for each cm² of die, with the bins along a last axis."""
        threshold = np.asarray(threshold_mev)[..., None]
        probability = deposit_probability(threshold, self.energy_mev, self.b1, self.b0)
        return np.minimum(probability, 1) * self.flux_per_cm2_day

    def rate_per_day(self, threshold_mev: ArrayLike) -> Array:
        """∫ σ·F dE for each cm² of die."""
        threshold = np.asarray(threshold_mev, dtype=float)
        if threshold.size <= _AT_ONCE:
            return self.by_energy(threshold).sum(axis=-1)
        parts = np.array_split(threshold.ravel(), math.ceil(threshold.size / _AT_ONCE))
        return np.concatenate(list(map(self.rate_per_day, parts))).reshape(threshold.shape)


def fold(spectrum: Spectrum, deposition: DepositionTable | None = None) -> Folding:
    """Bin a proton or neutron spectrum.

    A last bin has the flux above the spectrum's end, at the highest energy, which is cautious.
    """
    low, high = np.clip(spectrum.x[[0, -1]], *_FOLDED_MEV)
    edges = np.clip(np.geomspace(low, high, _BINS + 1), low, high)
    flux = np.maximum(-np.diff(spectrum.above(edges), append=0.0), 0)
    energy_mev = np.append(np.sqrt(edges[:-1] * edges[1:]), _FOLDED_MEV[1])
    return Folding(energy_mev, flux, *deposition_terms(energy_mev, deposition))
