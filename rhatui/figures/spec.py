"""A plot as data. `terminal.py` and `image.py` draw any figure; neither knows its subject."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

# The app's first frame needs these classes, and must not wait for numpy.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Values: TypeAlias = "Sequence[float] | NDArray[np.float64]"


@dataclass(frozen=True)
class Axis:
    """`label` carries the unit. An end left as None is chosen from the data."""

    label: str
    log: bool = False
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, eq=False)
class Series:
    """Values that a log axis cannot show, and NaN, break a line; nothing need be filtered.

    - `line`, `dashed`: through (x, y).
    - `points`: markers, with error bars from `low` to `high` if given.
    - `upper_limits`: arrows at (x, y).
    - `band`: the area from `low` to `high`; `y` is empty.

    Series with the same `group` share a colour; by default each has its own. A series with no
    label stays out of the legend.
    """

    label: str
    x: Values
    y: Values = ()
    kind: Literal["line", "dashed", "points", "upper_limits", "band"] = "line"
    low: "Values | None" = None
    high: "Values | None" = None
    group: str | None = None


@dataclass(frozen=True)
class Marker:
    """A labelled line across the plot at one value of an axis: a limit, or the chosen value."""

    label: str
    axis: Literal["x", "y"]
    value: float


@dataclass(frozen=True, eq=False)
class Figure:
    """`name` is short, lower-case and fit for a file name."""

    name: str
    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    markers: tuple[Marker, ...] = ()
