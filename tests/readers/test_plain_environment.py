"""Spectra and dose curves in plain columns."""

import math

import numpy as np
import pytest
from pytest import approx

from rhatui.analysis.environment.imported_spectra import imported_spectrum
from rhatui.errors import AmbiguousInput, InputError
from rhatui.physics.see.irpp import ion_rate
from rhatui.physics.see.weibull import Curve
from rhatui.readers.environment import (
    read_dose_curve,
    read_environment,
    read_let_spectrum,
    read_proton_spectrum,
)
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from rhatui.session.mission import Phase
from tests.helpers import SAMPLES, codes

LETS = np.geomspace(0.01, 100, 81)
# Per cm² per day above each LET, and per unit of LET.
ABOVE, DENSITY = 100 * (LETS**-2 - 1e-4), 200 * LETS**-3
PER_M2_S_SR = 4 * math.pi * 8.64


def read(reader, text, **options):
    return reader(Source.from_text(text, "plain.csv"), ReadOptions(**options))


def table(header, *columns):
    rows = (",".join(f"{value:.6e}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            table("LET (MeV cm2/g),Integral flux (m-2 s-1 sr-1)", 1e3 * LETS, ABOVE / PER_M2_S_SR),
            {},
        ),
        (table("LET,Flux > LET [/cm²/year]", LETS[::-1], 365.25 * ABOVE[::-1]), {}),
        (table("LET (MeV/(mg/cm2)),dN/dL (cm^-2 day^-1 (MeV cm2/mg)^-1)", LETS, DENSITY), {}),
        (table("LET (MeV cm2/mg),Flux (cm-2 d-1 per MeV cm2/g)", LETS, DENSITY / 1e3), {}),
        (table("# Integral flux in ions/cm2/s", LETS, ABOVE / 86400), {}),
        (table("", LETS, DENSITY / 86400), {}),
        (table("", 1e3 * LETS, DENSITY / 1e3 / PER_M2_S_SR), {}),
        (table("", 1e3 * LETS, ABOVE), {"spectrum_kind": "integral", "spectrum_units": "cm-2d-1"}),
        (table("", LETS, DENSITY, ABOVE), {"spectrum_units": "cm-2day-1"}),
        (table("", LETS, DENSITY, ABOVE), {"spectrum_units": "/cm2/day", "column": ("flux=2",)}),
        (table("LET,Integral fluence (cm-2 in 2 years)", LETS, 730.5 * ABOVE), {}),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "",
)
def test_one_spectrum_gives_one_rate_however_it_is_written(text, options):
    def rate(reading):
        return ion_rate(Curve(2, 20, 1.5, 1e-3), imported_spectrum(reading.value), 0.2)

    plainest = read(read_let_spectrum, table("LET,Integral flux (cm-2 day-1)", LETS, ABOVE))
    assert plainest.value.flux_above_per_cm2_day == approx(ABOVE, rel=1e-5, abs=1e-12)
    assert rate(read(read_let_spectrum, text, **options)) == approx(rate(plainest), rel=1e-4)


def test_protons_in_kev_with_decimal_commas():
    text = "Energie (keV);Flux (cm-2 s-1 MeV-1)\n1000;1,0\n10000;0,01\n100000;0,0001\n"
    record = read(read_environment, text).value
    assert record.energy_mev == (1, 10, 100)
    assert record.flux_above_per_cm2_day == approx([0.99 * 86400, 0.09 * 86400, 0])


def test_a_workbook(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (
        ["Run of May"],
        ["Energy", "Integral flux"],
        ["MeV", "cm-2 s-1"],
        [10, 2],
        [100, 1],
    ):
        book.active.append(row)
    book.save(tmp_path / "protons.xlsx")
    reading = read_environment(Source.from_path(tmp_path / "protons.xlsx"))
    assert (reading.value.flux_above_per_cm2_day, reading.warnings) == ((172800, 86400), ())


def test_defaults_always_warn_and_a_header_overrules_an_option():
    bare = read(read_proton_spectrum, "10 2\n100 1\n")
    assert (bare.value.flux_above_per_cm2_day, codes(bare)) == ((172800, 86400), {"assumed_units"})
    text = "E,Integral flux (cm-2 day-1)\n10,2\n100,1\n"
    stated = read(read_proton_spectrum, text, spectrum_units="cm-2s-1")
    assert (stated.value.flux_above_per_cm2_day, codes(stated)) == ((2, 1), {"option_overruled"})


def test_the_numbers_overrule_a_swapped_header():
    text = table("LET,IntFlux,DiffFlux", LETS, DENSITY, ABOVE)
    reading = read(read_let_spectrum, text, spectrum_kind="integral", spectrum_units="cm-2day-1")
    assert reading.value.flux_above_per_cm2_day[40] == approx(100, rel=1e-3)
    assert codes(reading) == {"swapped_header"}
    assert [column.role for column in reading.columns] == ["let", "", "flux"]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Depth (mils),Dose (Gy/year)\n100,50\n200,5", {}, ((2.54, 5.08), (5, 0.5), 365.25, None)),
        ("Al (g/cm2),TID 95% (rad in 30 days)\n0,9\n0.27,3", {}, ((0, 1), (9e-3, 3e-3), 30, 0.95)),
        ("# krad, 2 years\nmm,Electrons,Total\n1,8,9\n2,1,3", {}, ((1, 2), (9, 3), 730.5, None)),
        ("1 9\n2 3", {"dose_units": "krad", "dose_days": "7"}, ((1, 2), (9, 3), 7, None)),
    ],
)
def test_dose_curves(text, options, expected):
    curve = read(read_dose_curve, text, **options).value
    assert (curve.shield_mm, curve.total_krad, curve.days, curve.percentile) == expected


@pytest.mark.parametrize(
    ("reader", "text", "option"),
    [
        (read_environment, "1 9\n2 3", "column"),
        (read_dose_curve, "1 9\n2 3", "dose_units"),
        (read_dose_curve, "mm,krad\n1,9\n2,3", "dose_days"),
        (read_dose_curve, "# krad/year, for a 5 year mission\nmm,krad\n1,9\n2,3", "dose_days"),
        (read_dose_curve, "mm,50%,95%\n1,9,20\n2,3,7", "column"),
        (read_proton_spectrum, "1 9\n2 30\n3 1", "spectrum_kind"),
        (read_proton_spectrum, "E,Fluence (cm-2)\n1,9\n2,3", "spectrum_units"),
        (read_let_spectrum, "1 9\n2 9\n3 1", "spectrum_kind"),
        (read_let_spectrum, "1 9 8\n2 5 4\n3 1 1", "column"),
    ],
)
def test_what_is_ambiguous_is_asked(reader, text, option):
    with pytest.raises(AmbiguousInput) as question:
        read(reader, text)
    assert question.value.option == option


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("LET,flux\n1,9\n2,x\n3,1\n4,0.5", "line 3.*not a number"),
        ("LET,flux\n1,9\n2,-1e31\n3,1", "line 3.*fill value"),
        ("LET,flux\n1,9\n3,2\n2,1\n4,0.5", "line 4.*must rise"),
        ("LET,flux\n1,0\n2,0", "every flux in it is 0"),
        ("LET,integral flux\n1,9\n2,10\n3,1", "line 3.*differential"),
        ("LET,flux\n1,9", "fewer than two"),
        ("LET,events,fluence\n1,9,1e6\n2,30,1e6", "test runs"),
        ("LET,flux (1e3 cm-2 s-1)\n1,9\n2,3", "scales"),
        ("Energy,flux\n1,9\n2,3", "is a proton spectrum"),
    ],
)
def test_bad_columns_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(read_let_spectrum, text)


def test_the_samples_read_cleanly_into_a_phase():
    phase = Phase()
    for name in ("let_spectrum", "dose_depth", "dose_depth"):
        reading = read_environment(Source.from_path(SAMPLES / f"synthetic_{name}.csv"))
        assert reading.warnings == ()
        phase = phase.with_imported(reading.value)
    assert imported_spectrum(phase.let_spectrum).above(1) == approx(170)
    assert [curve.days for curve in phase.dose_curves] == [5 * 365.25]
