"""The ends and ticks of a figure's axes, the same for the terminal and for files."""

import math
from typing import Literal

import numpy as np

from rhatui.figures.spec import Figure
from rhatui.units import as_typed

# A curve that falls to zero would otherwise stretch a log axis until the data are a smear.
MOST_DECADES = 12
LARGEST = 1e300


def _values(figure: Figure, which: Literal["x", "y"]) -> np.ndarray:
    """Every value that the axis can show; for y, those inside any fixed ends of x."""
    found = [np.array([marker.value for marker in figure.markers if marker.axis == which])]
    for series in figure.series:
        x = np.asarray(series.x, dtype=float)
        if which == "x":
            found.append(x)
            continue
        low = -np.inf if figure.x.low is None else figure.x.low
        high = np.inf if figure.x.high is None else figure.x.high
        for values in (series.y, series.low, series.high):
            if values is not None and len(values):
                found.append(np.asarray(values, dtype=float)[(x >= low) & (x <= high)])
    every = np.concatenate(found)
    every = every[np.abs(every) < LARGEST]
    return every[every > 1 / LARGEST] if getattr(figure, which).log else every


def axis_range(figure: Figure, which: Literal["x", "y"]) -> tuple[float, float]:
    """The axis's own ends where it has them, else ends that hold the data. Always low < high."""
    axis = getattr(figure, which)
    values = _values(figure, which)
    if not len(values):
        values = np.array([1.0])
    forward, back = (math.log10, lambda x: 10.0**x) if axis.log else (float, float)
    given = [
        None if end is None or not abs(end) < LARGEST or (axis.log and end <= 0) else forward(end)
        for end in (axis.low, axis.high)
    ]
    low, high = forward(values.min()), forward(values.max())
    if axis.log and which == "y":
        high = math.ceil(high - 1e-9)
        low = max(math.floor(low + 1e-9), (high if given[1] is None else given[1]) - MOST_DECADES)
    elif which == "y":
        margin = 0.04 * (high - low)
        low, high = (low - margin if low < 0 else max(low - margin, 0)), high + margin
    low, high = (low if given[0] is None else given[0]), (high if given[1] is None else given[1])
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-200):
        span = 1.0 if axis.log else abs(low) / 10 or 1.0
        low, high = (high - span, high) if given[0] is None and high else (low, low + span)
    return back(low), back(high)


def _linear_ticks(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / max(most - 1, 1)
    unit = 10.0 ** math.floor(math.log10(rough) - 1)
    found: list[float] = []
    for step in (unit * factor for factor in (100, 50, 20, 10, 5)):
        first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
        if last - first >= most and len(found) >= 2:
            break
        found = [float(f"{count * step:.12g}") for count in range(first, last + 1)]
    return found


def ticks(low: float, high: float, log: bool, most: int) -> list[tuple[float, str]]:
    """About `most` round values with their labels; on a log axis, decades."""
    if not log or high / low < 5:
        return [(value, as_typed(value)) for value in _linear_ticks(low, high, most)]
    first, last = math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9)
    if last - first < 1 or (last - first == 1 and most >= 6):
        values = [
            float(f"{digit}e{power}") for power in range(first - 1, last + 1) for digit in (1, 2, 5)
        ]
        values = [value for value in values if low * 0.999 <= value <= high * 1.001]
    else:
        step = math.ceil((last - first + 1) / max(most, 2))
        values = [float(f"1e{power}") for power in range(last, first - 1, -step)][::-1]
    if values[0] >= 0.01 and values[-1] <= 1000:
        return [(value, f"{value:g}") for value in values]
    parts = (f"{value:.0e}".split("e") for value in values)
    return [(float(f"{digit}e{power}"), f"{digit}e{int(power)}") for digit, power in parts]
