"""Cosmic-ray neutrons on the ground and in the air (Gordon et al. 2004, as in JESD89A)."""

import math

import numpy as np

from rhatui.physics.environment.grids import summed_from_top
from rhatui.physics.spectrum import Array, Spectrum
from rhatui.units import SECONDS_PER_DAY

_EDGES_MEV = np.geomspace(0.1, 1e4, 501)
_SEA_LEVEL_G_PER_CM2 = 1033.2
# Not checked against JESD89A.
_ATTENUATION_G_PER_CM2 = 131.3


def sea_level_flux(energy_mev: Array) -> Array:
    """Per cm²·s·MeV, outdoors in New York."""
    x = np.log(energy_mev)
    cascade = 1.006e-6 * np.exp(-0.35 * x**2 + 2.1451 * x)
    evaporation = 1.011e-3 * np.exp(-0.4106 * x**2 - 0.667 * x)
    return cascade + evaporation


def altitude_factor(altitude_m: float) -> float:
    """The flux relative to sea level, from the depth of the standard atmosphere."""
    depth = _SEA_LEVEL_G_PER_CM2 * (1 - altitude_m / 44331.5) ** 5.25588
    return math.exp((_SEA_LEVEL_G_PER_CM2 - depth) / _ATTENUATION_G_PER_CM2)


def neutron_spectrum(altitude_m: float = 0.0) -> Spectrum:
    """From 0.1 MeV to 10 GeV."""
    in_bins = sea_level_flux(np.sqrt(_EDGES_MEV[:-1] * _EDGES_MEV[1:])) * np.diff(_EDGES_MEV)
    scale = SECONDS_PER_DAY * altitude_factor(altitude_m)
    return Spectrum(_EDGES_MEV, scale * summed_from_top(in_bins))
