"""What a header says: its name apart from its unit, and the role that the name suggests."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rhatui.readers.numbers import is_number, written

_LONGEST = 120
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_CAMEL = re.compile(r"(?<=[a-z]{3})(?=[A-Z])|(?<=LET)(?=EFF|[Ee]ff)|(?<=^L)(?=eff)")
_UNIT_WORD = (
    r"[kmg]?ev|[kmu]?(?:rads?|gy)|si|sio2|[ucm]?m\d?|mg|k?g|[km]?v|volts|[pnfum][ca]|coulombs?"
    r"|s|secs?|seconds|ms|min|minutes|h|hrs?|hours|deg|degrees?|ions?|particles|protons|neutrons"
    r"|p|n|bit|device|dev|per|in|sr|days?|mils?|(?:x(?=1[0e]))?\d+(?:e\d+)?|x"
)
_ONLY_UNITS = re.compile(rf"(?:(?:{_UNIT_WORD}|[ca]|counts?|events|fit|units?)(?: |$))*")
_UNIT_TAIL = re.compile(rf"(?: (?:{_UNIT_WORD}))+$")


class Role(NamedTuple):
    """A column that a reader looks for. The patterns are matched with a header's `name_of`."""

    key: str
    # What messages call it.
    label: str
    # Its usual names, in full.
    names: str
    # Words that suggest it within a longer name.
    hints: str = ""
    # Words that rule it out, wherever in the header they are.
    unless: str = ""
    is_text: bool = False

    def rank(self, header: str) -> int:
        """2 for a usual name, 1 for a hint, and 0 for neither."""
        return _rank(self, header[:_LONGEST])


def plain(text: str) -> str:
    """Lower case without accents or superscripts, and with Greek letters spelt out."""
    if text.isascii():
        return text.lower()
    text = unicodedata.normalize("NFKD", text).casefold()
    text = "".join(each for each in text if not unicodedata.combining(each))
    return text.translate({0x3BC: "u", 0x3C3: " sigma ", 0x3B8: " theta ", 0x3C6: " phi "})


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """Only the words of a text: `LETeff (MeV.cm²/mg)` is `let eff mev cm2 mg`."""
    text = plain(_CAMEL.sub(" ", text[:_LONGEST])).replace("^", "")
    return " ".join(re.findall(r"[^\W_]+", text))


@lru_cache(maxsize=4096)
def name_of(header: str) -> str:
    """A header's words without its unit."""
    header = header[:_LONGEST]
    outside = words_of(_BRACKETS.sub(" ", _BRACKETS.sub(" ", header)))
    return _UNIT_TAIL.sub("", outside) or words_of(header)


@lru_cache(maxsize=8192)
def _rank(role: Role, header: str) -> int:
    words = words_of(header)
    share = " percent" if re.search(r"(?<![\d ]) ?%", f"({header}") else ""
    if role.unless and re.search(rf"\b(?:{role.unless})\b", words + share):
        return 0
    if re.fullmatch(role.names, name_of(header)) or re.fullmatch(role.names, words):
        return 2
    return int(bool(role.hints and re.search(rf"\b(?:{role.hints})\b", words)))


def roles_named(cells: Sequence[str], roles: Iterable[Role]) -> int:
    """How well a row serves as a header: the sum of each role's best rank in it."""
    texts = [cell for cell in cells[:200] if cell and not is_number(cell)]
    ranks = [[role.rank(cell) for cell in texts] for role in roles]
    by_role = sum(max(each, default=0) for each in ranks)
    return min(by_role, sum(map(max, zip(*ranks, strict=True))))


def is_unit(cell: str) -> bool:
    """Whether a cell under a header gives its unit."""
    # `1/cm2` and `1e6 ions/cm2` are units, where `65 krad` is a value.
    if written(cell) and not re.match(r"(?:1|1[eE][-+]?\d+|10\^-?\d+) ?(?:/|\w* ?/? ?cm)", cell):
        return False
    is_bracketed = cell[:1] in "([" and cell[-1:] in ")]"
    return is_bracketed or _ONLY_UNITS.fullmatch(words_of(cell)) is not None


def columns_called(wanted: str, headers: Sequence[str]) -> list[int]:
    """The columns that a user may mean by a name or a number, by the closest kind of match."""
    words = words_of(wanted)
    for matches in (
        lambda at, header: header == wanted.strip(),
        lambda at, header: header.casefold() == wanted.strip().casefold(),
        lambda at, header: str(at + 1) == wanted.strip(),
        lambda at, header: words and words_of(header) == words,
        lambda at, header: words and name_of(header) == words,
        lambda at, header: words and words_of(header).replace(" ", "") == words.replace(" ", ""),
        lambda at, header: words and words_of(header).startswith(f"{words} "),
        lambda at, header: words and f" {words} " in f" {words_of(header)} ",
    ):
        if found := [at for at, header in enumerate(headers) if matches(at, header)]:
            return found
    return []
