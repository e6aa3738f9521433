"""The smallest change to a person's file that makes it hold the edited session."""

from collections.abc import Iterator
from typing import Any

from rhatui.session.fresh import (
    has_header,
    inline_text,
    key_text,
    sections_text,
    stated_values,
    value_text,
    values_of,
)
from rhatui.session.layout import Entry, Group, Names, Section, sections_of
from rhatui.session.matching import sources_of
from rhatui.session.mission import Mission
from rhatui.session.model import Session
from rhatui.session.record import Record

# What holds keys: a section, or a table in braces. With it goes the name of its table.
Home = tuple[Section | Group, Names]


def _starts(names: Names, start: Names) -> bool:
    return names[: len(start)] == start


def _is_table(value: Any) -> bool:
    return isinstance(value, Record | dict)


def _comment_lines(lead: str) -> str:
    return lead[: lead.rfind("\n") + 1]


def _indent(entry: Entry) -> str:
    return entry.lead[entry.lead.rfind("\n") + 1 :]


def _rearrange(group: Group, entries: list[Entry]) -> None:
    """Give a group these entries, some kept and some new, spaced as the old ones were."""
    old, kept = group.entries, set(entries)
    # A comment on a line of its own may speak of more than the item below it.
    orphans = ""
    for entry in old:
        if entry in kept:
            entry.lead, orphans = orphans + entry.lead, ""
        elif "#" in entry.lead:
            orphans += _comment_lines(entry.lead)
    one_a_line = "\n" in group.opening and all(entry.tail for entry in old[:-1])
    indent = _indent(old[0] if "\n" in group.opening else old[-1]) or " "
    first_lead, known = old[0].lead, set(old)
    at_line_start = "\n" in group.opening
    for index, entry in enumerate(entries):
        if "#" in entry.lead:
            entry.lead = entry.lead if at_line_start else "\n" + entry.lead
        elif not at_line_start:
            entry.lead = first_lead if index == 0 and "#" not in first_lead else " "
        elif entry not in known or len(entry.lead) < 2:
            entry.lead = indent
        if one_a_line or (entry is entries[-1] and old[-1].tail):
            entry.tail = entry.tail or "\n"
        at_line_start = bool(entry.tail)
    group.closing = ("\n" if orphans and not at_line_start else "") + orphans + group.closing
    group.entries = entries


def _patch_list(group: Group, old: tuple[Any, ...], new: tuple[Any, ...]) -> None:
    sources = sources_of(old, new)
    entries = []
    for source, item in zip(sources, new, strict=True):
        if source is None:
            entries.append(Entry("", (), "", inline_text(item)))
        else:
            entries.append(group.entries[source])
            _patch_entry(entries[-1], old[source], item, own_line=False)
    if entries != group.entries:
        _rearrange(group, entries)


def _patch_entry(entry: Entry, old: Any, new: Any, *, own_line: bool) -> None:
    group = entry.value
    if old == new:
        return
    if isinstance(group, Group) and group.entries:
        if _is_table(old) and _is_table(new):
            _Scope([], group).patch((), old, new)
            return
        if type(old) is type(new) is tuple and (new or "#" in str(group)):
            _patch_list(group, old, new)
            return
    entry.value = value_text(new) if own_line else inline_text(new)


class _Scope:
    """The sections of a file or of one `[[item]]`, or one table in braces: each key is in it once.

    Dotted keys and scattered headers let a table's keys stand in several places.
    """

    def __init__(self, sections: list[Section], group: Group | None = None) -> None:
        self.sections = sections
        self.group = group

    def _entries(self, names: Names) -> Iterator[tuple[Home, Entry]]:
        """The entries that give this key, or keys inside it, from a section above it."""
        homes: list[Home] = [(self.group, ())] if self.group else []
        homes += [(each, each.names) for each in self.sections if _starts(names[:-1], each.names)]
        for home in homes:
            for entry in list(home[0].entries):
                if _starts(home[1] + entry.names, names):
                    yield home, entry

    def _places(self, names: Names) -> list[int]:
        return [at for at, section in enumerate(self.sections) if _starts(section.names, names)]

    def _stands(self, names: Names) -> bool:
        return bool(self._places(names) or list(self._entries(names)))

    def _lacks_phases(self, names: Names, record: Any) -> bool:
        """As when a misspelt `[[mission.phase]]` is removed: the default must then be stated."""
        is_asked = isinstance(record, Mission) and names[-1] == "phases" and not record.rejected
        return is_asked and not self._stands(names)

    def patch(self, names: Names, old: Record | dict[str, str], new: Any) -> None:
        before = values_of(old) if isinstance(old, Record) else old
        after = values_of(new) if isinstance(new, Record) else new
        stated = stated_values(new) if isinstance(new, Record) else new
        order = list(after)
        # Keys go last, so that a table made of dotted keys never loses its place.
        for key in [*after, *(key for key in before if key not in after)]:
            own = (*names, key)
            if before.get(key) == after.get(key) and not self._lacks_phases(own, new):
                continue
            if key in after and self._change(own, before.get(key), after[key]):
                continue
            self._remove(own)
            if key in stated:
                self._add(own, after[key], order[: order.index(key)])

    def _change(self, names: Names, old: Any, new: Any) -> bool:
        """Change a key where it stands, if it stands anywhere and in a form that can be kept."""
        entries, places = list(self._entries(names)), self._places(names)
        for (home, home_names), entry in entries:
            if home_names + entry.names == names:
                # Such as the first part in `parts = []`, which is better under a header.
                if has_header(new) and isinstance(home, Section) and not old:
                    return False
                _patch_entry(entry, old, new, own_line=isinstance(home, Section))
                return True
        if not entries and not places:
            return False
        if _is_table(old) and _is_table(new):
            self.patch(names, old, new)
            return self._stands(names)
        if type(old) is type(new) is tuple and places:
            self._patch_items(names, places, old, new)
            return bool(new)
        return False

    def _remove(self, names: Names) -> None:
        for (home, _), entry in self._entries(names):
            if isinstance(home, Group):
                _rearrange(home, [each for each in home.entries if each is not entry])
                continue
            at = home.entries.index(entry)
            del home.entries[at]
            comments = _comment_lines(entry.lead)
            if at < len(home.entries):
                home.entries[at].lead = comments + home.entries[at].lead
            elif "#" in comments:
                home.trailer = comments + home.trailer
        self.sections[:] = [each for each in self.sections if not _starts(each.names, names)]

    def _add(self, names: Names, value: Any, earlier_keys: list[str]) -> None:
        table = names[:-1]
        if has_header(value) and not self.group:
            earlier = [at for key in earlier_keys for at in self._places((*table, key))]
            own = [at for at, each in enumerate(self.sections) if _starts(table, each.names)]
            at = max(earlier + own) + 1
            self.sections[at:at] = sections_of(sections_text(value, names))[1:]
            return
        home, home_names = self._home(table)
        relative = names[len(home_names) :]
        prefix = ".".join(map(key_text, relative)) + " = "
        earlier_names = {(*relative[:-1], key) for key in (*earlier_keys, "format")}
        at = max(
            (
                at + 1
                for at, entry in enumerate(home.entries)
                if entry.names[: len(relative)] in earlier_names
            ),
            default=0,
        )
        if isinstance(home, Group):
            entry = Entry("", relative, prefix, inline_text(value))
            _rearrange(home, [*home.entries[:at], entry, *home.entries[at:]])
        else:
            indent = _indent(home.entries[0]) if home.entries else ""
            home.entries.insert(at, Entry(indent, relative, prefix, value_text(value), "\n"))

    def _home(self, table: Names) -> Home:
        """Where a new key of this table goes. A table that has no header yet is given one."""
        if self.group:
            return self.group, ()
        for section in self.sections:
            if section.names == table:
                return section, table
        for home, _ in self._entries(table):
            return home
        section = Section(table, f"[{'.'.join(map(key_text, table))}]\n", lead="\n")
        self.sections.insert(self._places(table)[0], section)
        return section, table

    def _patch_items(
        self, names: Names, places: list[int], old: tuple[Any, ...], new: tuple[Any, ...]
    ) -> None:
        """Patch a list whose items each have a `[[header]]`."""
        items: list[list[Section]] = []
        for at in places:
            if self.sections[at].names == names:
                items.append([])
            items[-1].append(self.sections[at])
        sources = sources_of(old, new)
        # A comment that stands apart outlives the item below it.
        kept, banners = set(sources), ""
        for index, item in enumerate(items):
            banners += item[0].banner
            if index in kept:
                item[0].banner, banners = banners, ""
        self.sections[places[0] - 1].trailer += banners
        # Other tables that stand among the items stay after the same number of them.
        others: dict[int, list[Section]] = {}
        seen = 0
        for section in self.sections:
            seen += section.names == names
            if not _starts(section.names, names):
                others.setdefault(len(new) if seen == len(old) else seen, []).append(section)
        patched = []
        for index, (source, record) in enumerate(zip(sources, new, strict=True)):
            patched += others.pop(index, [])
            if source is None:
                patched += sections_of(sections_text((record,), names))[1:]
                continue
            if old[source] != record:
                _Scope(items[source]).patch(names, old[source], record)
            patched += items[source]
        self.sections[:] = patched + [each for rest in others.values() for each in rest]


def patched_text(text: str, old: Session, new: Session) -> str:
    """`text`, which holds `old`, changed to hold `new`."""
    sections = sections_of(text)
    _Scope(sections).patch((), old, new)
    patched = "".join(map(str, sections))
    return patched if text.endswith("\n") else patched.removesuffix("\n")
