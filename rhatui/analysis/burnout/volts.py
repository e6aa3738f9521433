"""What every analysis of a power device says about a voltage."""

from rhatui.analysis.rounding import rounded_limit
from rhatui.analysis.verdict import Verdict
from rhatui.errors import Notice


def volts_text(volts: float, *, up: bool = False) -> str:
    """A limit to four figures, rounded to the safe side: 1 % more may treble a burnout rate."""
    return f"{rounded_limit(volts, up=up):g} V"


def rating_verdicts(volts: float | None, rated_volts: float | None) -> list[Verdict]:
    """A failure if the voltage is above the rating, else nothing."""
    if not (volts and rated_volts and volts > rated_volts):
        return []
    reason = (
        f"{volts:g} V is above the rating of {rated_volts:g} V, where the device may break down "
        "with no radiation at all."
    )
    return [Verdict("fail", reason, "Lower the voltage.")]


def rating_notices(volts: float | None, rated_volts: float | None) -> list[Notice]:
    return [
        Notice("above_rating", verdict.explanation)
        for verdict in rating_verdicts(volts, rated_volts)
    ]
