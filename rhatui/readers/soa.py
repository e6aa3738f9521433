"""Heavy-ion runs that a device passed or failed, for its safe operating area."""

from typing import Any

from rhatui.readers import roles
from rhatui.readers.counts import take_corrected
from rhatui.readers.let_cells import let_cells
from rhatui.readers.numbers import quoted
from rhatui.readers.outcomes import has_failed
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell, read_cell
from rhatui.readers.tables.filters import one_column
from rhatui.readers.tables.headers import Role
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row, is_missing
from rhatui.session.burnout import SoaRun

RESULT = Role(
    "result",
    "result",
    r"(?:test )?(?:results?|outcome|status|verdict|ergebnis|resultat)"
    r"|pass(?:ed)?(?: or)?(?: fail(?:ed)?)?|p f"
    r"|survived|(?:(?:number|no|n|of) )*"
    r"(?:se(?:l|b|gr)s?|latch ?ups?|burnouts?|fail(?:ed|ures?)?|events)"
    r"(?: (?:se(?:l|b|gr)|events|count|observed))*|failure (?:mode|type)",
    r"result|outcome",
    is_text=True,
)
_GATE = Role(
    "gate_volts", "gate voltage", r"gate(?: source)?(?: voltage| bias)?|v ?g[se]?", "gate|vgs"
)
_PASS_VOLTS = Role(
    "pass_volts",
    "last voltage passed",
    r"(?:last|max|highest)? ?pass(?:ed|ing)? (?:v|voltage|vds)(?: v)?|last pass(?:ed|ing)?"
    r"|(?:v|vds|voltage) (?:last )?pass(?:ed)?",
)
_FAIL_VOLTS = Role(
    "fail_volts",
    "first voltage failed",
    r"(?:first|min|lowest)? ?fail(?:ed|ing|ure)? (?:v|voltage|vds)(?: v)?|first fail(?:ed|ure)?"
    r"|(?:v|vds|voltage) (?:first |at )?fail(?:ed|ure)?",
)
BRACKET_ROLES = (_PASS_VOLTS, _FAIL_VOLTS)
SOA_ROLES = (
    roles.LET,
    *BRACKET_ROLES,
    RESULT,
    _GATE,
    roles.VOLTS,
    roles.FLUENCE,
    roles.TILT,
    roles.EXCLUDED,
)


def _result(records: Records, row: Row, columns: list[int]) -> Cell:
    """A run fails if any column says so, and passes only if all that are filled do."""
    table, verdicts = records.table, []
    for at in columns:
        text, header = row.cells[at], table.headers[at]
        if not is_missing(text):
            count = read_cell(table, row, at, measures.COUNT).number
            verdicts.append(has_failed(text, header, count))
            if verdicts[-1] is None:
                cause = f"{quoted(text)} is not a known result; write pass or fail"
                return Cell(str(text), header, cause=cause)
    return Cell(("fail" if any(verdicts) else "pass") if verdicts else None)


def _outcomes(records: Records, row: Row, results: list[int]) -> list[dict[str, Cell]]:
    """A row is one run, or the two that bracket a device's threshold."""
    if results:
        return [{"volts": records.blocking_volts(row), "result": _result(records, row, results)}]
    pairs = [
        {"volts": records.blocking_volts(row, f"{result}_volts"), "result": Cell(result)}
        for result in ("pass", "fail")
    ]
    return [pair for pair in pairs if pair["volts"].value is not None] or pairs[:1]


def _result_columns(records: Records) -> list[int]:
    columns = records.columns
    if records.options.events is not None:
        columns.state("result", one_column(records.options.events, records.table, "events"))
    brackets = [columns.take(key) for key in ("pass_volts", "fail_volts")]
    if brackets != [None, None]:
        return []
    columns.need("volts")
    results = columns.candidates("result", best=False)
    if not results:
        raise columns.missing("result")
    columns.take("result", results[:1])
    # A second test, such as the gate stress after the beam, can fail a run too.
    for at in columns.free():
        cells = (row.cells[at] for row in records.table.rows if not is_missing(row.cells[at]))
        if at not in results and "result" not in columns.stated:
            results += [at] * (set(map(has_failed, cells)) == {True, False})
    headers = (quoted(records.table.headers[at]) for at in results)
    records.understood.append(("Result", " and ".join(headers)))
    return results


def soa_runs(records: Records) -> tuple[SoaRun, ...]:
    """The runs of a table that was read with `SOA_ROLES`."""
    columns, rows = records.columns, records.chosen
    columns.assume_order(("let", "volts", "result"))
    # Burnout does not follow the cosine law, so the LET at normal incidence is the one to use.
    if take_corrected(records, "let", records.options.let_is or "raw") is None:
        raise columns.missing("let")
    results = _result_columns(records)
    for key in ("gate_volts", "fluence", "tilt", "excluded"):
        columns.take_if_clear(key)
    labels = records.labeller("result", "tilt")
    runs = []
    for row, let in zip(rows, let_cells(records, rows), strict=True):
        values: dict[str, Any] = {
            "let": let,
            "gate_volts": records.cell(row, "gate_volts", measures.VOLTS),
            "fluence_per_cm2": records.cell(row, "fluence", measures.FLUENCE),
            "excluded": records.flag(row, "excluded"),
            "labels": labels(row),
        }
        for outcome in _outcomes(records, row, results):
            runs.append(records.record(SoaRun, row, values | outcome, ("let", "volts", "result")))
    if tilted := [row.line for row in rows if records.cell(row, "tilt", measures.ANGLE).number]:
        message = (
            "the run is tilted. Burnout and gate rupture are worst at normal incidence, so a pass "
            "at a tilt shows less than it seems; leave such runs out with a filter."
        )
        records.warn("tilted_run", message, tilted)
    return tuple(runs)
