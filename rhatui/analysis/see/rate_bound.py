"""The upper bound on an effect's rates: each phase's, and the whole mission's."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rhatui.analysis.environment.particles import Environment
from rhatui.analysis.see.curve import CurveResult
from rhatui.analysis.see.fitting import Fit, fit_runs, likelihood_fit
from rhatui.analysis.see.target import Margins, Response, Target
from rhatui.physics.see.bound import highest_curves
from rhatui.physics.see.fit import Optimum
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Array
from rhatui.physics.stats import deviance_rise


def _rates(curves: Sequence[Curve], responses: Sequence[Response]) -> Array:
    return np.array([[sum(each.parts(curve)) for each in responses] for curve in curves])


@lru_cache(maxsize=256)
def extreme_rates(
    optimum: Optimum,
    usual: Curve,
    allowed_rise: float,
    responses: tuple[Response, ...],
    days: tuple[float, ...],
) -> Array:
    """Rates by curve and phase, for the allowed curves that are highest in a phase or over all."""
    kernels = {response: response.kernel() for response in responses}
    sought = list(kernels.values())
    if len(sought) > 1:
        sought.insert(0, np.array(days) @ [kernels[response] for response in responses])
    curves = highest_curves(optimum, allowed_rise, sought, usual.sigma_sat) or [usual]
    rates = _rates(curves, responses)
    return rates[sorted({(rates @ days).argmax(), *rates.argmax(axis=0)})]


def bounding_fit(result: CurveResult) -> Fit | None:
    """The fit whose likelihood bounds the current curve, if that is a fit to counts."""
    return likelihood_fit(result.runs, result.effect.hold) if result.origin == "fit" else None


def bounding_rates(
    result: CurveResult,
    target: Target,
    places: Sequence[Environment],
    confidence: float,
    margins: Margins,
) -> Array | None:
    """Rows of daily rates by phase; any figure's bound is its highest over the rows.

    None where the data give no bound, or ions and protons are in different units.
    """
    fit = bounding_fit(result)
    if (target.curve is None and target.protons is None) or (result.origin == "fit" and not fit):
        return None
    measured = [target.measured(place.protons, confidence)[1] for place in places]
    if target.curve is None:
        neutrons = [target.measured(place.neutrons, confidence)[1] for place in places]
        if None in measured + neutrons:
            return None
        return margins.protons * np.array([measured, neutrons]).sum(axis=0, keepdims=True)
    if None in measured or (any(measured) and target.per_bit != target.protons_per_bit):
        return None
    responses = tuple(target.response(place, margins) for place in places)
    rows = _rates([target.curve], responses)
    if fit:
        # Only the shares of time matter, so a longer mission of one phase needs no new search.
        total_days = sum(place.days for place in places)
        shares = tuple(place.days / total_days for place in places)
        rise = deviance_rise(confidence) * fit.widening
        usual = (fit_runs(result.runs, "poisson", result.effect.hold) or fit).optimum.curve
        rows = np.concatenate([rows, extreme_rates(fit.optimum, usual, rise, responses, shares)])
    return rows + margins.protons * np.array(measured)
