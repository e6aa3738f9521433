"""Pieces of sentences that several subjects' warnings and verdicts share."""

from collections.abc import Sequence


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more} more" if more > 0 else "")


def and_listed(names: Sequence[str]) -> str:
    """`a`, `a and b`, `a, b and c`."""
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def with_stop(text: object) -> str:
    """A cause as the end of a sentence. One that offers a near word ends in a question."""
    return f"{text}" if str(text).endswith((".", "?")) else f"{text}."
