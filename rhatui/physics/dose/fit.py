"""Maximum likelihood for a censored lot, and the regions of its parameters.

A lot is two arrays: each device failed between `low_krad` and `high_krad`. They are equal for
a known failure dose, and `high_krad` is infinite for a survivor.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rhatui.physics.dose.families import Curves, Family
from rhatui.physics.spectrum import Array

NoFit = Literal["no_failures", "shape_unbounded", "scale_unbounded"]

RAYS = 72
# Doses closer than this, in proportion, differ only by rounding.
SAME_DOSE = 1e-9
# An interval narrower than this is a known dose, and the difference of its CDFs is noise.
NARROWEST = 1e-7
# The least slope on a region's edge, in units of the best. Reaching it means no bound.
FLAT = 1e-6
_MOST_CELLS = 200_000


class Likelihood:
    """ln L in (offset, slope) for y centred and scaled to about ±1, which conditions the fit."""

    def __init__(self, family: Family, low_krad: Array, high_krad: Array) -> None:
        self.family = family
        known = high_krad <= low_krad * (1 + NARROWEST)
        low, high = family.y(low_krad), family.y(high_krad)
        failed = np.isfinite(high)
        # A survivor far below every failure says nothing, and must not set the scale.
        ends = np.concatenate([low[failed], high[failed], [low.max()]])
        ends = ends[np.isfinite(ends)]
        self.centre = float(ends.max() + ends.min()) / 2
        self.scale = float(np.ptp(ends)) / 2 or float(np.ptp(low[np.isfinite(low)])) or 1.0
        self.constant = -known.sum() * math.log(self.scale)
        if family.logarithmic:
            self.constant -= low[known].sum()
        low, high = (low - self.centre) / self.scale, (high - self.centre) / self.scale
        self.known = low[known]
        self.low, self.high = low[~known], high[~known]

    def _log_between(self, low: Array, high: Array) -> Array:
        # Subtract in whichever tail keeps the digits.
        upper, family = low > 0, self.family
        big = np.where(upper, family.log_survival(low), family.log_cdf(high))
        small = np.where(upper, family.log_survival(high), family.log_cdf(low))
        return big + np.log(-np.expm1(np.minimum(small - big, -1e-300)))

    def __call__(self, points: Array) -> Array:
        """ln L at each row of (offset, slope)."""
        if len(points) > 1 and len(points) * (self.known.size + self.low.size) > _MOST_CELLS:
            return np.concatenate([self(half) for half in np.array_split(points, 2)])
        offset, slope = points[:, :1], points[:, 1:]
        total = self.family.log_pdf(slope * self.known - offset).sum(axis=1)
        total += self.known.size * np.log(slope[:, 0]) + self.constant
        if self.low.size:
            between = self._log_between(slope * self.low - offset, slope * self.high - offset)
            total += between.sum(axis=1)
        return total

    def derivatives(self, point: Array) -> tuple[Array, Array]:
        """The gradient, and the information (minus the Hessian)."""
        family, (offset, slope) = self.family, point
        z = slope * self.known - offset
        dz = np.array([np.full_like(z, -1.0), self.known])
        gradient = dz @ family.score(z) + (0, z.size / slope)
        information = -(dz * family.curvature(z)) @ dz.T
        information[1, 1] += z.size / slope**2
        if self.low.size:
            log_between = self._log_between(slope * self.low - offset, slope * self.high - offset)
            each = np.zeros((2, self.low.size))
            for sign, end in ((-1, self.low), (1, self.high)):
                finite = np.isfinite(end)
                y = np.where(finite, end, 0.0)
                z, dz = slope * y - offset, np.array([np.full_like(y, -1.0), y])
                weight = sign * np.exp(np.where(finite, family.log_pdf(z) - log_between, -np.inf))
                each += dz * weight
                information -= (dz * weight * family.score(z)) @ dz.T
            gradient += each.sum(axis=1)
            information += each @ each.T
        return gradient, information

    def curves(self, points: Array) -> Curves:
        slope = points[:, 1] / self.scale
        return Curves(self.family, points[:, 0] + slope * self.centre, slope)


@dataclass(frozen=True, eq=False)
class Region:
    """The distributions on a likelihood contour, in order around it.

    An open region reaches a flat CDF: the data then set no bound on the lot's spread or scale.
    """

    edge: Curves
    is_open: bool


@dataclass(frozen=True, eq=False)
class Fit:
    best: Curves
    log_likelihood: float
    likelihood: Likelihood
    point: Array
    # Steps of one standard deviation from `point`, as columns.
    axes: Array

    def region(self, deviance: float) -> Region:
        """Where 2·(ln Lmax − ln L) reaches `deviance`, along rays from the best fit."""
        angle = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
        rays = (self.axes @ np.array([np.cos(angle), np.sin(angle)])).T
        goal = math.sqrt(deviance)

        def excess(radius: Array) -> Array:
            # The root of the deviance is nearly linear along a ray.
            drop = self.log_likelihood - self.likelihood(self.point + radius[:, None] * rays)
            return np.sqrt(2 * np.maximum(drop, 0)) - goal

        farthest = (1 - FLAT) * self.point[1] / np.maximum(-rays[:, 1], 1e-100)
        inner, below = np.zeros(RAYS), np.full(RAYS, -goal)
        outer = np.minimum(1.3 * goal, farthest)
        above = excess(outer)
        while (short := (above < 0) & (outer < farthest)).any():
            inner, below = np.where(short, outer, inner), np.where(short, above, below)
            outer = np.where(short, np.minimum(2 * outer, farthest), outer)
            above = excess(outer)
        is_open = above < 0
        radius, was_out = outer, np.ones(RAYS, dtype=bool)
        # Regula falsi with the Illinois rule, never so near an end that a steep wall stalls it.
        for _ in range(100):
            share = below / np.minimum(below - above, -1e-300)
            share = np.where(above > 10 * goal, 0.5, share)
            radius = np.where(is_open, outer, inner + np.clip(share, 0, 1) * (outer - inner))
            value = excess(radius)
            if np.all(is_open | (np.abs(value) < 1e-6)):
                break
            out = value > 0
            halved = np.where(out == was_out, 0.5, 1.0)
            inner, below = np.where(out, inner, radius), np.where(out, below * halved, value)
            outer, above = np.where(out, radius, outer), np.where(out, value, above * halved)
            was_out = out
        edge = self.likelihood.curves(self.point + radius[:, None] * rays)
        return Region(edge, bool(is_open.any()))


def joint_deviance(confidence: float) -> float:
    """χ²(confidence; 2)."""
    return -2 * math.log1p(-confidence)


def _why_no_fit(family: Family, low_krad: Array, high_krad: Array) -> NoFit | None:
    failed = np.isfinite(high_krad)
    if not failed.any():
        return "no_failures"
    # A step at one dose then explains every device, and any steeper curve fits better.
    if low_krad.max() <= high_krad.min() * (1 + SAME_DOSE):
        return "shape_unbounded"
    # Each was looked at once, and the failed ones had no more dose than the others.
    if not low_krad[failed].any():
        rise = family.y(high_krad[failed]).mean() - family.y(low_krad[~failed]).mean()
        if rise <= SAME_DOSE * (1.0 if family.logarithmic else low_krad.max()):
            return "scale_unbounded"
    return None


def _axes(information: Array) -> Array:
    """A square root of the covariance, triangular so that only one axis changes the slope."""
    by_offset = max(float(information[0, 0]), 1e-12)
    lean = float(information[0, 1]) / by_offset
    by_slope = max(information[1, 1] - lean**2 * by_offset, 1e-14 * information[1, 1], 1e-60)
    return np.array([[1, -lean], [0, 1]]) / np.sqrt([by_offset, by_slope])


def fit_lot(family: Family, low_krad: Array, high_krad: Array) -> Fit | NoFit:
    """The best distribution by damped Newton steps, or why the lot has none."""
    if cause := _why_no_fit(family, low_krad, high_krad):
        return cause
    likelihood = Likelihood(family, low_krad, high_krad)
    point = np.array([0.0, 1.0])
    value = float(likelihood(point[None])[0])
    for _ in range(200):
        gradient, information = likelihood.derivatives(point)
        axes = _axes(information)
        step = axes @ (axes.T @ gradient)
        if gradient @ step < 1e-13:
            break
        for _ in range(100):
            trial = point + step
            if trial[1] > 0 and (better := float(likelihood(trial[None])[0])) > value:
                break
            step = step / 2
        else:
            break
        point, value = trial, better
    return Fit(likelihood.curves(point[None]), value, likelihood, point, axes)


def highest_around(values: Array) -> float:
    """The peak of a smooth quantity sampled around a region's edge, by a parabola."""
    top = int(values.argmax())
    before, peak, after = values[top - 1], values[top], values[(top + 1) % values.size]
    bend = 2 * peak - before - after
    return float(peak + (after - before) ** 2 / (8 * bend) if bend > 0 else peak)


def median_ranks(low_krad: Array, high_krad: Array) -> tuple[Array, Array]:
    """Each failure's dose (an interval's middle) and its share of the lot, in order of dose.

    Johnson's adjustment allows for survivors; Benard's (i − 0.3)/(n + 0.4) gives the share.
    """
    failed = np.isfinite(high_krad)
    dose = np.where(failed, (low_krad + high_krad) / 2, low_krad)
    order = np.lexsort((~failed, dose))
    count = dose.size
    remaining = (count - np.arange(count))[failed[order]]
    rank = (count + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    return dose[order][failed[order]], (rank - 0.3) / (count + 0.4)


def r_squared(best: Curves, krad: Array, share: Array) -> float | None:
    """Of the fitted CDF against median ranks. Two points can say nothing of two parameters."""
    if krad.size < 3:
        return None
    return float(1 - ((best.cdf(krad)[0] - share) ** 2).sum() / (share.size * share.var()))
