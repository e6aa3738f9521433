"""Weibull and Bendel curves fitted against proton energy, and the highest rates they allow."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.see.bound import highest_curves
from rhatui.physics.see.fit import Optimum, fit
from rhatui.physics.see.irpp import LET_CENTRES
from rhatui.physics.see.losses import LogSquares, Loss, Poisson
from rhatui.physics.see.proton import bendel_plateau_cm2, bendel_shape, energy_bins
from rhatui.physics.see.space import Held, onset_limits
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Array, Spectrum

# The ion fit's limits suit energies in this unit: onsets from 0.5 MeV, widths to 1000 MeV.
MEV_PER_UNIT = 5.0
_OFFSETS = np.geomspace(1e-5, 1, 150)


def count_loss(energy_mev: Array, events: ArrayLike, exposure: ArrayLike) -> Poisson:
    return Poisson(energy_mev / MEV_PER_UNIT, events, exposure)


def log_loss(energy_mev: Array, sigma_cm2: Array, is_limit: ArrayLike) -> LogSquares:
    return LogSquares(energy_mev / MEV_PER_UNIT, sigma_cm2, np.asarray(is_limit, dtype=bool))


def _in_mev(curve: Curve) -> Curve:
    return curve._replace(onset=curve.onset * MEV_PER_UNIT, width=curve.width * MEV_PER_UNIT)


@dataclass(frozen=True, eq=False)
class WeibullFit:
    optimum: Optimum

    @property
    def curve(self) -> Curve:
        """With its onset and width in MeV."""
        return _in_mev(self.optimum.curve)

    @property
    def free_parameters(self) -> int:
        return self.optimum.free_parameters

    def sigma(self, energy_mev: ArrayLike) -> Array:
        return self.curve.sigma(energy_mev)

    def highest_rate(self, spectrum: Spectrum, allowed_rise: float) -> float:
        """The highest daily rate among curves within `allowed_rise` of the least deviance."""
        # The rate is ∫ F(>E) dσ(E), so the integral spectrum is the kernel.
        kernel = spectrum.above(LET_CENTRES * MEV_PER_UNIT)
        curves = [_in_mev(each) for each in highest_curves(self.optimum, allowed_rise, [kernel])]
        bins = energy_bins(spectrum, [curve.onset for curve in curves])
        return max(float(curve.sigma(bins.energy_mev) @ bins.flux) for curve in curves)


def fit_weibull(loss: Loss, shape: float | None = None) -> WeibullFit:
    return WeibullFit(fit(loss, Held(shape=shape)))


@dataclass(frozen=True, eq=False)
class BendelFit:
    """Every threshold tried, each with its best plateau and its loss; the best comes first."""

    loss: Loss
    free_parameters: int
    thresholds_mev: Array
    plateaus_cm2: Array
    losses: Array

    def sigma(self, energy_mev: ArrayLike) -> Array:
        return self.plateaus_cm2[0] * bendel_shape(energy_mev, self.thresholds_mev[0])

    def highest_rate(self, spectrum: Spectrum, allowed_rise: float) -> float:
        """The highest daily rate among curves within `allowed_rise` of the least deviance."""
        assert isinstance(self.loss, Poisson)
        spare = self.losses[0] + allowed_rise - self.losses
        allowed = spare >= 0
        plateaus = self.plateaus_cm2[allowed]
        if self.free_parameters == 2:
            plateaus = plateaus * _affordable_factor(spare[allowed] / (2 * self.loss.total_events))
        bins = energy_bins(spectrum)
        shapes = bendel_shape(bins.energy_mev, self.thresholds_mev[allowed, None])
        return float(np.max(plateaus * (shapes @ bins.flux)))


def _affordable_factor(cost: Array) -> Array:
    """The k above 1 at which k − 1 − ln k = cost: scaling a best fit by k adds 2N times that."""
    excess = np.sqrt(2 * cost) + cost + 1e-12
    for _ in range(4):
        excess -= (excess - np.log1p(excess) - cost) * (1 + excess) / excess
    return 1 + excess


def fit_bendel(loss: Loss, fixed_plateau_bits: float | None = None) -> BendelFit:
    """Two parameters; or one, for data on this many bits, whose plateau follows from A."""
    energy_mev = loss.let * MEV_PER_UNIT
    low, high = onset_limits(float(energy_mev[loss.seen][0]))

    def tried(thresholds: Array) -> tuple[Array, Array, Array]:
        unit = bendel_shape(energy_mev, thresholds[:, None])
        if fixed_plateau_bits is None:
            plateaus = loss.best_scale(unit)
        else:
            plateaus = fixed_plateau_bits * bendel_plateau_cm2(thresholds)
        losses = loss.value(unit * plateaus[:, None])
        order = np.argsort(losses, kind="stable")
        return thresholds[order], plateaus[order], losses[order]

    coarse = np.geomspace(low, high, 200)
    found = tried(coarse)
    # Steps that grow away from the best resolve the optimum, and then its interval, at any size.
    for _ in range(3):
        near = found[0][0] * np.exp(np.concatenate([[0], _OFFSETS, -_OFFSETS]))
        found = tried(np.union1d(coarse, np.clip(near, low, high)))
    return BendelFit(loss, 1 if fixed_plateau_bits else 2, *found)
