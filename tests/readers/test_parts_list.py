import pytest

from rhatui.errors import InputError
from rhatui.readers import parts_list
from rhatui.readers.parts_list import read_parts_list
from rhatui.readers.source import Source
from rhatui.session.fields import rejections
from tests.helpers import SAMPLES, codes


def read(text):
    return read_parts_list(Source.from_text(text))


def test_the_sample():
    sram, adc, _, oscillator = read_parts_list(Source.from_path(SAMPLES / "parts_list.csv")).whole()
    seu, sel = sram.effects
    assert (sram.quantity, sram.shield, sram.part_number) == (4, "8mm", "SYN-SRAM-16")
    assert (seu.weibull.sigma_sat_cm2, seu.max_rate_per_day, seu.destructive) == (
        2.5e-3,
        0.5,
        False,
    )
    assert (sel.weibull.onset_let, sel.max_probability, sel.destructive) == (65, 0.01, True)
    assert (sram.dose.failure_krad, sram.dose.survived_krad) == ((62, 71, 58, 66, 75), (80,))
    assert (adc.shield, adc.dose.rated_krad, oscillator.effects) == (None, 100, ())


@pytest.mark.parametrize(
    "text",
    [
        "Name,Qty\nPower MOSFET switch,2\n7805,1\nMAX,3\n",
        "Power MOSFET switch,2\n7805,1\nMAX,3\n",
        "Board A, rev 2\n\nQuantity;Component\n2;Power MOSFET switch\n;7805\n3;MAX\n6;Total\n",
        "MPN\tQty\nPower MOSFET switch\t2\n7805\n MAX\t3\n\nAll parts are from one lot\n",
        "Name                  Qty\nPower MOSFET switch   2\n"
        "7805                  1\nMAX                   3\n",
    ],
)
def test_names_and_quantities(text):
    parts = read(text).whole()
    assert [(part.name, part.quantity) for part in parts] == [
        ("Power MOSFET switch", 2),
        ("7805", 1),
        ("MAX", 3),
    ]


def test_names_alone():
    assert [part.name for part in read("Name\nSRAM\nLinear regulator A\nC\n").whole()] == [
        "SRAM",
        "Linear regulator A",
        "C",
    ]


def test_units_and_other_columns():
    (part,) = read(
        "Part;Shield (mil);Lot;Price;Effect;Max rate (/year);Max probability (%);TID (Gy);"
        "Failure doses;Displacement tolerance;Z/X;Bits\n"
        "µA741 [rev B];100,5;0815;3,50;SET;365,25;1;500;60,5 70,5;1e12;0,5;1.024\n"
    ).whole()
    effect = part.effects[0]
    assert (part.shield, part.lot, part.notes) == ("100.5mil", "0815", "Price: 3,50")
    assert (effect.max_rate_per_day, effect.max_probability, effect.zx, effect.bits) == (
        1,
        0.01,
        0.5,
        1024,
    )
    assert (part.dose.rated_krad, part.dose.failure_krad) == (50, (60.5, 70.5))
    assert part.displacement.tolerated_n_per_cm2 == 1e12


def test_rows_without_a_name_continue_the_part_above():
    (part,) = read("Name,Qty,Effect\nSRAM,4,SEU\n,,SEL\n").whole()
    assert [effect.name for effect in part.effects] == ["SEU", "SEL"]


def test_one_name_for_two_part_numbers():
    assert len(read("Name,Part number\nLDO,A\nLDO,B\n").whole()) == 2
    assert codes(read("Name,Qty\nLDO,2\nLDO,2\n")) == {"repeated_part"}


@pytest.mark.parametrize(
    "header", ["max_rate_per_dya", "Max probabilty", "Quantitiy", "SEL LET min"]
)
def test_a_mistyped_requirement_stays_with_its_part(header):
    reading = read(f"Name,{header}\nSRAM,0.5\nADC,\n")
    assert codes(reading) == {"unknown_requirement"}
    assert [len(part.rejected) for part in reading.value] == [1, 0]


@pytest.mark.parametrize(
    ("columns", "cells", "cause"),
    [
        ("Qty", "two", "not a number"),
        ("Qty", "0", "at least 1"),
        ("Shield", "5", "with a unit"),
        ("Onset,Sigma sat", "5,1e-4", "also needs width_let, shape"),
        ("Onset,Width,Shape,Sigma sat", "5,10,-1,1e-4", "at least"),
        ("Min survival", "99", "between 0 and 1"),
        ("Failure doses", "60 x", "not a number"),
        ("Effect,Destructive", "SEL,maybe", "neither yes nor no"),
    ],
)
def test_one_bad_part_leaves_the_others(columns, cells, cause):
    reading = read(f"Name,{columns}\nSRAM,{cells}\nADC{',' * (cells.count(',') + 1)}\n")
    (problem,) = reading.problems
    assert problem.line == 2 and cause in problem.cause
    assert [bool(list(rejections(part))) for part in reading.value] == [True, False]


def test_rows_of_one_part_must_agree():
    reading = read("Name,Qty,Effect\nSRAM,4,SEU\nSRAM,2,SEL\n")
    (problem,) = reading.problems
    assert reading.value[0].rejected[0].value == "4 or 2"
    assert problem.line == 3 and "line 2" in problem.cause


def test_too_many_parts(monkeypatch):
    monkeypatch.setattr(parts_list, "MAX_PARTS", 2)
    with pytest.raises(InputError, match="limit of 2 parts"):
        read("Name\nA1\nB1\nC1\n")
