import numpy as np
import pytest
from scipy import optimize, stats

from rhatui.physics.dose.families import FAMILIES, LOGNORMAL, NORMAL, WEIBULL
from rhatui.physics.dose.fit import fit_lot, joint_deviance, median_ranks, r_squared

TL084 = np.array([65.0, 61.0, 61.1, 51.0, 48.0, 49.1, 51.3, 45.8])
INF = np.inf


def fitted(family, low, high=None):
    return fit_lot(family, np.array(low, float), np.array(low if high is None else high, float))


def scale_and_shape(fit):
    return np.exp(fit.best.location[0]), fit.best.slope[0]


def scipy_log_likelihood(name, location, spread, low, high):
    """By scipy.stats, for a distribution of the dose or its logarithm."""
    family, arguments = {
        "weibull": lambda: (stats.weibull_min, (1 / spread, 0, np.exp(location))),
        "lognormal": lambda: (stats.lognorm, (spread, 0, np.exp(location))),
        "normal": lambda: (stats.norm, (location, spread)),
    }[name]()
    known = low == high
    alive = np.where(low > 0, family.sf(low, *arguments), 1.0)
    between = (alive - family.sf(high, *arguments))[~known]
    return family.logpdf(low[known], *arguments).sum() + np.log(np.maximum(between, 1e-300)).sum()


def random_lot(seed):
    rng = np.random.default_rng(seed)
    krad = 10 ** rng.uniform(-1, 3) * rng.weibull(rng.uniform(0.7, 15), rng.integers(4, 15))
    step, end = krad.std() / 2, np.quantile(krad, rng.uniform(0.5, 1))
    stepped = rng.random(krad.size) < rng.choice([0, 0.5, 1])
    low = np.where(stepped, step * np.floor(krad / step), krad)
    high = np.where(stepped, low + step, krad)
    return np.where(krad > end, end, low), np.where(krad > end, INF, high)


def test_tl084_fits():
    weibull, normal, lognormal = (fitted(each, TL084) for each in (WEIBULL, NORMAL, LOGNORMAL))
    assert scale_and_shape(weibull) == pytest.approx((57.1146, 8.5772), abs=1e-4)
    assert normal.best.location[0] == pytest.approx(54.0375)
    assert 1 / normal.best.slope[0] == pytest.approx(6.745, abs=1e-3)
    assert lognormal.best.location[0] == pytest.approx(3.98208, abs=1e-5)
    assert 1 / lognormal.best.slope[0] == pytest.approx(0.12250, abs=1e-5)
    found = [fit.log_likelihood for fit in (weibull, normal, lognormal)]
    assert found == pytest.approx([-26.985, -26.622, -26.411], abs=1e-3)


def test_tl084_region():
    region = fitted(WEIBULL, TL084).region(joint_deviance(0.95))
    scale, shape = np.exp(region.edge.location), region.edge.slope
    spans = scale.min(), scale.max(), shape.min(), shape.max()
    assert spans == pytest.approx((49.90, 64.88, 3.85, 15.50), abs=0.03)
    assert not region.is_open


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        ([1, 2, 3, 4, 5] + [6] * 100, [1, 2, 3, 4, 5] + [INF] * 100, (71.83, 1.2155)),
        ([1, 10, 100], [10, 100, 1000], (73.39, 0.653)),
        ([29.22, 86.49, 100, 100, 100], [29.22, 86.49, INF, INF, INF], (151.5, 1.624)),
    ],
)
def test_censored_check_values(low, high, expected):
    assert scale_and_shape(fitted(WEIBULL, low, high)) == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
@pytest.mark.parametrize(
    ("low", "high", "cause"),
    [
        ([100, 100], [INF, INF], "no_failures"),
        ([50], [50], "shape_unbounded"),
        ([50, 50, 50], [50, 50, 50], "shape_unbounded"),
        ([30, 40, 50], [INF, INF, 50], "shape_unbounded"),
        ([30] * 5, [50] * 5, "shape_unbounded"),
        ([10, 20], [20, 30], "shape_unbounded"),
        ([0, 0, 30, 30], [10, 30, INF, INF], "scale_unbounded"),
        ([0, 30, 0], [10, INF, 10], "scale_unbounded"),
    ],
)
def test_lots_with_no_fit(family, low, high, cause):
    assert fitted(family, low, high) == cause


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("seed", range(8))
def test_no_search_beats_the_fit_and_contours_lie_at_their_level(name, seed):
    low, high = random_lot(seed)
    fit = fit_lot(FAMILIES[name], low, high)
    location, spread = fit.best.location[0], 1 / fit.best.slope[0]

    def loss(x):
        moved = location + spread * x[0], spread * np.exp(x[1])
        return -scipy_log_likelihood(name, *moved, low, high)

    assert -loss([0, 0]) == pytest.approx(fit.log_likelihood, abs=1e-7)
    searched = optimize.minimize(loss, [0.5, 0.5], method="BFGS")
    assert -searched.fun < fit.log_likelihood + 1e-7
    edge = fit.region(joint_deviance(0.99)).edge
    for location, slope in zip(edge.location[::6], edge.slope[::6], strict=True):
        drop = fit.log_likelihood - scipy_log_likelihood(name, location, 1 / slope, low, high)
        assert 2 * drop == pytest.approx(stats.chi2.ppf(0.99, 2), abs=1e-4)


@pytest.mark.parametrize("factor", [1e-25, 1e25])
def test_the_unit_of_dose_does_not_matter(factor):
    scale, shape = scale_and_shape(fitted(WEIBULL, TL084 * factor))
    assert (scale / factor, shape) == pytest.approx((57.1146, 8.5772), abs=1e-4)
    assert fitted(NORMAL, TL084 * factor).best.location[0] / factor == pytest.approx(54.0375)


def test_a_region_that_reaches_a_flat_curve_is_open():
    fit = fitted(WEIBULL, [10, 10, 30, 0, 0, 0], [INF, INF, INF, 10, 30, 30])
    assert fit.region(joint_deviance(0.95)).is_open
    assert not fit.region(joint_deviance(0.05)).is_open


def test_a_large_lot_recovers_its_distribution():
    fit = fitted(WEIBULL, 80 * np.random.default_rng(0).weibull(4, 6000))
    shapes = fit.region(joint_deviance(0.99)).edge.slope
    assert scale_and_shape(fit) == pytest.approx((80, 4), rel=0.03)
    assert 3.7 < shapes.min() < 4 < shapes.max() < 4.3


def test_median_ranks_allow_for_survivors():
    krad, share = median_ranks(np.array([40.0, 10, 20, 30]), np.array([40.0, 10, INF, 30]))
    # After the survivor each step is (5 − 1)/3.
    assert krad.tolist() == [10, 30, 40]
    assert share == pytest.approx((np.array([1, 7 / 3, 11 / 3]) - 0.3) / 4.4)


def test_r_squared():
    share = (np.arange(1, 9) - 0.3) / 8.4
    errors = stats.weibull_min.cdf(np.sort(TL084), 8.5772, scale=57.1146) - share
    expected = 1 - (errors**2).sum() / ((share - share.mean()) ** 2).sum()
    found = r_squared(fitted(WEIBULL, TL084).best, *median_ranks(TL084, TL084))
    assert found == pytest.approx(expected, abs=1e-4)
