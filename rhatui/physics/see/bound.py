"""The curves with the highest rates among those that the counts allow: a profile likelihood.

Each step goes to the highest rate on a damped quadratic model of the deviance, and σsat then
takes up whatever rise in deviance is left. Only allowed curves are ever returned.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rhatui.physics.see.fit import DAMPED, Optimum, regular
from rhatui.physics.see.irpp import LET_CENTRES
from rhatui.physics.see.losses import Poisson
from rhatui.physics.see.space import ONSET, SCALE, SHAPE, WIDTH, Mask, Starts, best_cells, rise
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Array

Indices = NDArray[np.intp]

# Events at one LET alone allow any σsat at all. No die is larger than this.
LARGEST_SIGMA_CM2 = 100.0

# The search steers by a coarse sum over ln(LET − onset), on kernels thinned to match.
_LOG_EDGES = np.arange(-8.0, 7.6, 0.3)
_EDGES = np.append(0.0, np.exp(_LOG_EDGES))
_LOG_NODES = np.append(_LOG_EDGES - 0.15, _LOG_EDGES[-1] + 0.15)
_THINNING = 8
_LOG_LET = np.log(LET_CENTRES[::_THINNING])
_LOG_STEP, _LAST_PLACE = _LOG_LET[1] - _LOG_LET[0], len(_LOG_LET) - 1.001
# For each kernel: the scouts from anywhere, and those from the lowest onset or the kinks.
_PROMISING, _ON_WALLS = 7, 3
_SCOUTING_STEPS, _MOST_STEPS = 12, 50
_FINALISTS = 4
# The steps over which progress is judged, and the gain in ln rate that is worth waiting for.
_MEMORY, _PRECISION = 4, 0.01
_IDENTITY = np.eye(4)


def _joined(groups: Sequence[Array]) -> tuple[Array, Indices]:
    """The points for each kernel as one array, and each row's kernel."""
    target = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    return np.concatenate(groups), target


def _settled(recent: Array, highest: Array, rivals: Mask) -> bool:
    """Whether no search, at its recent pace, would beat the best of its rivals."""
    pace = recent.max(axis=0) - recent.min(axis=0)
    leader = np.where(rivals, highest, -np.inf).max(axis=1)
    return bool((recent[-1] + 5 * pace < leader + _PRECISION).all())


class _Search:
    """Each row of every array is one search, for the kernel that `target` names."""

    def __init__(
        self, optimum: Optimum, allowed_rise: float, kernels: Sequence[Array], largest_cm2: float
    ) -> None:
        self.space = optimum.space
        assert isinstance(self.space.loss, Poisson)
        self.loss = self.space.loss
        self.allowed_rise = allowed_rise
        self.ceiling = optimum.loss + allowed_rise
        self.largest_scale = largest_cm2
        self.tables = np.array([each[::_THINNING] / (each.max() or 1.0) for each in kernels])

    def _weights(self, onset: Array, target: Indices) -> tuple[Array, Array]:
        """What multiplies σ at each node above each onset, and its slope in the onset."""
        let = onset[:, None] + _EDGES + 1e-30
        place = np.minimum(np.maximum((np.log(let) - _LOG_LET[0]) / _LOG_STEP, 0), _LAST_PLACE)
        index = place.astype(np.intp)
        flat = index + (target * len(_LOG_LET))[:, None]
        before = self.tables.take(flat)
        change = self.tables.take(flat + 1) - before
        weights, slopes = before + change * (place - index), change / (let * _LOG_STEP)
        weights[:, :-1] -= weights[:, 1:]
        slopes[:, :-1] -= slopes[:, 1:]
        return weights, slopes

    def scouts(self) -> tuple[Array, Indices]:
        """Cells of the grid that fit well, and for each kernel those that promise a high rate."""
        grid, losses = self.space.grid()
        onsets = self.space.onsets(grid[:, 0, 0])[0]
        units = rise(grid[0], _LOG_NODES)[0].reshape(-1, len(_LOG_NODES))
        over = (losses - self.ceiling) / self.allowed_rise
        log_scales = np.minimum(grid[..., SCALE], math.log(self.largest_scale))
        # A cell that is a little over the ceiling, or the largest σsat, may be next to one under.
        handicap = np.maximum(over, 0.3 * over) + grid[..., SCALE] - 2 * log_scales
        fitting, groups = best_cells(grid, losses, (ONSET,)), []
        for index in range(len(self.tables)):
            rates = self._weights(onsets, np.full(len(onsets), index))[0] @ units.T
            scores = handicap - np.log(np.maximum(rates, 1e-250)).reshape(losses.shape)
            cells, lowest = best_cells(grid, scores), best_cells(grid[:1], scores[:1], (SHAPE,))
            on_kinks = self.space.on_kinks(best_cells(grid, scores, (ONSET,)))
            groups.append([cells[:_PROMISING], lowest[:_ON_WALLS], on_kinks[:_ON_WALLS]])
            # What the wider sweep finds for the first kernel serves the others too.
            groups[-1] += [self.space.on_kinks(fitting)[:_ON_WALLS]] if index else [fitting, lowest]
        points = [np.unique(np.concatenate(group), axis=0) for group in groups]
        return _joined(points)

    def log_rates(self, points: Array, target: Indices) -> tuple[Array, Array]:
        """The logarithm of each rate, on no particular scale, and its gradient."""
        onset, gap = self.space.onsets(points)
        weights, by_onset = self._weights(onset, target)
        unit, slope, log_power = rise(points, _LOG_NODES)
        rate = np.maximum(np.vecdot(weights, unit), 1e-250)
        slope *= weights
        gradient = np.empty_like(points)
        gradient[:, ONSET] = np.vecdot(by_onset, unit) * onset * gap / self.space.first_let
        gradient[:, WIDTH] = slope.sum(axis=1) * -np.exp(points[:, SHAPE])
        gradient[:, SHAPE] = np.vecdot(slope, log_power)
        gradient[:, SCALE] = rate
        return np.log(rate) + points[:, SCALE], gradient / rate[:, None]

    def _raised(self, unit: Array) -> Array:
        """The highest σsat that each curve is allowed, or its best if none is."""
        scales = self.space.scales(unit)
        if self.space.held.sigma_sat is not None:
            return scales
        spare = np.maximum(self.ceiling - self.loss.value(unit * scales[:, None]), 0)
        # A factor 1 + x costs 2N·(x − ln(1 + x)): a series, then a step of Newton's.
        cost = spare / (2 * self.loss.total_events)
        x = np.sqrt(2 * cost) + cost / 1.5 + 1e-12
        x -= (x - np.log1p(x) - cost) * (1 + x) / x
        return np.minimum(scales * (1 + x), self.largest_scale)

    def evaluate(self, points: Array, target: Indices) -> list[Array]:
        """Set each σsat; then the points, the deviance over the ceiling, ln rate, and slopes."""
        unit, jacobian = self.space.units(points)
        scales = self._raised(unit)
        points[:, SCALE] = np.log(scales)
        sigma = unit * scales[:, None]
        over = self.loss.value(sigma) - self.ceiling
        return [
            points,
            over,
            *self.log_rates(points, target),
            *self.space.quadratic(sigma, jacobian),
        ]

    def _towards_edge(
        self, state: list[Array], damped: Array, fixed: Mask, moves: Array
    ) -> tuple[Array, Array]:
        """The step to the model's highest allowed rate, and the deviance paid per unit ln rate."""
        _, over, _, uphill, gradient, _ = state
        sides = np.empty((len(over), 4, 2))
        sides[:, :, 0] = np.where(fixed, moves, -gradient)
        sides[:, :, 1] = uphill * ~fixed
        solved = np.linalg.solve(np.where(fixed[:, :, None], _IDENTITY, damped), sides)
        back, ahead = solved[:, :, 0], solved[:, :, 1]
        least = over + np.vecdot(gradient + 0.5 * (damped @ back[:, :, None])[:, :, 0], back)
        spare = np.maximum(-least - 0.002 * self.allowed_rise, 0)
        price = np.sqrt(2 * spare / np.maximum(np.vecdot(uphill, ahead), 1e-12))
        return back + price[:, None] * ahead, price

    def _step(
        self, state: list[Array], box: Starts, damping: Array, fixed: Mask
    ) -> tuple[Array, Array, Mask]:
        """The next points, their price, and the coordinates to keep on their walls after that."""
        points, _, _, uphill, gradient, curvature = state
        damped = regular(curvature + damping[:, None, None] * DAMPED)
        down, up = box.low - points, box.high - points
        step, price = self._towards_edge(state, damped, fixed, 0 * up)
        inside = np.minimum(np.maximum(step, down), up)
        if (blocked := (inside != step) & ~fixed).any():
            # Only the first wall on the way is sure to be met.
            reach = np.where(blocked, inside / np.where(blocked, step, 1), 2)
            fixed = fixed | (blocked & (reach <= reach.min(axis=1)[:, None]))
            step, price = self._towards_edge(state, damped, fixed, inside)
        pull = price[:, None] * uphill - gradient - (damped @ step[:, :, None])[:, :, 0]
        trial = np.minimum(np.maximum(points + step, box.low), box.high)
        return trial, price, np.abs(np.where(pull > 0, box.high, box.low) - trial) < 1e-9

    def climb(self, box: Starts, target: Indices, steps: int) -> tuple[Array, Array]:
        """The best allowed point of each search, and its ln rate; −∞ where there was none."""
        if self.space.held.sigma_sat is None:
            box.high[:, SCALE] = math.log(self.largest_scale)
        state = self.evaluate(box.points.copy(), target)
        slack = 1e-3 * self.allowed_rise
        best, highest = state[0].copy(), np.where(state[1] <= slack, state[2], -np.inf)
        damping = np.full(len(target), 2 * self.allowed_rise)
        fixed = box.low == box.high
        rivals, history = target[:, None] == target, []
        for _ in range(steps):
            points, over, log_rate, uphill, gradient, curvature = state
            trial, price, next_fixed = self._step(state, box, damping, fixed)
            move = trial - points
            promised_gain = np.vecdot(uphill, move)
            promised = np.vecdot(gradient + 0.5 * (curvature @ move[:, :, None])[:, :, 0], move)
            new = self.evaluate(trial, target)
            record = (new[1] <= slack) & (new[2] > highest)
            best[record], highest[record] = trial[record], new[2][record]
            worse = new[1] - over - price * (new[2] - log_rate)
            # The damping that would have made the model foresee what happened.
            length = np.vecdot(move[:, :SCALE], move[:, :SCALE])
            needed = 2 * (worse - promised + price * promised_gain) / (length + 1e-12)
            damping = np.minimum(np.maximum(needed, damping / 4), damping * 10)
            damping = np.maximum(damping, 1e-6 * self.allowed_rise)
            taken = worse < 0.3 * self.allowed_rise
            for old, fresh in zip(state, new, strict=True):
                old[taken] = fresh[taken]
            fixed = np.where(taken[:, None], next_fixed, fixed)
            history.append(state[2].copy())
            if len(history) > _MEMORY and _settled(np.array(history[-_MEMORY:]), highest, rivals):
                break
        return best, highest


def highest_curves(
    optimum: Optimum,
    allowed_rise: float,
    kernels: Sequence[Array],
    usual_sigma_cm2: float | None = None,
) -> list[Curve]:
    """Curves within `allowed_rise` of a Poisson optimum, among them each kernel's highest.

    On a thin log the optimum's own σsat is arbitrary, so that of the fit shown sets their limit.
    """
    largest_cm2 = max(LARGEST_SIGMA_CM2, 10 * (usual_sigma_cm2 or optimum.curve.sigma_sat))
    own = [optimum.curve] if optimum.curve.sigma_sat <= largest_cm2 else []
    if not allowed_rise:
        return own
    search, space = _Search(optimum, allowed_rise, kernels, largest_cm2), optimum.space
    scouts, target = search.scouts()
    starts = space.starts(np.concatenate([[optimum.point], scouts]))
    found, highest = search.climb(starts, np.append(0, target), _SCOUTING_STEPS)
    found = found[np.isfinite(highest)]
    if not len(found):
        return own
    finalists = []
    for index in range(len(kernels)):
        log_rates = search.log_rates(found, np.full(len(found), index))[0]
        # Scouts that met on one summit count once.
        distinct = np.unique(-log_rates.round(2), return_index=True)[1]
        leaders = found[distinct[:_FINALISTS]]
        finalists.append(np.concatenate([leaders, space.across_kinks(leaders[:2])]))
    points, target = _joined(finalists)
    best, highest = search.climb(space.starts(points), target, _MOST_STEPS)
    # The sum that steered was coarse, so the caller's exact one gets the runners-up too.
    chosen = [
        row
        for index in range(len(kernels))
        for row in np.argsort(np.where(target == index, -highest, np.inf))[:2]
        if np.isfinite(highest[row])
    ]
    return [*own, *map(space.curve, best[chosen])]
