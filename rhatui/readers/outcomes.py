"""The words in which test reports say that a device passed or failed."""

import re

from rhatui.readers.tables.headers import words_of

_DAMAGE = (
    r"(?:se(?:l|b|gr|gld|lc|dr)s?|latch ?ups?|latched|burn(?:t|ed)? ?outs?|(?:gate )?ruptured?"
    r"|fail(?:s|ed|ures?)?|destroyed|destructive|damaged?|degrad(?:ed|ation)|leakage|leaky|dead"
    r"|died|short(?:ed)?|broken|ausfall|echec|events?|effects?)"
)
_SEVERAL = rf"{_DAMAGE}(?: (?:(?:or|and|nor) )?{_DAMAGE}){{0,4}}(?: (?:observed|seen|detected))?"
_FAILED = re.compile(rf"{_SEVERAL}|f|ko|nok|not ok|no pass|no go")
_PASSED = re.compile(
    rf"(?:no|without) ?{_SEVERAL}(?: no {_DAMAGE})*|{_DAMAGE} free|not failed"
    r"|did not fail|bestanden"
    r"|pass(?:es|ed)?|p|ok(?:ay)?|good|none|surviv(?:ed|or|es)|functional|working|alive"
)
_DEAD = re.compile(
    r"(?:not|non|un) ?(?:measurable|mesurable|functional|functioning|working|operational)"
    r"|no (?:output|response|signal|function)|dead|died|fail(?:ed|ure|s)?|functional failure"
    r"|nf|ko|broken|destroyed"
)
_YES_NO = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
_SURVIVAL_HEADER = re.compile(
    r"pass(?:ed)?|surviv(?:ed|or)|ok|(?:right )?censored|suspended|functional|working|alive"
)
_FAILURE_HEADER = re.compile(rf"(?:(?:number|no|n|of) )*{_SEVERAL}(?: (?:count|events|y n))?")


def is_dead(text: str) -> bool:
    """Whether a cell says that a device could no longer be measured."""
    return _DEAD.fullmatch(words_of(text)) is not None


def is_outcome(text: str) -> bool:
    return is_dead(text) or has_failed(text) is not None


def has_failed(cell: str, header: str = "", count: float | None = None) -> bool | None:
    """Whether a cell tells of a failure. A word that is not known gives None, never a pass.

    A yes, a no or a `count` means nothing unless the header says what it is of.
    """
    words = words_of(cell)
    answer = _YES_NO.get(words)
    if count is not None:
        answer = count > 0 if count >= 0 and count == int(count) else None
    if answer is not None:
        name = words_of(header)
        if _SURVIVAL_HEADER.fullmatch(name):
            return None if (count or 0) > 1 else not answer
        return answer if _FAILURE_HEADER.fullmatch(name) else None
    if "?" in cell:
        return None
    return False if _PASSED.fullmatch(words) else True if _FAILED.fullmatch(words) else None
