"""One part against all its requirements, for all its units together."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any, NamedTuple

from rhatui.analysis.atlas.criteria import check_atlas
from rhatui.analysis.board.sums import Risk, Totals, totals_of
from rhatui.analysis.burnout.check import check_burnout
from rhatui.analysis.dose.check import DoseCheck, check_dose, dose_check_json
from rhatui.analysis.dose.displacement import (
    DisplacementCheck,
    check_displacement,
    displacement_json,
)
from rhatui.analysis.see.effect_check import EffectCheck, check_effect, effect_check_json
from rhatui.analysis.verdict import Verdict, verdict_json, worst
from rhatui.analysis.wording import and_listed, with_stop
from rhatui.errors import InputError, Notice
from rhatui.limits import MAX_PARTS
from rhatui.session.atlas import Atlas, AtlasLocation
from rhatui.session.fields import own_rejections, path_text, rejections
from rhatui.session.mission import Mission
from rhatui.session.model import Part, Rules, Session
from rhatui.session.record import Record
from rhatui.session.see import Effect, LatchupPart

DOSE, DISPLACEMENT, BURNOUT, ATLAS = "Dose", "Displacement", "Burnout", "ATLAS"


@dataclass(frozen=True)
class BurnoutFigures:
    """Without the curves behind them, which thousands of parts could not keep."""

    verdict: Verdict
    fit: float | None = None
    max_volts: float | None = None
    mission_probability: float | None = None
    mission_probability_upper: float | None = None
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class AtlasFigures:
    """The levels that the criteria ask for."""

    verdict: Verdict
    tid_gy: float | None = None
    niel_n_per_cm2: float | None = None
    warnings: tuple[Notice, ...] = ()


class Finding(NamedTuple):
    """The verdict on one effect, or on dose, displacement, burnout or the ATLAS criteria."""

    subject: str
    verdict: Verdict
    warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class PartCheck:
    """`effects` follow the part's. Dose and displacement have no verdict if nothing is asked."""

    part: Part
    effects: tuple[EffectCheck, ...]
    dose: DoseCheck
    displacement: DisplacementCheck
    burnout: BurnoutFigures | None
    atlas: AtlasFigures | None
    # Set when a key was rejected. Nothing can then be shown, either way.
    mistyped: Verdict | None = None

    @property
    def name(self) -> str:
        return self.part.name

    @property
    def findings(self) -> tuple[Finding, ...]:
        checks: list[tuple[str, Any]] = [
            *((effect.name, effect) for effect in self.effects),
            (DOSE, self.dose),
            (DISPLACEMENT, self.displacement),
            (BURNOUT, self.burnout),
            (ATLAS, self.atlas),
        ]
        return tuple(
            Finding(subject, check.verdict, check.warnings)
            for subject, check in checks
            if check and check.verdict
        )

    @property
    def verdict(self) -> Verdict:
        return self.mistyped or _overall(self.findings, self.part)

    @property
    def risks(self) -> Iterator[Risk]:
        for effect, check in zip(self.part.effects, self.effects, strict=True):
            if effect.destructive and not check.per_bit:
                yield Risk(check.name, check.mission_probability, check.mission_probability_upper)
        if self.part.dose:
            yield Risk(DOSE, self.dose.failure_probability, self.dose.failure_probability_upper)
        if burnout := self.burnout:
            yield Risk(BURNOUT, burnout.mission_probability, burnout.mission_probability_upper)

    @property
    def totals(self) -> Totals:
        return totals_of(self.effects, self.risks)


def _overall(findings: tuple[Finding, ...], part: Part) -> Verdict:
    verdict = worst(each.verdict for each in findings)
    alike = [each.subject for each in findings if each.verdict.outcome == verdict.outcome]
    if not alike:
        return verdict
    if verdict.outcome != "pass":
        also = f" See also {and_listed(alike[1:])}." if alike[1:] else ""
        return verdict._replace(reason=f"{alike[0]}: {verdict.reason}{also}")
    reason = f"It meets what is required for {and_listed(alike)}."
    if not part.atlas:
        reason += " Dose was not assessed." * (not part.dose)
        reason += " Single events were not assessed." * (not part.effects and not part.burnout)
    return Verdict("pass", reason)


def _unusable(error: InputError) -> Verdict:
    return Verdict("not_shown", f"It cannot be judged: {with_stop(error)}", "Correct the input.")


def mistyped_in(record: Record) -> Verdict | None:
    """The verdict that a rejected key forces, if there is one."""
    found = list(rejections(record))
    if not found:
        return None
    path, bad = found[0]
    others = f" There are {len(found)} such keys in all." if found[1:] else ""
    reason = f"{path_text((*path, bad.key))}: {with_stop(bad.cause)}{others}"
    return Verdict("not_shown", reason, "Correct or remove the key.")


def _effect(
    effect: Effect, part: Part, mission: Mission, rules: Rules, table: tuple[LatchupPart, ...]
) -> EffectCheck:
    try:
        return check_effect(effect, part, mission, rules, table)
    except InputError as error:
        return EffectCheck(name=effect.name, verdict=_unusable(error))


def _burnout(part: Part, mission: Mission) -> BurnoutFigures:
    try:
        check = check_burnout(part, mission)
    except InputError as error:
        return BurnoutFigures(_unusable(error))
    return BurnoutFigures(*(getattr(check, field.name) for field in fields(BurnoutFigures)))


def _atlas(atlas: Atlas, table: tuple[AtlasLocation, ...], confidence: float) -> AtlasFigures:
    try:
        result = check_atlas(atlas, table, confidence)
    except InputError as error:
        return AtlasFigures(_unusable(error))
    dose, displacement = (each and each.required for each in (result.dose, result.displacement))
    return AtlasFigures(result.verdict, dose, displacement, result.warnings)


# Room for the largest board under two missions. A result is a few numbers and sentences.
@lru_cache(maxsize=2 * MAX_PARTS)
def _checked(
    part: Part,
    mission: Mission,
    rules: Rules,
    latchup_table: tuple[LatchupPart, ...],
    atlas_table: tuple[AtlasLocation, ...],
) -> PartCheck:
    check = PartCheck(
        part,
        tuple(_effect(effect, part, mission, rules, latchup_table) for effect in part.effects),
        check_dose(part, mission, rules),
        check_displacement(part, mission, rules),
        _burnout(part, mission) if part.burnout else None,
        _atlas(part.atlas, atlas_table, mission.confidence) if part.atlas else None,
        mistyped_in(part),
    )
    # Such as a misspelt quantity or shield, on which every subject rests.
    own_doubt = check.mistyped if own_rejections(part) else None
    return with_doubt(check, own_doubt or mistyped_in(Session(mission=mission, rules=rules)))


def check_part(
    part: Part,
    mission: Mission,
    rules: Rules,
    latchup_table: tuple[LatchupPart, ...] = (),
    atlas_table: tuple[AtlasLocation, ...] = (),
) -> PartCheck:
    """Cached, so an edit recomputes one part. Bad data gives a verdict of not shown."""
    return _checked(part, mission, rules, latchup_table, atlas_table)


def with_doubt(check: PartCheck, doubt: Verdict | None) -> PartCheck:
    """The same part, where a rejected key leaves none of its subjects a pass."""
    if doubt is None:
        return check

    def doubted(subject: Any) -> Any:
        is_pass = subject and subject.verdict and subject.verdict.outcome == "pass"
        return replace(subject, verdict=doubt) if is_pass else subject

    others = (check.dose, check.displacement, check.burnout, check.atlas)
    dose, displacement, burnout, atlas = map(doubted, others)
    effects, mistyped = tuple(map(doubted, check.effects)), check.mistyped or doubt
    return PartCheck(check.part, effects, dose, displacement, burnout, atlas, mistyped)


def _figures_json(figures: BurnoutFigures | AtlasFigures | None) -> dict[str, Any] | None:
    if figures is None:
        return None
    numbers = {key: value for key, value in vars(figures).items() if key != "warnings"}
    return numbers | verdict_json(figures.verdict)


def part_json(check: PartCheck) -> dict[str, Any]:
    return {
        "name": check.name,
        "quantity": check.part.quantity,
        **verdict_json(check.verdict),
        **vars(check.totals),
        "effects": [effect_check_json(effect) for effect in check.effects],
        "dose": dose_check_json(check.dose),
        "displacement": displacement_json(check.displacement),
        "burnout": _figures_json(check.burnout),
        "atlas": _figures_json(check.atlas),
    }
