"""What lies behind a poor fit: a column that sets runs apart, or a few runs on their own."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import special

from rhatui.analysis.see.fitting import Fit, counts, curve_of, fit_points, lets_with_events
from rhatui.analysis.see.runs import Point
from rhatui.errors import InputError
from rhatui.physics.see.losses import deviance_terms
from rhatui.physics.spectrum import Array
from rhatui.physics.stats import POOR_FIT_PROBABILITY
from rhatui.session.see import Hold

_MOST_OUTLIERS = 3


def _events_and_expected(fit: Fit) -> tuple[Array, Array]:
    let, events, fluence = counts(fit.points)
    return events, curve_of(fit.weibull).sigma(let) * fluence


def _chance_of_gain(fit: Fit, values: Sequence[str]) -> float:
    """How likely it is that a σsat for each value would gain so much by chance (an F-test)."""
    sizes = Counter(values)
    added = len(sizes) - 1
    # A run with a value to itself would explain itself.
    alone = sum(size == 1 for size in sizes.values())
    if not 0 < added < fit.dof or alone > 0:
        return 1.0
    events, expected = _events_and_expected(fit)
    group = np.unique(values, return_inverse=True)[1]
    scales = np.bincount(group, events) / np.maximum(np.bincount(group, expected), 1e-200)
    share_left = deviance_terms(events, expected * scales[group]).sum() / (fit.misfit.deviance or 1)
    if not share_left < 0.5:
        return 1.0
    return float(special.betainc((fit.dof - added) / 2, added / 2, share_left))


def explaining_column(fit: Fit) -> str | None:
    """The label that accounts for most of the deviance, if one does."""
    cells = [dict(point.labels) for point in fit.points]
    chances = {
        name: _chance_of_gain(fit, [row.get(name, "") for row in cells])
        for name in dict.fromkeys(name for row in cells for name in row)
    }
    best = min(chances, key=chances.__getitem__, default=None)
    return best if best is not None and chances[best] < 2 * POOR_FIT_PROBABILITY else None


def farthest(fit: Fit) -> Point:
    """The run that adds most to the deviance."""
    return fit.points[int(deviance_terms(*_events_and_expected(fit)).argmax())]


def outliers(fit: Fit, hold: Hold) -> list[Point]:
    """The few runs without which the fit is good; none if no few will do."""
    removed: list[Point] = []
    for left in range(min(_MOST_OUTLIERS, len(fit.points) // 4), 0, -1):
        terms = np.sort(deviance_terms(*_events_and_expected(fit)))
        removed.append(farthest(fit))
        rest = [point for point in fit.points if point is not removed[-1]]
        if terms[-left:].sum() < terms.sum() / 2 or not lets_with_events(rest):
            break
        try:
            fit = fit_points(rest, "poisson", hold, free=True)
        except InputError:
            break
        if not fit.is_poor:
            return sorted(removed, key=lambda point: point.number)
    return []
