"""An integral spectrum: the one form in which every flux is passed around."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Omnidirectional flux per cm² per day above each `x`, a rising LET or energy in MeV.

    Spectra compare by identity, so that one can be a cheap cache key.
    """

    x: Array
    flux_above: Array

    def above(self, x: ArrayLike) -> Array:
        """The flux above `x`: log-log between points, held below the first, 0 beyond the last."""
        present = self.flux_above > 0
        if not present.any():
            return np.zeros_like(x, dtype=float)
        with np.errstate(divide="ignore"):
            log_x = np.log(np.asarray(x, dtype=float))
        log_flux = np.log(self.flux_above[present])
        return np.exp(np.interp(log_x, np.log(self.x[present]), log_flux, right=-np.inf))
