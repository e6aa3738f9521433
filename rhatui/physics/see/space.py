"""The space of Weibull curves that the fit and the bound search, many curves at a time.

A *point* is a row (ln(onset / gap), ln width, ln shape, ln σsat), where the gap runs from the
onset to the first LET with events. The first coordinate resolves an onset that hugs that LET as
well as one near 0.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rhatui.physics.see.losses import Loss
from rhatui.physics.see.weibull import SATURATED_LOG_POWER, Curve
from rhatui.physics.spectrum import Array

Mask = NDArray[np.bool_]

ONSET, WIDTH, SHAPE, SCALE = range(4)
ONSET_FLOOR = 0.1
# The onset stays this share of the first LET with events below it.
LEAST_GAP = 1e-6
WIDTH_LIMITS = (0.1, 200.0)
SHAPE_LIMITS = (0.3, 8.0)

_LEAST_LOG_POWER = -230.0
_LOG_SCALE_LIMIT = 400.0
_ONSET_LADDER = (0.03, 0.1, 0.25, 0.45, 0.65, 0.8, 0.92, 0.985, 0.9995)
_MOST_KINKS = 10
_WIDTHS, _SHAPES = 14, 8
_GRID_CELLS_AT_ONCE = 200_000


class Held(NamedTuple):
    """The parameters that a search leaves as given."""

    onset: float | None = None
    width: float | None = None
    shape: float | None = None
    sigma_sat: float | None = None


def onset_limits(first_let: float) -> tuple[float, float]:
    """Where a fitted onset may lie, given the lowest LET with events."""
    return min(ONSET_FLOOR, first_let / 2), first_let * (1 - LEAST_GAP)


def _power(points: Array, log_excess: Array) -> tuple[Array, Array]:
    """z = (excess/width)^shape, and ln z."""
    log_power = np.exp(points[..., SHAPE, None]) * (log_excess - points[..., WIDTH, None])
    log_power = np.minimum(np.maximum(log_power, _LEAST_LOG_POWER), SATURATED_LOG_POWER)
    return np.exp(log_power), log_power


def rise(points: Array, log_excess: Array) -> tuple[Array, Array, Array]:
    """Curves that saturate at 1, their slope in ln z, and ln z."""
    power, log_power = _power(points, log_excess)
    unit = -np.expm1(-power)
    return unit, power * (1 - unit), log_power


@dataclass(frozen=True, eq=False)
class Starts:
    """Points, each with the box that its search stays in."""

    points: Array
    low: Array
    high: Array


class Space:
    """The curves that may fit one set of runs. A held onset must be below every event."""

    def __init__(self, loss: Loss, held: Held) -> None:
        self.loss = loss
        self.held = held
        self.first_let = float(loss.let[loss.seen][0])
        self._above_first = loss.let - self.first_let
        # Rounding must not leave a run at the onset with a sliver of a steep curve.
        self._least_excess = 1e-12 * loss.let
        limits = (onset_limits(self.first_let), WIDTH_LIMITS, SHAPE_LIMITS)
        self.limits = [
            each if value is None else (value, value)
            for each, value in zip(limits, held, strict=False)
        ]
        onset, width, shape = self.limits
        scale = [-_LOG_SCALE_LIMIT, _LOG_SCALE_LIMIT]
        if held.sigma_sat is not None:
            scale = [math.log(held.sigma_sat)] * 2
        self.low, self.high = np.array(
            [self._coordinate(np.array(onset)), np.log(width), np.log(shape), scale]
        ).T
        # A run with no events puts a kink in the loss where the onset passes it.
        quiet = loss.let[(loss.let > onset[0]) & (loss.let < onset[1])]
        self._kinks = np.unique(quiet)[-_MOST_KINKS:]

    def _coordinate(self, onset: Array) -> Array:
        return np.log(np.maximum(onset / (self.first_let - onset), 1e-200))

    def onsets(self, points: Array) -> tuple[Array, Array]:
        """Each onset, and its gap."""
        odds = np.exp(points[..., ONSET])
        gap = self.first_let / (1 + odds)
        return gap * odds, gap

    def curve(self, point: Array) -> Curve:
        """The curve at a point. What is held, or on a limit or a kink, is given exactly."""
        values = [float(self.onsets(point)[0]), *np.exp(point[WIDTH:]).tolist()]
        exact = [[*self.limits[ONSET], *self._kinks.tolist()], *self.limits[WIDTH:], ()]
        found = (
            next((mark for mark in marks if math.isclose(mark, value, rel_tol=1e-10)), value)
            for value, marks in zip(values, exact, strict=True)
        )
        return Curve(
            *(new if old is None else old for new, old in zip(found, self.held, strict=True))
        )

    def _excess(self, gap: Array) -> tuple[Array, Array]:
        excess = self._above_first + gap[..., None]
        return np.maximum(excess, self._least_excess), (excess > self._least_excess).astype(float)

    def scales(self, unit: Array) -> Array:
        """The best σsat for each curve, unless it is held."""
        if self.held.sigma_sat is None:
            return self.loss.best_scale(unit)
        return np.full(unit.shape[:-1], self.held.sigma_sat)

    def units(self, points: Array) -> tuple[Array, Array]:
        """The curves at the runs' LETs with σsat 1, and the slopes of their logarithms."""
        onset, gap = self.onsets(points)
        excess, is_above = self._excess(gap)
        unit, slope, log_power = rise(points, np.log(excess))
        by_power = slope / unit * is_above
        jacobian = np.ones((len(points), 4, unit.shape[1]))
        jacobian[:, WIDTH] = by_power * -np.exp(points[:, SHAPE, None])
        jacobian[:, ONSET] = jacobian[:, WIDTH] * (onset * gap / self.first_let)[:, None] / excess
        jacobian[:, SHAPE] = by_power * log_power
        return unit * is_above, jacobian

    def quadratic(self, sigma: Array, jacobian: Array) -> tuple[Array, Array]:
        """The loss's gradient, and its Gauss-Newton curvature, at each point."""
        slope, curvature = self.loss.slopes(sigma)
        gradient = (jacobian @ slope[:, :, None])[:, :, 0]
        return gradient, (jacobian * curvature[:, None, :]) @ jacobian.transpose(0, 2, 1)

    def _ladder(self) -> Array:
        low, high = self.limits[ONSET]
        rungs = self.first_let * np.array(_ONSET_LADDER)
        # Every stretch between kinks gets a start of its own.
        under_kinks = 0.25 * np.append(low, self._kinks)[:-1] + 0.75 * self._kinks
        last = self._kinks[-1:]
        over_kinks = [last + share * (high - last) for share in (0.5, 0.95)]
        onsets = np.concatenate([[low], rungs, self._kinks, under_kinks, *over_kinks])
        return self._coordinate(np.unique(np.clip(onsets, low, high)))

    def _profiled(self, onsets: Array, cells: Array) -> tuple[Array, Array]:
        excess, is_above = self._excess(self.first_let / (1 + np.exp(onsets)))
        unit = -np.expm1(-_power(cells, np.log(excess)[:, None, :])[0]) * is_above[:, None, :]
        scales = self.scales(unit)
        return self.loss.value(unit * scales[..., None]), np.log(scales)

    def grid(self) -> tuple[Array, Array]:
        """Points by onset, width and shape, each with its best σsat, and their losses."""
        axes = [self._ladder()] + [
            np.unique(np.linspace(self.low[axis], self.high[axis], count))
            for axis, count in ((WIDTH, _WIDTHS), (SHAPE, _SHAPES))
        ]
        points = np.zeros((*map(len, axes), 4))
        points[..., ONSET], points[..., WIDTH], points[..., SHAPE] = np.ix_(*axes)
        cells = points[0].reshape(-1, 4)
        rows = max(_GRID_CELLS_AT_ONCE // (len(cells) * len(self.loss.let)), 1)
        parts = [
            self._profiled(axes[ONSET][row : row + rows], cells)
            for row in range(0, len(points), rows)
        ]
        losses, points[..., SCALE] = np.concatenate(parts, axis=1).reshape(2, *points.shape[:3])
        return points, losses

    def on_kinks(self, points: Array) -> Array:
        """The points whose onset is the LET of a run with no events."""
        distance = np.abs(points[:, ONSET, None] - self._coordinate(self._kinks))
        return points[(distance < 1e-6).any(axis=1)]

    def across_kinks(self, points: Array) -> Array:
        """For each point whose onset is on a kink, the steepest curve from just under it."""
        twins = self.on_kinks(points)
        twins[:, ONSET] -= 0.01
        twins[:, SHAPE] = self.high[SHAPE]
        return twins

    def starts(self, points: Array) -> Starts:
        """The points, each boxed between the kinks on either side of its onset."""
        low, high = np.tile(self.low, (len(points), 1)), np.tile(self.high, (len(points), 1))
        walls = np.concatenate(
            [[self.low[ONSET]], self._coordinate(self._kinks), [self.high[ONSET]]]
        )
        stretch = np.searchsorted(walls[1:-1], points[:, ONSET], side="right")
        low[:, ONSET], high[:, ONSET] = walls[stretch], walls[stretch + 1]
        return Starts(np.clip(points, low, high), low, high)


def best_cells(grid: Array, scores: Array, axes: Sequence[int] = (ONSET, WIDTH, SHAPE)) -> Array:
    """For each value on each of these axes, the point with the lowest score; the lowest first."""
    cells, flat = np.arange(scores.size).reshape(scores.shape), scores.ravel()
    chosen = []
    for axis in axes:
        rows = np.moveaxis(cells, axis, 0).reshape(scores.shape[axis], -1)
        chosen.append(rows[np.arange(len(rows)), flat[rows].argmin(axis=1)])
    distinct = np.unique(np.concatenate(chosen))
    return grid.reshape(-1, 4)[distinct[flat[distinct].argsort(kind="stable")]]
