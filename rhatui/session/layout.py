"""Valid TOML text taken apart so that nothing is lost: joining the pieces gives it back.

The parser gives only values. This gives each key's line, and lets a save change one value and
leave every comment and space alone.
"""

import bisect
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field

from rhatui.session.fields import KeyPath
from rhatui.session.syntax import STRING

Names = tuple[str, ...]

_BLANK = re.compile(r"(?:[ \t\n]+|#[^\n]*)*+")
_LINE_END = re.compile(r"(?:[ \t]*+(?:#[^\n]*+)?\n)?")
_NAME = r"""[\w-]+|"(?:[^"\\]|\\.)*+"|'[^']*'"""
_KEY = rf"(?:{_NAME})(?:[ \t]*\.[ \t]*(?:{_NAME}))*"
_ASSIGNMENT = re.compile(rf"({_KEY})[ \t]*=[ \t]*")
_HEADER = re.compile(rf"\[\[?[ \t]*({_KEY})[ \t]*\]\]?")
# The space is that between a date and its time.
_SCALAR = re.compile(rf"{STRING}|[^\s,\]}}#]+(?: \d[^\s,\]}}#]*)?", re.DOTALL)


@dataclass(slots=True, eq=False)
class Entry:
    """A key with its value, or an item of a list, with the spaces and comments around it."""

    lead: str
    # Empty in a list. `prefix` is the key as written, with its equals sign.
    names: Names
    prefix: str
    value: "str | Group"
    # From the value or its comma to the end of the line, if nothing but a comment follows.
    tail: str = ""
    before_comma: str = ""
    offset: int = 0

    def text(self, comma: str = "") -> str:
        return f"{self.lead}{self.prefix}{self.value}{self.before_comma}{comma}{self.tail}"


@dataclass(slots=True, eq=False)
class Group:
    """A list in brackets, or a table in braces."""

    opening: str
    entries: list[Entry]
    closing: str
    last_has_comma: bool = False

    def __str__(self) -> str:
        texts = [entry.text(",") for entry in self.entries[:-1]]
        texts += [entry.text("," * self.last_has_comma) for entry in self.entries[-1:]]
        return self.opening + "".join(texts) + self.closing


@dataclass(slots=True, eq=False)
class Section:
    """A header with the keys below it. The first section of a file has no header."""

    names: Names = ()
    header: str = ""
    entries: list[Entry] = field(default_factory=list)
    # Comments that stand apart above it; then the empty line and comments that touch its header.
    banner: str = ""
    lead: str = ""
    # Comments that touch its last key.
    trailer: str = ""
    offset: int = 0

    @property
    def is_list_item(self) -> bool:
        return self.header.startswith("[[")

    def __str__(self) -> str:
        body = "".join(entry.text() for entry in self.entries)
        return self.banner + self.lead + self.header + body + self.trailer


def _names(key: str) -> Names:
    if key.isidentifier():
        return (key,)
    return tuple(
        tomllib.loads(f"name = {name}")["name"] if name[0] in "\"'" else name
        for name in re.findall(_NAME, key)
    )


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str]:
        match = pattern.match(self.text, self.at)
        assert match, "the text was not checked to be valid TOML"
        self.at = match.end()
        return match

    def sees(self, *starts: str) -> bool:
        return self.text.startswith(starts, self.at)

    def entry(self, lead: str, *, keyed: bool) -> Entry:
        entry = Entry(lead, (), "", "", offset=self.at)
        if keyed:
            key = self.take(_ASSIGNMENT)
            entry.names, entry.prefix = _names(key[1]), key[0]
        entry.value = self.group() if self.sees("[", "{") else self.take(_SCALAR)[0]
        return entry

    def group(self) -> Group:
        bracket = self.text[self.at]
        self.at += 1
        group = Group(bracket + self.take(_LINE_END)[0], [], "")
        while True:
            lead = self.take(_BLANK)[0]
            if self.sees("]", "}"):
                group.closing = lead + self.text[self.at]
                self.at += 1
                return group
            entry = self.entry(lead, keyed=bracket == "{")
            value_end = self.at
            gap = self.take(_BLANK)[0]
            group.last_has_comma = self.sees(",")
            if group.last_has_comma:
                entry.before_comma = gap
            self.at = self.at + 1 if group.last_has_comma else value_end
            entry.tail = self.take(_LINE_END)[0]
            group.entries.append(entry)

    def section(self) -> Section:
        offset = self.at
        header = self.take(_HEADER)
        return Section(_names(header[1]), header[0] + self.take(_LINE_END)[0], offset=offset)


def _share_out(gap: str, above: Section, below: Section) -> None:
    """Give each comment between two sections to the one that it touches."""
    empty_lines = [line.start() for line in re.finditer(r"^[ \t]*\n", gap, re.MULTILINE)] or [0]
    first, last = empty_lines[0], empty_lines[-1]
    above.trailer, below.banner, below.lead = gap[:first], gap[first:last], gap[last:]


def sections_of(text: str) -> list[Section]:
    """The pieces of valid TOML, to which a missing last line end is added."""
    scanner = _Scanner(text if text.endswith("\n") else text + "\n")
    sections = [Section()]
    while True:
        gap = scanner.take(_BLANK)[0]
        if scanner.at == len(scanner.text):
            sections[-1].trailer = gap
            return sections
        if scanner.sees("["):
            sections.append(scanner.section())
            _share_out(gap, *sections[-2:])
        else:
            entry = scanner.entry(gap, keyed=True)
            entry.tail = scanner.take(_LINE_END)[0]
            sections[-1].entries.append(entry)


def _offsets(entries: list[Entry], path: KeyPath) -> Iterator[tuple[KeyPath, int]]:
    for index, entry in enumerate(entries):
        own = (*path, *(entry.names or (index,)))
        yield own, entry.offset
        if isinstance(entry.value, Group):
            yield from _offsets(entry.value.entries, own)


def key_lines(text: str) -> dict[KeyPath, int]:
    """The line on which each key, table and list item first appears."""
    line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
    last_index: dict[KeyPath, int] = {}
    lines: dict[KeyPath, int] = {}
    for section in sections_of(text):
        path: KeyPath = ()
        for depth, name in enumerate(section.names, 1):
            path = (*path, name)
            if section.is_list_item and depth == len(section.names):
                last_index[path] = last_index.get(path, -1) + 1
            if path in last_index:
                path = (*path, last_index[path])
        for found, offset in ((path, section.offset), *_offsets(section.entries, path)):
            while found and found not in lines:
                lines[found] = bisect.bisect_right(line_starts, offset)
                found = found[:-1]
    return lines
