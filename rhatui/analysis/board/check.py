"""The whole design: every part's verdict, the totals, and what drives them."""

import contextlib
import hashlib
import json
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from msgspec.structs import replace

from rhatui.analysis.board.part import (
    PartCheck,
    check_part,
    mistyped_in,
    part_json,
    with_doubt,
)
from rhatui.analysis.board.sums import Totals, totals_of
from rhatui.analysis.environment.mission_dose import received_dose
from rhatui.analysis.environment.particles import environment
from rhatui.analysis.see.effect_check import EffectCheck
from rhatui.analysis.verdict import Outcome, Verdict, verdict_json
from rhatui.analysis.wording import some_of
from rhatui.errors import InputError, Notice, unique
from rhatui.session.fields import encode
from rhatui.session.mission import Mission
from rhatui.session.model import Part, Rules, Session
from rhatui.units import counted

# Called with the steps done and the steps in all. It may raise, to cancel the work.
Progress = Callable[[int, int], None]
_MOST_DRIVERS = 5


class Driver(NamedTuple):
    """One effect or risk of one part, and its share of the board's total."""

    part: str
    subject: str
    value: float
    share: float


@dataclass(frozen=True)
class BoardCheck:
    """`warnings` are the board's own; the mission's and each part's are not among them."""

    session: Session
    parts: tuple[PartCheck, ...]
    counts: Counter[Outcome]
    totals: Totals
    # The largest first.
    rate_drivers: tuple[Driver, ...]
    loss_drivers: tuple[Driver, ...]
    least_dose_margin: PartCheck | None
    warnings: tuple[Notice, ...]

    @property
    def passed(self) -> bool:
        return 0 < self.counts["pass"] == len(self.session.parts)

    @property
    def verdict(self) -> Verdict:
        count = len(self.session.parts)
        if not count:
            return Verdict("not_shown", "There are no parts.", "Add one, with a requirement.")
        words: dict[Outcome, str] = {"pass": "pass", "fail": "fail", "not_shown": "not shown"}
        tally = ", ".join(f"{self.counts[each]} {word}" for each, word in words.items())
        outcome: Outcome = "pass" if self.passed else "fail" if self.counts["fail"] else "not_shown"
        return Verdict(outcome, f"Of {counted(count, 'part')}: {tally}.")


def _doubt(session: Session) -> Verdict | None:
    """A misspelt key anywhere outside the parts could have been meant to tighten any of them."""
    return _mistyped_outside(replace(session, parts=()))


_mistyped_outside = lru_cache(maxsize=8)(mistyped_in)


def check_in(session: Session, part: Part) -> PartCheck:
    """`check_part` with the session's mission, rules and tables."""
    check = check_part(
        part, session.mission, session.rules, session.latchup_table, session.atlas_table
    )
    return with_doubt(check, _doubt(session))


def _drivers(
    found: Iterable[tuple[str, str, float | None]], weight: Callable[[float], float]
) -> tuple[Driver, ...]:
    rows = [(part, subject, value) for part, subject, value in found if value]
    total = math.fsum(weight(value) for *_, value in rows)
    largest = sorted(rows, key=lambda row: -row[2])[:_MOST_DRIVERS]
    return tuple(Driver(*row, weight(row[2]) / total) for row in largest)


def _hazard(probability: float) -> float:
    """Unlike probabilities, these add up. A certain loss counts as very nearly certain."""
    return -math.log1p(-min(probability, 1 - 1e-15))


def _counts_immune_protons(effect: EffectCheck, rules: Rules) -> bool:
    is_ruled_out = (effect.threshold_let or 0) > rules.proton_immune_let
    return is_ruled_out and (effect.judged.expected_events or 0) < (effect.expected_events or 0)


def _notices(checks: tuple[PartCheck, ...], rules: Rules) -> Iterator[Notice]:
    effects = [(f"{check.name} {each.name}", each) for check in checks for each in check.effects]
    unknown = [
        name
        for name, each in effects
        if not each.per_bit and each.verdict.outcome != "pass" and each.rate_per_day is None
    ]
    for code, names, message in (
        (
            "per_bit_left_out",
            [name for name, each in effects if each.per_bit],
            "The totals leave out results that are per bit: {}. Give their bits.",
        ),
        (
            "left_out_of_totals",
            unknown,
            "The total rate leaves out {}, for which the data give no rate.",
        ),
        (
            "protons_ruled_out",
            [name for name, each in effects if _counts_immune_protons(each, rules)],
            "The figures of {} include a bound on protons. Their verdicts leave it out, because "
            "the measured threshold rules protons out.",
        ),
        (
            "same_name",
            [name for name, count in Counter(each.name for each in checks).items() if count > 1],
            "Several parts are called {}; each is counted.",
        ),
    ):
        if names:
            yield Notice(code, message.format(some_of(names)))


def board_totals(session: Session, checks: Iterable[PartCheck]) -> BoardCheck:
    """The board from its parts' checks. Until all of them are there it has not passed."""
    doubt = _doubt(session)
    parts = tuple(with_doubt(check, doubt) for check in checks)
    rates = [(check.name, each) for check in parts for each in check.effects if not each.per_bit]
    risks = [(check.name, risk) for check in parts for risk in check.risks]
    with_margin = (check for check in parts if check.dose.margin is not None)
    return BoardCheck(
        session,
        parts,
        Counter(check.verdict.outcome for check in parts),
        totals_of((each for _, each in rates), (risk for _, risk in risks)),
        _drivers(((name, each.name, each.rate_per_day) for name, each in rates), float),
        _drivers(((name, risk.subject, risk.probability) for name, risk in risks), _hazard),
        min(with_margin, key=lambda check: check.dose.margin or 0.0, default=None),
        tuple(_notices(parts, session.rules)),
    )


def check_board(session: Session, progress: Progress | None = None) -> BoardCheck:
    checks = []
    for part in session.parts:
        checks.append(check_in(session, part))
        if progress:
            progress(len(checks), len(session.parts))
    return board_totals(session, checks)


def on_other_mission(session: Session) -> Session | None:
    """The same design with its two missions exchanged, to check and set beside the first."""
    if session.other_mission is None:
        return None
    return replace(session, mission=session.other_mission, other_mission=session.mission)


def phase_faults(mission: Mission) -> Iterator[tuple[int, InputError]]:
    """The phases, by index, whose environment cannot be had, as from a damaged spectrum."""
    for index, phase in enumerate(mission.phases):
        try:
            environment(phase, mission.shield_in(phase))
            received_dose(replace(mission, phases=(phase,)))
        except InputError as error:
            yield index, error


@lru_cache(maxsize=8)
def mission_warnings(mission: Mission) -> tuple[Notice, ...]:
    """What is doubtful in the environment itself, which is said once and not for each part."""
    groups = []
    for phase in mission.phases:
        with contextlib.suppress(InputError):
            groups.append(environment(phase, mission.shield_in(phase)).warnings)
    with contextlib.suppress(InputError):
        groups.append(received_dose(mission).warnings)
    return unique(*groups)


def named_warnings(board: BoardCheck) -> tuple[Notice, ...]:
    """Every warning: the board's, each part's under its name, and the mission's once."""
    general = set(mission_warnings(board.session.mission))
    of_mission, of_parts = [], []
    for check in board.parts:
        for subject, _, warnings in check.findings:
            for notice in warnings:
                if notice in general:
                    of_mission.append(notice)
                else:
                    message = f"{check.name}, {subject}: {notice.message}"
                    of_parts.append(Notice(notice.code, message))
    return unique(board.warnings, of_mission, of_parts)


def inputs_digest(session: Session) -> str:
    """SHA-256 of the values, so that comments, layout and encoding do not change it."""
    return hashlib.sha256(json.dumps(encode(session), default=str).encode()).hexdigest()


def board_json(board: BoardCheck) -> dict[str, Any]:
    least = board.least_dose_margin
    return {
        "passed": board.passed,
        **verdict_json(board.verdict),
        "counts": {outcome: board.counts[outcome] for outcome in ("pass", "fail", "not_shown")},
        "totals": {
            **vars(board.totals),
            "least_dose_margin": least.dose.margin if least else None,
            "rate_drivers": [driver._asdict() for driver in board.rate_drivers],
            "loss_drivers": [driver._asdict() for driver in board.loss_drivers],
        },
        "parts": [part_json(check) for check in board.parts],
    }
