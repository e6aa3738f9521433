"""A part against its displacement-damage margin."""

from dataclasses import dataclass
from typing import Any

from rhatui.analysis.dose.lot_sample import bad_value_notices
from rhatui.analysis.dose.margin import (
    Margin,
    bare_verdicts,
    margin_verdict,
    rounded_up,
    unusable_input,
)
from rhatui.analysis.environment.mission_dose import received_dose
from rhatui.analysis.verdict import Verdict, verdict_json, worst
from rhatui.errors import InputError, Notice, unique
from rhatui.session.mission import Mission
from rhatui.session.model import Part, Rules
from rhatui.units import percent

UNIT = "n/cm²"


@dataclass(frozen=True)
class DisplacementCheck:
    """Fluences of 1 MeV neutrons. The margin is on the design one: solar protons at confidence."""

    median_n_per_cm2: float | None = None
    design_n_per_cm2: float | None = None
    tolerated_n_per_cm2: float | None = None
    margin: float | None = None
    needs_lot_test: bool | None = None
    verdict: Verdict | None = None
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[str, ...] = ()


def check_displacement(part: Part, mission: Mission, rules: Rules) -> DisplacementCheck:
    """The verdict is None for a part with no displacement table."""
    asked = part.displacement
    try:
        received = received_dose(mission, part.shield)
    except InputError as error:
        reason = f"Its displacement damage cannot be judged: {error}."
        verdict = Verdict("not_shown", reason, "Correct the input.")
        return DisplacementCheck(verdict=verdict if asked else None)
    median, design = received.neutrons_per_cm2, received.neutrons_at_confidence_per_cm2
    if asked is None:
        return DisplacementCheck(median, design)

    tolerated, margin = asked.tolerated_n_per_cm2, None
    if design is None:
        verdict = Verdict(
            "not_shown",
            "There is no model of displacement damage on the ground.",
            "Remove the requirement, or use the ATLAS criteria.",
        )
    elif tolerated is None:
        needed = rounded_up(design * rules.displacement_margin, UNIT)
        verdict = Verdict(
            "not_shown",
            "Its tolerance of displacement damage is not given.",
            f"Test it to {needed} (1 MeV), and give the fluence that it tolerates.",
        )
    else:
        margin = Margin("displacement", tolerated, design, UNIT, "by test")
        verdict = margin_verdict(margin, rules.displacement_margin, rules)
    own = Part(displacement=asked, rejected=part.rejected)
    return DisplacementCheck(
        median,
        design,
        tolerated,
        margin.ratio if margin else None,
        margin.needs_lot_test(rules) if margin else None,
        unusable_input(own, mission, rules)
        or worst([verdict, *bare_verdicts(mission, part.shield)]),
        unique(bad_value_notices(asked), received.displacement_warnings, received.warnings),
        (
            f"The displacement margin takes solar protons at {percent(mission.confidence)} "
            "confidence, and the belts at their mean.",
            *received.assumptions,
        ),
    )


def displacement_json(check: DisplacementCheck) -> dict[str, Any]:
    return {
        "median_n_per_cm2": check.median_n_per_cm2,
        "design_n_per_cm2": check.design_n_per_cm2,
        "tolerated_n_per_cm2": check.tolerated_n_per_cm2,
        "margin": check.margin,
        "needs_lot_test": check.needs_lot_test,
        **verdict_json(check.verdict),
    }
