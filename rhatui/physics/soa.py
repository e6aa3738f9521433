"""The heavy-ion safe operating area, from passes and failures at one gate voltage.

A pass covers every lower LET and voltage. A failure condemns every higher one, and overrules a
pass, which then covers nothing. Nothing is interpolated.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.spectrum import Array

# LET and volts
Point = tuple[float, float]


class Limits(NamedTuple):
    """At one LET: the highest voltage shown safe, and the lowest shown to fail."""

    safe_volts: float | None
    failing_volts: float | None


def failing_volts(failures: Sequence[Point], let: ArrayLike) -> Array:
    """The lowest voltage condemned at each LET; inf where none is."""
    failed_let, volts = np.array(sorted(failures), dtype=float).reshape(-1, 2).T
    lowest = np.minimum.accumulate(np.append(np.inf, volts))
    return lowest[np.searchsorted(failed_let, let, side="right")]


def safe_volts(
    passes: Sequence[Point], failures: Sequence[Point], lets: Sequence[float]
) -> list[float | None]:
    """The highest voltage shown safe at each LET: always one that was tested."""
    standing = sorted(set(passes) - set(overruled(passes, failures)))
    passed_let, volts = np.array(standing, dtype=float).reshape(-1, 2).T
    highest = [*np.maximum.accumulate(volts[::-1])[::-1].tolist(), None]
    return [highest[at] for at in np.searchsorted(passed_let, lets)]


def limits_at(passes: Sequence[Point], failures: Sequence[Point], let: float) -> Limits:
    failing = float(failing_volts(failures, let))
    return Limits(safe_volts(passes, failures, [let])[0], None if failing == np.inf else failing)


def overruled(passes: Sequence[Point], failures: Sequence[Point]) -> list[Point]:
    """The passes that lie where a failure condemns."""
    condemned = failing_volts(failures, [let for let, _ in passes])
    return [point for point, volts in zip(passes, condemned, strict=True) if point[1] >= volts]
