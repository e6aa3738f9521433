"""A verdict around its figures: the outcome first, and the long reason last."""

from rhatui.analysis.verdict import OUTCOME_WORDS, Verdict
from rhatui.report.blocks import Facts, Row, facts


def judged_facts(verdict: Verdict | None, *rows: Row, label: str = "Verdict") -> Facts:
    if verdict is None:
        return facts(*rows)
    return facts((label, OUTCOME_WORDS[verdict.outcome]), *rows, ("Why", verdict.explanation))
