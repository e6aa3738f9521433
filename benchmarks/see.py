"""Single events: the speed of a fit, a bound and a rate, and how sure the fit and bound are."""

from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace
from scipy import optimize

from benchmarks import beam_logs
from benchmarks.beam_logs import Log, effect_of, synthetic_log
from benchmarks.harness import Measurement, median_ms
from rhatui.analysis.environment.particles import environment
from rhatui.analysis.see.curve import effect_curve
from rhatui.analysis.see.planner import next_run
from rhatui.analysis.see.rate import effect_rate
from rhatui.figures.curve import sigma_figure
from rhatui.physics.see import edmonds, irpp
from rhatui.physics.see.bound import highest_curves
from rhatui.physics.see.fit import Optimum, fit
from rhatui.physics.see.losses import Poisson
from rhatui.physics.see.space import SHAPE_LIMITS, WIDTH_LIMITS, Held, onset_limits
from rhatui.physics.see.weibull import Curve
from rhatui.session.mission import Mission, Phase

GEO = Mission()


def _fit(log: Log) -> Optimum:
    return fit(Poisson(log.let, log.events, log.fluence), Held())


def _deviance(log: Log) -> float:
    return float(beam_logs.deviance(log, _fit(log).curve.sigma(log.let)))


def _nelder_mead(log: Log, starts: int = 20) -> float:
    """The usual way: all four parameters, from random starts within the same limits."""
    highest = (log.events / log.fluence).max()
    first = log.let[log.events > 0].min()
    limits = np.log([onset_limits(first), WIDTH_LIMITS, SHAPE_LIMITS, (highest / 3, highest * 1e4)])

    def deviance(point: np.ndarray) -> float:
        return min(float(beam_logs.deviance(log, Curve(*np.exp(point)).sigma(log.let))), 1e30)

    tops = [*limits[:3, 1], np.log(3 * highest)]
    points = np.random.default_rng(0).uniform(limits[:, 0], tops, (starts, 4))
    return min(
        optimize.minimize(deviance, each, method="Nelder-Mead", bounds=limits).fun
        for each in points
    )


def _fit_speed() -> Iterator[Measurement]:
    logs = [synthetic_log(seed, runs=20) for seed in range(21)]
    yield Measurement("A fit of 20 runs", median_ms(_fit, logs), "ms", 30)
    excess: list[float] = []
    theirs = median_ms(lambda log: excess.append(-_nelder_mead(log)), logs[:7])
    speedup = theirs / median_ms(_fit, logs[:7])
    baseline = f"20-start Nelder-Mead, {theirs:.0f} ms"
    yield Measurement("A fit of 20 runs, speed-up", speedup, "×", 10, True, baseline)
    worst = max(each + _deviance(log) for each, log in zip(excess, logs, strict=False))
    yield Measurement("Its deviance above Nelder-Mead's, worst of 7", worst, "", 0.01)


def _rate_speed() -> Iterator[Measurement]:
    ions = environment(Phase(), GEO.shield).ions
    assert ions is not None
    curves = [Curve(2 + at / 100, 20, 1.5, 1e-3) for at in range(201)]
    rate_ms = median_ms(
        lambda curve: (irpp.ion_rate(curve, ions, 0.2), edmonds.integral(curve)), curves
    )
    yield Measurement("A rate in a known environment", rate_ms, "ms", 0.5)
    effect = effect_of(synthetic_log(1, runs=20))
    fitted = effect_curve(effect).weibull
    assert fitted is not None

    def slide(step: int) -> None:
        moved = replace(effect, weibull=replace(fitted, width_let=10 + step / 10))
        sigma_figure(effect_rate(moved, GEO).curve)

    yield Measurement("A slider step: curve, figure, rate", median_ms(slide, range(101)), "ms", 6)
    rates = [effect_rate(effect_of(synthetic_log(seed)), GEO) for seed in range(1000, 1005)]
    yield Measurement("Planning the next run", median_ms(next_run, rates), "ms", 1000)


def _optima() -> Iterator[Measurement]:
    logs = [synthetic_log(seed) for seed in range(200)]
    excess = max(_deviance(log) - beam_logs.slow_deviance(log, starts=6) for log in logs)
    yield Measurement("Deviance above a slow global search, worst of 200 logs", excess, "", 0.01)
    ions = environment(Phase(), GEO.shield).ions
    assert ions is not None
    kernel, shortfalls = irpp.kernel(ions, 0.2), []
    for log in logs[:40]:
        curves = highest_curves(_fit(log), 2.706, [kernel])
        ours = max(kernel @ irpp.thresholds(curve) for curve in curves)
        slow = beam_logs.slow_bound(log, _deviance(log) + 2.706, irpp.LET_CENTRES, kernel, starts=4)
        shortfalls.append(100 * (1 - ours / slow))
    yield Measurement("The bound below a slow search, worst of 40 logs", max(shortfalls), "%", 5)


def measurements() -> Iterator[Measurement]:
    yield from _fit_speed()
    yield from _rate_speed()
    yield from _optima()
    for name, campaign in (("rich", beam_logs.RICH), ("thin", beam_logs.THIN)):
        covered = 100 * beam_logs.coverage(campaign, 1000)
        yield Measurement(f"The 95 % bound covers 1,000 {name} logs", covered, "%", 93, True)
