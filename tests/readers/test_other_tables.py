import pytest

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.atlas import read_atlas_runs, read_atlas_table
from rhatui.readers.burnout import (
    read_burnout_data,
    read_charge_points,
    read_deposition,
    read_soa_runs,
)
from rhatui.readers.kind import guess_kind
from rhatui.readers.latchup import read_latchup_table
from rhatui.readers.paste import split_paste
from rhatui.readers.proton_log import read_proton_log
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from tests.helpers import codes

text = Source.from_text


@pytest.mark.parametrize(
    "table",
    [
        "200,50,1e10\n",
        "Energy (GeV),Upsets,Fluence (1e10 p/cm2)\n0.2,50,1\n",
        "Ep (keV),Flux,Duration,Events\n200000,1e8,100,50\n",
        "Test with 200 MeV protons\nDUT,Events,Fluence\nA,50,1e10\n",
        "Energy: 200 MeV; fluence: 1e10 p/cm2\nDUT,Events\nA,50\n",
    ],
)
def test_proton_runs(table):
    effect = read_proton_log(text(table)).whole()
    (run,) = effect.proton_runs
    assert (run.energy_mev, run.events, run.fluence_per_cm2, effect.proton_per_bit) == (
        200,
        50,
        1e10,
        False,
    )


@pytest.mark.parametrize(
    "title", ["30 to 200 MeV protons", "Protons > 20 MeV", "60 MeV and 200 MeV"]
)
def test_a_title_without_one_energy_gives_none(title):
    effect = read_proton_log(text(f"{title}\nEvents,Fluence\n5,1e10\n")).whole()
    assert effect.proton_runs[0].energy_mev is None


def test_burnout_runs():
    reading = read_burnout_data(text("VDS (kV),Devices,Failures,Fluence\n-0.9,10,2,1e9\n"))
    (run,) = reading.whole().runs
    assert (run.volts, run.failures, run.fluence_per_cm2) == (900, 2, 1e10)
    assert codes(reading) == {"fluence_times_devices"}
    assert read_burnout_data(text("900,2,1e9\n")).whole().runs[0].failures == 2
    assert read_burnout_data(text("900,2\n")).whole().fit_table[0].fit == 2


def test_a_thousand_volts_is_not_one_volt():
    with pytest.raises(AmbiguousInput, match=r"line 3: '1\.000'"):
        read_burnout_data(text("Voltage;Failures;Fluence\n900;7;1.5E+11\n1.000;12;3.1E+10\n"))


def test_a_rate_in_another_unit_is_not_taken_for_fit():
    point = read_burnout_data(text("V,Failure rate (1/h)\n900,2e-7\n")).whole().fit_table[0]
    assert point.fit == pytest.approx(200)


@pytest.mark.parametrize(
    ("header", "cell", "result"),
    [
        ("Result", "No SEB/SEGR", "pass"),
        ("Result", "OK", "pass"),
        ("Pass/Fail", "F", "fail"),
        ("Outcome", "gate rupture", "fail"),
        ("SEB", "no", "pass"),
        ("Passed", "no", "fail"),
        ("SEL (# Events)", "0", "pass"),
        ("Failures", "3", "fail"),
        ("SEB,SEGR", "no,yes", "fail"),
        ("Result", "no", None),
        ("Result", "0", None),
        ("Result", "pass?", None),
        ("Result", "No SEB, but leakage".replace(",", ";"), None),
        ("Result", "aborted", None),
        ("Failures", "-1", None),
    ],
)
def test_an_unknown_result_is_never_a_pass(header, cell, result):
    reading = read_soa_runs(text(f"LET,Voltage,{header}\n60,100,{cell}\n"))
    assert reading.value.soa_runs[0].result == result
    assert bool(reading.problems) == (result is None)


def test_last_pass_and_first_fail():
    runs = (
        read_soa_runs(text("LET,VGS,Last pass (V),First fail (V)\n60,-5,100,120\n30,0,200,\n"))
        .whole()
        .soa_runs
    )
    assert [(run.volts, run.result, run.gate_volts) for run in runs] == [
        (100, "pass", -5),
        (120, "fail", -5),
        (200, "pass", 0),
    ]


def test_a_tilted_pass_is_warned_of():
    assert codes(read_soa_runs(text("LET,Tilt,VDS,Result\n60,45,100,pass\n"))) == {"tilted_run"}


def test_the_models_own_tables():
    (point,) = read_charge_points(text("Qdest (pC),Voltage\n12.5,2000\n")).whole().charge_points
    assert (point.volts, point.charge_c) == (2000, 1.25e-11)
    assert codes(read_charge_points(text("2000,12.5\n"))) == {"charge_unit"}
    (row,) = read_deposition(text("b0,b1,Ep\n−3.6,-0.12,50\n")).whole().deposition
    assert (row.energy_mev, row.b1, row.b0) == (50, -0.12, -3.6)


def test_atlas_levels():
    table = "System,Subsystem,TID (krad),NIEL,SEE\nLAR,barrel,5,1e12,2e11\n"
    table += ",end,6,1e12,2e11\n,x,?!,1,1\n"
    reading = read_atlas_table(text(table))
    assert [(each.system, each.tid_gy) for each in reading.value] == [("LAR", 50), ("LAR", 60)]
    assert [problem.line for problem in reading.problems] == [4]


@pytest.mark.parametrize(
    "table",
    [
        "DUT,Type,Events,Fluence,MeV\nA,Soft,12,1e11,60\nA,hard SEE,0,1e11,60\n",
        "60 MeV\nDUT,Fluence,Soft,Hard\nA,1e11,12,0\n",
    ],
)
def test_atlas_runs(table):
    runs = read_atlas_runs(text(table)).whole()
    assert [(run.kind, run.device, run.events, run.energy_mev) for run in runs] == [
        ("soft", "A", 12, 60),
        ("hard", "A", 0, 60),
    ]


def test_latchup_parts_need_both_figures():
    reading = read_latchup_table(text("Part,LETth,σsat (µm²)\nA,5,1e5\nB,,1\n"))
    assert [(part.onset_let, part.sigma_sat_cm2) for part in reading.whole()] == [(5, 1e-3)]
    assert codes(reading) == {"row_left_out"}


@pytest.mark.parametrize(
    ("table", "kind"),
    [
        ("1.2,0,1e7\n9,5,1e6\n", "beam_log"),
        ("1,1e-9\n9,1e-7\n", "beam_log"),
        ("Rates by CREME96\nLET,Vdd,SEL,Fluence\n9,3.3,5,1e6\n", "beam_log"),
        ("LET,Vdd,Events,Flux,Duration,Status\n9,3.3,5,1e4,100,ok\n", "beam_log"),
        ("65\n>100\n", "lot"),
        ("dose,A,B\n0,1,1\n9,2,2\n", "lot"),
        ("LET,Flux\n1,100\n10,1\n", "environment"),
        ("Thickness (mm),Dose (rad)\n1,100\n10,1\n", "environment"),
        ("60,100,pass\n60,120,SEB\n", "soa_runs"),
        ("Voltage,Charge\n1,1e-9\n", "charge_points"),
        ("Ep,b1,b0\n50,-1,-3\n", "deposition"),
        ("DUT,Kind,Events,Fluence\nA,soft,1,1e11\n", "atlas_runs"),
        ("Name,Qty\nSRAM,4\n", "parts_list"),
    ],
)
def test_kinds(table, kind):
    assert guess_kind(text(table)) == kind


@pytest.mark.parametrize(
    ("block", "rows"),
    [
        ("1,2\t\t1,0E+07\r\n9,5\t1.262\t<5\r\n", (("1.2", "", "1e7"), ("9.5", "1262", "<5"))),
        ("1,5\n\n2,5\n", (("1.5",), ("",), ("2.5",))),
        ("1.2,0,1e7\n9,x\n", (("1.2", "0", "1e7"), ("9", "x", ""))),
        ("10 5 1 x 107", (("10", "5", "1e7"),)),
        ("No SEL", (("No SEL",),)),
        ("007\tNe 30", (("007", "Ne 30"),)),
    ],
)
def test_a_pasted_block(block, rows):
    paste = split_paste(block)
    assert (paste.rows, paste.has_header) == (rows, False)


def test_a_paste_tells_of_its_header_and_asks_for_its_mark():
    assert split_paste("LET\tN\n1\t2\n").has_header
    with pytest.raises(AmbiguousInput):
        split_paste("1,234\t5")
    assert split_paste("1,234\t5", ReadOptions(decimal="point")).rows == (("1234", "5"),)
    with pytest.raises(InputError, match="empty"):
        split_paste(" \n")
