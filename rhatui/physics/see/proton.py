"""Cross-sections against proton energy in MeV, and their rate in a spectrum."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.spectrum import Array, Spectrum

BINS_PER_DECADE = 100
# The B of Bendel's one-parameter form.
ONE_PARAMETER_B_MEV = 24.0


def bendel_shape(energy_mev: ArrayLike, a_mev: ArrayLike) -> Array:
    """Bendel's curve over its plateau, with threshold A."""
    y = np.maximum(np.subtract(energy_mev, a_mev), 0) * np.sqrt(np.divide(18, a_mev))
    return np.expm1(-0.18 * np.sqrt(y)) ** 4


def bendel_plateau_cm2(a_mev: ArrayLike, b_mev: float = ONE_PARAMETER_B_MEV) -> Array:
    """Per bit."""
    return 1e-12 * np.divide(b_mev, a_mev) ** 14


def bendel_b_mev(a_mev: float, plateau_cm2: float) -> float:
    """The B that other tools ask for in place of the plateau."""
    return a_mev * (plateau_cm2 / 1e-12) ** (1 / 14)


def table_sigma(energy_mev: ArrayLike, table_mev: ArrayLike, table_cm2: ArrayLike) -> Array:
    """Log-log between points, 0 below the first and flat above the last.

    Next to a point of 0, which has no logarithm, σ itself is interpolated.
    """
    log_energy, log_table = np.log(energy_mev), np.log(table_mev)
    sigma = np.asarray(table_cm2, dtype=float)
    linear = np.interp(log_energy, log_table, sigma, left=0)
    beside_zero = np.interp(log_energy, log_table, sigma == 0, left=1) > 0
    log_log = np.exp(np.interp(log_energy, log_table, np.log(np.where(sigma > 0, sigma, 1))))
    return np.where(beside_zero, linear, log_log)


class Bins(NamedTuple):
    """A spectrum as the flux per cm² per day in each narrow bin: rate = σ(energy) · flux."""

    energy_mev: Array
    flux: Array


def energy_bins(spectrum: Spectrum, breaks_mev: Iterable[float] = ()) -> Bins:
    """No bin straddles one of `breaks_mev`, so a step or a peak there is summed exactly."""
    low, high = spectrum.x[0], spectrum.x[-1]
    count = 2 + int(BINS_PER_DECADE * np.log10(high / low))
    inner = [energy for energy in breaks_mev if low < energy < high]
    edges = np.union1d(np.geomspace(low, high, count), inner)
    # What lies above the spectrum's last energy is counted at that energy.
    energy = np.append(np.sqrt(edges[:-1] * edges[1:]), high)
    return Bins(energy, -np.diff(spectrum.above(edges), append=0))
