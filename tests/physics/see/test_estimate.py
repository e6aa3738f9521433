import numpy as np
import pytest
from scipy import stats

from rhatui.analysis.see.estimate import shipped_table, table_columns
from rhatui.physics.see.estimate import fit_trend, ratio_quantile


def shipped_trend():
    return fit_trend(*table_columns(shipped_table(), from_sigma=True))


def test_the_shipped_regression():
    trend = shipped_trend()
    found = (trend.count, trend.slope, trend.intercept, trend.deviation, trend.r_squared)
    assert found == pytest.approx((5, -0.31666, -0.71118, 0.37048, 0.9375), rel=1e-4)


@pytest.mark.parametrize(
    ("sigma", "onsets"),
    [
        (1e-5, (18.81, 9.295, 6.831, 2.664)),
        (1e-3, (4.376, 2.227, 1.658, 0.6724)),
        (1e-1, (1.018, 0.4493, 0.3143, 0.1054)),
    ],
)
def test_lower_prediction_bounds(sigma, onsets):
    found = [shipped_trend().quantile(sigma, 1 - each) for each in (0.5, 0.9, 0.95, 0.99)]
    assert found == pytest.approx(onsets, rel=5e-4)


def test_left_out_in_turn_four_of_five_parts_keep_their_bound():
    table, missed = shipped_table(), {}
    for part in table:
        others = tuple(each for each in table if each is not part)
        bound = fit_trend(*table_columns(others, True)).quantile(part.sigma_sat_cm2, 0.1)
        if bound > part.onset_let:
            missed[part.part] = bound
    assert missed == {"DS25BR100": pytest.approx(22.5, abs=0.05)}


def test_the_bound_holds_as_often_as_it_claims():
    rng, held = np.random.default_rng(2), 0
    for _ in range(2000):
        x = np.exp(rng.uniform(-14, -2, 7))
        y = x**-0.3 * np.exp(rng.normal(0, 0.8, 7))
        held += y[0] > fit_trend(x[1:], y[1:]).quantile(x[0], 0.1)
    assert held / 2000 == pytest.approx(0.9, abs=0.02)


def test_the_beta_quantile_recovers_a_known_distribution():
    ratios = np.random.default_rng(3).beta(1.5, 9, 20000)
    assert ratio_quantile(ratios, 0.9) == pytest.approx(stats.beta.ppf(0.9, 1.5, 9), rel=0.02)


@pytest.mark.parametrize("ratios", [[0.3, 0.3, 0.3], [0.0, 1.0]])
def test_ratios_that_no_beta_distribution_fits_give_their_highest(ratios):
    assert ratio_quantile(np.array(ratios), 0.5) == max(ratios)
