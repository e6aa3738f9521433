"""Proton runs against energy."""

from dataclasses import replace

from rhatui.readers import roles
from rhatui.readers.counts import (
    Counts,
    check_order,
    check_voided,
    holds_sigma,
    in_titles,
    take_corrected,
)
from rhatui.readers.reading import NO_OPTIONS, Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.table import Table, read_table
from rhatui.readers.tables.titles import energies_in
from rhatui.session.see import Effect, ProtonRun

ROLES = (
    roles.SIGMA,
    roles.FLUENCE,
    roles.FLUX,
    roles.ENERGY,
    roles.BITS,
    roles.EVENTS,
    roles.DURATION,
    roles.EXCLUDED,
)


def _with_row_names(table: Table) -> Table:
    """Reports leave the corner above the rows' names empty; a filter needs a name for it."""
    if (
        table.headers[0] == "column 1"
        and "Name" not in table.headers
        and not table.holds_numbers(0)
    ):
        return replace(table, headers=("Name", *table.headers[1:]))
    return table


def energy_in_titles(records: Records) -> Cell:
    """The beam's energy, where the table has no column of it and a title gives just one."""
    if take_corrected(records, "energy", None) is not None:
        return Cell()
    found = in_titles(records, "energy", measures.ENERGY, "Energy")
    energies = energies_in(records.table.titles)
    if found.value is None and len(energies) == 1:
        records.understood.append(("Energy", f"{energies[0]:g} MeV, from the title"))
        return Cell(energies[0], "Energy")
    return found


def read_proton_log(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Effect]:
    """Every row as a proton run. Where the file gives no energy, the runs have none."""
    records = Records(_with_row_names(read_table(source, options, ROLES)), options, ROLES)
    columns, rows = records.columns, records.table.rows
    is_pair = len(records.table.headers) == 2 and holds_sigma(records, 1)
    columns.assume_order(("energy", "sigma") if is_pair else ("energy", "events", "fluence"))
    beam_energy = energy_in_titles(records)
    has_energy = "energy" in columns.taken
    if not has_energy and "energy" not in columns.stated and not records.table.has_header:
        raise columns.missing("energy")
    columns.take_if_clear("bits")
    columns.take_if_clear("excluded")
    counts = Counts(records)
    # Counts on a stated number of bits are per bit, unless the table itself says otherwise.
    is_counted_on_bits = "bits" in columns.taken and counts.has_counts and not counts.per_bit
    is_counted_on_bits &= counts.sigma_is_per_bit or "sigma" not in columns.taken
    labels = records.labeller(*["sigma"] * counts.has_counts)
    runs = []
    for row in rows:
        values, needs = counts(row)
        values["energy_mev"] = records.cell(row, "energy", measures.ENERGY)
        if has_energy:
            needs = ("energy_mev", *needs)
        else:
            values["energy_mev"] = beam_energy
        if is_counted_on_bits:
            values["bits"] = records.cell(row, "bits", measures.COUNT)
            needs = ("bits", *needs)
        values |= {"excluded": records.flag(row, "excluded"), "labels": labels(row)}
        runs.append(records.record(ProtonRun, row, values, needs))
    check_order(records, runs)
    check_voided(records)
    if not has_energy and beam_energy.value is None:
        records.understood.append(("Energy", "not in the file"))
    per_bit = counts.per_bit or is_counted_on_bits
    if per_bit:
        records.understood.append(("Cross-sections", "per bit"))
    effect = Effect(
        name=counts.effect_name(),
        proton_runs=tuple(runs),
        proton_per_bit=per_bit,
        where=records.where,
    )
    return records.reading(effect)
