"""The three distributions of failure dose, each as F(z) with z = slope·y − offset.

y is the dose, or its logarithm. The log-likelihood is concave in (offset, slope), censored or
not (Pratt 1981), so a fit has one optimum and its confidence regions are convex.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtri_exp

from rhatui.physics.spectrum import Array

Function = Callable[[Array], Array]


class Family(NamedTuple):
    """A standard distribution of z, and whether y is the logarithm of the dose."""

    name: str
    logarithmic: bool
    log_pdf: Function
    log_cdf: Function
    log_survival: Function
    # The inverse of `log_survival`.
    z_at: Function
    # The first and second derivatives of `log_pdf`.
    score: Function
    curvature: Function

    def y(self, krad: ArrayLike) -> Array:
        """No dose is −∞ in every family: a normal lot's mass below 0 fails at once."""
        dose = np.asarray(krad, dtype=float)
        some = np.where(dose > 0, dose, 1.0)
        return np.where(dose > 0, np.log(some) if self.logarithmic else some, -np.inf)

    def krad(self, y: Array) -> Array:
        return _exp(y) if self.logarithmic else np.maximum(y, 0.0)


def _exp(z: Array) -> Array:
    # Capped so that sums and squares of it stay finite.
    return np.exp(np.minimum(z, 300.0))


def _extreme_log_cdf(z: Array) -> Array:
    return np.where(z < -35, z, np.log(-np.expm1(-_exp(np.maximum(z, -35.0)))))


WEIBULL = Family(
    "weibull",
    logarithmic=True,
    log_pdf=lambda z: z - _exp(z),
    log_cdf=_extreme_log_cdf,
    log_survival=lambda z: -_exp(z),
    z_at=lambda log_survival: np.log(-log_survival),
    score=lambda z: 1 - _exp(z),
    curvature=lambda z: -_exp(z),
)
NORMAL = Family(
    "normal",
    logarithmic=False,
    log_pdf=lambda z: -0.5 * z * z - 0.5 * np.log(2 * np.pi),
    log_cdf=log_ndtr,
    log_survival=lambda z: log_ndtr(-z),
    z_at=lambda log_survival: -ndtri_exp(log_survival),
    score=lambda z: -z,
    curvature=lambda z: np.full_like(z, -1.0),
)
LOGNORMAL = NORMAL._replace(name="lognormal", logarithmic=True)
FAMILIES = {family.name: family for family in (WEIBULL, NORMAL, LOGNORMAL)}


class Curves(NamedTuple):
    """One or more distributions of a family. Methods give one row for each."""

    family: Family
    offset: Array
    slope: Array

    @property
    def location(self) -> Array:
        """The mean of y, or the logarithm of the Weibull scale."""
        return self.offset / self.slope

    def cdf(self, krad: ArrayLike) -> Array:
        z = np.outer(self.slope, self.family.y(krad)) - self.offset[:, None]
        return -np.expm1(self.family.log_survival(z))

    def dose_krad(self, survival: float) -> Array:
        """The dose that this share of the lot survives."""
        return self.family.krad((self.family.z_at(np.log(survival)) + self.offset) / self.slope)

    def only(self, index: int) -> "Curves":
        return Curves(self.family, self.offset[[index]], self.slope[[index]])
