"""The places in the ATLAS detector: the policy's 63 or the user's own, and finding one by name."""

import re
from functools import cache

from rhatui.errors import InputError
from rhatui.physics.atlas import policy_levels
from rhatui.session.atlas import AtlasLocation

Table = tuple[AtlasLocation, ...]
_NEAREST = 3


@cache
def _policy_table() -> Table:
    return tuple(AtlasLocation(**levels._asdict()) for levels in policy_levels())


def locations(table: Table = ()) -> Table:
    """The user's table, or without one the policy's. Each has a `name`, SYSTEM/SUBSYSTEM."""
    return table or _policy_table()


def _words(text: str) -> list[str]:
    """Runs of letters and runs of digits, so that case, spaces and hyphens do not matter."""
    return re.findall(r"[^\W\d_]+|\d+", text.casefold())


def _has_words(location: AtlasLocation, words: list[str]) -> bool:
    own = _words(location.name)
    return all(word in (own if word.isdigit() else "".join(own)) for word in words)


def _nearest(text: str, table: Table) -> Table:
    from difflib import get_close_matches

    by_name = {" ".join(_words(each.name)): each for each in table}
    near = get_close_matches(" ".join(_words(text)), by_name, n=_NEAREST, cutoff=0.5)
    return tuple(by_name[name] for name in near)


def search_locations(text: str, table: Table = ()) -> Table:
    """The locations whose names hold every word of `text`; failing that, the nearest names."""
    known, words = locations(table), _words(text)
    return tuple(each for each in known if _has_words(each, words)) or _nearest(text, known)


def find_location(text: str, table: Table = ()) -> AtlasLocation:
    """The location with this name, whatever its case, spaces and hyphens. Nothing is guessed."""
    known = locations(table)
    found = {each for each in known if each.name == text} or {
        each for each in known if _spelling(each.name) == _spelling(text)
    }
    if len(found) == 1:
        return found.pop()
    if found:
        raise InputError(f"the table has {len(found)} different rows for {text!r}", key="location")
    near = search_locations(text, table)
    offer = " or ".join(repr(each.name) for each in near[:_NEAREST])
    more = f" ({len(near) - _NEAREST} more match)" if len(near) > _NEAREST else ""
    systems = ", ".join(dict.fromkeys(each.system for each in known))
    hint = f"did you mean {offer}{more}?" if near else f"the systems are {systems}"
    raise InputError(f"{text!r} is not a known SYSTEM/SUBSYSTEM; {hint}", key="location")


def _spelling(name: str) -> str:
    # Numbers stay apart, or "disc 1/2" would be "disc 12".
    return "".join(f"<{word}>" if word.isdigit() else word for word in _words(name))
