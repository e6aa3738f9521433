import itertools

import numpy as np
import pytest
from scipy import stats

from rhatui.physics.dose import tolerance
from rhatui.physics.dose.families import LOGNORMAL
from rhatui.physics.dose.fit import Fit, fit_lot
from rhatui.physics.dose.steps import drift_bounds, drift_limit_krad, first_failure_krad

TL084 = np.array([65.0, 61.0, 61.1, 51.0, 48.0, 49.1, 51.3, 45.8])
INF, NAN = np.inf, np.nan


@pytest.mark.parametrize(
    ("survival", "factors"),
    [(0.9, (4.258, 2.742, 2.219, 2.066)), (0.99, (7.340, 4.666, 3.783, 3.532))],
)
def test_tolerance_factors(survival, factors):
    found = [tolerance.tolerance_factor(count, survival) for count in (3, 5, 8, 10)]
    assert found == pytest.approx(factors, abs=1e-3)


def test_the_factor_of_a_huge_lot_is_the_normal_quantile():
    assert 1.2816 < tolerance.tolerance_factor(10**6) < 1.285


def test_tl084_limit_at_99_90():
    assert tolerance.lognormal_limit_krad(TL084, 0.99) == pytest.approx(32.68, abs=0.005)


@pytest.mark.parametrize("count", [2, 3, 8])
def test_the_censored_limit_is_exact_for_a_complete_sample(count):
    krad = TL084[:count]
    found = tolerance.censored_limit_krad(fit_lot(LOGNORMAL, krad, krad), count)
    assert found == pytest.approx(tolerance.lognormal_limit_krad(krad), rel=2e-3)


@pytest.mark.parametrize(("count", "end"), [(5, 0.8), (10, 0.0)])
def test_the_censored_limit_keeps_its_confidence(count, end):
    covered = []
    for logs in np.random.default_rng(3).normal(size=(250, count)):
        low = np.exp(np.minimum(logs, end))
        fit = fit_lot(LOGNORMAL, low, np.where(logs < end, low, INF))
        if isinstance(fit, Fit):
            limit = tolerance.censored_limit_krad(fit, count)
            covered.append(np.log(limit) <= stats.norm.ppf(0.1))
    assert 0.86 <= np.mean(covered) <= 0.95


def test_the_cautious_limit_is_the_least_of_every_placing():
    low, high = np.array([30.0, 30, 21, 30, 40]), np.array([50.0, 50, 50, 45, 40])
    placings = itertools.product(*zip(low, high, strict=True))
    least = min(tolerance.lognormal_limit_krad(np.array(each)) for each in placings)
    assert tolerance.cautious_limit_krad(low, high) == pytest.approx(least)


def test_passes_alone():
    assert tolerance.passes_needed(0.1, 0.9) == 22
    low, high = np.array([10.0, 30, 30, 30, 5]), np.array([20.0, 50, 50, INF, INF])
    shown = tolerance.survival_shown(low, high, np.array([5.0, 30, 31]), 0.95)
    assert shown == pytest.approx([0.05**0.2, stats.beta.ppf(0.05, 3, 2), 0])


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([5, 6, 12, 20], (10 + 10 * 4 / 6,) * 2),
        ([5, 3, -1, 20], (17.5, 17.5)),
        ([5, 15, 5, 5], (5, 5)),
        ([5, NAN, NAN, 20], (10, 10)),
        ([5, 6, NAN, INF], (10, 30)),
        ([5, INF, 5, 5], (0, 10)),
        ([5, 6, 10, NAN], (20, INF)),
        ([NAN, 11, 12, 13], (0, 10)),
        ([10, 11, 12, 13], (0, 10)),
        ([11, 5, 5, 5], (0, 0)),
    ],
)
def test_first_failure(readings, expected):
    found = first_failure_krad(np.array([0.0, 10, 20, 30]), np.array(readings, float), 0, 10)
    assert found == pytest.approx(expected)


def test_drift_stops_where_a_failed_device_drops_out():
    readings = np.array([[1, 2, 3], [2, 4, 6], [3, 6, INF]], float)
    drift = drift_bounds(np.array([0.0, 10, 20]), readings, np.array([INF, INF, 20]))
    assert drift.dose_krad.tolist() == [0, 10]
    assert drift.high == pytest.approx([2, 4 + 4.258], abs=1e-3)
    assert drift_limit_krad(drift, -INF, 7) == (pytest.approx(10 * 5 / 6.258, abs=1e-3), True)
    assert drift_limit_krad(drift, -5, 9) == (10, False)
