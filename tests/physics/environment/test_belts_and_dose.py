"""The belts, solar protons, and the dose that they leave."""

import csv

import numpy as np
import pytest
from pytest import approx

from rhatui.orbits import parse_orbit
from rhatui.physics.environment import dose
from rhatui.physics.environment.grids import ENERGY_EDGES, integral_at
from rhatui.physics.environment.solar_protons import (
    active_years,
    fluence_in_orbit,
    free_space_fluence,
)
from rhatui.physics.environment.stopping import protons_behind
from rhatui.physics.environment.trapped import geostationary_electrons, trapped_spectrum
from rhatui.physics.spectrum import Spectrum
from tests.helpers import shared

DEPTHS_MM = [1, 2.54, 4, 10]


def at(depths_mm, values):
    return np.interp(depths_mm, dose.depths_mm(), values)


def five_doses(fold):
    return [*at(DEPTHS_MM, fold("sphere")), at(2.54, fold("slab"))]


def test_an_exponential_proton_spectrum():
    above = 1e10 * np.exp(-ENERGY_EDGES / 30)
    krad = five_doses(lambda geometry: dose.proton_krad(above, geometry))
    assert krad == approx([2.183, 1.404, 1.055, 0.4756, 0.4027], rel=0.005)
    # Slowing the protons and taking their stopping power needs no table of responses.
    at_the_part = Spectrum(ENERGY_EDGES, protons_behind(above, 2.54))
    assert dose.thin_target_proton_krad_per_day(at_the_part) == approx(1.404, rel=0.02)


def test_an_exponential_electron_spectrum():
    energy = np.geomspace(0.04, 10, 60)
    electrons = Spectrum(energy, 1e12 * np.exp(-energy / 0.5))
    direct = five_doses(lambda geometry: dose.electron_krad(electrons, geometry)[0])
    radiated = five_doses(lambda geometry: dose.electron_krad(electrons, geometry)[1])
    assert direct == approx([7.898, 1.444, 0.3206, 9.374e-4, 0.1113], rel=0.005)
    assert radiated == approx([0.02611, 9.428e-3, 5.347e-3, 2.243e-3, 1.727e-3], rel=0.005)


def test_thin_target_dose_of_a_power_law_in_let():
    let = np.array([0.1, 1, 10, 100])
    # F = 1/L² gives ∫ L dN = 2/0.1 − 2/100, and the ions above the last point add 1/100.
    expected = 1.602e-8 * (20 - 0.02 + 0.01)
    assert dose.thin_target_ion_krad_per_day(Spectrum(let, let**-2)) == approx(expected, rel=1e-3)


def test_each_source_in_each_named_orbit():
    lines = shared("tables/dose/check_values.csv").read_text().splitlines()
    _, *rows = csv.reader(line for line in lines if line[0] != "#")
    assert len(rows) > 40
    for name, source, *cells in rows:
        orbit, expected = parse_orbit(name), [float(cell) for cell in cells if cell]
        if source.startswith("esp"):
            above = fluence_in_orbit(orbit, 1, int(source[3:]) / 100)
        else:
            daily = trapped_spectrum(source, orbit)
            yearly = Spectrum(daily.x, 365.25 * daily.flux_above)
            above = integral_at(ENERGY_EDGES, yearly.x, yearly.flux_above)
        if source.startswith("ae8"):
            krad = {each: sum(dose.electron_krad(yearly, each)) for each in ("sphere", "slab")}
            found = five_doses(krad.get)
        else:
            found = five_doses({g: dose.proton_krad(above, g) for g in ("sphere", "slab")}.get)
            found.append(np.interp(15, ENERGY_EDGES, protons_behind(above, 2.54)) / 365.25)
            found.append(at(2.54, dose.proton_displacement(above)))
        tolerance = 0.1 if (name, source[:3]) == ("iss", "esp") else 0.03
        assert found == approx(expected, rel=tolerance, abs=1e-6), (name, source)


def test_geostationary_slots():
    def krad(electrons):
        return at(2.54, sum(dose.electron_krad(electrons)))

    mean = krad(trapped_spectrum("ae8max", parse_orbit("geo")))
    ratios = [krad(geostationary_electrons("ae8max", east)) / mean for east in (-70, 290, -160)]
    assert ratios == approx([0.66, 0.66, 1.34], rel=0.02)


@pytest.mark.parametrize(
    ("years", "confidence", "fluence"), [(1, 0.5, 2.60e9), (1, 0.95, 3.51e10), (7, 0.95, 1.97e11)]
)
def test_esp_against_the_ecss_table(years, confidence, fluence):
    above_10_mev = np.interp(10, ENERGY_EDGES, free_space_fluence(years, confidence))
    assert above_10_mev == approx(fluence, rel=0.005)


def test_active_years():
    years = (1, 4, 5, 11, 15, 20)
    assert [active_years(each, starts_active=False) for each in years] == [0, 0, 1, 7, 7, 12]
    assert [active_years(each, starts_active=True) for each in years] == [1, 4, 5, 7, 11, 14]
