import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate

from rhatui.analysis.environment.imported_spectra import imported_spectrum
from rhatui.physics.see import chords, edmonds, irpp
from rhatui.physics.see.weibull import Curve, step
from rhatui.physics.spectrum import Spectrum
from rhatui.readers.environment import read_let_spectrum
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from tests.helpers import shared

A, B = Curve(0.5, 10, 1, 1e-2), Curve(2, 20, 1.5, 1e-3)
C, D = Curve(15, 30, 2, 1e-4), Curve(35, 25, 2, 2e-5)
POLAR = "creme96/q800a90i100.LET"
QUIET = "creme96_tables/geo_solar_min_3mm_let.let.tsv"
STORM = "creme96_tables/geo_worst_week_3mm_let.let.tsv"


@cache
def spectrum(name):
    source = Source.from_path(str(shared(f"reference/environments/{name}")))
    return imported_spectrum(read_let_spectrum(source, ReadOptions()).whole())


@pytest.mark.parametrize(
    ("zx", "shares"),
    [
        (0.01, (0.9916, 0.9833, 0.4364, 5.18e-6)),
        (0.2, (0.8700, 0.7468, 0.3177, 1.563e-3)),
        (1, (0.6154, 0.3102, 8.25e-4, 0.06587)),
    ],
)
def test_chord_check_values(zx, shares):
    assert chords.share_longer([zx / 2, zx, 1.5 * zx, 1.2], zx) == pytest.approx(shares, rel=1e-3)


@pytest.mark.parametrize("zx", [1e-4, 0.2, 1, 7, 100])
def test_the_mean_chord_is_cauchys(zx):
    length = np.geomspace(1e-9, 101, 4000)
    mean = np.trapezoid(chords.share_longer(length, zx), length)
    assert mean == pytest.approx(2 * zx / (1 + 2 * zx), rel=2e-3)


@pytest.mark.parametrize("zx", [0.2, 3])
def test_the_rate_agrees_with_ray_tracing(zx):
    random, count = np.random.default_rng(0), 200_000
    sides = np.array([1, 1, zx])
    direction = np.abs(random.normal(size=(count, 3)))
    direction /= np.linalg.norm(direction, axis=1)[:, None]
    start = random.uniform(size=(count, 3)) * sides
    chord = (start / direction).min(axis=1) + ((sides - start) / direction).min(axis=1)
    let = np.geomspace(1e-3, 100, 50)
    ions = Spectrum(let, 10 / let)
    threshold = B.onset + B.width * random.weibull(B.shape, count)
    # A point inside the box picks chords in proportion to their length.
    traced = B.sigma_sat * zx * np.mean(ions.above(threshold * zx / chord) / chord)
    assert irpp.ion_rate(B, ions, zx) == pytest.approx(traced, rel=0.01)


@pytest.mark.parametrize(
    ("name", "curve", "rates"),
    [
        (POLAR, A, (2.829, 0.6549, 0.07740)),
        (POLAR, B, (1.007e-2, 8.506e-4, 2.364e-4)),
        (POLAR, C, (2.478e-5, 3.138e-6, 3.160e-7)),
        (POLAR, D, (1.155e-6, 1.640e-7, 1.650e-10)),
        (QUIET, A, (0.3317, 0.2974, 0.1970)),
        (QUIET, B, (4.056e-3, 2.665e-3, 8.937e-4)),
        (QUIET, C, (3.927e-5, 1.206e-5, 1.212e-6)),
        (QUIET, D, (3.158e-6, 6.320e-7, 5.950e-10)),
        (STORM, A, (765.2, 203.6, 23.94)),
        (STORM, B, (3.048, 0.2971, 0.1171)),
        (STORM, C, (8.590e-3, 1.794e-3, 1.901e-4)),
        (STORM, D, (4.324e-4, 9.681e-5, 7.095e-8)),
    ],
)
def test_rate_check_values(name, curve, rates):
    found = [irpp.ion_rate(curve, spectrum(name), zx) for zx in (0.01, 0.2, 1)]
    assert found == pytest.approx(rates, rel=0.01, abs=0)


@pytest.mark.parametrize(
    ("curve", "zx", "creme96", "with_protons"),
    [
        (Curve(0.5, 30, 1, 2e-5), 0.022361, 8.691e-5, 1.639e-3),
        (Curve(10, 120, 1.5, 5e-5), 0.014142, 2.200e-6, 4.096e-6),
    ],
)
def test_creme96s_own_rates(curve, zx, creme96, with_protons):
    heavy = spectrum("creme96/q800a90i100Z2.DLT")
    assert irpp.ion_rate(curve, heavy, zx) == pytest.approx(creme96, rel=0.01)
    assert irpp.ion_rate(curve, spectrum(POLAR), zx) == pytest.approx(with_protons, rel=0.01)


@pytest.mark.parametrize(("onset", "ratio"), [(0, 1.47), (0.1, 0.98)])
def test_a_cube_wins_only_for_a_very_soft_curve(onset, ratio):
    cube, flat = (irpp.ion_rate(Curve(onset, 5, 0.5, 1), spectrum(QUIET), zx) for zx in (1, 0.2))
    assert cube / flat == pytest.approx(ratio, rel=0.01)


def test_a_makers_step_by_each_account():
    curve, ions = step(43, 9.23e-8), spectrum(STORM)
    assert irpp.ion_rate(curve, ions, 0.2) == pytest.approx(8.5e-7, rel=0.03)
    assert irpp.ion_rate(curve, ions, 1) == pytest.approx(3.1e-10, rel=0.05, abs=0)
    assert irpp.square_rate(curve, ions) < 1e-9


@pytest.mark.parametrize(
    ("curve", "bounds"),
    [
        (B, (8.2385e-10, 3.5752e-10, 4.1892e-10, 5.5415e-10)),
        (A, (2.7501e-8, 1.1934e-8, 1.3984e-8, 1.8498e-8)),
    ],
)
def test_edmonds_check_values(curve, bounds):
    assert tuple(edmonds.bounds_cm2(curve).values()) == pytest.approx(bounds, rel=5e-5, abs=0)


@pytest.mark.parametrize("curve", [Curve(0, 20, 1, 1), Curve(0, 5, 0.5, 1), Curve(40, 200, 0.3, 1)])
def test_edmonds_integral_with_a_zero_onset_or_a_long_tail(curve):
    exact = integrate.quad(lambda u: curve.sigma(1 / u), 0, 1 / (curve.onset or 0.1))[0]
    assert edmonds.integral(curve) == pytest.approx(exact, rel=3e-3)


def test_edmonds_integral_in_closed_form():
    assert edmonds.integral(Curve(0, 10, 2, 1)) == pytest.approx(math.gamma(0.5) / 10, rel=1e-4)
    assert edmonds.integral(step(30, 1)) == pytest.approx(1 / 30, rel=3e-3)


def test_susceptibility_at_its_borders():
    labels = [edmonds.susceptibility(onset) for onset in (5, 5.01, 15, 15.01)]
    assert labels == ["susceptible", "low", "low", "likely_immune"]
