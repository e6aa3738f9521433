"""The fit of a log's points, and how well any curve describes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from rhatui.analysis.see.runs import Point, Runs
from rhatui.errors import InputError
from rhatui.physics.see import losses
from rhatui.physics.see.fit import Optimum, fit
from rhatui.physics.see.space import Held, onset_limits
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Array
from rhatui.physics.stats import is_poor_fit
from rhatui.session.record import HUGE, TINY
from rhatui.session.see import FitMethod, Hold, Weibull
from rhatui.units import as_typed

Method = FitMethod | Literal["log"]
# The keys of a curve, in the order of `Curve`.
PARAMETERS = ("onset_let", "width_let", "shape", "sigma_sat_cm2")
PARAMETER_WORDS = dict(zip(PARAMETERS, ("onset", "width", "shape", "σsat"), strict=True))
USUAL_SHAPE, USUAL_WIDTH = 2.0, 20.0


class Misfit(NamedTuple):
    """How far a curve is from the points. With counts the first two, without them the last."""

    deviance: float | None = None
    chi_squared: float | None = None
    log_squares: float | None = None


@dataclass(frozen=True, eq=False)
class Fit:
    """`held`, `held_for_want_of_data` and `on_limit` list keys of `Weibull`."""

    weibull: Weibull
    method: Method
    points: tuple[Point, ...]
    misfit: Misfit
    dof: int
    held: tuple[str, ...]
    held_for_want_of_data: tuple[str, ...]
    on_limit: tuple[str, ...]
    optimum: Optimum

    @property
    def is_poor(self) -> bool:
        deviance = self.misfit.deviance
        return deviance is not None and is_poor_fit(deviance, self.dof)

    @property
    def widening(self) -> float:
        """What multiplies a bound's rise in deviance, for scatter beyond Poisson's."""
        return (self.misfit.deviance or 0) / self.dof if self.is_poor else 1.0


def curve_of(weibull: Weibull) -> Curve:
    return Curve(weibull.onset_let, weibull.width_let, weibull.shape, weibull.sigma_sat_cm2)


def weibull_of(curve: Curve) -> Weibull:
    onset, width, shape, sigma_sat = curve
    return Weibull(onset_let=onset, width_let=width, shape=shape, sigma_sat_cm2=sigma_sat)


def has_counts(points: Sequence[Point]) -> bool:
    """Whether every run that saw events has them counted."""
    seen = [point for point in points if not point.is_limit]
    return bool(seen) and all(point.events is not None for point in seen)


def counts(points: Sequence[Point]) -> tuple[Array, Array, Array]:
    """LET, events and fluence of the counted runs."""
    rows = [point[:3] for point in points if point.events is not None]
    let, events, fluence = np.array(rows, dtype=float).reshape(-1, 3).T
    return let, events, fluence


def _log_loss(points: Sequence[Point]) -> losses.LogSquares:
    # A bare 0 says only that σ was too small to see.
    least = min(point.sigma_cm2 for point in points if not point.is_limit)
    return losses.LogSquares(
        np.array([point.let for point in points]),
        np.array([point.sigma_cm2 or point.sigma_high_cm2 or least for point in points]),
        np.array([point.is_limit for point in points]),
    )


def _loss(points: Sequence[Point], method: Method) -> losses.Loss:
    if method == "log":
        return _log_loss(points)
    let, events, fluence = counts(points)
    if method == "lsq":
        return losses.least_squares(let, events / fluence)
    return (losses.Poisson if method == "poisson" else losses.chi_squared)(let, events, fluence)


def misfit(points: Sequence[Point], curve: Curve) -> Misfit:
    """Infinite where the curve is 0 at a LET with events."""
    if not has_counts(points) and not all(point.is_limit for point in points):
        loss = _log_loss(points)
        sigma = curve.sigma(loss.let)
        return Misfit(log_squares=float(loss.value(sigma)) if sigma[loss.seen].all() else np.inf)
    let, events, fluence = counts(points)
    if not len(let):
        return Misfit()
    expected = curve.sigma(let) * fluence
    terms = (losses.deviance_terms(events, expected), (events - expected) ** 2 / events.clip(1))
    # Sorted, so that not even the last digit depends on the order of the rows.
    return Misfit(*(float(np.sort(each).sum()) for each in terms))


def lets_with_events(points: Sequence[Point]) -> list[float]:
    return sorted({point.let for point in points if not point.is_limit})


def _thin_holds(distinct_lets: int, held: Held) -> dict[str, float]:
    """What to hold so that no more parameters are free than there are LETs with events."""
    usual = [("shape", USUAL_SHAPE), ("width", USUAL_WIDTH)]
    free = [(name, value) for name, value in usual if getattr(held, name) is None]
    return dict(free[: max(held.count(None) - distinct_lets, 0)])


def fit_points(points: Sequence[Point], method: Method, hold: Hold, *, free: bool = False) -> Fit:
    """The fit of points among which are events. With `free`, nothing is held but the `hold`."""
    lets = lets_with_events(points)
    asked = Held(hold.onset_let, hold.width_let, hold.shape, hold.sigma_sat_cm2)
    if asked.onset is not None and asked.onset > onset_limits(lets[0])[1]:
        raise InputError(
            f"the onset is held at {as_typed(asked.onset)}, but there are events at LET "
            f"{lets[0]:.6g}; hold it lower"
        )
    held = asked if free else asked._replace(**_thin_holds(len(lets), asked))
    if method != "log":
        points = [point for point in points if point.events is not None]
    optimum = fit(_loss(points, method), held)
    distance = misfit(points, optimum.curve)
    # A freed fit only sets the least deviance, and its σsat can be anything.
    if not (free or TINY <= optimum.curve.sigma_sat <= HUGE) or np.inf in distance:
        raise InputError("no curve that is allowed comes near the runs; check the holds and units")
    return Fit(
        weibull=weibull_of(optimum.curve),
        method=method,
        points=tuple(points),
        misfit=distance,
        dof=max(len(points) - optimum.free_parameters, 1),
        held=tuple(key for key, value in zip(PARAMETERS, asked, strict=True) if value is not None),
        held_for_want_of_data=tuple(
            key for key, old, new in zip(PARAMETERS, asked, held, strict=True) if old != new
        ),
        on_limit=tuple(PARAMETERS[index] for index in optimum.on_limit),
        optimum=optimum,
    )


@lru_cache(maxsize=256)
def fit_runs(runs: Runs, method: FitMethod, hold: Hold) -> Fit | None:
    """None without events. Without counts every method is the fit on log σ."""
    if not lets_with_events(runs.points):
        return None
    return fit_points(runs.points, method if has_counts(runs.points) else "log", hold)


@lru_cache(maxsize=256)
def likelihood_fit(runs: Runs, hold: Hold) -> Fit | None:
    """The Poisson fit with only the user's holds, from which every bound is measured."""
    usual = fit_runs(runs, "poisson", hold) if has_counts(runs.points) else None
    if usual is None or not usual.held_for_want_of_data:
        return usual
    return fit_points(runs.points, "poisson", hold, free=True)
