"""A heavy-ion beam log."""

from rhatui.readers import roles
from rhatui.readers.beam_tilt import Tilts
from rhatui.readers.counts import Counts, check_order, check_voided, holds_sigma, take_corrected
from rhatui.readers.let_cells import let_cells
from rhatui.readers.reading import NO_OPTIONS, Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables import measures
from rhatui.readers.tables.grid import one_of
from rhatui.readers.tables.records import Records
from rhatui.readers.tilt import EFFECTIVE, RAW
from rhatui.session.see import Effect, Run

ROLES = (
    roles.LET,
    roles.SIGMA,
    roles.FLUENCE,
    roles.FLUX,
    roles.EVENTS,
    roles.DURATION,
    roles.TILT,
    roles.ION,
    roles.ENERGY,
    roles.BITS,
    roles.EXCLUDED,
)
DESTRUCTIVE = ("SEL", "SEB", "SEGR")
# Hardly a whole device saturates below this, in cm², and many single bits do.
_BIT_SIZED_CM2 = 1e-7


def _bits(records: Records) -> int | None:
    """The number of bits, where a column gives one for all the runs in use."""
    counts = {records.cell(row, "bits", measures.COUNT).number for row in records.chosen} - {None}
    if len(counts) > 1:
        message = (
            "the runs cover different numbers of bits, and are not scaled to one. Choose the runs "
            "of one size with a filter."
        )
        records.warn("bits_differ", message)
    bits = counts.pop() if len(counts) == 1 else None
    return bits if isinstance(bits, int) and 1 <= bits <= 1e15 else None


def _check_per_device(records: Records, runs: list[Run]) -> None:
    highest = max(run.sigma_cm2 or 0.0 for run in runs)
    if 0 < highest < _BIT_SIZED_CM2 and "dev" not in records.columns.header("sigma").casefold():
        message = (
            "the cross-sections are as small as those of one bit, but the header does not say "
            "cm²/bit, so they are taken as given. If they are per bit, so are the results."
        )
        records.warn("maybe_per_bit", message)


def read_beam_log(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Effect]:
    """Every row as a run. A filter becomes the effect's `where`, and drops nothing."""
    let_is, fluence_is = (
        one_of(options, key, (RAW, EFFECTIVE)) for key in ("let_is", "fluence_is")
    )
    records = Records.read(source, options, ROLES)
    columns, rows = records.columns, records.table.rows
    is_pair = len(records.table.headers) == 2 and holds_sigma(records, 1)
    columns.assume_order(("let", "sigma") if is_pair else ("let", "events", "fluence"))
    if take_corrected(records, "let", let_is) is None:
        raise columns.missing("let")
    counts = Counts(records, fluence_is)
    columns.take_if_clear("bits")
    columns.take_if_clear("excluded")
    lets = let_cells(records, rows)
    tilts = Tilts(records, lets)
    corrected = {
        "let_is_effective": tilts.let_is_effective(),
        "fluence_is_effective": tilts.fluence_is_effective(counts),
    }
    labels = records.labeller("ion", "energy", "bits", *["sigma"] * counts.has_counts)
    runs = []
    for row, let, tilt in zip(rows, lets, tilts.cells, strict=True):
        values, needs = counts(row)
        values = {"let": let, **values, "tilt_deg": tilt, **(corrected if tilt.value else {})}
        values |= {"excluded": records.flag(row, "excluded"), "labels": labels(row)}
        runs.append(records.record(Run, row, values, ("let", *needs)))
    check_order(records, runs)
    check_voided(records)
    if not counts.has_counts and not counts.per_bit:
        _check_per_device(records, runs)
    if counts.per_bit:
        records.understood.append(("Cross-sections", "per bit"))
    name = counts.effect_name()
    effect = Effect(
        name=name,
        destructive=name in DESTRUCTIVE,
        runs=tuple(runs),
        per_bit=counts.per_bit,
        bits=_bits(records),
        where=records.where,
    )
    return records.reading(effect)
