"""Beam runs to points: which runs are used, corrected for tilt, each with its error bar."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from rhatui.analysis.wording import and_listed, some_of
from rhatui.errors import Notice, suggestion
from rhatui.physics.stats import ERROR_BAR_CONFIDENCE, poisson_interval
from rhatui.session.record import Labels
from rhatui.session.see import Effect, Run
from rhatui.units import as_typed, counted, figures

STEEPEST_TILT_DEG = 60.0
# No ion passes about 120 MeV·cm²/mg in silicon; a tilt can make that look like more.
HIGHEST_REAL_LET = 200.0
_MOST_NAMED = 5
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")


class Point(NamedTuple):
    """One run, with effective LET and fluence. Without counts it has no interval.

    A run with no events has σ 0, and its upper limit, where one is known, in `sigma_high_cm2`.
    """

    let: float
    events: int | None
    fluence_per_cm2: float | None
    sigma_cm2: float
    sigma_low_cm2: float | None
    sigma_high_cm2: float | None
    # Its place in the log, from 1.
    number: int = 0
    labels: Labels = ()

    @property
    def is_limit(self) -> bool:
        return self.sigma_cm2 == 0


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs in use, in the log's order. Equal logs share one object, a cheap cache key."""

    points: tuple[Point, ...]
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


def run_point(run: Run, number: int = 0) -> Point | None:
    """A row's effective LET, σ and interval; None if it is incomplete or has a bad cell."""
    if run.let is None or run.rejected:
        return None
    cosine = math.cos(math.radians(run.tilt_deg))
    # Rounded, so that 10 at 60° is the same LET as 20.
    let = run.let if run.let_is_effective or cosine == 1 else float(f"{run.let / cosine:.12g}")
    fluence = run.fluence_per_cm2
    if fluence is not None and not run.fluence_is_effective:
        fluence *= cosine
    if run.events is not None and fluence is not None:
        low, high = poisson_interval(run.events, ERROR_BAR_CONFIDENCE)
        sigmas = (run.events / fluence, low / fluence, high / fluence)
        return Point(let, run.events, fluence, *sigmas, number, run.labels)
    # Events beside a σ of 0, or a limit, must not pass for a clean run.
    if run.sigma_cm2 is None or (run.events and (run.sigma_is_limit or not run.sigma_cm2)):
        return None
    if run.sigma_is_limit:
        return Point(let, None, fluence, 0.0, None, run.sigma_cm2 or None, number, run.labels)
    return Point(let, None, fluence, run.sigma_cm2, None, None, number, run.labels)


def run_names(numbers: Sequence[int]) -> str:
    """`run 3`, `runs 3 and 10`, `runs 1, 2, 3, 4, 5 and 7 more`."""
    names = [str(number) for number in numbers]
    listed = some_of(names, _MOST_NAMED) if len(names) > _MOST_NAMED else and_listed(names)
    return f"runs {listed}" if len(names) > 1 else f"run {listed}"


def _plain(text: str) -> str | float:
    """What a cell means: `2.40` is `2,4`, and `High` is `high`."""
    is_number = _NUMBER.fullmatch(text.strip())
    return float(text.replace(",", ".")) if is_number else " ".join(text.casefold().split())


def _column(name: str, columns: Iterable[str]) -> str | None:
    """The header that a filter means: itself, or the only one that starts with it."""
    wanted = name.strip().casefold()
    same = [each for each in columns if each.strip().casefold() == wanted]
    near = same or [each for each in columns if each.casefold().startswith(wanted)]
    return name if name in near else near[0] if len(near) == 1 else None


def _cells(run: Run) -> dict[str, str]:
    return {"tilt_deg": as_typed(run.tilt_deg), **dict(run.labels)}


def _is_blank(run: Run) -> bool:
    cells = (run.let, run.events, run.fluence_per_cm2, run.sigma_cm2)
    return not run.rejected and all(cell is None for cell in cells)


def _filtered(rows: dict[int, Run], where: Labels) -> tuple[dict[int, Run], list[Notice]]:
    for name, value in where if rows else ():
        columns = dict.fromkeys(header for run in rows.values() for header in _cells(run))
        column = _column(name, columns)
        if column is None:
            cause = f"no run has a column {name!r}{suggestion(name, columns)}"
            return {}, [Notice("bad_filter", f"The filter leaves no run: {cause}")]
        cells = {number: _cells(run).get(column, "") for number, run in rows.items()}
        rows = {at: rows[at] for at, cell in cells.items() if _plain(cell) == _plain(value)}
        if not rows:
            known = ", ".join(list(dict.fromkeys(cells.values()))[:12])
            cause = f"{column!r} is never {value!r}, only {known}."
            return {}, [Notice("bad_filter", f"The filter leaves no run: {cause}")]
    return rows, []


def _fault(run: Run) -> str:
    for bad in run.rejected:
        return f"{bad.key}: {bad.cause}"
    if run.let is None:
        return "it has no LET"
    if run.sigma_cm2 is None:
        return "it needs events and fluence, or a σ"
    return "it has events, yet a σ of 0 or a limit, and no fluence"


def _row_notices(rows: dict[int, Run], points: Sequence[Point]) -> Iterable[Notice]:
    used = {point.number for point in points}
    if bad := [at for at, run in rows.items() if not run.excluded and at not in used]:
        which = f"in run {bad[0]}, " if len(bad) > 1 else ""
        yield Notice(
            "bad_run",
            f"Left out: {run_names(bad)} ({which}{_fault(rows[bad[0]])}). Mend or exclude "
            f"{'them' if which else 'it'}.",
        )
    if seen := [
        at
        for at, run in rows.items()
        if run.excluded and (run.events or (run.sigma_cm2 and not run.sigma_is_limit))
    ]:
        yield Notice(
            "excluded_events",
            f"Excluded, though with events: {run_names(seen)}. A reviewer will ask why.",
        )
    if steep := [at for at in sorted(used) if abs(rows[at].tilt_deg) > STEEPEST_TILT_DEG]:
        yield Notice(
            "steep_tilt",
            f"Tilted beyond {STEEPEST_TILT_DEG:g}°, where the cosine law often fails: "
            f"{run_names(steep)}. Compare with a heavier ion at less tilt.",
        )
    if (highest := max((rows[at].let or 0 for at in used), default=0)) > HIGHEST_REAL_LET:
        yield Notice(
            "let_units",
            f"No ion has a LET of {figures(highest)} MeV·cm²/mg. Is LET per gram? Then divide it "
            "by 1000.",
        )


@lru_cache(maxsize=256)
def _usable(runs: tuple[Run, ...], where: Labels) -> Runs:
    rows = {number: run for number, run in enumerate(runs, 1) if not _is_blank(run)}
    rows, notices = _filtered(rows, where)
    found = (run_point(run, number) for number, run in rows.items() if not run.excluded)
    points = tuple(point for point in found if point)
    assumptions = [f"Only runs with {name} = {value} are used." for name, value in where if rows]
    tilted = [run for point in points if (run := rows[point.number]).tilt_deg]
    for what, count in (
        ("LET is divided", sum(not run.let_is_effective for run in tilted)),
        ("Fluence is multiplied", sum(not run.fluence_is_effective for run in tilted)),
    ):
        if count:
            assumptions.append(f"{what} by the cosine of the tilt in {counted(count, 'run')}.")
    return Runs(points, (*notices, *_row_notices(rows, points)), tuple(assumptions))


def usable_runs(effect: Effect) -> Runs:
    """The points of an effect's ion runs. A filter that only its proton runs know is theirs."""
    where = effect.where
    if where and effect.proton_runs:
        theirs = {name for run in effect.proton_runs for name, _ in run.labels}
        theirs -= {name for run in effect.runs for name, _ in run.labels}
        where = tuple(pair for pair in where if pair[0] not in theirs)
    return _usable(effect.runs, where)


def measured_threshold(points: Sequence[Point], fluence_per_cm2: float) -> float | None:
    """The highest LET, under every event, at or above which this fluence gave none."""
    first = min((point.let for point in points if not point.is_limit), default=math.inf)
    quiet = [point for point in points if point.let < first and point.events == 0]
    total = 0.0
    for point in sorted(quiet, key=lambda point: -point.let):
        total += point.fluence_per_cm2 or 0
        if total >= fluence_per_cm2 * (1 - 1e-9):
            return point.let
    return None
