"""Edmonds' upper bound on proton and neutron cross-sections, from the heavy-ion curve."""

from typing import Literal

import numpy as np

from rhatui.physics.see.irpp import LET_CENTRES, LET_EDGES, thresholds
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Array

Susceptibility = Literal["likely_immune", "low", "susceptible"]

# β/a in MeV·cm²/mg: Edmonds and Irom (2008), Table I, as the Space RHA tool's help quotes it.
COEFFICIENTS = {
    "neutron_14mev": 1.06e-5,
    "proton_50mev": 4.60e-6,
    "proton_100mev": 5.39e-6,
    "proton_200mev": 7.13e-6,
}
# By parts, ∫σ/L² dL is ∫dσ/L: a kernel on the ions' bins, which can be added to theirs.
KERNEL: Array = 1 / LET_CENTRES
DIVERGENT_FROM_LET = 0.1


def diverges(curve: Curve) -> bool:
    """Whether the integral is infinite at LET 0, and so starts at `DIVERGENT_FROM_LET`."""
    return curve.onset == 0 and curve.shape <= 1


def integral(curve: Curve) -> float:
    """∫ σ(L)/L² dL from the onset up. Times a coefficient, it is the bound in cm²."""
    rises = thresholds(curve)
    weights = np.minimum(KERNEL, 1 / DIVERGENT_FROM_LET) if diverges(curve) else KERNEL
    beyond_grid = max(curve.sigma_sat - float(rises.sum()), 0.0)
    tail_let = max(float(LET_EDGES[-1]), curve.onset)
    # Where the curve is still rising at the grid's end, the rest of σsat lies about a width on.
    return float(weights @ rises) + beyond_grid / (tail_let + curve.width)


def bounds_cm2(curve: Curve) -> dict[str, float]:
    """The bound for each particle of `COEFFICIENTS`."""
    area = integral(curve)
    return {particle: factor * area for particle, factor in COEFFICIENTS.items()}


def susceptibility(onset_let: float) -> Susceptibility:
    """Recoils in silicon rarely pass LET 15."""
    if onset_let > 15:
        return "likely_immune"
    return "low" if onset_let > 5 else "susceptible"
