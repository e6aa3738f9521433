import numpy as np
import pytest
from scipy.integrate import quad

from rhatui.physics import burnout
from rhatui.physics.burnout import DIODE_CHARGE, DepositionTable, cross_section_cm2, fold
from rhatui.physics.burnout_derating import bound_between, highest_volts, rate_between
from rhatui.physics.spectrum import Spectrum

CHECK_VALUES = [
    (1500, 0.0628, 1.35e-16),
    (1600, 98.95, 2.56e-13),
    (1800, 1.543e6, 4.041e-9),
    (2000, 3.997e8, 8.145e-7),
    (2200, 1.148e10, 1.498e-5),
    (2600, 6.975e11, 1.781e-4),
    (3000, 4.939e13, 3.753e-4),
]


def thesis_fit(volts):
    folding = fold(burnout.thesis_spectrum())
    return folding.rate_per_day(DIODE_CHARGE.threshold_mev(volts)) * 1e9 / 24


def integrated_sigma(volts, energy):
    """Eq. 4-4, by quadrature."""
    b1 = -100 / (energy + 15) ** 1.8 - 0.063
    b0 = 200 / (energy + 20) ** 1.38 - 4.2
    threshold = 2.33e13 * 7e-10 * np.exp(-0.003 * volts)
    if energy <= threshold:
        return 0.0
    top = min(energy, threshold + 400)
    return quad(lambda deposit: 10 ** (b1 * deposit + b0), threshold, top, epsabs=0)[0]


@pytest.mark.parametrize(("volts", "fit", "sigma"), CHECK_VALUES)
def test_the_diode_in_the_thesis_spectrum(volts, fit, sigma):
    assert thesis_fit(volts) == pytest.approx(fit, rel=1e-3)
    assert cross_section_cm2(volts, 200) == pytest.approx(sigma, rel=3e-3, abs=0)


def test_the_closed_form_is_the_integral():
    random = np.random.default_rng(1)
    zeros = 0
    for volts, energy in zip(
        random.uniform(1200, 3300, 200), 10 ** random.uniform(0, 4, 200), strict=True
    ):
        expected = 2.5 * integrated_sigma(volts, energy)
        zeros += expected == 0
        assert cross_section_cm2(volts, energy, 2.5) == pytest.approx(expected, rel=1e-7, abs=0)
    assert 20 < zeros < 180


@pytest.mark.parametrize("volts", [1450, 1900, 2800])
def test_a_coarse_spectrum_folds_as_the_double_integral(volts):
    energy = np.geomspace(0.5, 1e5, 9)
    folding = fold(Spectrum(energy, 1e6 * energy**-1.5))
    threshold = float(DIODE_CHARGE.threshold_mev(volts))

    def integrand(log_energy):
        return integrated_sigma(volts, np.exp(log_energy)) * 1.5e6 * np.exp(-1.5 * log_energy)

    expected = quad(integrand, np.log(threshold), np.log(1e8), epsabs=0, epsrel=1e-5)[0]
    assert folding.rate_per_day(threshold) == pytest.approx(expected, rel=1e-3, abs=0)


def test_many_voltages_fold_as_each_alone():
    volts = np.linspace(1400, 3300, 50)
    assert thesis_fit(volts) == pytest.approx(
        [thesis_fit(each) for each in volts], rel=1e-12, abs=0
    )
    assert (np.diff(thesis_fit(volts)) > 0).all()


def test_the_thesis_spectrum_has_its_gap():
    spectrum = burnout.thesis_spectrum()
    assert spectrum.above(410) == pytest.approx(spectrum.above(980))
    per_m2_s = 5e8 / 1.196 * (10**-1.196 - 100**-1.196)
    assert spectrum.above(10) - spectrum.above(100) == pytest.approx(per_m2_s * 8.64, rel=1e-4)


def test_a_deposition_table_is_read_in_log_energy_and_held_at_its_ends():
    table = DepositionTable((10.0, 1000.0), (-0.2, -0.1), (-3.0, -5.0))
    b1, b0 = burnout.deposition_terms(np.array([1.0, 100.0, 1e5]), table)
    assert b1 == pytest.approx([-0.2, -0.15, -0.1])
    assert b0 == pytest.approx([-3, -4, -5])


def test_charge_points_give_back_their_law():
    volts = np.array([1400.0, 1800, 2600])
    law = burnout.fit_charge_law(volts, 7e-10 * np.exp(-0.003 * volts))
    assert tuple(law) == pytest.approx((7e-10, 0.003), rel=1e-9, abs=0)
    assert law.volts_at(float(law.threshold_mev(2000))) == pytest.approx(2000)


def test_measured_rates_are_interpolated_in_the_logarithm_and_never_beyond():
    known, rates = np.array([100.0, 200, 300]), np.array([np.nan, 10, 1000])
    bounds = np.array([2.0, 20, 2000])
    volts = np.array([50.0, 100, 150, 200, 250, 300, 301])
    nan = np.nan
    np.testing.assert_allclose(
        rate_between(volts, known, rates), [nan, nan, nan, 10, 100, 1e3, nan]
    )
    np.testing.assert_allclose(
        bound_between(volts, known, rates, bounds), [2, 2, 20, 20, 200, 2000, nan]
    )


def test_the_highest_voltage_is_the_first_crossing():
    knots = [10.0, 20, 30, 40]
    assert highest_volts(lambda volts: volts <= 17 or volts >= 25, knots) == pytest.approx(17)
    assert highest_volts(lambda volts: volts > 10, knots) is None
    assert highest_volts(lambda volts: True, knots) == 40
