"""Published tables, read as they are."""

import pytest

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.atlas import read_atlas_table
from rhatui.readers.beam_log import read_beam_log
from rhatui.readers.burnout import read_burnout_data, read_soa_runs
from rhatui.readers.kind import guess_kind
from rhatui.readers.latchup import read_latchup_table
from rhatui.readers.lot import read_lot
from rhatui.readers.proton_log import read_proton_log
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from tests.helpers import SAMPLES, codes, shared


def case(read, name, **options):
    return read(Source.from_path(shared(f"cases/{name}.csv")), ReadOptions(**options))


def test_cic2_lists_its_seven_counts():
    with pytest.raises(AmbiguousInput) as asked:
        case(read_beam_log, "see/cic2_mpa")
    choices = [choice.value for choice in asked.value.choices]
    assert (asked.value.option, len(choices), choices[0]) == ("events", 7, "Stubs")


@pytest.mark.parametrize(("column", "count"), [("Stubs", 18), ("L1", 0)])
def test_cic2_has_a_corrected_tilt_in_a_ragged_row(column, count):
    reading = case(read_beam_log, "see/cic2_mpa", events=column)
    run = reading.whole().runs[2]
    assert (run.let, run.events, run.fluence_per_cm2, run.tilt_deg) == (3.8, count, 3.81e6, 30)
    assert run.let_is_effective and run.fluence_is_effective
    (warning,) = reading.warnings
    assert warning.code == "ragged_row" and "line 4" in warning.message


def test_cic2_columns_past_the_shift_are_refused():
    with pytest.raises(InputError, match="line 4"):
        case(read_beam_log, "see/cic2_mpa", events="L1640").whole()


@pytest.mark.parametrize("where", ["Vs=2.4", "Vs = VCC - VEE=2.40", "vs = 2,4", "10=2.4 V"])
def test_tlv1h103_by_supply(where):
    effect = case(read_beam_log, "see/tlv1h103_set", where=(where,)).whole()
    chosen = [run for run in effect.runs if set(effect.where) <= set(run.labels)]
    assert len(effect.runs) == 13
    assert [run.events for run in chosen] == [178, 81, 39, 13, 0]
    assert {run.fluence_per_cm2 for run in chosen} == {1e7}


def test_tps7h5020_without_its_superscripts():
    effect = case(read_beam_log, "see/tps7h5020_sel").whole()
    assert [(run.let, run.events, run.fluence_per_cm2) for run in effect.runs] == [(75, 0, 1e7)] * 2
    assert (effect.name, effect.destructive) == ("SEL", True)


@pytest.mark.parametrize(("column", "first"), [("uSRAM", 3.65e-10), ("LSRAM σ (cm²)", 5.44e-10)])
def test_polarfire_cross_sections(column, first):
    with pytest.raises(AmbiguousInput):
        case(read_beam_log, "see/polarfire_sram")
    reading = case(read_beam_log, "see/polarfire_sram", events=column)
    assert (len(reading.whole().runs), reading.value.runs[0].sigma_cm2) == (16, first)
    assert codes(reading) == {"maybe_per_bit"}


def test_cy62167_is_per_bit():
    effect = case(read_proton_log, "proton/cy62167_seu").whole()
    assert effect.proton_per_bit
    assert (effect.proton_runs[4].energy_mev, effect.proton_runs[4].sigma_cm2) == (1, 1.28e-9)


def test_elmb128_has_its_fluence_in_the_title():
    effect = case(read_proton_log, "proton/elmb128_60mev", where=("name=sram",)).whole()
    sram, eeprom = effect.proton_runs[:2]
    assert effect.proton_per_bit and effect.where == (("Name", "SRAM"),)
    assert sram.events / sram.fluence_per_cm2 / sram.bits == pytest.approx(
        6.23e-14, rel=1e-3, abs=0
    )
    assert (eeprom.events, eeprom.energy_mev) == (0, None)


@pytest.mark.parametrize(
    ("name", "limits", "last_dose", "group", "last_reading"),
    [
        ("duty_biased", (45, 55), 50, "Bias1", "dead"),
        ("voh_biased", (2.97, None), 50, "Bias1", "dead"),
        ("duty_unbiased", (45, 55), 100, "OFF", 45.931),
    ],
)
def test_cfpt9006(name, limits, last_dose, group, last_reading):
    reading = case(read_lot, f"tid/cfpt9006_{name}")
    steps = reading.whole().steps
    assert ((steps.min, steps.max), steps.dose_krad[-1]) == (limits, last_dose)
    assert [device.control for device in steps.devices] == [True] + [False] * 5
    assert (steps.devices[1].group, steps.devices[1].readings[-1]) == (group, last_reading)
    assert not reading.warnings


def test_igbt_table():
    table = case(read_burnout_data, "seb/igbt_fit_voltage").whole().fit_table
    assert [(row.volts, row.fit, row.and_below) for row in table[::4]] == [
        (800, 31, True),
        (1000, 11520, False),
    ]


@pytest.mark.parametrize(
    ("name", "volts", "results"),
    [("polarfire_sel_bias", 3.465, "fail pass fail pass"), ("sic1200_tantalum", 100, "fail " * 4)],
)
def test_pass_and_fail_runs(name, volts, results):
    runs = case(read_soa_runs, f"seb/{name}").whole().soa_runs
    assert (runs[0].volts, [run.result for run in runs]) == (volts, results.split())


def test_published_tables_can_be_given_as_the_users_own():
    locations = read_atlas_table(Source.from_path(shared("tables/atlas_locations.csv"))).whole()
    assert (len(locations), locations[0].tid_gy, locations[0].see_hadrons_per_cm2) == (
        63,
        3.05e6,
        2.61e15,
    )
    parts = read_latchup_table(Source.from_path(shared("tables/sel/latchup_parts.csv"))).whole()
    assert [(part.onset_let, part.shape) for part in parts[::3]] == [(1, 3.5), (18.7, None)]


@pytest.mark.parametrize(
    ("pattern", "kind"),
    [
        ("cases/see/*", "beam_log"),
        ("cases/proton/*", "proton_log"),
        ("cases/tid/*", "lot"),
        ("cases/seb/igbt*", "burnout_data"),
        ("cases/seb/[ps]*", "soa_runs"),
        ("tables/atlas*", "atlas_table"),
        ("tables/sel/*.csv", "latchup_table"),
        ("reference/environments/*/*", "environment"),
    ],
)
def test_kinds_of_published_files(pattern, kind):
    kinds = {path.name: guess_kind(Source.from_path(path)) for path in shared("").glob(pattern)}
    assert kinds and kinds == dict.fromkeys(kinds, kind)


def test_every_sample_session_is_known_for_one():
    assert {guess_kind(Source.from_path(path)) for path in SAMPLES.glob("*.toml")} == {"session"}
