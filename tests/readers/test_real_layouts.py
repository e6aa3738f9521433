"""Synthetic tables, laid out as facilities, vendors and spreadsheets lay them out."""

import io

import openpyxl
import pytest

from rhatui.errors import InputError
from rhatui.readers.beam_log import read_beam_log
from rhatui.readers.burnout import read_burnout_data, read_soa_runs
from rhatui.readers.environment import read_let_spectrum, read_proton_spectrum
from rhatui.readers.lot import read_lot
from rhatui.readers.parts_list import read_parts_list
from rhatui.readers.proton_log import read_proton_log
from rhatui.readers.source import Source
from tests.helpers import codes

RUNS = [(1.3, 0, 1e7), (8.6, 173, 1e6), (53.1, 1900, 2e6)]
IONS = "0.01,38000\n0.1,3400\n1,170\n10,0.1\n30,1e-4\n100,1e-8\n"


def source(text):
    return Source.from_text(text, "file.csv")


def log(head, row, foot=""):
    rows = (row.format(let=let, n=n, f=f"{f:.1e}", m=f / 1e6) for let, n, f in RUNS)
    return read_beam_log(source("\n".join((head, *rows, foot))))


def runs(reading):
    return [(run.let, run.events, run.fluence_per_cm2) for run in reading.whole().runs]


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("LET,Fluence,Overall error (%),Upsets", "{let},{f},1.2,{n}"),
        ("LET,Fluence,Error %,N", "{let},{f},5,{n}"),
        ("LET,Fluence,SET > 5 %", "{let},{f},{n}"),
        ("LET,Fluence (target),Fluence achieved,SEU", "{let},1e7,{f},{n}"),
        ("LET,Fluence,Cumulative eff. fluence,SEU", "{let},{f},9e7,{n}"),
        ("Surface LET,LET at die,Fluence,SEU", "1,{let},{f},{n}"),
        ("LET@surface,LET@Bragg,Fluence,SEU", "{let},69,{f},{n}"),
        ("LET,,Fluence,SEU\nSurface,Effective,,", "1,{let},{f},{n}"),
        ("LET;Fluence;SEU\nMeV.cm²/mg;x1E6 ions/cm²;-", "{let};{m};{n}"),
        ("LET;Teilchenfluenz (Mio./cm²);Bitfehler", "{let};{m};{n}"),
        ("TEL,Fluence E6,Nb d'erreurs", "{let},{m},{n}"),
        ("Run # Ion Eff. LET Eff. Fluence No. of errors", "1 Ar {let} {f} {n}"),
    ],
)
def test_the_right_columns_are_taken(head, row):
    reading = log(head, row)
    assert (runs(reading), reading.warnings) == (RUNS, ())


@pytest.mark.parametrize("name", ["Gesamtergebnis", "Total général", "Xe Total", ""])
def test_a_total_is_not_a_run(name):
    assert runs(log("Ion,LET,Fluence,SEU", "Xe,{let},{f},{n}", f"{name},63,1.3e7,2073")) == RUNS


def test_a_page_number_is_not_a_run():
    assert runs(log("Run Ion LET Fluence SEU", "1 Xe {let} {f} {n}", "Page 12 of 30")) == RUNS


def test_a_row_that_was_never_run_does_not_refuse_the_log():
    reading = log("Run,LET,Fluence,SEU,Sigma", "1,{let},{f},{n},", "4,,,,#DIV/0!")
    assert runs(reading)[:3] == RUNS


@pytest.mark.parametrize(("header", "cell"), [("Remark", "aborted"), ("Valid", "no")])
def test_a_disowned_run_warns(header, cell):
    (warning,) = log(f"LET,Fluence,SEU,{header}", "{let},{f},{n},", f"60,1e6,3,{cell}").warnings
    assert (warning.code, "line 5" in warning.message) == ("voided_run", True)


def test_units_that_lost_their_columns_warn():
    reading = log("Run Ion LET Fluence SEU\n(MeV.cm2/mg) (1e6/cm2)", "1 Xe {let} {f} {n}")
    assert [each.code for each in reading.warnings] == ["row_left_out"]


def test_the_sheet_of_runs_is_taken_over_the_sheet_of_ions():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (("Ion", "Energy", "LET"), ("N", 140, 1.3), ("Ar", 400, 8.6)):
        book.active.append(row)
    sheet = book.create_sheet("Runs")
    for row in (("LET", "Upsets", "Fluence"), *RUNS):
        sheet.append(row)
    book.save(file)
    assert runs(read_beam_log(Source.from_bytes(file.getvalue(), "log.xlsx"))) == RUNS


def test_protons_have_their_degraded_energy():
    text = "Energy,Degraded energy,Fluence,SEU\n200,50,1e10,10\n200,100,1e10,20\n"
    found = read_proton_log(source(text)).whole().proton_runs
    assert [run.energy_mev for run in found] == [50, 100]


@pytest.mark.parametrize("first", ["6x5", "O65", "~65", "ca. 65", "x65", "NaN", "#REF!"])
def test_a_mistyped_first_dose_is_not_a_header(first):
    with pytest.raises(InputError, match="is not a number") as caught:
        read_lot(source(f"{first}\n61\n58\n")).whole()
    assert caught.value.line == 1


@pytest.mark.parametrize(
    "foot", ["Mean-3sigma,50", "P99/90,40", "KTL,4.2", "N,3", "Spec,30", "Écart type,3.5"]
)
def test_a_statistic_is_not_a_device(foot):
    text = f"SN,Failure dose\nSpecimen,65\nN,61\n97/98,58\n{foot}\n"
    assert read_lot(source(text)).whole().failure_krad == (65, 61, 58)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("SN,Pre,10k,20k\nA,1,5,9\nB,1,7,9\nAverage Biased,1,6,9\nStd Dev Biased,0,1,0\n", "A B"),
        ("Dose (krad),A,B,Mean+3σ\n0,1,1,1\n10,5,7,10\n", "A B"),
        ("Dose (krad),Average Icc\n0,1\n10,5\n20,7\n", "Average Icc"),
    ],
)
def test_a_statistic_is_not_a_series(text, names):
    assert " ".join(each.name for each in read_lot(source(text)).whole().steps.devices) == names


def test_a_device_that_still_works_survived():
    lot = read_lot(source("SN,Dose (krad),Functional\n1,65,no\n2,100,yes\n")).whole()
    assert (lot.failure_krad, lot.survived_krad) == ((65,), (100,))


@pytest.mark.parametrize("rest", ["Remark\n65,\n100,no failure", "Qty\n65,1\n100,3"])
def test_a_column_that_changes_a_dose_warns(rest):
    assert "column_left_out" in codes(read_lot(source(f"Failure dose,{rest}\n")))


def test_a_fit_of_zero_is_left_out():
    reading = read_burnout_data(source("V,FIT/cm2\n700,0\n800,0.1\n900,3\n"))
    assert [(row.volts, row.fit) for row in reading.whole().fit_table] == [(800, 0.1), (900, 3)]
    assert {"zero_fit", "fit_per_area"} == codes(reading)
    with pytest.raises(InputError, match="no FIT above 0"):
        read_burnout_data(source("V,FIT\n700,0\n800,0\n"))


def test_a_failed_gate_stress_fails_the_run():
    text = "LET,VDS,Test,Result,PIGS\n38,100,SEB,Pass,Pass\n38,120,SEB,Pass,Fail\n"
    assert [run.result for run in read_soa_runs(source(text)).whole().soa_runs] == ["pass", "fail"]


def test_a_german_parts_list():
    (part,) = read_parts_list(source("Bauteil;Menge;Hersteller\nSRAM;4;X\n")).whole()
    assert (part.name, part.quantity, part.manufacturer) == ("SRAM", 4, "X")


def test_ions_given_as_protons_are_named():
    assert "looks_like_let" in codes(read_proton_spectrum(source(IONS)))
    protons = read_proton_spectrum(source("1,900\n10,100\n30,20\n100,1\n"))
    assert "looks_like_let" not in codes(protons)
    with pytest.raises(InputError, match="is a LET spectrum"):
        read_proton_spectrum(source(f"x (MeV cm2/mg),flux\n{IONS}"))


def test_a_flux_per_day_in_french():
    spectrum = read_let_spectrum(source(f"LET,Flux intégral (/cm²/jour)\n{IONS}")).whole()
    assert spectrum.flux_above_per_cm2_day[2] == 170
