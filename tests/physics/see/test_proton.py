import numpy as np
import pytest
from scipy import optimize

from rhatui.physics.see import proton, proton_fit
from rhatui.physics.see.losses import deviance_terms
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Spectrum

GRID = np.geomspace(1, 1e5, 51)
# F(>E) = 1e6 / E
POWER_LAW = Spectrum(GRID, 1e6 / GRID)


def bendel(energy, a_mev, b_mev=24.0):
    return proton.bendel_plateau_cm2(a_mev, b_mev) * proton.bendel_shape(energy, a_mev)


@pytest.mark.parametrize(
    ("sigma", "expected"),
    [
        (Curve(30, 10, 1, 1e-11).sigma, (8.647e-12, 1e-11)),
        (lambda energy: bendel(energy, 18), (9.344e-12, 3.879e-11)),
        (lambda energy: bendel(energy, 5, 4.5), (9.871e-14, 2.014e-13)),
    ],
)
def test_curves_at_50_and_200_mev(sigma, expected):
    assert sigma([50, 200]) == pytest.approx(expected, rel=2e-4, abs=0)
    assert sigma(4.9) == 0


def test_b_gives_back_the_plateau():
    assert proton.bendel_b_mev(5, proton.bendel_plateau_cm2(5, 4.5)) == pytest.approx(4.5)


def test_a_table_is_log_log_with_nothing_below_and_flat_above():
    sigma = proton.table_sigma([9.9, 10, 100, 1000, 1e4], [10, 1000], [1, 1e4])
    assert sigma == pytest.approx([0, 1, 100, 1e4, 1e4])


def test_a_table_climbs_out_of_a_zero():
    sigma = proton.table_sigma([10, 100, 1e3, 1e4], [10, 1e3, 1e5], [0, 2, 200])
    assert sigma == pytest.approx([0, 1, 2, 20])


def test_bins_sum_a_step_exactly_and_a_ramp_closely():
    bins = proton.energy_bins(POWER_LAW, [17.3])
    assert (bins.energy_mev > 17.3) @ bins.flux == pytest.approx(1e6 / 17.3, rel=1e-9)
    # ∫ from 1 to 1e5 of E · 1e6/E² dE, and the rest at the last energy.
    assert bins.energy_mev @ bins.flux == pytest.approx(1e6 * (np.log(1e5) + 1), rel=1e-4)


ENERGY = np.array([12.0, 20, 35, 60, 100, 200])


@pytest.mark.parametrize("scale", [30, 3e3, 3e6])
def test_bendel_fit_and_bound_agree_with_a_general_optimiser(scale):
    events = np.random.default_rng(1).poisson(scale * proton.bendel_shape(ENERGY, 8.0))
    fit = proton_fit.fit_bendel(proton_fit.count_loss(ENERGY, events, np.ones(6)))
    bins = proton.energy_bins(POWER_LAW)

    def deviance(a_mev, plateau):
        return deviance_terms(events, plateau * proton.bendel_shape(ENERGY, a_mev)).sum()

    def unit_rate(a_mev):
        return proton.bendel_shape(bins.energy_mev, a_mev) @ bins.flux

    def least(of_a):
        return optimize.minimize_scalar(of_a, bounds=(0.1, 11.99), options={"xatol": 1e-8}).fun

    best = least(lambda a: deviance(a, events.sum() / proton.bendel_shape(ENERGY, a).sum()))
    assert deviance_terms(events, fit.sigma(ENERGY)).sum() == pytest.approx(best, abs=1e-3)
    upper = fit.highest_rate(POWER_LAW, 2.706)
    assert least(lambda a: deviance(a, upper / unit_rate(a))) - best == pytest.approx(
        2.706, abs=0.1
    )
