"""Design margins, which dose and displacement damage share (ECSS-Q-ST-60-15C 5.1, 5.2)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rhatui.analysis.dose.exposure import is_thinner_than_tables
from rhatui.analysis.verdict import Verdict
from rhatui.analysis.wording import with_stop
from rhatui.session.fields import path_text, rejections
from rhatui.session.mission import Mission
from rhatui.session.model import Rules
from rhatui.session.record import Record
from rhatui.units import as_typed, figures

HARDER = "Add shielding, or choose a harder part."
# 12 over 10 must meet 1.2, however the arithmetic rounds.
_ROUNDING = 1e-9


class Margin(NamedTuple):
    """`basis` says where the tolerated level comes from."""

    subject: str
    tolerated: float
    received: float
    unit: str
    basis: str

    @property
    def ratio(self) -> float | None:
        """None when nothing is received."""
        return self.tolerated / self.received if self.received > 0 else None

    def needs_lot_test(self, rules: Rules) -> bool:
        return self.tolerated < rules.lot_test_margin * self.received * (1 - _ROUNDING)


def rounded_up(level: float, unit: str) -> str:
    """A level to test to, in three figures that are enough as they read."""
    step = 10.0 ** (math.floor(math.log10(level)) - 2) if level > 0 else 1.0
    return figures(math.ceil(level * (1 - _ROUNDING / 2) / step) * step, unit)


def margin_verdict(margin: Margin, required: float, rules: Rules) -> Verdict:
    if margin.ratio is None:
        return Verdict("pass", f"It receives no {margin.subject}.")
    reason = (
        f"The {margin.subject} margin is {figures(margin.ratio)}, and {as_typed(required)} is "
        f"required: it tolerates {figures(margin.tolerated, margin.unit)} ({margin.basis}) and "
        f"receives {figures(margin.received, margin.unit)}."
    )
    if margin.ratio < required * (1 - _ROUNDING):
        return Verdict("fail", reason, HARDER)
    if margin.needs_lot_test(rules):
        reason += f" Below {as_typed(rules.lot_test_margin)} the flight lot must be tested."
    return Verdict("pass", reason)


def bare_verdicts(mission: Mission, shield: str | None) -> Iterator[Verdict]:
    if is_thinner_than_tables(mission, shield):
        yield Verdict(
            "not_shown",
            "Its shield is thinner than the tables reach, so it receives more than they say.",
            "Count its package or cover as a shield.",
        )


def unusable_input(*records: Record) -> Verdict | None:
    """A default in place of a mistyped value proves nothing, either way."""
    for record in records:
        for path, bad in rejections(record):
            key = path_text((*path, bad.key))
            return Verdict(
                "not_shown", f"{key} is not usable: {with_stop(bad.cause)}", "Correct it."
            )
    return None
