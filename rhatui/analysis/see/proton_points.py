"""Proton runs to one cross-section for each energy, pooling only what belongs together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import msgspec

from rhatui.errors import InputError, Notice
from rhatui.physics.stats import ERROR_BAR_CONFIDENCE, poisson_interval
from rhatui.session.record import Labels
from rhatui.session.see import Effect, ProtonRun
from rhatui.units import as_typed, figures

# Runs at one energy whose error bars are further apart than this are not of one thing.
SAME_THING_RATIO = 2.0
MIN_MEV, MAX_MEV = 1e-3, 1e8


@dataclass(frozen=True)
class ProtonPoint:
    """`exposure` is fluence, times bits for data per bit. Without counts it is None."""

    energy_mev: float
    sigma_cm2: float
    low_cm2: float
    high_cm2: float
    events: int | None = None
    exposure: float | None = None
    bits: float | None = None
    labels: Labels = ()
    # The row that it came from, counting from 1; 0 for a point pooled from several.
    number: int = 0

    @property
    def is_limit(self) -> bool:
        """No event was seen; `high_cm2` is the upper limit."""
        return self.sigma_cm2 == 0


class ProtonPoints(NamedTuple):
    # Every run used, and what the curve rests on: one point for each energy, rising.
    runs: tuple[ProtonPoint, ...]
    pooled: tuple[ProtonPoint, ...]
    per_bit: bool
    # False where no row gives one. The points then stand at the effect's proton threshold.
    has_energy: bool
    warnings: tuple[Notice, ...]


def _counted(
    energy_mev: float, events: int, exposure: float, bits: float | None, labels: Labels = ()
) -> ProtonPoint:
    low, high = (float(each) / exposure for each in poisson_interval(events, ERROR_BAR_CONFIDENCE))
    return ProtonPoint(energy_mev, events / exposure, low, high, events, exposure, bits, labels)


def _is_blank(run: ProtonRun) -> bool:
    cells = (run.energy_mev, run.events, run.fluence_per_cm2, run.sigma_cm2)
    return not run.rejected and all(cell is None for cell in cells)


def _chosen(effect: Effect) -> list[tuple[int, ProtonRun]]:
    """The numbered rows to use. A filter on a column that only the ion log has is not ours."""
    columns = {name for run in effect.proton_runs for name, _ in run.labels}
    wanted = {pair for pair in effect.where if pair[0] in columns}
    return [
        (number, run)
        for number, run in enumerate(effect.proton_runs, 1)
        if not (run.excluded or _is_blank(run)) and wanted <= set(run.labels)
    ]


def _default_bits(effect: Effect, runs: Sequence[ProtonRun]) -> float | None:
    """The bits behind a count whose row does not say: as its own σ implies, else the device's."""
    implied = sorted(
        run.events / run.fluence_per_cm2 / run.sigma_cm2
        for run in runs
        if run.events and run.fluence_per_cm2 and run.sigma_cm2 and not run.bits
    )
    return implied[len(implied) // 2] if implied else effect.bits


def _point(run: ProtonRun, bits: float | None, per_bit: bool) -> ProtonPoint:
    for bad in run.rejected:
        raise InputError(f"{bad.key}: {bad.cause}")
    if run.energy_mev is None:
        raise InputError("it has no energy")
    if not MIN_MEV <= run.energy_mev <= MAX_MEV:
        raise InputError(f"no test beam has {as_typed(run.energy_mev)} MeV")
    has_counts = run.events is not None and run.fluence_per_cm2 is not None
    if run.events is not None and run.fluence_per_cm2 and (bits or not per_bit):
        exposure = run.fluence_per_cm2 * (bits or 1)
        return _counted(run.energy_mev, run.events, exposure, bits, run.labels)
    if run.sigma_cm2 is None:
        needs = "the bits that it counted on" if has_counts else "events and fluence, or a σ"
        raise InputError(f"it needs {needs}")
    seen = 0.0 if run.sigma_is_limit else run.sigma_cm2
    if run.events and not seen:
        raise InputError("it has events, yet a σ of 0 or a limit")
    return ProtonPoint(run.energy_mev, seen, seen, run.sigma_cm2, bits=run.bits, labels=run.labels)


def _pool(points: Sequence[ProtonPoint]) -> ProtonPoint:
    first = points[0]
    if len(points) == 1:
        return first
    if all(point.exposure for point in points):
        events = sum(point.events or 0 for point in points)
        exposure = math.fsum(point.exposure or 0 for point in points)
        return _counted(first.energy_mev, events, exposure, None)
    if seen := [point.sigma_cm2 for point in points if not point.is_limit]:
        mean = math.fsum(seen) / len(seen)
        return ProtonPoint(first.energy_mev, mean, mean, mean)
    return min(points, key=lambda point: point.high_cm2 or math.inf)


def _told_apart(point: ProtonPoint, others: Sequence[ProtonPoint]) -> str:
    """A clause that names the first label in which `point` differs from another run."""
    for name, value in point.labels:
        if any(dict(other.labels).get(name) != value for other in others):
            return f" ({name}={value})"
    return ""


def _at_one_energy(
    points: Sequence[ProtonPoint], has_energy: bool
) -> tuple[ProtonPoint, Notice | None]:
    highest = max(points, key=lambda point: (point.low_cm2, point.high_cm2))
    ceiling = min((point.high_cm2 for point in points if point.high_cm2), default=math.inf)
    disagree = highest.low_cm2 > SAME_THING_RATIO * ceiling
    if not disagree and len({point.bits for point in points}) == 1:
        return _pool(points), None
    how = "disagree in σ" if disagree else "count on different numbers of bits"
    alike = [
        point
        for point in points
        if point.bits == highest.bits and SAME_THING_RATIO * point.high_cm2 >= highest.low_cm2
    ]
    # Smaller arrays that merely have wider error bars may still be the more sensitive.
    used = max(_pool(alike), _pool(points), key=lambda point: (point.sigma_cm2, point.high_cm2))
    energy = f" at {as_typed(highest.energy_mev)} MeV" if has_energy else ""
    unit = "cm²/bit" if highest.bits else "cm²"
    at_most = "at most " if used.is_limit else ""
    message = (
        f"The {len(points)} proton runs{energy} {how}, as different "
        f"memories or conditions would. The curve takes {at_most}"
        f"{figures(used.sigma_cm2 or used.high_cm2, unit)}, no less than the most sensitive"
        f"{_told_apart(highest, points)}. Filter or exclude runs to rate each apart."
    )
    return used, Notice("proton_runs_differ", message)


def proton_points(effect: Effect) -> ProtonPoints | None:
    """None when the effect has no proton runs; an InputError when none of them can be used."""
    rows = _chosen(effect)
    if not rows:
        if any(not (run.excluded or _is_blank(run)) for run in effect.proton_runs):
            raise InputError("the filter leaves no proton run", key="where")
        return None
    runs = [run for _, run in rows]
    bits = _default_bits(effect, runs)
    # Counts with no bits to share them among are per device, whatever the setting says.
    per_bit = any(run.bits for run in runs) or (
        effect.proton_per_bit and (bits is not None or any(run.sigma_cm2 for run in runs))
    )
    has_energy = any(run.energy_mev for run in runs)
    points, notices = [], []
    for number, run in rows:
        if not has_energy:
            run = msgspec.structs.replace(run, energy_mev=effect.proton_threshold_mev)
        try:
            point = _point(run, (run.bits or bits) if per_bit else None, per_bit)
            points.append(replace(point, number=number))
        except InputError as error:
            message = f"Proton run {number} is left out: {error}. Mend or exclude it."
            notices.append(Notice("bad_run", message))
    if not points:
        raise InputError(f"no proton run can be used. {notices[0].message}")
    points.sort(key=lambda point: (point.energy_mev, point.sigma_cm2, point.high_cm2))
    groups = [
        _at_one_energy(list(same), has_energy)
        for _, same in groupby(points, lambda p: p.energy_mev)
    ]
    notices += [notice for _, notice in groups if notice]
    return ProtonPoints(
        tuple(points), tuple(point for point, _ in groups), per_bit, has_energy, tuple(notices)
    )
