"""Stopping, the geomagnetic field and the shielded spectra."""

import numpy as np
import pytest
from pytest import approx

from rhatui.orbits import WEATHERS, parse_orbit
from rhatui.physics.environment.geomagnetic import transmission
from rhatui.physics.environment.grids import ENERGY_EDGES, monotone_cubic, read_columns
from rhatui.physics.environment.ions import cosmic_and_solar_protons, let_spectrum
from rhatui.physics.environment.neutrons import altitude_factor, neutron_spectrum
from rhatui.physics.environment.stopping import let_in_silicon, protons_behind, ranges_g_per_cm2
from rhatui.physics.see.irpp import ion_rate
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Spectrum


@pytest.mark.parametrize(
    ("z", "mass", "energy", "let", "reach"),
    [
        (8, 16, 10, 2.165, 0.0484),
        (26, 55.8, 10, 17.51, 0.0280),
        (26, 55.8, 100, 3.931, 0.862),
        (26, 55.8, 1000, 1.217, 34.1),
        (54, 131.3, 25, 36.15, 0.0949),
    ],
)
def test_let_and_range(z, mass, energy, let, reach):
    assert let_in_silicon(z, energy) == approx(let, rel=0.002)
    assert ranges_g_per_cm2(z, mass, energy)[0] == approx(reach, rel=0.005)


def test_bragg_peaks():
    peaks = let_in_silicon([[26], [92]], ENERGY_EDGES).max(axis=1)
    assert peaks == approx([28.0, 103.5], rel=0.003)


@pytest.mark.parametrize(("particle", "z", "mass"), [("proton", 1, 1), ("alpha", 2, 4)])
def test_integrated_ranges_are_those_of_nist(particle, z, mass):
    table = read_columns(f"stopping_{particle}.csv")
    energy = table["energy_mev"] / mass
    fast = energy > 1.5
    assert ranges_g_per_cm2(z, mass, energy[fast])[0] == approx(table["range_al"][fast], rel=0.006)


def test_a_proton_needs_27_8_mev_to_keep_15_behind_100_mil():
    energy_outside = protons_behind(ENERGY_EDGES, 2.54)
    assert np.interp(15, ENERGY_EDGES, energy_outside) == approx(27.8, rel=0.003)


@pytest.mark.parametrize(
    ("orbit", "stormy", "expected"),
    [
        ("800km,90deg", False, [0.204, 0.265, 0.421, 0.729]),
        ("420km,51.6deg", True, [0.0105, 0.0690, 0.266, 0.673]),
        ("gto", False, [0.575, 0.791, 0.923, 0.971]),
        ("geo", True, [1, 1, 1, 1]),
    ],
)
def test_transmission(orbit, stormy, expected):
    passed = transmission(parse_orbit(orbit), [0.2, 1, 5, 20], stormy=stormy)
    assert passed == approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("orbit", "weather", "expected"),
    [
        ("geo", "solar-min", [171, 0.905, 4.41e-5, 3.75e5, 3.67e5, 2.62e-3]),
        ("geo", "solar-max", [67.7, 0.120, 8.93e-6, 1.28e5, 1.27e5, 6.04e-4]),
        ("geo", "worst-week", [1.97e4, 196, 2.35e-3, 6.25e8, 5.09e7, 0.412]),
        ("geo", "worst-day", [9.53e4, 630, 5.03e-3, 2.63e9, 1.43e8, 1.57]),
        ("geo", "peak-5min", [3.54e5, 2270, 0.0181, 9.67e9, 5.23e8, 5.74]),
        ("800km,90deg", "solar-min", [62.9, 0.232, 1.24e-5, 1.27e5, 1.26e5, 7.74e-4]),
        ("420km,51.6deg", "solar-min", [29.1, 0.0355, 2.61e-6, 5.03e4, 5.02e4, 2.14e-4]),
        ("420km,51.6deg", "worst-week", [920, 18.6, 6.34e-4, 1.34e7, 2.19e6, 0.0279]),
        ("gto", "worst-week", [1.54e4, 169, 2.17e-3, 4.45e8, 3.98e7, 0.337]),
    ],
)
def test_spectra_behind_100_mil(orbit, weather, expected):
    place = parse_orbit(orbit), weather, 2.54
    ions = let_spectrum(*place)
    protons = Spectrum(ENERGY_EDGES, cosmic_and_solar_protons(*place))
    rate = ion_rate(Curve(2, 20, 1.5, 1e-3), ions, 0.2)
    assert [*ions.above([1, 10, 40]), *protons.above([15, 100]), rate] == approx(expected, rel=0.03)


@pytest.mark.parametrize("weather", WEATHERS)
def test_a_shield_only_removes_particles_and_the_let_spectrum_holds_them_all(weather):
    orbit = parse_orbit("sso")
    totals = []
    for shield_mm in (0.5, 1, 3, 10, 100, 1000):
        ions = let_spectrum(orbit, weather, shield_mm).flux_above
        assert (np.diff(ions) <= 0).all()
        assert 1 < ions[0] / cosmic_and_solar_protons(orbit, weather, shield_mm)[0] < 1.25
        totals.append(ions[0])
    assert totals == sorted(totals, reverse=True)


def test_the_cubic_is_scipys():
    from scipy.interpolate import PchipInterpolator

    random = np.random.default_rng(1)
    for count in [2, 3, 4, 9, 20] * 10:
        x = np.cumsum(random.uniform(0.1, 2, count))
        y = np.cumsum(random.choice([0, -1, -1, 1], count) * random.exponential(1, count))
        at = np.linspace(x[0], x[-1], 101)
        assert monotone_cubic(at, x, y) == approx(PchipInterpolator(x, y)(at), abs=1e-9)


def test_neutrons():
    per_hour = neutron_spectrum().above([1, 10, 100]) / 24
    assert per_hour == approx([19.6, 12.7, 5.88], rel=0.005)
    assert [altitude_factor(m) for m in (1609, 3000, 12000)] == approx([4.01, 11.3, 585], rel=0.005)
    assert neutron_spectrum(3000).above(10) / 24 == approx(11.3 * 12.7, rel=0.01)
