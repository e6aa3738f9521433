"""The lengths of isotropic chords through a box 1 × 1 × Z/X."""

import math

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.spectrum import Array

_MIDPOINTS = (np.arange(64) + 0.5) / 64


def _short(length: Array, zx: float) -> Array:
    """The integral over directions, in closed form: up to the side, every azimuth fits."""
    top = np.minimum(1.0, zx / length)
    square = top**2
    sine = np.sqrt(1 - square)
    return (
        zx * (top * sine + np.arcsin(top)) / 2
        - zx * length * top * (1 - square / 3) / 2
        + 2 * length * np.expm1(1.5 * np.log1p(-np.minimum(square, 1 - 1e-16))) / 3
        + 0.375 * length**2 * square * (1 - square / 2)
        + math.pi * square / 8
    )


def _long(length: Array, zx: float) -> Array:
    """The same by midpoints in the cosine from the normal."""
    low = np.sqrt(np.maximum(0.0, 1 - 2 / length**2))
    span = np.maximum(np.minimum(1.0, zx / length) - low, 0.0)
    chord = length[:, None]
    cosine = low[:, None] + span[:, None] * _MIDPOINTS
    sine = np.sqrt(1 - cosine**2)
    azimuth = np.arccos(1 / np.maximum(1.0, chord * sine))
    a = sine * (np.cos(azimuth) - np.sin(azimuth))
    b = sine**2 * np.cos(2 * azimuth) / 4
    c = math.pi / 4 - azimuth
    sides = (zx - chord * cosine) * (a - 2 * chord * b)
    return span * (sides + cosine * (c - chord * a + chord**2 * b)).mean(axis=1)


def diagonal(zx: float) -> float:
    """The longest chord."""
    return math.sqrt(2 + zx**2)


def mean_area(zx: float) -> float:
    """The box's shadow, averaged over directions: a quarter of its surface."""
    return 0.5 + zx


def share_longer(length: ArrayLike, zx: float) -> Array:
    """The share of chords longer than each positive `length`, in units of the side."""
    lengths = np.atleast_1d(np.asarray(length, dtype=float))
    integral = np.zeros_like(lengths)
    short = lengths <= 1
    long = ~short & (lengths < diagonal(zx))
    integral[short] = _short(lengths[short], zx)
    integral[long] = _long(lengths[long], zx)
    return np.clip(4 * integral / (math.pi * mean_area(zx)), 0.0, 1.0)
