"""What a fit minimises. Runs at one LET are pooled, which moves no optimum.

Every method works on the last axis, so that many curves are judged in one call.
"""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rhatui.physics.spectrum import Array

_TINY = 1e-300


class Loss(Protocol):
    """`let` rises; `seen` marks the LETs with events."""

    let: Array
    seen: NDArray[np.bool_]

    def best_scale(self, unit: Array) -> Array:
        """The best σsat for curves that saturate at 1."""

    def value(self, sigma: Array) -> Array:
        """The loss, less a constant."""

    def slopes(self, sigma: Array) -> tuple[Array, Array]:
        """Its slope and its expected curvature in each ln σ."""


def _pooled(let: ArrayLike, *columns: ArrayLike) -> list[Array]:
    """The distinct LETs and each column's sums, added in an order that the rows do not decide."""
    table = np.array([let, *columns], dtype=float)
    table = table[:, np.lexsort(table[::-1])]
    distinct, starts = np.unique(table[0], return_index=True)
    return [distinct, *np.add.reduceat(table[1:], starts, axis=1)]


def deviance_terms(events: Array, expected: Array) -> Array:
    """Each run's part of the Poisson deviance; infinite for events where none can be."""
    with np.errstate(divide="ignore", over="ignore"):
        ratio = np.where(events > 0, np.maximum(events, 1) / expected, 1.0)
    return np.maximum(2 * (expected - events + events * np.log(ratio)), 0.0)


class Poisson:
    """The deviance of the counts."""

    def __init__(self, let: ArrayLike, events: ArrayLike, fluence: ArrayLike) -> None:
        self.let, self.events, self.fluence = _pooled(let, events, fluence)
        self.seen = self.events > 0
        self.total_events = float(self.events.sum())
        self._per_sigma = self.fluence / np.maximum(self.events, _TINY**0.5)

    def best_scale(self, unit: Array) -> Array:
        return self.total_events / (unit @ self.fluence)

    def value(self, sigma: Array) -> Array:
        log_ratio = np.log(sigma * self._per_sigma + _TINY)
        return 2 * (sigma @ self.fluence - self.total_events - log_ratio @ self.events)

    def slopes(self, sigma: Array) -> tuple[Array, Array]:
        curvature = sigma * (2 * self.fluence)
        return curvature - 2 * self.events, curvature


class Squares:
    """Σ weight · (σ − measured)²."""

    def __init__(self, let: ArrayLike, sigma: Array, weight: Array) -> None:
        self.let, self.weight, weighted = _pooled(let, weight, weight * sigma)
        self.measured = weighted / self.weight
        self.seen = self.measured > 0

    def best_scale(self, unit: Array) -> Array:
        return (unit @ (self.weight * self.measured)) / (unit**2 @ self.weight + _TINY)

    def value(self, sigma: Array) -> Array:
        return (sigma - self.measured) ** 2 @ self.weight

    def slopes(self, sigma: Array) -> tuple[Array, Array]:
        pull = 2 * self.weight * sigma
        return pull * (sigma - self.measured), pull * sigma


def least_squares(let: ArrayLike, sigma: Array) -> Squares:
    """Equal weights, scaled so that the search's tolerances suit any size of σ."""
    return Squares(let, sigma, np.full_like(sigma, (100 / sigma.max()) ** 2))


def chi_squared(let: ArrayLike, events: Array, fluence: Array) -> Squares:
    """Σ (n − μ)² / max(n, 1)."""
    return Squares(let, events / fluence, fluence**2 / np.maximum(events, 1))


class LogSquares:
    """Σ ln²(σ / measured), for data without counts. A limit counts only where it is exceeded."""

    def __init__(self, let: Array, sigma: Array, is_limit: NDArray[np.bool_]) -> None:
        order = np.lexsort((is_limit, sigma, let))
        self.let = let[order]
        self.seen = ~is_limit[order]
        self._log_measured = np.log(sigma[order])
        self._floor = np.where(self.seen, -np.inf, 0.0)

    def _residuals(self, sigma: Array) -> Array:
        return np.maximum(np.log(sigma + _TINY) - self._log_measured, self._floor)

    def best_scale(self, unit: Array) -> Array:
        wanted = self._log_measured - np.log(unit + _TINY)
        log_scale = wanted[..., self.seen].mean(axis=-1)
        # Each pass lowers the scale and lets go of the limits that it now meets.
        for _ in range(int((~self.seen).sum())):
            counts = self.seen | (wanted < log_scale[..., None])
            before, log_scale = log_scale, (wanted * counts).sum(axis=-1) / counts.sum(axis=-1)
            if np.allclose(before, log_scale, rtol=0, atol=1e-12):
                break
        return np.exp(log_scale)

    def value(self, sigma: Array) -> Array:
        return (self._residuals(sigma) ** 2).sum(axis=-1)

    def slopes(self, sigma: Array) -> tuple[Array, Array]:
        residuals = self._residuals(sigma)
        return 2 * residuals, np.where(self.seen | (residuals > 0), 2.0, 0.0)
