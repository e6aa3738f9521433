"""Pass, fail or not shown, with the reason."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from rhatui.errors import Notice

Outcome = Literal["pass", "fail", "not_shown"]
WORST_FIRST: tuple[Outcome, ...] = ("fail", "not_shown", "pass")
OUTCOME_WORDS: dict[Outcome, str] = {"pass": "pass", "fail": "FAIL", "not_shown": "not shown"}


class Verdict(NamedTuple):
    """`remedy` names the test or the change that would settle anything but a pass."""

    outcome: Outcome
    reason: str
    remedy: str = ""

    @property
    def explanation(self) -> str:
        return f"{self.reason} {self.remedy}".rstrip()

    def __str__(self) -> str:
        return f"{OUTCOME_WORDS[self.outcome]}: {self.explanation}".rstrip()


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The first failure, else the first not shown, else the first pass. None at all is no pass."""
    nothing = Verdict("not_shown", "Nothing is required of it.", "Set a requirement.")
    return min(verdicts, key=lambda verdict: WORST_FIRST.index(verdict.outcome), default=nothing)


def all_of(verdicts: Sequence[Verdict]) -> Verdict:
    """As `worst`, but a pass gives the reason for each requirement."""
    verdict = worst(verdicts)
    if verdict.outcome != "pass":
        return verdict
    return Verdict("pass", " ".join(each.reason for each in verdicts))


def doubt_verdicts(warnings: Iterable[Notice], *codes: str) -> list[Verdict]:
    """Nothing passes under these warnings. The last sentence of each says what to do."""
    parts = (message.rpartition(". ") for code, message in warnings if code in codes)
    return [Verdict("not_shown", f"{reason}.", remedy) for reason, _, remedy in parts]


def verdict_json(verdict: Verdict | None) -> dict[str, str | None]:
    if verdict is None:
        return dict.fromkeys(("verdict", "reason", "remedy"))
    outcome, reason, remedy = verdict
    return {"verdict": outcome, "reason": reason, "remedy": remedy or None}
