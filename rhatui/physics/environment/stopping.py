"""Stopping power and range of any ion in silicon and aluminium. Energies are in MeV/nucleon."""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.environment.grids import ENERGY_EDGES, log_log, read_columns
from rhatui.physics.spectrum import Array
from rhatui.units import ALUMINIUM_G_PER_CM3

Material = Literal["si", "al"]

_LAST_ALPHA_MEV_N = 250.0
_RANGE_ENERGIES = np.geomspace(0.01, 1e6, 801)


@cache
def _table(particle: str) -> dict[str, Array]:
    return read_columns(f"stopping_{particle}.csv")


def _tabulated(particle: str, energy_mev: Array, material: Material) -> Array:
    table = _table(particle)
    return log_log(energy_mev, table["energy_mev"], table[material])


def _effective_charge(z: Array, energy: Array) -> Array:
    """A slow ion keeps some of its electrons. After Ziegler (1977); not checked against it."""
    speed = 0.886 * np.sqrt(energy / 0.025) / z ** (2 / 3)
    kept = np.exp(-speed - 0.0378 * np.sin(np.pi * speed / 2))
    return z * (1 - kept * (1.034 - 0.1777 * np.exp(-0.08114 * z)))


def stopping_power(z: ArrayLike, energy_mev_n: ArrayLike, material: Material) -> Array:
    """In MeV·cm²/g. A column of atomic numbers and a row of energies give a table."""
    z, energy = np.asarray(z, dtype=float), np.asarray(energy_mev_n, dtype=float)
    proton = _tabulated("proton", energy, material)
    alpha = np.where(
        energy > _LAST_ALPHA_MEV_N, 4 * proton, _tabulated("alpha", 4 * energy, material)
    )
    return np.select([z == 1, z == 2], [proton, alpha], proton * _effective_charge(z, energy) ** 2)


def let_in_silicon(z: ArrayLike, energy_mev_n: ArrayLike) -> Array:
    """In MeV·cm²/mg."""
    return stopping_power(z, energy_mev_n, "si") / 1000


def ranges_g_per_cm2(z: ArrayLike, mass_number: ArrayLike, energy_mev_n: ArrayLike) -> Array:
    """The range in aluminium, a row for each ion and a column for each energy."""
    z, mass = np.reshape(z, (-1, 1)), np.reshape(mass_number, (-1, 1))
    per_log_energy = mass * _RANGE_ENERGIES / stopping_power(z, _RANGE_ENERGIES, "al")
    log_energies = np.log(_RANGE_ENERGIES)
    steps = (per_log_energy[:, 1:] + per_log_energy[:, :-1]) / 2 * np.diff(log_energies)
    log_ranges = np.log(np.cumsum(np.hstack([per_log_energy[:, :1], steps]), axis=1))
    wanted = np.log(energy_mev_n)
    return np.exp([np.interp(wanted, log_energies, row) for row in log_ranges])


@cache
def proton_ranges_g_per_cm2() -> Array:
    """At `ENERGY_EDGES`."""
    return ranges_g_per_cm2(1, 1, ENERGY_EDGES)[0]


def areal_g_per_cm2(shield_mm: float) -> float:
    return shield_mm * ALUMINIUM_G_PER_CM3 / 10


def protons_behind(above_outside: Array, shield_mm: float) -> Array:
    """An integral proton spectrum on `ENERGY_EDGES`, slowed to the centre of a sphere."""
    ranges = proton_ranges_g_per_cm2()
    return np.interp(ranges + areal_g_per_cm2(shield_mm), ranges, above_outside)
