"""The chance that a mission's dose exceeds a device's failure dose (Xapsos et al. 2017)."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from rhatui.physics.dose.families import Curves
from rhatui.physics.dose.fit import Region, highest_around
from rhatui.physics.dose.tolerance import survival_shown
from rhatui.physics.spectrum import Array

# The integral is cut wherever either distribution bends, so that neither can be too sharp for
# it: at these normal scores of the dose, and at these cumulative hazards of the lot.
_SCORES = np.array([-8.5, -6, -4.5, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9.5])
_HAZARDS = np.exp([-40, -31, -24, -18, -13, -9, -6, -4, -2.5, -1.2, 0, 0.8, 1.6, 2.4, 3.4])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_NO_DOSE_KRAD = 1e-100
_NARROWEST = 1e-12


class MissionDose(NamedTuple):
    """A distribution: ln dose, straight between rising normal scores and beyond the last."""

    scores: tuple[float, ...]
    ln_krad: tuple[float, ...]

    @classmethod
    def lognormal(cls, median_krad: float, sigma_ln: float) -> "MissionDose":
        ln_median = math.log(max(median_krad, _NO_DOSE_KRAD))
        return cls((0.0, 1.0), (ln_median, ln_median + sigma_ln))

    @classmethod
    def through(cls, percentiles: Sequence[tuple[float, float]]) -> "MissionDose":
        """From two or more (fraction, krad), in order. Both tails go on as lognormals."""
        fractions, krad = np.transpose(percentiles)
        ln_krad = np.log(np.maximum.accumulate(np.maximum(krad, _NO_DOSE_KRAD)))
        return cls(tuple(ndtri(fractions)), tuple(ln_krad))

    @property
    def median_krad(self) -> float:
        return 0.0 if self.is_nothing else float(self.krad_at(np.zeros(1))[0])

    @property
    def is_nothing(self) -> bool:
        return self.ln_krad[-1] < math.log(_NO_DOSE_KRAD) / 2

    def with_median(self, median_krad: float) -> "MissionDose":
        shift = math.log(median_krad / self.krad_at(np.zeros(1))[0])
        return self._replace(ln_krad=tuple(each + shift for each in self.ln_krad))

    def _line(self) -> tuple[Array, Array]:
        """Strictly rising, so that it has an inverse even for a fixed dose."""
        u, ln = self.scores, self.ln_krad
        first = ln[0] + (-40 - u[0]) * (ln[1] - ln[0]) / (u[1] - u[0])
        last = ln[-1] + (40 - u[-1]) * (ln[-1] - ln[-2]) / (u[-1] - u[-2])
        scores = np.array([-40, *u, 40])
        return scores, np.array([first, *ln, last]) + _NARROWEST * scores

    def krad_at(self, scores: Array) -> Array:
        return np.exp(np.clip(np.interp(scores, *self._line()), -300, 300))

    def score_of(self, krad: Array) -> Array:
        scores, ln_krad = self._line()
        return np.interp(np.log(np.maximum(krad, 1e-300)), ln_krad, scores)

    def exceeds(self, krad: Array) -> Array:
        """The chance of more than each dose."""
        return ndtr(-self.score_of(krad))

    def exceeded_with(self, chance: float) -> float:
        """The dose that is exceeded with this chance."""
        return float(self.krad_at(-ndtri([chance]))[0])


def failure_probability(curves: Curves, dose: MissionDose, units: int = 1) -> Array:
    """For each distribution, the chance that any of `units` fails when all get the same dose."""
    family, offset, slope = curves.family, curves.offset[:, None], curves.slope[:, None]
    of_lot = dose.score_of(family.krad((family.z_at(-_HAZARDS / units) + offset) / slope))
    of_dose = np.append(_SCORES, dose.scores[1:-1])
    cuts = np.hstack([of_lot, np.broadcast_to(of_dose, (len(of_lot), of_dose.size))])
    cuts = np.sort(np.clip(cuts, _SCORES[0], _SCORES[-1]))
    half = np.diff(cuts)[..., None] / 2
    scores = (cuts[:, :-1, None] + half * (1 + _NODES)).reshape(len(cuts), -1)
    weights = (half * _WEIGHTS).reshape(scores.shape) * np.exp(-0.5 * scores**2)
    z = slope * family.y(dose.krad_at(scores)) - offset
    failed = -np.expm1(units * family.log_survival(z))
    return (weights * failed).sum(axis=1) / weights.sum(axis=1)


def failure_bounds(
    low_krad: Array, high_krad: Array, dose: MissionDose, confidence: float, units: int = 1
) -> tuple[float, float]:
    """With no distribution: the least chance of a failure that the tested devices suggest, and
    the most that they allow at this confidence. A dose above those tested counts as fatal."""
    ends = np.sort(high_krad[np.isfinite(high_krad)])
    alive = 1 - np.arange(1, ends.size + 1) / high_krad.size
    least = dose.exceeds(ends) * (1 - alive**units)
    shown = survival_shown(low_krad, high_krad, low_krad, confidence)
    most = 1 - (1 - dose.exceeds(low_krad)) * shown**units
    return float(least.max(initial=0)), float(most.min(initial=1))


def log_hazard(probability: Array) -> Array:
    """ln(−ln(1 − P)): a scale on which P is nearly straight against ln dose."""
    return np.log(-np.log1p(-np.clip(probability, 1e-300, 1 - 2e-16)))


def failure_range(region: Region, dose: MissionDose, units: int = 1) -> tuple[float, float]:
    """The lowest and highest failure probability over a region. Both lie on its edge."""
    sampled = failure_probability(region.edge, dose, units)
    hazard = log_hazard(sampled)
    low, high = -np.expm1(-np.exp([-highest_around(-hazard), highest_around(hazard)]))
    return min(float(low), sampled.min()), float(high) if sampled.any() else 0.0


def crossing(
    probability: Callable[[float], float], allowed: float, meets: float, misses: float
) -> float:
    """Where `probability` reaches `allowed`, between a value that meets it and one that misses."""

    def excess(x: float) -> float:
        return float(np.diff(log_hazard(np.array([allowed, probability(x)])))[0])

    below, above, was_over = excess(meets), excess(misses), None
    for _ in range(80):
        # Regula falsi with the Illinois rule; halving where the probability is flat at 0 or 1.
        share = below / (below - above) if 0 < above - below < 25 else 0.5
        x = meets + share * (misses - meets)
        value = excess(x)
        if abs(value) < 1e-6:
            return x
        over = value > 0
        halved = 0.5 if over == was_over else 1.0
        if over:
            misses, above, below = x, value, below * halved
        else:
            meets, below, above = x, value, above * halved
        was_over = over
        if abs(misses - meets) < 1e-7:
            break
    return meets
