"""A verdict around its figures: the outcome first, and the long reason last."""

from rhatui.analysis.verdict import OUTCOME_WORDS, Verdict
from rhatui.report.blocks import Facts, facts


def judged_facts(
    verdict: Verdict | None, *rows: tuple[str, str] | None, label: str = "Verdict"
) -> Facts:
    if verdict is None:
        return facts(*rows)
    return facts((label, OUTCOME_WORDS[verdict.outcome]), *rows, ("Why", verdict.explanation))
