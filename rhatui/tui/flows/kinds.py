"""Each kind of file that can be imported: its reader, and the places where its data can go."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from rhatui.readers.reading import UNREAD_LINE
from rhatui.session.atlas import Atlas
from rhatui.session.fields import KeyPath, with_value
from rhatui.session.model import Part
from rhatui.session.record import Record
from rhatui.tui.flows.choosing import append_effect, append_part, unused_name
from rhatui.tui.store import Store


class Destination(NamedTuple):
    label: str
    put: Callable[[], object]


class Kind(NamedTuple):
    """`destinations` takes the store, what was read and a name for it; the first loses nothing."""

    title: str
    destinations: Callable[[Store, Any, str], Sequence[Destination]]
    screen: str
    page: str


def _merged(old: Record, new: Record, keys: Sequence[str], add: bool = False) -> Any:
    values = {key: getattr(new, key) for key in keys}
    if add:
        values = {
            key: getattr(old, key) + rows for key, rows in values.items() if isinstance(rows, tuple)
        }
    # Lines that could not be read stay with their data, so that the part cannot pass without them.
    stale = () if add else (*values, UNREAD_LINE)
    rejected = {bad.key: bad for bad in old.rejected if not bad.key.startswith(stale)}
    rejected |= {bad.key: bad for bad in new.rejected}
    return replace(old, rejected=tuple(sorted(rejected.values())), **values)


def _into_part(
    table: str, lists: Sequence[str], others: Sequence[str], store: Store, new: Any, name: str
) -> list[Destination]:
    """Data for one table of a part: `lists` hold rows, and `others` are what goes with them."""
    is_effect = table == "effects"
    path: KeyPath = store.effect_path if is_effect else (*store.part_path, table)
    old, part, keys = store.at(path), store.focus.part, (*lists, *others)
    names = [each.name for each in store.session.parts]
    fresh = with_value(Part(name=unused_name(name, names)), table, (new,) if is_effect else new)
    as_part = Destination(
        f"Import as the new part {fresh.name}", partial(append_part, store, fresh)
    )
    if not store.session.parts:
        return [as_part]
    if is_effect and not part.effects:
        return [
            Destination(f"Import into {part.name}", partial(append_effect, store, new)),
            as_part,
        ]
    where = f"{part.name} / {old.name}" if is_effect else part.name
    put = partial(store.put, path)
    if not any(getattr(old, key) for key in lists):
        return [Destination(f"Import into {where}", partial(put, _merged(old, new, keys))), as_part]
    found = [
        as_part,
        Destination(f"Replace the data of {where}", partial(put, _merged(old, new, keys))),
    ]
    units = ("per_bit", "proton_per_bit", "where")
    addable = all(isinstance(getattr(new, key), tuple | None) for key in lists)
    if addable and all(getattr(old, key) == getattr(new, key) for key in others if key in units):
        found.append(
            Destination(f"Add to the data of {where}", partial(put, _merged(old, new, lists, True)))
        )
    if is_effect:
        effect = replace(new, name=unused_name(new.name, [each.name for each in part.effects]))
        found.append(
            Destination(
                f"Import as a new effect of {part.name}", partial(append_effect, store, effect)
            )
        )
    return found


def _into_phase(store: Store, record: Any, _: str) -> list[Destination]:
    phase = store.focus.phase
    label = f"Use it in the phase {phase.name}" if phase.name else "Use it in place of the model"
    return [Destination(label, partial(store.put, store.phase_path, phase.with_imported(record)))]


def _as_table(key: str, store: Store, rows: Any, _: str) -> list[Destination]:
    return [Destination("Use this table", partial(store.change, (), **{key: rows}))]


def _as_parts(store: Store, parts: Any, _: str) -> list[Destination]:
    old = store.session.parts
    found = [Destination("Add these parts", partial(store.change, (), parts=old + parts))]
    return found + [
        Destination("Replace all parts", partial(store.change, (), parts=parts))
    ] * bool(old)


def _atlas_runs(store: Store, runs: Any, name: str) -> list[Destination]:
    return _into_part("atlas", ("runs",), (), store, Atlas(runs=runs), name)


def _into(table: str, lists: str, others: str = "") -> Callable[..., list[Destination]]:
    return partial(_into_part, table, lists.split(), others.split())


KINDS = {
    "beam_log": Kind(
        "a heavy-ion log",
        # A curve or a hold that belonged to other runs goes with them.
        _into("effects", "runs", "per_bit where hold weibull estimate"),
        "Data",
        "Ion runs",
    ),
    "proton_log": Kind(
        "proton runs", _into("effects", "proton_runs", "proton_per_bit"), "Data", "Proton runs"
    ),
    "lot": Kind(
        "a dose lot",
        _into("dose", "failure_krad survived_krad failed_between steps"),
        "Dose",
        "Lot",
    ),
    "environment": Kind("an environment", _into_phase, "Environment", "Place"),
    "let_spectrum": Kind("a LET spectrum", _into_phase, "Environment", "Place"),
    "proton_spectrum": Kind("a proton spectrum", _into_phase, "Environment", "Place"),
    "dose_curve": Kind("a dose-depth curve", _into_phase, "Environment", "Place"),
    "parts_list": Kind("a parts list", _as_parts, "Parts", "Board"),
    "burnout_data": Kind(
        "burnout rates or runs", _into("burnout", "fit_table runs"), "Burnout", "Voltage"
    ),
    "soa_runs": Kind("pass/fail ion runs", _into("burnout", "soa_runs"), "Burnout", "Safe area"),
    "charge_points": Kind(
        "charge against voltage", _into("burnout", "charge_points"), "Burnout", "Charge"
    ),
    "deposition": Kind(
        "a deposition table", _into("burnout", "deposition"), "Burnout", "Deposition"
    ),
    "atlas_table": Kind("ATLAS levels", partial(_as_table, "atlas_table"), "ATLAS", "Location"),
    "atlas_runs": Kind("ATLAS proton runs", _atlas_runs, "ATLAS", "Event tests"),
    "latchup_table": Kind(
        "past latch-up parts", partial(_as_table, "latchup_table"), "Fit", "Estimate"
    ),
}
