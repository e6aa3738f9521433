"""Pass, fail or not shown, with the reason."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Outcome = Literal["pass", "fail", "not_shown"]
OUTCOME_WORDS: dict[Outcome, str] = {"pass": "pass", "fail": "FAIL", "not_shown": "not shown"}


class Verdict(NamedTuple):
    """`remedy` names the test or the change that would settle anything but a pass."""

    outcome: Outcome
    reason: str
    remedy: str = ""

    def __str__(self) -> str:
        return f"{OUTCOME_WORDS[self.outcome]}: {self.reason} {self.remedy}".rstrip()


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The first failure, else the first not shown, else the first pass. None at all is no pass."""
    order = ("fail", "not_shown", "pass")
    nothing = Verdict("not_shown", "Nothing is required of it.", "Set a requirement.")
    return min(verdicts, key=lambda verdict: order.index(verdict.outcome), default=nothing)
