import math

import pytest

from rhatui.physics import stats


@pytest.mark.parametrize(
    ("events", "low", "high"),
    [
        (0, 0, 3.6889),
        (1, 0.025318, 5.5716),
        (2, 0.24221, 7.2247),
        (10, 4.7954, 18.390),
        (100, 81.364, 121.63),
    ],
)
def test_the_interval_is_garwoods(events, low, high):
    assert stats.poisson_interval(events) == pytest.approx((low, high), rel=5e-5)


def test_the_one_sided_limit_leaves_the_stated_chance_of_so_few_events():
    assert stats.poisson_upper_limit(0) == pytest.approx(2.996, abs=5e-4)
    mean = stats.poisson_upper_limit(3, 0.9)
    assert sum(math.exp(-mean) * mean**n / math.factorial(n) for n in range(4)) == pytest.approx(
        0.1
    )


def test_chi_squared_against_closed_forms():
    assert stats.deviance_rise(0.95) == pytest.approx(1.644854**2)
    assert stats.deviance_rise(0.5) == 0
    assert stats.chi2_tail(5, 2) == pytest.approx(math.exp(-2.5))


def test_a_tiny_probability_is_not_rounded_away():
    assert stats.probability_of_any(1e-20) == pytest.approx(1e-20, abs=0)
