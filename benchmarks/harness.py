"""What each benchmark module yields from its `measurements()`, and how it times work."""

import statistics
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Measurement(NamedTuple):
    """`value` must not exceed `target`, or with `at_least`, must reach it."""

    work: str
    value: float
    unit: str
    target: float
    at_least: bool = False
    # What it was measured against in the same run, with that figure.
    baseline: str = ""

    @property
    def holds(self) -> bool:
        return self.value >= self.target if self.at_least else self.value <= self.target


def times_ms(work: Callable[[T], object], inputs: Iterable[T]) -> list[float]:
    """The time of `work` on each input. Inputs differ, so that no cache answers for the work."""
    times = []
    for each in inputs:
        start = time.perf_counter()
        work(each)
        times.append(1e3 * (time.perf_counter() - start))
    return times


def median_ms(work: Callable[[T], object], inputs: Iterable[T]) -> float:
    return statistics.median(times_ms(work, inputs))
