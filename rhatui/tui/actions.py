"""One description of an action serves its key, the footer, the palette and the help."""

from collections.abc import Callable
from typing import NamedTuple


class Action(NamedTuple):
    """`keys` may be empty, and a `label` puts it in the footer."""

    title: str
    run: Callable[[], object]
    keys: tuple[str, ...] = ()
    label: str = ""
