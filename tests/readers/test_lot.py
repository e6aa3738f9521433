import pytest

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.lot import read_lot
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from rhatui.session.fields import rejections
from tests.helpers import codes


def read(text, **options):
    return read_lot(Source.from_text(text, "lot.csv"), ReadOptions(**options))


def intervals(dose):
    return [(each.low_krad, each.high_krad) for each in dose.failed_between]


@pytest.mark.parametrize(
    "text",
    [
        "65\n61.5\n>100\n48\n",
        "65,0\n61,5\n> 100\n48,0\n",
        "Dose, krad\n65,0\n61,5\n≥100\n48,0\n",
        "TL084, biased\n\nFailure dose (Gy)\n650\n615\n>1000\n480\n",
        "Failure dose\n(rad)\n65000\n61500\n>1e5\n48000\nNote: all biased\n",
        "# doses in Gy\n650\n615\n>1000\n480\n",
        'TID (rad)\n"65,000"\n"61,500"\n">100,000"\n"48,000.0"\n',
        "Dose\n65 krad\n615 Gy\n>0.1 Mrad\n48 krad(Si)\n",
        "failure_krad\n65\n61.5\n100+\n48\n",
        "hardness of the lot\n65\n61.5\n>100\n48\n",
        "65, 61.5, >100, 48\n",
        "65 61.5 >100 48",
        "A,65\nB,61.5\nC,>100\nD,48\n",
        "Device,Dose\n1,65\n2,61.5\n3,>100\n4,48\n",
        "#,Dose (krad)\n1,65\n2,61.5\n3,>100\n4,48\nMean,58\n",
        "DUT;Vdd;TID at failure\n1;5;65\n2;5;61,5\n3;5;>100\n4;5;48\nRef;5;0\n",
        "SN,Dose,Status\n1,65,failed\n2,61.5,Fail\n3,100,survived\n4,48,dead\n",
        "Dose,Status\n65,failed\n61.5,Fail\n100,survived\n48,dead\n",
        "dose,censored\n65,0\n61.5,0\n100,1\n48,0\n",
    ],
)
def test_one_list_in_many_forms(text):
    reading = read(text)
    dose = reading.whole()
    assert (dose.failure_krad, dose.survived_krad, dose.steps) == ((65, 61.5, 48), (100,), None)
    assert not reading.warnings


@pytest.mark.parametrize(
    "text",
    [
        "10-20\n<5\n>50\n",
        "Dose (Gy)\n100 to 200\n0–50\n>500\n",
        "100..200 Gy\n(0, 5]\n>50\n",
        "Device,Last pass (krad),First fail (krad)\nA,10,20\nB,0,5\nC,50,\n",
        "Device,5 krad,10 krad,20 krad,50 krad\nA,ok,ok,fail,fail\nB,fail,,,\nC,ok,ok,ok,ok\n",
        "Dose,A,B,C\n5,pass,fail,pass\n10,pass,,pass\n20,fail,,pass\n50,,,pass\n",
    ],
)
def test_devices_that_fail_between_two_doses(text):
    dose = read(text).whole()
    assert (intervals(dose), dose.survived_krad) == ([(10, 20), (0, 5)], (50,))


@pytest.mark.parametrize("cell", ["abc", "-5", "0", "20-10", "12 V", "nan", "about 50", "5O"])
@pytest.mark.parametrize("text", ["65\n{}\n48\n", "Dose\n{}\n65\n48\n", "65\n{}\n"])
def test_a_bad_dose_is_named_and_stays_in_the_lot(text, cell):
    reading = read(text.format(cell))
    assert [problem.line for problem in reading.problems] == [2]
    assert [bad.value for _, bad in rejections(reading.value)] == [cell]


@pytest.mark.parametrize(
    "text",
    [
        "Max = 5\ndose,A,B\n0,1,1.5\n10,2,3\n20,6,dead\n",
        "Icc (mA), upper limit: 5 mA\nA;B;Dose (Gy);Mean\n1;1,5;0;1\n2;3;100;2\n6;dead;200;6\n",
        "Step,TID,A,B,Max\n1,Pre-rad,1,1.5,5\n2,10 krad,2,3,5\n3,20 krad,6,NF,5\n"
        "4,24 h anneal,1,1,5\n",
        "dose,A,B,Limit\n20,6,failed,5\n10,2,3,5\n0,1,1.5,5\n",
        "Max,5\nDevice,0 krad,10 krad,20 krad,168 h anneal\n"
        "A,1,2,6,1\nB,1.5,3,dead,1\nMean,1,2,6,1\n",
        "Dose (rad),0,10000,20000\nA,1,2,6\nB,1.5,3,dead\nMax limit,5,5,5\n",
        "Max = 5\nDevice,0,10,20\nA,1,2,6\nB,1.5,3,dead\n",
        "Max = 5\n,Total dose (Gy),,\nDUT,0,100,200\nA,1,2,6\nB,1.5,3,dead\n",
        "SN,Max,Initial,10k,20k\nA,5,1 mA,2 mA,6 mA\nB,5,1.5 mA,3 mA,Not functional\n",
        "Max = 5\nDevice  0 krad  10 krad  20 krad\n"
        "A       1       2        6\nB       1.5     3        Not measurable\n",
        "Max = 5\nDevice,Dose,Icc\nA,0,1\nA,10,2\nA,20,6\nB,0,1.5\nB,10,3\nB,20,dead\n",
    ],
)
def test_one_step_table_in_many_forms(text):
    reading = read(text)
    steps = reading.whole().steps
    assert (steps.dose_krad, steps.min, steps.max) == ((0, 10, 20), None, 5)
    assert [(each.name, each.readings) for each in steps.devices] == [
        ("A", (1, 2, 6)),
        ("B", (1.5, 3, "dead")),
    ]
    assert not reading.warnings


def test_statistics_are_neither_devices_nor_limits():
    steps = read("dose,A,B,Min,Max,Average\n0,1,2,1,2,1.5\n10,1,3,1,3,2\n").whole().steps
    assert (len(steps.devices), steps.min, steps.max) == (2, None, None)


@pytest.mark.parametrize(
    ("title", "limits"),
    [
        ("Limits: -2.5 to 2.5", (-2.5, 2.5)),
        ("Vos (mV) min -3 max 3", (-3, 3)),
        ("LSL=1;USL=9", (1, 9)),
        ("Max 100 krad at 50 rad/min 25 C", (None, None)),
    ],
)
def test_limits_in_titles(title, limits):
    steps = read(f"{title}\ndose,A,B\n0,1,1\n10,2,2\n").whole().steps
    assert (steps.min, steps.max) == limits


GROUPS = "Device,Bias,0 krad,10 krad\n1,Control,1,1\n2,ON,1,3\n3,OFF,1,2\n"


def test_conditions_and_controls():
    devices = read("Dose rate: 360 rad/h\n" + GROUPS).whole().steps.devices
    assert [(each.control, each.group) for each in devices[1:]] == [(False, "ON"), (False, "OFF")]
    assert devices[0].control
    assert read("Dose rate: 360 rad/h\n" + GROUPS).value.dose_rate_rad_per_s == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("text", "where"),
    [
        (GROUPS, "bias=off"),
        ("dose,1 (Ref),2 (ON),3 (OFF)\n0,1,1,1\n10,1,3,2\n", "group=OFF"),
        (",0 krad,10 krad\n1 (Ref),1,1\n2 (ON),1,3\n3 (OFF),1,2\n", "bias=off"),
    ],
)
def test_one_condition_can_be_chosen(text, where):
    devices = read(text, where=(where,)).whole().steps.devices
    assert [each.readings for each in devices if not each.control] == [(1, 2)]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("65000\n48000\n", "dose_unit_assumed"),
        ("Device,Bias,Dose\n1,on,65\n2,off,90\n", "groups_pooled"),
        ("Device,Dose\n1,65\n2,\n", "missing_value"),
        ("dose,A,B\n0,1,1\n10,2,2\n10,1,1\n", "repeated_dose"),
        ("Device,0 krad,10 krad,Final\nA,1,2,3\n", "column_left_out"),
        ("Ib (A), Max = 5 nA\ndose,A,B\n0,1e-9,1e-9\n10,2e-9,7e-9\n", "limit_unit"),
    ],
)
def test_doubts(text, code):
    assert codes(read(text)) == {code}


def test_a_bad_reading_or_step_is_a_problem():
    assert read("dose,A,B\n0,1,1\n10,oops,2\n").problems[0].line == 3
    reading = read("dose,A,B\n0,1,1\n1O,5,2\n20,1,1\n")
    assert reading.problems[0].line == 3 and list(rejections(reading.value))


@pytest.mark.parametrize(
    ("text", "options", "doses"),
    [
        ("7\t65\n9\t48\n", {"column": ("failure=2",)}, (65, 48)),
        ("1,65\n2,48\n", {"decimal": "point"}, (65, 48)),
        ("1,65\n2,48\n", {"decimal": "comma"}, (1.65, 2.48)),
        ("Dose (rad)\n65.000\n48.000\n", {"decimal": "comma"}, (65, 48)),
    ],
)
def test_what_is_ambiguous_is_asked(text, options, doses):
    with pytest.raises(AmbiguousInput) as asked:
        read(text)
    assert asked.value.option in options
    assert read(text, **options).whole().failure_krad == doses


@pytest.mark.parametrize("text", ["Dose\n", "abc\n", "Device,0 krad,10 krad\n"])
def test_a_lot_without_devices(text):
    with pytest.raises(InputError):
        read(text)


@pytest.mark.parametrize(
    "header", ["1,2", "17,4", "DUT 1,Other", "N° 1 (OFF),N° 2 (OFF)", "Bias 1,Bias 2", "No. 1,SN 2"]
)
@pytest.mark.parametrize("first", [0, 5])
def test_devices_named_by_numbers_are_not_doses(header, first):
    steps = read(f"Dose (krad),{header}\n{first},1,2\n10,3,4\n20,5,6\n").whole().steps
    assert steps.dose_krad == (first, 10, 20)
    assert [each.readings for each in steps.devices] == [(1, 3, 5), (2, 4, 6)]


def test_two_parameters_are_not_pooled():
    head = ",0 krad,10 krad,20 krad\n"
    text = f"Icc,Max = 5\n{head}A,1,2,6\nB,1,2,7\n\nVOH,Min = 3\n{head}A,4,4,2\nB,4,4,1\n"
    with pytest.raises(InputError, match=r"'A' has 2 rows.*'Section'"):
        read(text)
    steps = read(text, where=("Section=VOH Min = 3",)).whole().steps
    assert (steps.min, steps.max, steps.devices[1].readings) == (3, None, (4, 4, 1))


@pytest.mark.parametrize("text", ["dose,A,B\n0,1,1\n500,2,2\n", "Device,0,500\nA,1,2\nB,1,2\n"])
def test_a_stated_unit(text):
    assert read(text, dose_units="Gy").whole().steps.dose_krad == (0, 50)
    assert read("500\n>600\n", dose_units="Gy").whole().survived_krad == (60,)
    with pytest.raises(InputError, match="another unit"):
        read(text.replace("500", "500 krad"), dose_units="Gy")
