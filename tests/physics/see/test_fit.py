import numpy as np
import pytest

from benchmarks import beam_logs
from benchmarks.beam_logs import synthetic_log, unit_curves
from rhatui.physics.see import edmonds, irpp, losses
from rhatui.physics.see.bound import highest_curves
from rhatui.physics.see.fit import fit
from rhatui.physics.see.space import Held
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Spectrum

LET = np.array([1, 2.5, 4, 7, 12, 20, 35, 60, 85])
SPECTRUM_LET = np.geomspace(1e-3, 100, 60)
KERNEL = irpp.kernel(Spectrum(SPECTRUM_LET, 200 / (SPECTRUM_LET**2 + SPECTRUM_LET**4 / 400)), 0.2)


def poisson_fit(log, **held):
    return fit(losses.Poisson(log.let, log.events, log.fluence), Held(**held))


def highest(curves, kernel):
    return max(kernel @ irpp.thresholds(curve) for curve in curves)


@pytest.mark.parametrize("sigma_sat", [1e-14, 1e-2])
@pytest.mark.parametrize(
    "held", [(), ("onset",), ("width", "shape"), ("sigma_sat",), Curve._fields]
)
def test_every_loss_recovers_an_exact_curve(sigma_sat, held):
    truth = Curve(1.7, 18, 1.4, sigma_sat)
    sigma, fluence = truth.sigma(LET), np.full(len(LET), 1e4 / sigma_sat)
    for loss in (
        losses.Poisson(LET, sigma * fluence, fluence),
        losses.least_squares(LET, sigma),
        losses.chi_squared(LET, sigma * fluence, fluence),
        losses.LogSquares(LET, np.maximum(sigma, sigma_sat / 1e4), sigma == 0),
    ):
        curve = fit(loss, Held(**{name: getattr(truth, name) for name in held})).curve
        assert curve == pytest.approx(truth, rel=3e-3, abs=0)
        assert all(getattr(curve, name) == getattr(truth, name) for name in held)


@pytest.mark.parametrize("seed", range(10))
def test_the_deviance_is_as_low_as_a_slow_search_finds(seed):
    log = synthetic_log(seed)
    ours = beam_logs.deviance(log, poisson_fit(log).curve.sigma(log.let))
    assert ours <= beam_logs.slow_deviance(log, starts=2) + 0.01


@pytest.mark.parametrize("seed", range(3))
def test_chi_squared_is_as_low_as_a_slow_search_finds(seed):
    _, let, events, fluence = log = synthetic_log(seed)
    variance = np.maximum(events, 1)

    def chi_squared(*curve):
        unit = unit_curves(let, *curve) * fluence
        scale = (unit @ (events / variance)) / (unit**2 @ (1 / variance))
        return (unit * scale[..., None] - events) ** 2 @ (1 / variance)

    curve = fit(losses.chi_squared(let, events, fluence), Held()).curve
    assert chi_squared(*curve[:3]) <= beam_logs.slow_minimum(log, chi_squared, starts=2) + 0.01


def test_the_order_of_rows_changes_nothing():
    for seed in range(6):
        log = synthetic_log(seed)
        order = np.random.default_rng(seed).permutation(len(log.let))
        shuffled = beam_logs.Log(log.truth, *(column[order] for column in log[1:]))
        assert poisson_fit(shuffled).curve == poisson_fit(log).curve


def test_a_limit_counts_only_where_it_is_exceeded():
    let, sigma = LET[2:], Curve(1, 18, 1.4, 1e-6).sigma(LET[2:])

    def onset_with(limit):
        is_limit = np.arange(len(let) + 1) == 0
        loss = losses.LogSquares(np.append(3, let), np.append(limit, sigma), is_limit)
        return fit(loss, Held()).curve.onset

    assert onset_with(1e-6) == pytest.approx(1, rel=0.01)
    assert onset_with(1e-10) > 2.5


@pytest.mark.parametrize("seed", [1, 2, 24, 30, 375, 468, 780])
def test_the_bound_is_allowed_and_as_high_as_a_slow_search_finds(seed):
    log = synthetic_log(seed)
    optimum = poisson_fit(log)
    ceiling = beam_logs.deviance(log, optimum.curve.sigma(log.let)) + 2.706
    curves = highest_curves(optimum, 2.706, [edmonds.KERNEL, KERNEL])
    assert all(beam_logs.deviance(log, each.sigma(log.let)) < ceiling + 0.01 for each in curves)
    slow = beam_logs.slow_bound(log, ceiling, irpp.LET_CENTRES, KERNEL, starts=2)
    assert highest(curves, KERNEL) > 0.95 * slow


def test_with_only_the_scale_free_the_bound_is_that_of_one_count():
    log = synthetic_log(3)
    optimum = poisson_fit(log, onset=0.1, width=20, shape=2)
    factor = highest(highest_curves(optimum, 2.706, [KERNEL]), KERNEL) / highest(
        [optimum.curve], KERNEL
    )
    assert factor > 1
    assert 2 * log.events.sum() * (factor - 1 - np.log(factor)) == pytest.approx(2.706, rel=1e-3)


def test_the_bound_keeps_what_is_held():
    log = synthetic_log(1)
    optimum = poisson_fit(log, sigma_sat=log.truth.sigma_sat)
    curves = highest_curves(optimum, 2.706, [KERNEL])
    assert {curve.sigma_sat for curve in curves} == {log.truth.sigma_sat}
    assert highest(curves, KERNEL) > 1.005 * highest([optimum.curve], KERNEL)
