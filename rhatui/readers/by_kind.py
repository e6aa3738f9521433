"""Every reader, by the name of the kind of file that it reads."""

from collections.abc import Callable
from typing import Any

from rhatui.readers import atlas, burnout, environment
from rhatui.readers.beam_log import read_beam_log
from rhatui.readers.latchup import read_latchup_table
from rhatui.readers.lot import read_lot
from rhatui.readers.parts_list import read_parts_list
from rhatui.readers.proton_log import read_proton_log
from rhatui.readers.reading import Reading, ReadOptions
from rhatui.readers.source import Source

READERS: dict[str, Callable[[Source, ReadOptions], Reading[Any]]] = {
    "beam_log": read_beam_log,
    "proton_log": read_proton_log,
    "lot": read_lot,
    "environment": environment.read_environment,
    "let_spectrum": environment.read_let_spectrum,
    "proton_spectrum": environment.read_proton_spectrum,
    "dose_curve": environment.read_dose_curve,
    "parts_list": read_parts_list,
    "burnout_data": burnout.read_burnout_data,
    "soa_runs": burnout.read_soa_runs,
    "charge_points": burnout.read_charge_points,
    "deposition": burnout.read_deposition,
    "atlas_table": atlas.read_atlas_table,
    "atlas_runs": atlas.read_atlas_runs,
    "latchup_table": read_latchup_table,
}
