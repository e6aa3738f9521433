import numpy as np
import pytest
from scipy import stats

from rhatui.physics.dose import counts
from rhatui.physics.dose.failure import (
    MissionDose,
    crossing,
    failure_bounds,
    failure_probability,
    failure_range,
)
from rhatui.physics.dose.families import FAMILIES, LOGNORMAL, WEIBULL, Curves
from rhatui.physics.dose.fit import fit_lot, joint_deviance

TL084 = np.array([65.0, 61.0, 61.1, 51.0, 48.0, 49.1, 51.3, 45.8])
FIT = fit_lot(WEIBULL, TL084, TL084)
REGION = FIT.region(joint_deviance(0.95))


def dose_of(median_krad, variability):
    return MissionDose.lognormal(median_krad, np.arcsinh(variability / 2) / 2.3263)


@pytest.mark.parametrize(
    ("median_krad", "variability", "best", "bound"),
    [
        (30, 0.57, 6.774e-3, 0.1139),
        (50, 0.57, 0.3352, 0.6307),
        (30, 1.39, 3.715e-2, 0.1598),
        (10, 1.39, 5.630e-6, 2.607e-3),
    ],
)
def test_check_values(median_krad, variability, best, bound):
    dose = dose_of(median_krad, variability)
    assert failure_probability(FIT.best, dose)[0] == pytest.approx(best, rel=3e-4)
    assert failure_range(REGION, dose)[1] == pytest.approx(bound, rel=5e-3)


def test_the_range_is_that_of_a_fine_grid_over_the_region():
    scale, shape = np.meshgrid(np.linspace(49, 66, 500), np.linspace(3.5, 16, 500))
    scale, shape = scale.ravel(), shape.ravel()
    log_likelihood = stats.weibull_min.logpdf(TL084[:, None], shape, scale=scale).sum(axis=0)
    deviance = 2 * (FIT.log_likelihood - log_likelihood) / stats.chi2.ppf(0.95, 2)
    rim = (deviance <= 1) & (deviance > 0.98)
    scores, weights = np.polynomial.hermite_e.hermegauss(80)
    krad = 30 * np.exp(0.2 * scores[:, None])
    grid = weights @ stats.weibull_min.cdf(krad, shape[rim], scale=scale[rim]) / weights.sum()
    low, high = failure_range(REGION, MissionDose.lognormal(30, 0.2))
    assert grid.max() <= high <= 1.005 * grid.max()
    assert 0.99 * grid.min() <= low <= grid.min()


@pytest.mark.parametrize("lot_sigma", [1e-4, 0.1, 2.0])
@pytest.mark.parametrize("dose_sigma", [0.0, 1e-3, 0.3, 2.0])
@pytest.mark.parametrize("score", [-7, -3, 0, 2])
def test_two_lognormals_have_a_closed_form(lot_sigma, dose_sigma, score):
    lot = Curves(LOGNORMAL, np.array([4 / lot_sigma]), np.array([1 / lot_sigma]))
    dose = MissionDose.lognormal(np.exp(4 + score * np.hypot(lot_sigma, dose_sigma)), dose_sigma)
    assert failure_probability(lot, dose)[0] == pytest.approx(stats.norm.cdf(score), rel=1e-3)


@pytest.mark.parametrize("name", FAMILIES)
def test_units_share_one_dose(name):
    lot = fit_lot(FAMILIES[name], TL084, TL084).best
    rng, trials = np.random.default_rng(1), 100_000
    failure_krad = lot.dose_krad(rng.random((trials, 12)))
    simulated = (failure_krad.min(axis=1) < 30 * rng.lognormal(0, 0.3, trials)).mean()
    dose = MissionDose.lognormal(30, 0.3)
    together, alone = failure_probability(lot, dose, 12)[0], failure_probability(lot, dose)[0]
    assert together == pytest.approx(simulated, rel=0.03)
    assert alone < together < 0.8 * (1 - (1 - alone) ** 12)


def test_percentiles_are_followed_and_not_smoothed_into_a_lognormal():
    dose = MissionDose.through([(0.5, 20), (0.9, 25), (0.99, 60)])
    scores = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    z90, z99 = stats.norm.ppf([0.9, 0.99])
    krad = np.where(
        scores < z90, 20 * 1.25 ** (scores / z90), 25 * 2.4 ** ((scores - z90) / (z99 - z90))
    )
    expected = stats.weibull_min.cdf(krad, 8.5772, scale=57.1146).mean()
    assert failure_probability(FIT.best, dose)[0] == pytest.approx(expected, rel=1e-3)
    assert (dose.median_krad, dose.exceeded_with(0.01)) == pytest.approx((20, 60))


def test_bounds_without_a_fit():
    low, high = np.full(5, 30.0), np.full(5, 50.0)
    assert failure_bounds(low, high, dose_of(10, 0), 0.95) == pytest.approx((0, 1 - 0.05**0.2))
    assert failure_bounds(low, high, dose_of(40, 0), 0.95) == pytest.approx((0, 1))
    assert failure_bounds(low, high, dose_of(60, 0), 0.95) == pytest.approx((1, 1))


def test_crossing_ends_on_the_safe_side_of_a_step():
    assert crossing(stats.norm.cdf, 0.01, -40, 40) == pytest.approx(-2.32635, abs=1e-5)
    assert 3 - 1e-6 < crossing(lambda x: float(x >= 3), 0.01, 0, 10) < 3


@pytest.mark.parametrize("units", [1, 7, 4932, 10**7, 10**9])
@pytest.mark.parametrize("probability", [0, 1e-9, 0.0488, 0.6, 1])
def test_spares_are_the_quantiles(units, probability):
    expected = stats.binom.ppf(0.95, units, probability)
    assert counts.binomial_spares(units, probability, 0.95) == expected
    mean = units * probability
    assert counts.poisson_spares(mean, 0.95) == (stats.poisson.ppf(0.95, mean) if mean else 0)


def test_spares_among_a_huge_number():
    spares = counts.binomial_spares(10**15, 0.5, 0.95)
    assert spares - 5e14 == pytest.approx(stats.norm.ppf(0.95) * np.sqrt(1e15) / 2, abs=2)


def test_shared_spares_cover_a_simulation():
    rng = np.random.default_rng(2)
    chance = stats.weibull_min.cdf(30 * rng.lognormal(0, 0.3, 200_000), 8.5772, scale=57.1146)
    expected = np.quantile(rng.binomial(500, chance), 0.95)
    found = counts.shared_spares(500, FIT.best, MissionDose.lognormal(30, 0.3), 0.95)
    assert found == pytest.approx(expected, rel=0.04)
