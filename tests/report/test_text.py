from rhatui.report.blocks import Facts, Table
from rhatui.report.text import block_lines


def test_a_wide_table_goes_on_underneath_and_no_number_is_split():
    table = Table(
        ("Part", "First", "Second", "Third"), (("SRAM", "1.00e-3", "2.00e-3", "3.00e-3"),)
    )
    assert block_lines(table, 24) == [
        "Part    First   Second",
        "----  -------  -------",
        "SRAM  1.00e-3  2.00e-3",
        "",
        "Part    Third",
        "----  -------",
        "SRAM  3.00e-3",
    ]


def test_a_long_value_in_a_narrow_pane_goes_under_its_label():
    facts = Facts((("A rather long label", "one two three four five six"),))
    assert [line.rstrip() for line in block_lines(facts, 32)] == [
        "A rather long label",
        "  one two three four five six",
    ]
