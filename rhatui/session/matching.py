"""Which item of an edited list was which before, so that its comments can follow it."""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from rhatui.session.fresh import stated_values
from rhatui.session.record import Record

# How far ahead an edited item's former self is looked for, which keeps the work linear.
_REACH = 20


def _likeness(old: Any, new: Any) -> int:
    """How many stated values two records share. A lone shared one may be chance."""
    if not isinstance(old, Record):
        return 0
    before = stated_values(old)
    return sum(before.get(key) == value for key, value in stated_values(new).items())


def _name(item: Any) -> Hashable:
    return getattr(item, "name", "") or None


def _pair_equal(
    old: Sequence[Any],
    new: Sequence[Any],
    sources: list[int | None],
    identity: Callable[[Any], Hashable],
) -> None:
    taken = set(sources)
    free: dict[Hashable, deque[int]] = {}
    for index, item in enumerate(old):
        if index not in taken and identity(item) is not None:
            free.setdefault(identity(item), deque()).append(index)
    for index, item in enumerate(new):
        if sources[index] is None and (waiting := free.get(identity(item))):
            sources[index] = waiting.popleft()


def _pair_edited(old: Sequence[Any], new: Sequence[Any], sources: list[int | None]) -> None:
    taken = set(sources)
    following = 0
    for index, item in enumerate(new):
        source = sources[index]
        if source is None:
            near = range(following, min(following + _REACH, len(old)))
            scores = {each: _likeness(old[each], item) for each in near if each not in taken}
            if len(old) == len(new) and index not in taken:
                source = index
            elif max(scores.values(), default=0) > 1:
                source = max(scores, key=scores.__getitem__)
        if source is not None:
            sources[index], following = source, source + 1
            taken.add(source)


def sources_of(old: Sequence[Any], new: Sequence[Any]) -> list[int | None]:
    """For each new item its index in the old list, or None if it was added."""
    sources: list[int | None] = [None] * len(new)
    # Unchanged ends come first, so that equal items stay in their places.
    start, shorter = 0, min(len(old), len(new))
    while start < shorter and old[start] == new[start]:
        sources[start] = start
        start += 1
    for back in range(1, shorter - start + 1):
        if old[-back] != new[-back]:
            break
        sources[-back] = len(old) - back
    _pair_equal(old, new, sources, lambda item: item)
    _pair_equal(old, new, sources, _name)
    _pair_edited(old, new, sources)
    return sources
