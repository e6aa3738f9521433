import random

import pytest

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.numbers import parse_number
from rhatui.readers.tables import measures


@pytest.mark.parametrize(
    "text",
    [
        "1.0E+07",
        "1,0E7",
        "1.00 E+07",
        "1×10^7",
        "1 x 107",
        "1×10⁷",
        "10,000,000",
        "10 000 000",
        "10.000.000",
        "10'000'000",
        "10^7",
        "1.0D+07",
        "1·10^(7)",
        "1*10**7",
        "1,00,00,000",
        "+1e7",
        "10\u202f000\u202f000",
        "１ｅ７",
        "10.000.000,0",
    ],
)
def test_ten_million_in_every_spelling(text):
    assert parse_number(text) == 1e7


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("6.2 *10-14", 6.2e-14),
        ("1.2*1012", 1.2e12),
        ("3×10⁻⁸", 3e-8),
        ("−2,5", -2.5),
        ("1e−3", 1e-3),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("1234,567", 1234.567),
        (".5", 0.5),
    ],
)
def test_other_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text",
    ["", "nan", "inf", "1e999", "1,2,3", "1.2.3", "12 34", "1_000", "2 x 100", "1e", "<5", "0x10"],
)
def test_what_is_not_a_number(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_one_comma_before_three_digits_is_asked():
    with pytest.raises(AmbiguousInput) as asked:
        parse_number("1,234")
    assert [parse_number("1,234", each.value) for each in asked.value.choices] == [1234, 1.234]


def test_a_stated_mark_is_kept_to():
    with pytest.raises(InputError, match="decimal point"):
        parse_number("1,5", "point")


def test_formatted_numbers_come_back():
    chance = random.Random(1)
    for _ in range(500):
        value = round(chance.choice((-1, 1)) * 10 ** chance.uniform(-2, 10), 2)
        for text in (f"{value:,.2f}", f"{value:.2f}", f"{value:.15E}"):
            assert parse_number(text) == pytest.approx(value, rel=1e-14)
            swapped = text.translate(str.maketrans(",.", ".,"))
            assert parse_number(swapped) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("measure", "header", "factor"),
    [
        ("FLUENCE", "Fluence (1e6/cm2)", 1e6),
        ("FLUENCE", "Fluence (×10⁶ ions/cm²)", 1e6),
        ("FLUENCE", "Fluence [10^7 cm^-2]", 1e7),
        ("FLUENCE", "Fluence (x106 cm-2)", 1e6),
        ("FLUENCE", "Fluence (106 ions/cm2)", 1e6),
        ("FLUENCE", "Fluence x1E5", 1e5),
        ("FLUENCE", "Fluence/1e6", 1e6),
        ("FLUENCE", "Fluence (million ions/cm2)", 1e6),
        ("FLUENCE", "Fluence (ions/m2)", 1e-4),
        ("FLUENCE", "Fluence (ions/mm²)", 100),
        ("FLUENCE", "fluence_per_cm2", 1),
        ("FLUENCE", "Fluence (cm⁻²)", 1),
        ("FLUENCE", "Fluence (10 MeV)", 1),
        ("FLUENCE", "Fluence (target 1e7)", 1),
        ("FLUX", "Flux (ions/cm2/min)", 1 / 60),
        ("FLUX", "Flux (1e4 cm-2 s-1)", 1e4),
        ("FLUX", "FLUX (ions·cm2/mg)", 1),
        ("COUNT", "Events (at 1e7)", 1),
        ("SIGMA", "σ (µm²/bit)", 1e-8),
        ("SIGMA", "σ (105 °C)", 1),
        ("SIGMA", "sigma_um2", 1e-8),
        ("SIGMA", "σ (1e-12 cm²/bit)", 1e-12),
        ("SIGMA", "σ × 10^8 (cm²)", 1e-8),
        ("SIGMA", "XS (10-8 cm2)", 1e-8),
        ("SIGMA", "σ (cm²/Mbit)", 1e-6),
        ("LET", "LET (MeV·cm²/g)", 1e-3),
        ("LET", "LET [MeV/(mg/cm2)]", 1),
        ("LET", "LET (MeV cm2 g-1)", 1e-3),
        ("LET", "LET (MeV-cm^2/mg)", 1),
        ("DOSE", "Dose (Gy)", 0.1),
        ("DOSE", "TID [rad(Si)]", 1e-3),
        ("DOSE", "dose_Mrad", 1e3),
        ("DOSE", "Dose (kGy)", 100),
        ("DOSE", "Dose (kRad)", 1),
        ("DOSE", "Irradiation dose", 1),
        ("DURATION", "Duration (min)", 60),
        ("ENERGY", "E (keV)", 1e-3),
        ("VOLTS", "Voltage (kV)", 1e3),
    ],
)
def test_units_in_headers(measure, header, factor):
    assert getattr(measures, measure).scale(header) == pytest.approx(factor)
