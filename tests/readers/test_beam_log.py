import math

import pytest

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.beam_log import read_beam_log
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from tests.helpers import codes

RUNS = [(1.2, 0, 1e7), (9.5, 1262, 5e5), (60, 251, 1e5)]
HEAD = "LET,events,fluence\n"
BODY = "1.2,0,1e7\n9.5,1262,5e5\n60,251,1e5\n"


def read(text, **options):
    return read_beam_log(Source.from_text(text, "log.csv"), ReadOptions(**options))


def runs(reading):
    return [(run.let, run.events, run.fluence_per_cm2) for run in reading.whole().runs]


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        "Part: X, 3.3 V, 25 C\n" + BODY,
        "LET,Number of,Fluence\n(MeV cm2/mg),events,(cm-2)\n" + BODY,
        "1.2,0,1e7  # nothing seen\n9.5,1262,5e5\n60,251,1e5 # the last, 2 min\n",
        "N°,LET,Events,Fluence,Phi\n1,1.2,0,1e7,0\n2,9.5,1262,5e5,0\n3,60,251,1e5,90\n",
        "LET,N,f (MHz),Flux,Duration (mm:ss)\n1.2,0,9,1e5,1:40\n9.5,1262,9,5e4,0:10\n"
        "60,251,9,1e3,1:40\n",
        "My test\n\n" + BODY,
        "# LET events fluence\n1.2 0 1e7\n9.5 1262 5e5\n60 251 1e5\n",
        "#Fluence,LET,Events\n1e7,1.2,0\n5e5,9.5,1262\n1e5,60,251\n",
        "% made by a script\n1.2 0 1.00 E+07\n9.5 1262 5 x 105\n60 251 1e5\n",
        "1,2 0 1e7\n9,5 1262 5e5\n60 251 1e5\n",
        "1.2, 0, 1e7\n9.5, 1262, 5e5\n60, 251, 1e5\n",
        "LET;Events;Fluence\n1,2;0;10.000.000\n9,5;1.262;500.000\n60;251;100.000\n",
        "LET\tEvents\tFluence\n1,2\t0\t10 000 000\n9,5\t1 262\t500 000\n60\t251\t100 000\n",
        "LET\t\tEvents\tFluence\n1.2\t\t0\t\t1e7\n9.5\t\t1262\t5e5\n60\t\t251\t\t1e5\n",
        'LET,N,Fluence\n1.2,0,"10,000,000"\n9.5,"1,262","500,000"\n60,251,"100,000"\n',
        'LET,N,Fluence\n"1,2",0,1e7\n"9,5",1262,5e5\n60,251,1e5\n',
        '"LET\n(MeV cm2/mg)",Upsets,"Fluence\n(1e5/cm2)"\n1.2,0,100\n9.5,1262,5\n60,251,1\n',
        "LET,Errors,Fluence\nMeV cm2/g,#,ions/m2\n1200,0,1e11\n9500,1262,5e9\n60000,251,1e9\n",
        "LET,SEU,Flux,Time (min)\n1.2,0,16666.6666666666666,10\n9.5,1262,8333.3333333333333,1\n"
        "60,251,833.33333333333333,2\n",
        "LET,SEU,Flux,Duration\n1.2,0,1e5,0:01:40\n9.5,1262,5e4,10 s\n60,251,1e3,100\n",
        "Time,LET,SEU,Flux,Fluence\n10:15:00,1.2,<1,1,10M\n10:20:00,9.5,1262,1,500k\n11:00,60,251*,1,1e5\n",
        "| LET | Events | Fluence |\n|--:|:-:|---|\n|1.2|0|1e7|\n|9.5|1262|5e5|\n|60|251|1e5|\n",
        "Ion     LET (MeV cm2/mg)   Number of events   Fluence\n"
        "------  ----------------   ----------------   -------\n"
        "N 15                 1.2                  0     1e7\n"
        "                     9.5               1262     5e5\n"
        "Xe 129              60                  251     1e5\n",
        "LET (MeV cm2/mg) Events Fluence (ions/cm2)\n1.2 0 1e7\n9.5 1262 5e5\n60 251 1e5\n",
        "Heavy ion test of the ADC, May 2024\nRun  Ion  LET  Events  Fluence  Remark\n"
        "1    N    1.2  0       1e7\n2    Ar   9.5  1262    5e5      beam dropped twice\n"
        "3    Xe   60   251     1e5\n",
        "Facility,UCL\nTemperature,25\nVdd,3.3\nLET range,1 to 60\nOperator,on call\n\n"
        + HEAD
        + BODY,
        HEAD
        + BODY
        + "Total,1513,1.06e7\n\nNotes: run 2 was cut short, see the book\n* estimated\n",
        HEAD + "1.2,0,1e7\n\n" + HEAD + "9.5,1262,5e5\n# a new day\n60,251,1e5\n,,\n",
        ",,,\n,LET,,events,fluence\n,1.2,,0,1e7\n,9.5,,1262,5e5\n,60,,251,1e5\n",
        "DUT,LET,# of events,Fluence\n#1,1.2,0,1e7\n#1,9.5,1262,5e5\n#2,60,251,1e5\n",
        "#,LET,# events,Fluence\n1,1.2,0,1e7\n2,9.5,1262,5e5\n3,60,251,1e5\n",
        "# Events,LET,Fluence\n0,1.2,1e7\n1262,9.5,5e5\n251,60,1e5\n",
        '"LET" "events" "fluence"\n"1" 1.2 0 1e7\n"2" 9.5 1262 5e5\n"3" 60 251 1e5\n',
        'Size,LET,events,fluence\n5" die,1.2,0,1e7\n"odd,9.5,1262,5e5\n6" die,60,251,1e5\n',
        "let,events,fluence_per_cm2,sigma_cm2,sigma_low_cm2,sigma_high_cm2\n"
        "1.2,0,1e7,0,0,4e-7\n9.5,1262,5e5,2.5e-3,2e-3,3e-3\n60,251,1e5,2.5e-3,2e-3,3e-3\n",
        "Supply,LET,N,Fluence\nnom,1.2,0,1e7\nmin,9.5,1262,5e5\nmax,60,251,1e5\nMax,60,1262,1e7\n",
    ],
)
def test_one_log_in_many_forms(text):
    reading = read(text)
    assert runs(reading) == RUNS
    assert not reading.warnings


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("9.5,many,5e5", "'many' is not a number"),
        ("abc,12,5e5", "'abc' is not a number"),
        ("abc,def,ghi", "'abc' is not a number"),
        ("9.5,-3,5e5", "at least 0"),
        ("9.5,2.5,5e5", "whole number"),
        ("9.5,12,0", "above 0"),
        ("-9.5,12,5e5", "at least"),
        ("9.5,>100,5e5", "is a limit"),
        ("9.5,12,1e999", "too large"),
        ("9.5,12,5 krad", "not a number"),
        ("#REF!,12,5e5", "not a number"),
        ("9.5,12,500,000", "4 fields"),
        ("9,5,12,5e5", "4 fields"),
        ("9.5 12 5e5", "not a number"),
        ("9.5;12;5e5", "not a number"),
    ],
)
@pytest.mark.parametrize("head", [HEAD + "1.2,0,1e7\n", "1.2,0,1e7\n1.2,0,1e7\n"])
def test_a_bad_cell_is_named_and_the_rest_kept(head, row, cause):
    reading = read(f"{head}{row}\n60,251,1e5\n")
    assert (reading.problems[0].file, reading.problems[0].line) == ("log.csv", 3)
    assert any(cause in problem.cause for problem in reading.problems)
    assert reading.value.runs[-2].rejected and reading.value.runs[-1].events == 251


@pytest.mark.parametrize("row", ["abc,5,1e6", "1.2,x,1e6", "1.2,x,y"])
@pytest.mark.parametrize("head", ["", HEAD])
def test_a_bad_first_row_is_not_taken_for_a_title(head, row):
    assert read(f"{head}{row}\n{BODY}").problems[0].line == 1 + bool(head)


@pytest.mark.parametrize(
    ("rest", "code"),
    [
        ("9.5,,5e5\n", "missing_value"),
        ("9.5,5e5\n", "ragged_row"),
        ("9.5,12,5e5,fine\n", "ragged_row"),
        ("# 9.5,12,5e5\n", "row_left_out"),
        ("\nTemperature,25\n", "row_left_out"),
        ("\nLET,Fluence,Events\n9.5,5e5,12\n", "second_table"),
        ("9.5,12,5\n", "events_over_fluence"),
        ("950,12,5e5\n", "let_too_high"),
        ('"9,5",12,5e5\n', "decimal_mark"),
    ],
)
def test_a_doubtful_row_is_warned_of(rest, code):
    assert code in codes(read(HEAD + BODY + rest))


@pytest.mark.parametrize(
    ("text", "option", "answer", "first"),
    [
        ("LET\tN\tFluence\n10\t1,234\t1e6\n", "decimal", "point", (10, 1234, 1e6)),
        ("LET;N;Fluence\n1,234;5;1e6\n", "decimal", "comma", (1.234, 5, 1e6)),
        ("LET\tN\tFluence\n10\t5\t500.000\n", "decimal", "comma", (10, 5, 5e5)),
        (HEAD + "1200,5,1e6\n", "let_per", "g", (1.2, 5, 1e6)),
        ("LET,SEU,SEL,Fluence\n10,5,1,1e6\n", "events", "SEL", (10, 1, 1e6)),
        ("LET,N,Dose\n10,5,1e6\n", "column", "fluence=Dose", (10, 5, 1e6)),
        ("x,N,Fluence\n10,5,1e6\n", "column", "let=x", (10, 5, 1e6)),
        ("LET,N,Fluence A,Fluence B\n10,5,1e6,2e6\n", "column", "fluence=Fluence B", (10, 5, 2e6)),
    ],
)
def test_what_is_ambiguous_is_asked_and_can_be_settled(text, option, answer, first):
    with pytest.raises(AmbiguousInput) as asked:
        read(text)
    assert asked.value.option == option
    assert answer in [choice.value for choice in asked.value.choices]
    assert runs(read_beam_log(Source.from_text(text), ReadOptions().answered(option, answer))) == [
        first
    ]


@pytest.mark.parametrize("text", ["10,1e6,5\n20,1e6,9\n", "1,10,5,1e6\n2,20,9,1e6\n"])
def test_answering_each_question_ends_in_a_reading(text):
    options = ReadOptions()
    for _ in range(4):
        try:
            reading = read_beam_log(Source.from_text(text), options)
            break
        except AmbiguousInput as question:
            options = options.answered(question.option, question.choices[0].value)
    assert options != ReadOptions() and len(reading.value.runs) == 2


def test_columns_can_be_mapped_and_are_previewed():
    reading = read("a,b,c,d\n7,1e6,5,10\n", column=("let=d", "events=3", "fluence=b"))
    assert runs(reading) == [(10, 5, 1e6)]
    assert [column.role for column in reading.columns] == ["", "fluence", "events", "let"]
    assert {"let", "tilt", "sigma"} <= set(reading.roles)


def test_cross_sections_without_counts():
    effect = read("LET,σ (µm²/bit)\n1,<0.001\n10,0.5\n").whole()
    assert effect.per_bit
    assert [(run.sigma_cm2, run.sigma_is_limit) for run in effect.runs] == [
        (1e-11, True),
        (5e-9, False),
    ]


@pytest.mark.parametrize(
    "text",
    [HEAD + "1,2,7,1e7\n3,5,41,1e6\n", "LET,N,Fluence,Note\n4,1,234,1e6,\n5,5,1e7,\n6,5,1e7,\n"],
)
def test_commas_inside_numbers_never_shift_them(text):
    with pytest.raises(InputError, match=r"line 2: has \d fields"):
        read(text).whole()


def test_a_twelve_bit_device_is_not_per_bit():
    assert not read("LET,12-bit ADC σ (cm²)\n10,1e-4\n").whole().per_bit


def test_a_running_sum_is_warned_of():
    assert codes(read("LET,N,Cumulative fluence\n10,5,1e6\n")) == {"cumulative_column"}


def test_counts_are_per_device_beside_a_cross_section_per_bit():
    effect = read("LET,SEU,Fluence,Bits,XS (cm2/bit)\n10,5,1e6,1000,5e-9\n").whole()
    assert (effect.per_bit, effect.bits, effect.runs[0].sigma_cm2) == (False, 1000, None)


def test_fluence_from_a_title_or_from_the_cross_section():
    assert runs(read("Fluence = 1e7 ions/cm2\nLET,SEL\n10,5\n")) == [(10, 5, 1e7)]
    assert runs(read("LET,SEL,Cross section\n10,5,5e-7\n")) == [(10, 5, 1e7)]


FILTERED = "LET,events,fluence,Bias,Tilt\n10,5,1e6,3.3,0\n10,bad,1e6,5,0\n20,9,1e6,3.30,0.0\n"


@pytest.mark.parametrize(
    ("where", "events"),
    [(("bias=3.3",), [5, 9]), (("LET=20.0",), [9]), (("tilt=0", "Bias=3.3V"), [5, 9])],
)
def test_any_column_filters_and_hides_its_bad_cells(where, events):
    effect = read(FILTERED, where=where).whole()
    assert [run.events for run in effect.runs if set(effect.where) <= set(run.labels)] == events
    assert effect.runs[1].rejected


@pytest.mark.parametrize(
    ("where", "message"),
    [("Bias=4", "'3.3', '5'"), ("Bais=5", "did you mean 'Bias'"), ("Bias", "COLUMN=VALUE")],
)
def test_a_filter_that_finds_nothing_says_what_there_is(where, message):
    with pytest.raises(InputError, match=message):
        read(FILTERED, where=(where,))


def test_lines_between_blocks_become_a_label():
    effect = read(
        f"Vdd = 3.3 V\n{HEAD}{BODY}\nVdd = 5 V\n{HEAD}{BODY}", where=("Section=Vdd = 5 V",)
    ).whole()
    assert [set(effect.where) <= set(run.labels) for run in effect.runs] == [False] * 3 + [True] * 3


@pytest.mark.parametrize(
    ("text", "let_is", "fluence_is", "asked"),
    [
        ("LET,Tilt,N,Fluence\n10,0,5,1e6\n17,60,5,1e6\n", False, False, 2),
        ("Raw LET,Tilt,N,Fluence (raw)\n10,0,5,1e6\n17,60,5,1e6\n", False, False, 0),
        ("LETeff,Tilt,N,Eff. fluence\n10,0,5,1e6\n17,60,5,1e6\n", True, True, 0),
        ("Ion,LET,Tilt,N,Fluence\nAr,10,0,5,1e6\nAr,10,60,5,1e6\n", False, False, 1),
        ("Ion,LET,Angle,N,Fluence\nAr,10,0,5,1e6\nAr,20,60°,5,1e6\n", True, False, 1),
        ("LET,Tilt,N,Fluence\n10,0,5,1e6\n20,60,5,1e6\n", True, False, 1),
        ("LETeff,Tilt,N,Fluence,σ\n10,0,5,1e6,5e-6\n20,60,5,1e6,5e-6\n", True, True, 0),
        ("LETeff,Tilt,N,Fluence,σ\n10,0,5,1e6,5e-6\n20,60,5,1e6,1e-5\n", True, False, 0),
        ("LETeff,Tilt,N,Fluence,σ/bit\n10,0,5,1e6,5e-9\n20,60,5,1e6,1e-8\n", True, False, 0),
        ("LETeff,Tilt,N,Fluence,σ\n20,60,5,1e6,5e-6\n", True, True, 0),
        ("Ion,LETeff,Tilt,N,Eff fluence\nAr,10,0,5,1e6\nAr,10,60,5,1e6\n", True, True, 1),
    ],
)
def test_tilt_is_decided_by_evidence(text, let_is, fluence_is, asked):
    reading = read(text)
    run = reading.whole().runs[-1]
    assert (run.tilt_deg, run.let_is_effective, run.fluence_is_effective) == (
        60,
        let_is,
        fluence_is,
    )
    assert len(reading.questions) == len(reading.warnings) == asked
    assert "LET at a tilt" in dict(reading.understood)


def test_raw_and_effective_columns_give_the_same_point():
    text = "LET,Effective LET,Tilt,N,Fluence,Effective fluence\n10,20,60,5,2e6,1e6\n"
    effective = read(text).whole().runs[0]
    reading = read(text, let_is="raw", fluence_is="raw")
    raw = reading.whole().runs[0]
    cosine = math.cos(math.radians(raw.tilt_deg))
    assert effective.let_is_effective and not raw.let_is_effective and not reading.warnings
    assert raw.let / cosine == pytest.approx(effective.let)
    assert raw.fluence_per_cm2 * cosine == pytest.approx(effective.fluence_per_cm2)


def test_a_mass_after_an_ion_is_no_tilt():
    effect = read("Ion,LET,N,Fluence\nAr,10,5,1e6\nAr 40,10.1,5,1e6\nKr 84,32,5,1e6\n").whole()
    assert {run.tilt_deg for run in effect.runs} == {0}
