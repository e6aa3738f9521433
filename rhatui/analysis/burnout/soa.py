"""The heavy-ion safe operating area of a power device, and the verdict on its voltage."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from rhatui.analysis.burnout.volts import rating_notices, rating_verdicts, volts_text
from rhatui.analysis.rounding import ROUNDING
from rhatui.analysis.usable_rows import bad_row_verdicts, usable_rows
from rhatui.analysis.verdict import Verdict, doubt_verdicts, verdict_json, worst
from rhatui.errors import Notice
from rhatui.physics.soa import Point, limits_at, overruled, safe_volts
from rhatui.session.burnout import Burnout, SoaRun
from rhatui.units import as_typed, figures

# With fewer ions a pass shows little: σ could still be 3.7e-5 cm².
_LEAST_FLUENCE_PER_CM2 = 1e5
_TILT = re.compile("tilt|angle", re.IGNORECASE)
_ASSUMPTIONS = (
    "For each gate voltage, a pass covers every lower LET and voltage; a failure condemns every "
    "higher one, and overrules a pass. Nothing is interpolated (ECSS-Q-ST-60-15C, 5.3u).",
    "Lasting leakage is a failure. The ions were at normal incidence, and crossed the whole "
    "sensitive depth. The area holds at the temperature of the test.",
)


class GateArea(NamedTuple):
    """The runs at one gate voltage (None if not recorded), and their limits at the required LET."""

    gate_volts: float | None
    passes: tuple[Point, ...]
    failures: tuple[Point, ...]
    safe_volts: float | None
    failing_volts: float | None

    @property
    def at_gate(self) -> str:
        """A clause for a sentence, or nothing."""
        return "" if self.gate_volts is None else f" with the gate at {self.gate_volts:g} V"


class Condition(NamedTuple):
    """All runs at one gate voltage, LET and voltage. σ counts the survivors' fluence too."""

    gate_volts: float | None
    let: float
    volts: float
    passes: int
    failures: int
    fluence_per_cm2: float | None
    sigma_cm2: float | None


@dataclass(frozen=True)
class SoaResult:
    """The limits are the lowest of `areas`: the gate voltage asked for, or every one tested."""

    settings: Burnout
    areas: tuple[GateArea, ...]
    conditions: tuple[Condition, ...]
    safe_volts: float | None
    derated_volts: float | None
    failing_volts: float | None
    verdict: Verdict
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...] = _ASSUMPTIONS


def _conditions(runs: tuple[SoaRun, ...]) -> tuple[Condition, ...]:
    groups = defaultdict(list)
    for run in runs:
        groups[run.gate_volts, run.let or 0.0, run.volts or 0.0].append(run)
    conditions = []
    for (gate_volts, let, volts), group in groups.items():
        failures = sum(run.result == "fail" for run in group)
        fluences = [run.fluence_per_cm2 or 0.0 for run in group]
        fluence = sum(fluences) if all(fluences) else None
        sigma = failures / fluence if fluence and failures else None
        passes = len(group) - failures
        conditions.append(Condition(gate_volts, let, volts, passes, failures, fluence, sigma))
    return tuple(sorted(conditions, key=lambda each: (-(each.gate_volts or 0), *each[1:3])))


def _area(
    conditions: tuple[Condition, ...], gate_volts: float | None, let: float | None
) -> GateArea:
    # A failure whose gate voltage was not recorded may have been at this one.
    failures = tuple(
        (each.let, each.volts)
        for each in conditions
        if each.failures and each.gate_volts in (gate_volts, None)
    )
    passes = tuple(
        (each.let, each.volts)
        for each in conditions
        if each.passes and each.gate_volts == gate_volts
    )
    safe, failing = limits_at(passes, failures, let) if let else (None, None)
    return GateArea(gate_volts, passes, failures, safe, failing)


def _gates(
    conditions: tuple[Condition, ...], asked: float | None
) -> tuple[list[float | None], list[Notice]]:
    """The gate voltages to judge."""
    tested = sorted({each.gate_volts for each in conditions if each.gate_volts is not None})
    listed = ", ".join(f"{gate:g}" for gate in tested)
    if not tested:
        message = "The runs record no gate voltage, and are taken to be at yours. Check that."
        is_doubtful = conditions and asked is not None
        return [None], [Notice("gate_not_recorded", message)] if is_doubtful else []
    notices = []
    if any(each.gate_volts is None for each in conditions):
        message = (
            "Some runs record no gate voltage: their failures count at every one, and their "
            "passes at none. Fill it in."
        )
        notices.append(Notice("gate_not_recorded", message))
    if asked is None and len(tested) > 1:
        message = f"The gate was tested at {listed} V, and the worst counts. Give yours."
        notices.append(Notice("several_gates", message))
    if asked is not None and asked not in tested:
        message = f"The gate was tested at {listed} V, not at {asked:g} V. Test it there."
        notices.append(Notice("gate_not_tested", message))
    return [*tested] if asked is None else [asked], notices


def _area_notices(area: GateArea, conditions: tuple[Condition, ...], let: float) -> list[Notice]:
    notices = []
    if doubted := overruled(area.passes, area.failures):
        message = (
            f"The pass at LET {doubted[0][0]:g} and {doubted[0][1]:g} V{area.at_gate} is overruled "
            "by a failure at no higher LET or voltage: devices differ. Test more of them."
        )
        notices.append(Notice("pass_overruled", message))
    if area.safe_volts is None:
        under = "" if area.failing_volts is None else f" under {area.failing_volts:g} V"
        message = (
            f"No pass{under} stands at LET {let:g} or above{area.at_gate}, so no voltage is shown "
            "safe. Test there."
        )
        return [*notices, Notice("no_safe_voltage", message)]
    fluences = [
        each.fluence_per_cm2 or 0.0
        for each in conditions
        if (each.gate_volts, each.volts) == (area.gate_volts, area.safe_volts)
        and each.let >= let
        and each.passes
    ]
    if all(fluences) and sum(fluences) < _LEAST_FLUENCE_PER_CM2:
        message = (
            f"The safe voltage{area.at_gate} rests on only {figures(sum(fluences))} ions/cm². "
            f"Repeat that run to {as_typed(_LEAST_FLUENCE_PER_CM2)} or more."
        )
        notices.append(Notice("low_fluence", message))
    return notices


def _tilt_notices(runs: tuple[SoaRun, ...]) -> list[Notice]:
    labels = (label for run in runs if run.result == "pass" for label in run.labels)
    if not any(_TILT.search(name) and re.search("[1-9]", text) for name, text in labels):
        return []
    message = (
        "Some passes were at a tilt. Burnout is worst at normal incidence, so they show less "
        "than they seem: exclude them."
    )
    return [Notice("tilted_run", message)]


def _settling_test(area: GateArea, burnout: Burnout, volts: float, let: float) -> str:
    needed = volts / burnout.derating
    lower = ""
    if area.safe_volts:
        lower = f"stay at or below {volts_text(area.safe_volts * burnout.derating)}"
    if area.failing_volts is not None and needed * ROUNDING >= area.failing_volts:
        instead = lower or f"lower the voltage, and test below {area.failing_volts:g} V"
        return (
            f"It would take a pass at {volts_text(needed, up=True)}, and {area.failing_volts:g} V "
            f"has failed: {instead}."
        )
    test = f"A pass at {volts_text(needed, up=True)} and LET {let:g} or above{area.at_gate}"
    return f"{test} would settle it" + (f"; or {lower}." if lower else ".")


def _area_verdict(area: GateArea, burnout: Burnout, volts: float, let: float) -> Verdict:
    where = f"at LET {let:g}{area.at_gate}"
    if area.failing_volts is not None and volts >= area.failing_volts:
        failed_let = min(at for at, failed in area.failures if failed == area.failing_volts)
        reason = f"It failed at {area.failing_volts:g} V and LET {failed_let:g}{area.at_gate}."
        remedy = f"Lower the voltage, and test below {area.failing_volts:g} V."
        if area.safe_volts:
            remedy = f"Stay at or below {volts_text(area.safe_volts * burnout.derating)}."
        return Verdict("fail", reason, remedy)
    if area.safe_volts is None:
        reason = f"No voltage is shown safe {where}."
    else:
        derated = area.safe_volts * burnout.derating
        limit = f"{volts_text(derated)} ({burnout.derating:g} × {area.safe_volts:g} V safe {where})"
        if volts <= derated * ROUNDING:
            return Verdict("pass", f"{volts:g} V is within {limit}.")
        reason = f"{volts:g} V is above {limit}."
    return Verdict("not_shown", reason, _settling_test(area, burnout, volts, let))


def _verdicts(burnout: Burnout, areas: tuple[GateArea, ...]) -> list[Verdict]:
    volts, let = burnout.volts, burnout.required_let
    if not let:
        return [Verdict("not_shown", "No LET is required of it.", "Give the LET it must stand.")]
    if not volts:
        return [Verdict("not_shown", "There is no operating voltage to judge.", "Give one.")]
    # The lowest limit first, so that it gives the reason among equal outcomes.
    ordered = sorted(areas, key=lambda area: area.safe_volts or 0)
    return [_area_verdict(area, burnout, volts, let) for area in ordered]


@lru_cache(maxsize=128)
def safe_operating_area(burnout: Burnout) -> SoaResult:
    """The safe and the derated voltage at `required_let`, and the verdict on `volts`."""
    runs = usable_rows(burnout.soa_runs, ("let", "volts", "result"), "heavy-ion runs")
    conditions, let = _conditions(runs.rows), burnout.required_let
    gates, notices = _gates(conditions, burnout.gate_volts)
    areas = tuple(_area(conditions, gate, let) for gate in gates)
    notices += _tilt_notices(runs.rows)
    if let:
        notices += [each for area in areas for each in _area_notices(area, conditions, let)]
    safe = [area.safe_volts for area in areas if area.safe_volts is not None]
    lowest = min(safe) if len(safe) == len(areas) else None
    failing = (area.failing_volts for area in areas if area.failing_volts is not None)
    verdicts = [
        *rating_verdicts(burnout.volts, burnout.rated_volts),
        *_verdicts(burnout, areas),
        *bad_row_verdicts(runs.warnings),
        *doubt_verdicts(notices, "low_fluence", "tilted_run"),
    ]
    return SoaResult(
        settings=burnout,
        areas=areas,
        conditions=conditions,
        safe_volts=lowest,
        derated_volts=None if lowest is None else lowest * burnout.derating,
        failing_volts=min(failing, default=None),
        verdict=worst(verdicts),
        warnings=(*rating_notices(burnout.volts, burnout.rated_volts), *runs.warnings, *notices),
    )


def safe_boundary(result: SoaResult) -> list[Point]:
    """The corners of the area that is safe at every gate voltage judged, from LET 0 up."""
    areas = result.areas
    lets = sorted({let for area in areas for let, _ in area.passes + area.failures})
    steps = list(pairwise([0.0, *lets]))
    middles = [(low + high) / 2 for low, high in steps]
    by_gate = [safe_volts(area.passes, area.failures, middles) for area in areas]
    corners: list[Point] = []
    for (low, high), *safe in zip(steps, *by_gate, strict=True):
        volts = min(each or 0.0 for each in safe)
        corners += [(low, volts), (high, volts)] if volts else []
    return [*corners, (corners[-1][0], 0.0)] if corners else []


def soa_json(result: SoaResult) -> dict[str, Any]:
    gate_keys = ("gate_volts", "safe_volts", "failing_volts")
    return {
        "safe_volts": result.safe_volts,
        "derated_volts": result.derated_volts,
        "failing_volts": result.failing_volts,
        **verdict_json(result.verdict),
        "gates": [{key: getattr(area, key) for key in gate_keys} for area in result.areas],
        "points": [condition._asdict() for condition in result.conditions],
        "assumptions": result.assumptions,
    }
