import pytest

from rhatui.ascii import to_ascii
from rhatui.errors import InputError
from rhatui.orbits import parse_orbit
from rhatui.units import as_typed, duration, figures, parse_shield_mm, percent, printable


@pytest.mark.parametrize("text", ["100mil", "2.54 mm", "0.6858g/cm2", "0.6858 g/cm²", "0.254cm Al"])
def test_one_shield_in_any_unit(text):
    assert parse_shield_mm(text) == pytest.approx(2.54)


@pytest.mark.parametrize("text", ["100", "-1mm", "1e9mm", "thick", "2,5mm", "nanmm", ""])
def test_a_shield_needs_a_unit_and_a_sane_value(text):
    with pytest.raises(InputError):
        parse_shield_mm(text)


@pytest.mark.parametrize(
    ("value", "text"),
    [(2.8249e-4, "2.82e-4"), (0.025, "0.0250"), (999.6, "1000"), (1534, "1530"), (9999, "1.00e4")],
)
def test_three_figures(value, text):
    assert figures(value) == text


def test_inputs_keep_their_digits():
    assert [as_typed(x) for x in (41, 1.2, 1e7, 4572900, 2e-5)] == [
        *("41", "1.2", "1e7", "4.5729e6", "2e-5")
    ]


def test_nearly_certain_is_not_shown_as_certain():
    assert [percent(x) for x in (0.95, 0.9999, 1 - 1e-9, 1)] == [
        *("95 %", "99.99 %", "> 99.9999 %", "100 %")
    ]


def test_durations_take_a_fitting_unit():
    assert [duration(x) for x in (365.25, 2.5, 0.5)] == ["1 year", "2.50 days", "12 hours"]


def test_controls_are_disarmed():
    assert printable("a\x1b[2J\tb\x9b") == "a\ufffd[2J b\ufffd"


def test_ascii_spelling():
    assert to_ascii("σ ≤ 1 µm², é") == "sigma <= 1 um2, e"


def test_typed_orbits():
    assert parse_orbit("250 x 35786 km, 28.5°")[:3] == parse_orbit("GTO")[:3]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("50km,10deg", "dips below"),
        ("900x400km,10deg", "apogee is below"),
        ("500km,200deg", "inclination"),
        ("leo1470", "did you mean 'leo-1470'"),
    ],
)
def test_impossible_orbits(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_orbit(text)
