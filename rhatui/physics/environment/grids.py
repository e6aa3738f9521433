"""The energy grid that all particles share, and the ways tables are read onto it."""

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.spectrum import Array
from rhatui.physics.tables import read_table

BINS_PER_DECADE = 200
# MeV per nucleon, from 0.1 to 1e5.
ENERGY_EDGES = 10 ** (np.arange(6 * BINS_PER_DECADE + 1) / BINS_PER_DECADE - 1)
ENERGIES = np.sqrt(ENERGY_EDGES[:-1] * ENERGY_EDGES[1:])


def read_columns(name: str) -> dict[str, Array]:
    """A shipped table of numbers, by column."""
    header, rows = read_table(name)
    return dict(zip(header, np.array(rows, dtype=float).T, strict=True))


def log_log(x: ArrayLike, table_x: Array, table_y: Array) -> Array:
    """A positive table interpolated as power laws, with its end values held."""
    return np.exp(np.interp(np.log(x), np.log(table_x), np.log(table_y)))


def summed_from_top(in_bins: Array) -> Array:
    """What lies above each edge of the bins; above the last edge, nothing."""
    return np.append(np.cumsum(in_bins[::-1])[::-1], 0.0)


def monotone_cubic(x: Array, knots_x: Array, knots_y: Array) -> Array:
    """Fritsch and Butland's cubic, for `x` within the knots. scipy's takes 0.4 s to import."""
    widths = np.diff(knots_x)
    secants = np.diff(knots_y) / widths
    slopes = _monotone_slopes(widths, secants)
    piece = np.clip(np.searchsorted(knots_x, x) - 1, 0, len(widths) - 1)
    step = x - knots_x[piece]
    t = step / widths[piece]
    left, right, secant = slopes[piece], slopes[piece + 1], secants[piece]
    bend = left + right - 2 * secant
    return knots_y[piece] + step * (left + t * (secant - left + (t - 1) * bend))


def _monotone_slopes(widths: Array, secants: Array) -> Array:
    if len(widths) == 1:
        return np.repeat(secants, 2)
    before, after = secants[:-1], secants[1:]
    weight_before, weight_after = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    inner = np.divide(
        (weight_before + weight_after) * before * after,
        weight_before * after + weight_after * before,
        out=np.zeros_like(before),
        where=before * after > 0,
    )
    ends = _end_slope(widths, secants), _end_slope(widths[::-1], secants[::-1])
    return np.concatenate(([ends[0]], inner, [ends[1]]))


def _end_slope(widths: Array, secants: Array) -> float:
    slope = secants[0] + widths[0] * (secants[0] - secants[1]) / (widths[0] + widths[1])
    return float(min(max(slope, min(0, 3 * secants[0])), max(0, 3 * secants[0])))


def integral_at(energies_mev: Array, table_mev: Array, table_above: Array) -> Array:
    """A coarse integral spectrum on a finer grid: held below its first energy, 0 past its last."""
    present = table_above > 0
    if present.sum() < 2:
        return np.zeros_like(energies_mev)
    log_energy, knots = np.log(energies_mev), np.log(table_mev[present])
    within = np.clip(log_energy, knots[0], knots[-1])
    above = np.exp(monotone_cubic(within, knots, np.log(table_above[present])))
    # Rounding in a table must not leave a bin with fewer than no particles.
    return np.minimum.accumulate(np.where(log_energy <= knots[-1] + 1e-9, above, 0.0))
