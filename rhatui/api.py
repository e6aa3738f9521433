"""The public library. A program written against these names keeps working in later releases.

Inputs are frozen records with the session file's keys. Each analysis returns a dict with the keys
of the command of the same job, `warnings` among them. Bad input raises `InputError`.
Every other module of the package is internal, and may change.
"""

import warnings as _warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike, NDArray

from rhatui.analysis.atlas import criteria as atlas
from rhatui.analysis.board import check as board
from rhatui.analysis.burnout import rate as burnout
from rhatui.analysis.burnout import soa
from rhatui.analysis.dose import population, trade
from rhatui.analysis.environment import mission_dose
from rhatui.analysis.environment import particles as environment
from rhatui.analysis.plain import plain_result
from rhatui.analysis.see import curve, estimate, mitigation, planner, rate_details
from rhatui.analysis.see.mitigated_rate import mitigated_rate
from rhatui.analysis.see.rate import RateResult, effect_rate
from rhatui.errors import AmbiguousInput, InputError, suggestion
from rhatui.physics.stats import poisson_interval as _poisson_interval
from rhatui.readers.by_kind import READERS
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from rhatui.session import file as session_file
from rhatui.session.atlas import Atlas, AtlasLocation, AtlasRun
from rhatui.session.burnout import Burnout, BurnoutRun, ChargePoint, DepositionRow, FitPoint, SoaRun
from rhatui.session.dose import Displacement, Dose, DoseInterval, Population, StepDevice, StepStress
from rhatui.session.fields import R, checked, decode, encode, strict
from rhatui.session.fresh import session_text
from rhatui.session.mission import DoseCurve, LetSpectrum, Mission, Phase, ProtonSpectrum
from rhatui.session.model import Part, Rules, Session
from rhatui.session.see import (
    Claim,
    Effect,
    Estimate,
    Hold,
    LatchupPart,
    Mitigation,
    ProtonRun,
    Run,
    Weibull,
)

__all__ = [
    "AmbiguousInput",
    "Atlas",
    "AtlasLocation",
    "AtlasRun",
    "Burnout",
    "BurnoutRun",
    "ChargePoint",
    "DepositionRow",
    "Displacement",
    "Dose",
    "DoseCurve",
    "DoseInterval",
    "Effect",
    "Estimate",
    "FitPoint",
    "Hold",
    "InputError",
    "LatchupPart",
    "LetSpectrum",
    "Mission",
    "Mitigation",
    "Part",
    "Phase",
    "Population",
    "ProtonRun",
    "ProtonSpectrum",
    "Rules",
    "Run",
    "Session",
    "SoaRun",
    "StepDevice",
    "StepStress",
    "Weibull",
    "atlas_criteria",
    "burnout_rate",
    "check",
    "cross_section_cm2",
    "dose_trade",
    "event_rate",
    "fit",
    "load_session",
    "next_run",
    "poisson_interval",
    "population_failures",
    "read",
    "residual_rate",
    "safe_operating_area",
    "save_session",
    "single_point_estimate",
    "spectra",
    "write_report",
]

Result = dict[str, Any]
FilePath = str | PathLike[str]
_GEO_FOR_A_YEAR = Mission()


def _valid(record: R) -> R:
    """A record is not checked as it is made, and may hold lists and numpy numbers."""
    return strict(type(record), **encode(record))


def _mission(mission: Mission) -> Mission:
    if not mission.phases:
        raise InputError("a mission needs at least one phase")
    return _valid(mission)


def _rate(effect: Effect, mission: Mission) -> RateResult:
    return effect_rate(_valid(effect), _mission(mission))


def _session(session: Session) -> Session:
    """A bad value in a part is that part's verdict, and no error."""
    session = decode(Session, encode(session))
    session_file.parse_session(session_text(replace(session, parts=()))).judgeable()
    return session


def load_session(path: FilePath) -> Session:
    return session_file.load_session(Path(path)).judgeable()


def save_session(session: Session, path: FilePath) -> None:
    """Atomically. Over an existing session, its comments and layout are kept."""
    previous = session_file.load_session(Path(path)) if Path(path).exists() else None
    session_file.save_session(_session(session), Path(path), previous)


def read(path: FilePath, kind: str, **options: str | Sequence[str]) -> Any:
    """A file of one of the kinds in `docs/library.md`, as records.

    `options` settle what is ambiguous, and are named as the commands' flags are. What the reader
    doubts is issued as a `UserWarning`.
    """
    if kind not in READERS:
        raise InputError(f"the kinds of file are {', '.join(READERS)}{suggestion(kind, READERS)}")
    answers = ReadOptions()
    for option, value in options.items():
        if option not in vars(answers):
            raise InputError(f"unknown option{suggestion(option, vars(answers))}", key=option)
        for each in value if isinstance(value, list | tuple) else [value]:
            answers = answers.answered(option, str(each))
    reading = READERS[kind](Source.from_path(Path(path)), answers)
    for notice in reading.warnings:
        _warnings.warn(f"{notice.message} [{notice.code}]", stacklevel=2)
    return reading.whole()


def write_report(session: Session, path: FilePath) -> list[Path]:
    """A `.pdf`, a `.txt`, or a folder of plots. Returns the files written."""
    from rhatui.report.write import write_report

    return write_report(_session(session), Path(path))


def cross_section_cm2(weibull: Weibull, let: ArrayLike) -> NDArray[np.float64]:
    """The curve at each LET, in MeV·cm²/mg."""
    lets = np.asarray(let, dtype=float)
    return curve.sigma_at(_valid(weibull), lets.ravel()).reshape(lets.shape)


def poisson_interval(events: int, confidence: float = 0.95) -> tuple[float, float]:
    """The exact two-sided interval of the mean count."""
    return _poisson_interval(
        checked(Claim, "events", events), checked(Claim, "confidence", confidence)
    )


def fit(effect: Effect) -> Result:
    """As `rhatui fit`."""
    result = curve.effect_curve(_valid(effect))
    figures = curve.curve_json(result) | {"points": curve.points_json(result)}
    return plain_result(figures, result.warnings)


def single_point_estimate(given: Estimate, table: Sequence[LatchupPart] = ()) -> Result:
    """As `rhatui estimate`, without the rates; those come from an `Effect` with this estimate."""
    result = estimate.estimate_curve(_valid(given), tuple(map(_valid, table)))
    return plain_result(estimate.estimate_json(result), result.warnings)


def spectra(mission: Mission = _GEO_FOR_A_YEAR, phase: int = 0) -> Result:
    """As `rhatui env`: one phase's spectra, and the whole mission's dose."""
    mission = _mission(mission)
    chosen = mission.phases[phase]
    particles = environment.environment(chosen, mission.shield_in(chosen))
    dose = mission_dose.received_dose(mission)
    figures = environment.environment_json(particles) | {
        "dose": mission_dose.dose_depth_json(mission_dose.dose_depth(mission)),
        "received_dose": mission_dose.received_dose_json(dose),
    }
    return plain_result(figures, particles.warnings, dose.warnings, dose.displacement_warnings)


def event_rate(effect: Effect, mission: Mission = _GEO_FOR_A_YEAR) -> Result:
    """As `rhatui rate`, for one device."""
    result = _rate(effect, mission)
    return plain_result(rate_details.rate_json(result), result.warnings)


def residual_rate(effect: Effect, mission: Mission = _GEO_FOR_A_YEAR) -> Result:
    """As `rhatui mitigate`, with the effect's mitigation."""
    rate = _rate(effect, mission)
    result = mitigated_rate(rate)
    return plain_result(mitigation.mitigation_json(result), result.warnings, rate.warnings)


def next_run(effect: Effect, mission: Mission = _GEO_FOR_A_YEAR) -> Result:
    """As `rhatui plan run`."""
    plan = planner.next_run(_rate(effect, mission))
    return plain_result(planner.next_run_json(plan), plan.warnings)


def dose_trade(part: Part, mission: Mission = _GEO_FOR_A_YEAR) -> Result:
    """As `rhatui tid`, for all the part's units."""
    result = trade.dose_trade(_valid(part), _mission(mission))
    return plain_result(trade.trade_json(result), result.warnings)


def population_failures(part: Part, mission: Mission = _GEO_FOR_A_YEAR) -> Result:
    """As `rhatui population`, with the part's `dose.population`."""
    result = population.population_result(_valid(part), _mission(mission))
    return plain_result(population.population_json(result), result.warnings)


def burnout_rate(device: Burnout, mission: Mission = _GEO_FOR_A_YEAR, devices: int = 1) -> Result:
    """As `rhatui seb`."""
    count = checked(Part, "quantity", devices)
    result = burnout.burnout_rate(_valid(device), _mission(mission), devices=count)
    return plain_result(burnout.burnout_json(result), result.warnings)


def safe_operating_area(device: Burnout) -> Result:
    """As `rhatui soa`."""
    result = soa.safe_operating_area(_valid(device))
    return plain_result(soa.soa_json(result), result.warnings)


def atlas_criteria(part: Atlas, table: Sequence[AtlasLocation] = ()) -> Result:
    """As `rhatui atlas`."""
    result = atlas.check_atlas(_valid(part), tuple(map(_valid, table)))
    return plain_result(atlas.atlas_json(result), result.warnings)


def check(session: Session) -> Result:
    """As `rhatui check`."""
    result = board.check_board(_session(session))
    return plain_result(board.board_json(result), board.named_warnings(result))
