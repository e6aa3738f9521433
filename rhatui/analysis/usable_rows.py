"""The rows of a grid that an analysis can use, and a warning for the others."""

from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from rhatui.analysis.verdict import Verdict
from rhatui.analysis.wording import some_of
from rhatui.errors import Notice
from rhatui.session.record import Record

R = TypeVar("R", bound=Record)
_MOST_NAMED = 3


class Usable(NamedTuple, Generic[R]):
    """`warnings` has one notice if rows were left out against the user's will."""

    rows: tuple[R, ...]
    warnings: tuple[Notice, ...]


def usable_rows(rows: Sequence[R], needed: Sequence[str], what: str) -> Usable[R]:
    """Rows with every `needed` field and no rejected cell. Empty and excluded ones just go."""
    good, faults = [], []
    for number, row in enumerate(rows, 1):
        if getattr(row, "excluded", False) or row == type(row)():
            continue
        causes = [f"{bad.key}: {bad.cause}" for bad in row.rejected]
        causes += [f"no {key}" for key in needed if getattr(row, key) is None]
        if causes:
            faults.append(f"row {number} ({causes[0]})")
        else:
            good.append(row)
    if not faults:
        return Usable(tuple(good), ())
    listed = some_of(faults, _MOST_NAMED)
    message = f"Left out of the {what}: {listed}. Correct or remove what was left out."
    return Usable(tuple(good), (Notice("bad_run", message),))


def bad_row_verdicts(warnings: Iterable[Notice]) -> list[Verdict]:
    """A row that was left out may be the one that fails, so it bars a pass."""
    if any(notice.code == "bad_run" for notice in warnings):
        return [Verdict("not_shown", "Some rows of its data are unusable.", "Correct them.")]
    return []
