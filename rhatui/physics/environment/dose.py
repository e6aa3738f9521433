"""Dose and displacement damage in silicon, from the particles' spectra.

A spectrum outside the shield gives a value at each of `depths_mm()`. A flux gives a rate.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from rhatui.physics.environment.grids import ENERGIES, ENERGY_EDGES, integral_at, log_log
from rhatui.physics.environment.stopping import (
    areal_g_per_cm2,
    proton_ranges_g_per_cm2,
    stopping_power,
)
from rhatui.physics.spectrum import Array, Spectrum
from rhatui.physics.tables import read_table

KRAD_PER_MEV_PER_G = 1.602e-11
# An estimate that takes every electron at the part as 1 MeV.
NEUTRONS_PER_CM2_PER_ELECTRON_KRAD = 6e8


class _Response(NamedTuple):
    """SHIELDOSE-2: the dose of one particle per cm² in each energy bin, at each depth."""

    depths_mm: Array
    edges_mev: Array
    krad: Array


@cache
def _response(particle: str, geometry: str) -> _Response:
    header, rows = read_table(f"response_{particle}.csv")
    cells = np.array([row[1:] for row in rows if row[0] == geometry], dtype=float)
    edges = np.append(cells[:, 0], cells[-1, 1])
    return _Response(np.array(header[3:], dtype=float), edges, cells[:, 2:] / 1000)


def depths_mm() -> Array:
    """Of aluminium, from 0.01 to 100 mm."""
    return _response("proton", "sphere").depths_mm


def _folded(above_edges: Array, response: Array) -> Array:
    """Particles above the last edge count in the last bin."""
    return -np.diff(above_edges[:-1], append=0.0) @ response


def proton_krad(above: Array, geometry: str = "sphere") -> Array:
    """From the protons above each of `ENERGY_EDGES`, for a `sphere` or a `slab`."""
    response = _response("proton", geometry)
    return _folded(np.interp(response.edges_mev, ENERGY_EDGES, above), response.krad)


def electron_krad(electrons: Spectrum, geometry: str = "sphere") -> tuple[Array, Array]:
    """The electrons' own dose, and that of their bremsstrahlung."""
    direct, radiated = _response("electron", geometry), _response("bremsstrahlung", geometry)
    above = integral_at(direct.edges_mev, electrons.x, electrons.flux_above)
    return _folded(above, direct.krad), _folded(above, radiated.krad)


@cache
def _displacement_response() -> Array:
    """Damage peaks sharply where protons stop, so each bin's is integrated over its ranges."""
    _, rows = read_table("niel_silicon.csv")
    energy, damage = np.array([row[1:] for row in rows if row[0] == "proton"], dtype=float).T
    ranges = proton_ranges_g_per_cm2()
    along_range = np.append(0.0, np.cumsum(log_log(ENERGIES, energy, damage) * np.diff(ranges)))
    left = ranges[:, None] - areal_g_per_cm2(1.0) * depths_mm()
    return np.diff(np.interp(left, ranges, along_range), axis=0) / np.diff(ranges)[:, None]


def proton_displacement(above: Array) -> Array:
    """The 1 MeV neutrons per cm² that do the same damage, at the centre of a sphere."""
    return _folded(above, _displacement_response())


def _fine_bins(spectrum: Spectrum) -> tuple[Array, Array]:
    """Centres and fluxes. What lies above the last point counts as being at it."""
    edges = np.union1d(spectrum.x, np.geomspace(spectrum.x[0], spectrum.x[-1], 1000))
    centres = np.append(np.sqrt(edges[:-1] * edges[1:]), edges[-1])
    return centres, -np.diff(spectrum.above(edges), append=0.0)


def thin_target_proton_krad_per_day(protons: Spectrum) -> float:
    """In silicon too thin to slow them, from a spectrum at the part."""
    energy_mev, flux = _fine_bins(protons)
    return float(KRAD_PER_MEV_PER_G * flux @ stopping_power(1, energy_mev, "si"))


def thin_target_ion_krad_per_day(ions: Spectrum) -> float:
    """In silicon too thin to slow them, from a LET spectrum at the part."""
    let, flux = _fine_bins(ions)
    return float(KRAD_PER_MEV_PER_G * 1000 * flux @ let)
