"""Synthetic beam logs, and slow searches that share no code with the fit and the bound."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from rhatui.analysis.see.fitting import weibull_of
from rhatui.analysis.see.rate import effect_rate
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Array
from rhatui.session.mission import Mission
from rhatui.session.see import Effect, Run


class Log(NamedTuple):
    truth: Curve
    let: Array
    events: Array
    fluence: Array


def synthetic_log(seed: int, runs: int | None = None) -> Log:
    """A log with events. Every third is thin; some have scatter beyond Poisson's."""
    random = np.random.default_rng(seed)

    def spread(low: float, high: float, count: int = 1) -> Array:
        return np.exp(random.uniform(math.log(low), math.log(high), count))

    is_thin = seed % 3 == 0 and runs is None
    while True:
        truth = Curve(*(spread(*each)[0] for each in ((0.2, 30), (3, 90), (0.6, 4), (1e-9, 1e-2))))
        count = runs or int(random.integers(3, 7) if is_thin else random.integers(6, 21))
        let = spread(0.8, 90, count).round(1)
        most_events = spread(2, 30) if is_thin else spread(30, 2e4)
        fluence = most_events / truth.sigma_sat * spread(0.3, 3, count)
        scatter = spread(0.7, 1.4, count) if seed % 5 == 0 else 1.0
        events = random.poisson(truth.sigma(let) * fluence * scatter).astype(float)
        if events.any():
            return Log(truth, let, events, fluence)


def effect_of(log: Log) -> Effect:
    rows = zip(log.let.tolist(), log.events.tolist(), log.fluence.tolist(), strict=True)
    return Effect(
        runs=tuple(Run(let=let, events=int(n), fluence_per_cm2=each) for let, n, each in rows)
    )


class Campaign(NamedTuple):
    lets: tuple[float, ...]
    # What each run would count on the plateau.
    most_events: float


RICH = Campaign((1.2, 2.5, 4, 6.5, 10, 15, 22, 32, 45, 60, 80), 400)
THIN = Campaign((3, 10, 25, 60), 12)


def coverage(campaign: Campaign, count: int) -> float:
    """The share of simulated tests, each of another part, whose bound is over the true rate."""
    random, let, covered = np.random.default_rng(0), np.array(campaign.lets), 0
    for _ in range(count):
        truth = Curve(*random.uniform((0.5, 8, 0.8), (12, 50, 3)).tolist(), 1e-4)
        fluence = np.full_like(let, campaign.most_events / truth.sigma_sat)
        log = Log(truth, let, random.poisson(truth.sigma(let) * fluence).astype(float), fluence)
        true_rate = effect_rate(Effect(weibull=weibull_of(truth)), Mission()).rates.total
        covered += (effect_rate(effect_of(log), Mission()).rates.upper or 0) >= (true_rate or 0)
    return covered / count


def unit_curves(let: Array, onset: Array, width: Array, shape: Array) -> Array:
    excess = np.maximum(let - np.asarray(onset)[..., None], 0)
    return -np.expm1(-((excess / np.asarray(width)[..., None]) ** np.asarray(shape)[..., None]))


def deviance(log: Log, sigma: Array) -> Array:
    return 2 * special.kl_div(log.events, sigma * log.fluence).sum(axis=-1)


def profiled_deviance(log: Log, unit: Array) -> Array:
    return deviance(log, unit * (log.events.sum() / (unit @ log.fluence))[..., None])


def slow_minimum(log: Log, score: Callable[[Array, Array, Array], Array], starts: int = 8) -> float:
    """The least `score(onset, width, shape)`: a dense grid, then Nelder-Mead from many cells."""
    first = log.let[log.events > 0].min()
    floor, top = min(0.1, first / 2), first * (1 - 1e-6)
    onsets = np.concatenate(
        [
            np.geomspace(floor, top, 8),
            np.linspace(floor, top, 16),
            first * (1 - np.geomspace(1e-5, 0.03, 6)),
            log.let[(log.let > floor) & (log.let < top)],
        ]
    )
    limits = np.log([(first - top, first - floor), (0.1, 200), (0.3, 8)])
    width, shape = np.meshgrid(np.geomspace(0.1, 200, 60), np.geomspace(0.3, 8, 36))
    cells = []
    for onset in np.unique(onsets):
        scores = score(np.full_like(width, onset), width, shape)
        best = scores.argmin()
        cells.append((scores.flat[best], onset, width.flat[best], shape.flat[best]))
    cells.sort()

    def at(point: Array) -> float:
        gap, width, shape = np.exp(np.clip(point, *limits.T))
        outside = np.abs(point - np.clip(point, *limits.T)).sum()
        return float(score(first - gap, width, shape)) + 1e-3 * outside

    least = cells[0][0]
    for _, onset, *rest in cells[: starts // 2] + cells[starts // 2 :: 2 * len(cells) // starts]:
        point = np.log([first - onset, *rest])
        options = {"initial_simplex": point + 0.1 * np.eye(4, 3), "fatol": 1e-6, "xatol": 1e-3}
        least = min(least, optimize.minimize(at, point, method="Nelder-Mead", options=options).fun)
    return float(least)


def slow_deviance(log: Log, starts: int = 8) -> float:
    """The least deviance within the fit's limits."""
    return slow_minimum(
        log, lambda *curve: profiled_deviance(log, unit_curves(log.let, *curve)), starts
    )


def slow_bound(log: Log, ceiling: float, let: Array, rates: Array, starts: int = 8) -> float:
    """The highest rate under a ceiling on the deviance, for a kernel `rates` at `let`."""
    total = log.events.sum()
    log_excess = np.linspace(-9, 8, 171)
    excess = np.exp(log_excess[1:] - 0.05)

    def score(onset: Array, width: Array, shape: Array) -> Array:
        unit = unit_curves(log.let, onset, width, shape)
        scale = total / (unit @ log.fluence)
        spare = ceiling - profiled_deviance(log, unit)
        cost = np.maximum(spare, 1e-9) / (2 * total) + 1e-14
        raised = np.minimum(-special.lambertw(-np.exp(-1 - cost), -1).real * scale, 100.0)
        over = np.maximum(deviance(log, unit * raised[..., None]) - ceiling - 1e-6, 0)
        edges = np.append(0, np.exp(log_excess[1:]))
        weights = -np.diff(np.interp(np.ravel(onset)[0] + edges, let, rates))
        rate = unit_curves(excess, 0 * onset, width, shape) @ weights
        return np.where(over > 0, 1e3 + over, -np.log(raised * rate + 1e-300))

    return math.exp(-slow_minimum(log, score, starts))
