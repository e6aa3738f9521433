"""The global optimum of a Weibull fit: a grid, then Levenberg-Marquardt from its best cells."""

from dataclasses import dataclass

import numpy as np

from rhatui.physics.see.losses import Loss
from rhatui.physics.see.space import (
    ONSET,
    SCALE,
    WIDTH,
    Held,
    Mask,
    Space,
    Starts,
    best_cells,
)
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Array

_MOST_STEPS = 150
# A search ends when its next step promises less than this. Optima as close count as equal.
_TOLERANCE = 1e-6
_LONGEST_STEP = 2.0
_IDENTITY = np.eye(4)
# σsat is solved for at every point, so it needs no damping.
DAMPED = np.diag([1.0, 1.0, 1.0, 0.0])


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best curve, and what the search learnt on the way."""

    curve: Curve
    space: Space
    # The loss of the pooled runs, and the least of it with the width on its upper limit.
    loss: float
    loss_when_widest: float
    point: Array

    @property
    def on_limit(self) -> tuple[int, ...]:
        """The indices in `Curve` of the fitted parameters that ended on a limit."""
        return tuple(
            index
            for index, limits in enumerate(self.space.limits)
            if self.space.held[index] is None and self.curve[index] in limits
        )

    @property
    def free_parameters(self) -> int:
        """How many were fitted and are off their limits."""
        return self.space.held.count(None) - len(self.on_limit)


def regular(curvature: Array) -> Array:
    """Curvatures that can be inverted even where rounding hides the damping."""
    return curvature * (1 + 1e-13 * _IDENTITY) + 1e-200 * _IDENTITY


def _solve(curvature: Array, gradient: Array, fixed: Mask, moves: Array) -> Array:
    """The Newton step when the coordinates in `fixed` must make the given moves."""
    system = np.where(fixed[:, :, None], _IDENTITY, curvature)
    return np.linalg.solve(system, np.where(fixed, moves, -gradient)[:, :, None])[:, :, 0]


def _step(points: Array, box: Starts, gradient: Array, curvature: Array) -> Array:
    down, up = box.low - points, box.high - points
    fixed = np.where(gradient > 0, down, up) == 0
    step = _solve(curvature, gradient, fixed, 0 * up)
    step /= np.maximum(np.abs(step[:, :SCALE]).max(axis=1) / _LONGEST_STEP, 1)[:, None]
    inside = np.minimum(np.maximum(step, down), up)
    if (blocked := inside != step).any():
        # Stop at the wall, and let the other coordinates make the best of that.
        again = _solve(curvature, gradient, fixed | blocked, inside)
        step = np.where(blocked.any(axis=1)[:, None], again, step)
    return np.minimum(np.maximum(points + step, box.low), box.high)


def _evaluate(space: Space, points: Array) -> tuple[Array, Array, Array]:
    """The loss with its gradient and curvature, after setting each point's best σsat."""
    unit, jacobian = space.units(points)
    scales = space.scales(unit)
    if space.held.sigma_sat is None:
        points[:, SCALE] = np.log(scales)
    sigma = unit * scales[:, None]
    return space.loss.value(sigma), *space.quadratic(sigma, jacobian)


def _descend(space: Space, starts: Starts, rivals: Mask) -> tuple[Array, Array]:
    """Polish every start. `rivals[i, j]` says that start i is moot once it cannot catch j."""
    points = starts.points.copy()
    loss, gradient, curvature = _evaluate(space, points)
    damping = 0.1 * np.maximum(loss, 0) + 1e-3
    for count in range(_MOST_STEPS):
        damped = regular(curvature + damping[:, None, None] * DAMPED)
        trial = _step(points, starts, gradient, damped)
        move = trial - points
        promise = -((gradient + 0.5 * (curvature @ move[:, :, None])[:, :, 0]) * move).sum(axis=1)
        behind = loss - np.where(rivals, loss, np.inf).min(axis=1)
        patience = 1000 if count < 12 else 100
        if count > 5 and (np.abs(promise) < _TOLERANCE + behind / patience).all():
            break
        new_loss, new_gradient, new_curvature = _evaluate(space, trial)
        better = new_loss < loss
        kept = np.minimum(np.maximum((loss - new_loss) / (np.abs(promise) + 1e-100), 0), 1)
        factor = np.maximum(1 - (2 * kept - 1) ** 3, 0.15)
        damping = np.where(better, damping * factor, damping * 8 + 1e-3)
        loss = np.where(better, new_loss, loss)
        points[better] = trial[better]
        gradient[better] = new_gradient[better]
        curvature[better] = new_curvature[better]
    return points, loss


def fit(loss: Loss, held: Held) -> Optimum:
    """The best curve within the limits of `space`. Of equal ones, that with the lowest onset."""
    space = Space(loss, held)
    grid, scores = space.grid()
    widest = best_cells(grid[:, -1:], scores[:, -1:], (ONSET,))
    free = best_cells(grid, scores)
    starts = space.starts(np.concatenate([widest, free]))
    is_widest = np.arange(len(starts.points)) < len(widest)
    starts.low[is_widest, WIDTH] = space.high[WIDTH]
    points, losses = _descend(space, starts, ~is_widest[:, None] | is_widest)
    excess = np.maximum(losses - losses.min() - 10 * _TOLERANCE, 0)
    best = np.lexsort((losses, points[:, ONSET].round(6), excess))[0]
    return Optimum(
        space.curve(points[best]),
        space,
        float(losses.min()),
        float(losses[is_widest].min()),
        points[best],
    )
