"""Tables for the ATLAS criteria: simulated levels by location, and proton test runs."""

from typing import Any, get_args

from rhatui.readers import roles
from rhatui.readers.counts import Exposure, take_events
from rhatui.readers.numbers import quoted
from rhatui.readers.proton_log import energy_in_titles
from rhatui.readers.reading import NO_OPTIONS, Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell
from rhatui.readers.tables.headers import Role, words_of
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row
from rhatui.session.atlas import AtlasLocation, AtlasRun, EventKind

KINDS = get_args(EventKind)
TABLE_ROLES = (
    Role("subsystem", "subsystem", r"sub ?(?:system|detector)|region", is_text=True),
    Role("system", "system", r"system|detector|location|place", is_text=True),
    Role("tid", "dose", r"(?:srl ?)?(?:tid|(?:total )?(?:ioni[sz]ing )?dose)", r"tid|dose|gy"),
    Role("niel", "neutron fluence", r"(?:srl ?)?niel", r"niel|neutrons?|neq|1 mev|displacement"),
    Role("see", "hadron fluence", r"(?:srl ?)?see", r"see|hadrons?|heh"),
)
KIND = Role("kind", "kind of event", r"(?:event |see )?(?:kind|type|class|category)", is_text=True)
KIND_ROLES = (
    *(
        Role(
            kind, f"{kind} events", rf"(?:(?:number|n|of) )*{kind}(?: (?:se[eu]s?|events|errors))?"
        )
        for kind in KINDS
    ),
    KIND,
)
RUN_ROLES = (
    *KIND_ROLES,
    roles.FLUENCE,
    roles.FLUX,
    roles.ENERGY,
    roles.EVENTS,
    roles.DURATION,
    roles.SIGMA,
    roles.DEVICE,
    roles.EXCLUDED,
)


def read_atlas_table(
    source: Source, options: ReadOptions = NO_OPTIONS
) -> Reading[tuple[AtlasLocation, ...]]:
    """Levels over ten years. An empty system is that of the row above, as in merged cells."""
    records = Records.read(source, options, TABLE_ROLES)
    columns = records.columns
    columns.assume_order(("system", "subsystem", "tid", "niel", "see"))
    for key in ("system", "tid", "niel", "see"):
        columns.need(key)
    is_joined = columns.take("subsystem") is None
    rows: dict[Row, dict[str, Any]] = {}
    system, chosen = None, set(records.chosen)
    for row in records.table.rows:
        system = records.text(row, "system") or system
        names = {"system": system, "subsystem": records.text(row, "subsystem")}
        if is_joined and system:
            names = dict(zip(names, map(str.strip, system.partition("/")[::2]), strict=True))
        if row in chosen:
            rows[row] = {
                **names,
                "tid_gy": records.cell(row, "tid", measures.DOSE_GY),
                "niel_n_per_cm2": records.cell(row, "niel", measures.FLUENCE),
                "see_hadrons_per_cm2": records.cell(row, "see", measures.FLUENCE),
            }
    return records.reading(records.whole_records(AtlasLocation, rows))


def _kind(records: Records, row: Row) -> Cell:
    if "kind" not in records.columns.taken:
        return Cell()
    text, header = records.text(row, "kind"), records.columns.header("kind")
    first = words_of(text).partition(" ")[0]
    if first in KINDS:
        return Cell(first, header)
    return Cell(text, header, cause=f"{quoted(text)} is not one of {', '.join(KINDS)}")


def read_atlas_runs(
    source: Source, options: ReadOptions = NO_OPTIONS
) -> Reading[tuple[AtlasRun, ...]]:
    """Runs with a column for the kind of event, or with a column of counts for each kind."""
    records = Records.read(source, options, RUN_ROLES)
    columns = records.columns
    columns.assume_order(("events", "fluence"), ("device", "events", "fluence"))
    exposure = Exposure(records)
    energy = energy_in_titles(records)
    for key in ("kind", "device", "excluded"):
        columns.take_if_clear(key)
    counted = [kind for kind in KINDS if columns.take(kind) is not None]
    if not counted:
        take_events(records)
        columns.need("events")
    if not exposure.is_known:
        raise columns.missing("fluence")
    if not counted and "kind" not in columns.taken:
        records.warn("kind_assumed", "no column gives the kind of event, so all count as soft.")
    runs = []
    for row in records.chosen:
        for key in counted or ["events"]:
            values = {
                "kind": key if counted else _kind(records, row),
                "device": records.text(row, "device"),
                "events": records.cell(row, key, measures.COUNT),
                "fluence_per_cm2": exposure(row),
                "energy_mev": energy
                if energy.value
                else records.cell(row, "energy", measures.ENERGY),
                "excluded": records.flag(row, "excluded"),
            }
            runs.append(records.record(AtlasRun, row, values, ("events", "fluence_per_cm2")))
    return records.reading(tuple(runs))
