import itertools
import math

import numpy as np
import pytest
from scipy import stats

from rhatui.analysis.see.mitigation import (
    PhaseLoad,
    availability,
    mitigate,
    mitigation_of,
    residual_rates_per_day,
)
from rhatui.errors import InputError
from rhatui.physics.see.mitigation import group_hazard
from rhatui.session.see import Effect, Mitigation
from tests.helpers import codes

SEC_DED = Mitigation(scheme="ecc", words=2**20, bits_per_word=39, scrub_hours=24)


def residual_rate_per_day(mitigation, rate_per_day, bits=None, days=365.25):
    return residual_rates_per_day(mitigation, [rate_per_day], [days], bits)[0]


def test_error_correction_and_voting_check_values():
    assert residual_rate_per_day(SEC_DED, 2**20 * 39 * 1e-6) == pytest.approx(7.770e-4, rel=1e-4)
    voted = Mitigation(scheme="tmr", scrub_hours=1)
    assert residual_rate_per_day(voted, 1e-2) == pytest.approx(1.249e-5, rel=2e-4)


@pytest.mark.parametrize("elements", [3, 39, 4096])
@pytest.mark.parametrize("upsets", [1e-20, 1e-9, 4e-8, 1e-6, 1e-3, 0.1])
def test_the_hazard_is_that_of_the_binomial(elements, upsets):
    failure = stats.binom.sf(1, elements, -math.expm1(-upsets))
    assert -math.expm1(-group_hazard(elements, upsets)) == pytest.approx(failure, rel=1e-6, abs=0)


def test_unscrubbed_voting_is_worse_than_one_module_beyond_ln_2():
    def result(days):
        return mitigate(Mitigation(scheme="tmr"), [PhaseLoad("", days, 1.0)])

    assert result(math.log(2)).residual_per_day == pytest.approx(1)
    assert "mitigation_worse" in codes(result(0.70)) - codes(result(0.69))
    assert "not_scrubbed" in codes(result(0.69))
    assert result(20).mission_probability > 0.999999


def simulated_probability(mitigation, phases, trials=20000):
    """Throw upsets at the bits in time, and look for two in one word between scrubs."""
    rng, word_bits = np.random.default_rng(4), mitigation.bits_per_word
    bits, start, hits = mitigation.words * word_bits, 0.0, []
    for rate, days in phases:
        count = rng.poisson(rate * days * trials)
        interval = rng.uniform(start, start + days, count) * 24 // (mitigation.scrub_hours or 1e9)
        hits.append([rng.integers(trials, size=count), interval, rng.integers(bits, size=count)])
        start += days
    trial, interval, bit = np.unique(np.hstack(hits), axis=1)
    words, counts = np.unique([trial, interval, bit // word_bits], axis=1, return_counts=True)
    return len(set(words[0, counts > 1])) / trials


@pytest.mark.parametrize(
    ("scrub_hours", "phases"),
    [
        (24, [(0.5, 6), (2.0, 1)]),
        (None, [(0.1, 10), (40.0, 0.05), (0.05, 10)]),
    ],
)
def test_the_mission_probability_matches_a_simulation(scrub_hours, phases):
    mitigation = Mitigation(scheme="ecc", words=8, bits_per_word=7, scrub_hours=scrub_hours)
    result = mitigate(mitigation, [PhaseLoad("", days, rate) for rate, days in phases])
    expected = simulated_probability(mitigation, phases, trials=10000)
    assert result.mission_probability == pytest.approx(expected, abs=0.015)


def test_a_flare_shorter_than_the_scrub_interval_is_bounded_closely():
    mitigation = Mitigation(scheme="ecc", words=8, bits_per_word=7, scrub_hours=48)
    phases = [(0.4, 3), (150.0, 0.01), (0.4, 2.99)]
    result = mitigate(mitigation, [PhaseLoad("", days, rate) for rate, days in phases])
    assert 1 < result.mission_probability / simulated_probability(mitigation, phases) < 1.15


def test_a_flare_is_not_averaged_away():
    result = mitigate(SEC_DED, [PhaseLoad("quiet", 365, 1.0), PhaseLoad("flare", 7.5, 1000.0)])
    from_the_mean = residual_rate_per_day(SEC_DED, result.rate_per_day)
    assert result.residual_per_day / from_the_mean == pytest.approx(45.2, rel=0.01)


def test_unscrubbed_upsets_carry_over_between_phases():
    voted = Mitigation(scheme="tmr")
    first, second = residual_rates_per_day(voted, [1e-4, 1e-4], [100, 100])
    assert (first + second) / 2 == pytest.approx(residual_rate_per_day(voted, 1e-4, days=200))
    assert second / first == pytest.approx(3, rel=0.03)


def test_what_is_unprotected_gets_through_whole():
    leaky = Mitigation(scheme="tmr", scrub_hours=1e-6, unprotected_share=0.02)
    assert residual_rate_per_day(leaky, 5.0) == pytest.approx(0.1, rel=1e-3)
    assert residual_rate_per_day(Mitigation(), 5.0) == 5.0
    half_covered = mitigate(SEC_DED, [PhaseLoad("", 10, 1.0)], bits=2 * 39 * 2**20)
    assert half_covered.residual_per_day == pytest.approx(0.5, rel=1e-4)
    assert "bits_unprotected" in codes(half_covered)


def test_words_follow_from_the_bits_and_check_bits_are_upset_too():
    unsized = Mitigation(scheme="ecc", bits_per_word=39, scrub_hours=24)
    whole = residual_rate_per_day(SEC_DED, 40.0)
    assert residual_rate_per_day(unsized, 40.0, bits=39 * 2**20) == pytest.approx(whole)
    data_only = residual_rate_per_day(SEC_DED, 40.0, bits=32 * 2**20)
    assert data_only / whole == pytest.approx((39 / 32) ** 2, rel=1e-4)


@pytest.mark.parametrize("sizes", [{}, {"bits_per_word": 39}, {"words": 8, "bits_per_word": 1}])
def test_error_correction_needs_its_sizes(sizes):
    with pytest.raises(InputError, match="error correction needs"):
        residual_rate_per_day(Mitigation(scheme="ecc", **sizes), 1.0)


def test_a_destroyed_part_is_not_scrubbed():
    assert mitigation_of(Effect(mitigation=SEC_DED)) == SEC_DED
    burnt = mitigation_of(Effect(destructive=True, mitigation=SEC_DED))
    assert residual_rate_per_day(burnt, 1e-3) == 1e-3
    voted = Mitigation(scheme="tmr", scrub_hours=1)
    assert mitigation_of(Effect(destructive=True, mitigation=voted)).scrub_hours is None


def test_availability_is_time_up_over_time_in_all():
    mitigation = Mitigation(recovery_s=3600)
    assert availability(mitigation, 8.0) == pytest.approx(3 / (3 + 1))
    assert availability(Mitigation(), 8.0) is None
    result = mitigate(mitigation, [PhaseLoad("", 9, 0.0), PhaseLoad("", 1, 24.0)])
    assert result.availability == pytest.approx(0.95)
    assert result.downtime_s_per_year == pytest.approx(0.05 * 365.25 * 86400)


def test_extreme_values_give_finite_results():
    ends = itertools.product(
        ("ecc", "tmr"), (1, 10**15), (3, 10**15), (None, 1e-30, 1e30), (0, 1e-60, 1e60), (1e-7, 4e5)
    )
    for scheme, words, word_bits, scrub_hours, rate, days in ends:
        mitigation = Mitigation(
            scheme=scheme, words=words, bits_per_word=word_bits, scrub_hours=scrub_hours
        )
        residuals = residual_rates_per_day(mitigation, [rate, rate / 2], [days, 1])
        assert all(0 <= each <= 3 * rate for each in residuals)
