"""One result of ours over a reference's, and which side of it we are on."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from rhatui.figures.spec import Axis

# A ratio this close to 1 is agreement.
AGREEMENT = 0.05
Side = Literal["agrees", "safe", "unsafe", "both", "differs"]


@dataclass(frozen=True)
class Comparison:
    """One figure, or one for each column of its section. `cause` says why they differ."""

    case: str
    ours: ArrayLike
    theirs: ArrayLike
    cause: str = ""
    # Whether a higher or a lower figure makes a design more cautious; None for neither.
    cautious: Literal["higher", "lower"] | None = "higher"
    # A constant of ours was calibrated on this reference, so agreement proves little.
    calibrated: bool = False
    # Its name in the section's plot, if it is drawn.
    legend: str = ""

    @property
    def ratios(self) -> np.ndarray:
        """NaN where both are 0, and infinite where only the reference is."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.atleast_1d(np.divide(self.ours, self.theirs))

    @property
    def side(self) -> Side:
        # As printed, so that the words never contradict the figures beside them.
        excess = np.round(self.ratios - 1, 2)
        above, below = (excess > AGREEMENT).any(), (excess < -AGREEMENT).any()
        if not (above or below):
            return "agrees"
        if self.cautious is None:
            return "differs"
        if above and below:
            return "both"
        return "safe" if above == (self.cautious == "higher") else "unsafe"

    @property
    def least_cautious(self) -> float:
        """The ratio furthest to the unsafe side."""
        return float((np.nanmin if self.cautious == "higher" else np.nanmax)(self.ratios))


@dataclass(frozen=True)
class Section:
    """With no `columns`, each comparison is one figure, and both sides of it are printed."""

    title: str
    text: str
    comparisons: tuple[Comparison, ...]
    columns: tuple[str, ...] = ()
    # For a plot: its file's name, its axis, and where the columns lie on it.
    plot: tuple[str, Axis, tuple[float, ...]] | None = None


def against(
    title: str,
    text: str,
    comparisons: Iterable[Comparison],
    axis: Axis,
    values: tuple[float, ...],
    plot: str = "",
) -> Section:
    """A section whose columns are values on one axis."""
    columns = tuple(f"{value:g}" for value in values)
    return Section(title, text, tuple(comparisons), columns, (plot, axis, values) if plot else None)
