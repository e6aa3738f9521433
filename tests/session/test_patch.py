import difflib
import random
from pathlib import Path

import pytest
from msgspec.structs import replace

from rhatui.session.file import parse_session
from rhatui.session.fresh import session_text
from rhatui.session.layout import key_lines, sections_of
from rhatui.session.model import Part, Session
from rhatui.session.patch import patched_text
from rhatui.session.see import Run
from tests.session.random_sessions import edited, random_record

HERE = Path(__file__).parent
ODD = (HERE / "odd_layout.toml").read_text()
COMMENTED = """\
# The board.
format = 1

[mission]
shield = "3mm"   # the box
[[mission.phases]]
years = 15

# ---- Memories ----

# From the 2029 campaign.
[[parts]]
name = "A"
quantity = 4     # two banks
colour = "red"

[[parts.effects]]
name = "SEU"
runs = [
    # first day
    {let = 1.2, events = 0, fluence_per_cm2 = 1.0E+07},  # quiet
    {let = 3, events = 41, fluence_per_cm2 = 1_000_000},  # neon
    {let = 9, events = 262, fluence_per_cm2 = 5e5}  # argon
]

# A spare.
[[parts]]
name = "B"  # second source
dose = { failure_krad = [65, 61.00, 48] }
"""


def changed(record, path, change):
    if not path:
        return change(record) if callable(change) else change
    step, *rest = path
    if isinstance(step, int):
        return (*record[:step], changed(record[step], rest, change), *record[step + 1 :])
    return replace(record, **{step: changed(getattr(record, step), rest, change)})


def diff(path, change, text=COMMENTED):
    old = parse_session(text).session
    new = changed(old, path, change)
    patched = patched_text(text, old, new)
    assert parse_session(patched).session == new
    lines = difflib.unified_diff(text.splitlines(), patched.splitlines(), n=0)
    return [line for line in list(lines)[2:] if line[0] != "@"]


RUNS = ("parts", 0, "effects", 0, "runs")


@pytest.mark.parametrize(
    ("path", "value", "line"),
    [
        (("parts", 0, "quantity"), 6, "quantity = 6     # two banks"),
        (("parts", 0, "quantity"), 1, "quantity = 1     # two banks"),
        (("mission", "shield"), "100mil", 'shield = "100mil"   # the box'),
        (("parts", 1, "name"), "C", 'name = "C"  # second source'),
        (
            ("parts", 1, "dose", "failure_krad", 2),
            50.0,
            "dose = { failure_krad = [65, 61.00, 50.0] }",
        ),
        (
            (*RUNS, 1, "events"),
            42,
            "    {let = 3, events = 42, fluence_per_cm2 = 1_000_000},  # neon",
        ),
        ((*RUNS, 2, "events"), None, "    {let = 9, fluence_per_cm2 = 5e5}  # argon"),
        ((*RUNS, 2, "let"), None, "    {events = 262, fluence_per_cm2 = 5e5}  # argon"),
        (
            (*RUNS, 2, "excluded"),
            True,
            "    {let = 9, events = 262, fluence_per_cm2 = 5e5, excluded = true}  # argon",
        ),
    ],
)
def test_one_value_changes_one_line(path, value, line):
    removed, added = diff(path, value)
    assert (removed[0], added) == ("-", "+" + line)


def test_a_new_key_is_one_new_line():
    assert diff(("parts", 0, "effects", 0, "zx"), 0.5) == ["+zx = 0.5"]
    assert diff(("title",), "T") == ['+title = "T"']


def test_runs_come_and_go_without_touching_the_others():
    new = Run(let=2.0, events=1, fluence_per_cm2=1e7)
    assert diff(RUNS, lambda runs: (runs[0], new, *runs[1:])) == [
        "+    { let = 2.0, events = 1, fluence_per_cm2 = 1e7 },"
    ]
    assert diff(RUNS, lambda runs: runs[1:]) == [
        "-    {let = 1.2, events = 0, fluence_per_cm2 = 1.0E+07},  # quiet"
    ]


def test_a_comment_follows_its_run_through_an_edit_and_a_deletion():
    lines = diff(RUNS, lambda runs: (runs[0], replace(runs[2], events=263)))
    assert lines[-1] == "+    {let = 9, events = 263, fluence_per_cm2 = 5e5}  # argon"


def test_a_deleted_part_takes_only_its_own_comments():
    lines = diff(("parts",), lambda parts: parts[1:])
    assert all(line.startswith("-") for line in lines)
    comments = [line for line in lines if line.startswith("-#")]
    assert comments == ["-# From the 2029 campaign."]


def test_an_inserted_part_only_adds_lines():
    lines = diff(("parts",), lambda parts: (parts[0], Part(name="N"), parts[1]))
    assert sorted(lines) == ["+", "+[[parts]]", '+name = "N"']


def test_moved_parts_keep_their_text():
    lines = diff(("parts",), lambda parts: parts[::-1])
    moved = [sorted(line[1:] for line in lines if line[0] == sign) for sign in "+-"]
    assert moved[0] == moved[1]


def test_the_first_part_replaces_an_empty_list():
    lines = diff(("parts",), (Part(name="N"),), "format = 1\nparts = []\n")
    assert lines == ["-parts = []", "+", "+[[parts]]", '+name = "N"']


def test_dropping_a_misspelt_phase_leaves_a_mission_with_one():
    text = "format = 1\n[mission] # kept\n[[mission.phase]]\n"
    assert "+[[mission.phases]]" in diff(("mission", "rejected"), (), text)


def test_the_pieces_join_to_the_text():
    for text in (ODD, COMMENTED):
        assert "".join(map(str, sections_of(text))) == text


def test_keys_are_found_on_their_lines():
    lines, text = key_lines(ODD), ODD.splitlines()
    assert "4.0E+01" in text[lines["parts", 0, "dose", "failure_krad", 3] - 1]
    assert "Xe" in text[lines["parts", 0, "burnout", "soa_runs", 1, "labels", "ion, energy"] - 1]
    assert text[lines["parts", 1, "effects", 0, "runs", 1, "let"] - 1] == "let = 2"


def assert_patches(text, new):
    """The patch alone, with no falling back to a fresh layout, holds what a fresh file would."""
    patched = patched_text(text, parse_session(text).session, new)
    assert parse_session(patched).session == parse_session(session_text(new)).session
    return patched


@pytest.mark.parametrize("seed", range(30))
def test_any_edits_patch_any_layout(seed):
    rng = random.Random(seed)
    text = (ODD, COMMENTED, session_text(random_record(rng, Session)))[seed % 3]
    for _ in range(6):
        session = parse_session(text).session
        for _ in range(rng.randrange(1, 4)):
            session = edited(rng, session)
        text = assert_patches(text, session)


@pytest.mark.parametrize("seed", range(20))
def test_any_session_patches_over_any_other(seed):
    rng = random.Random(seed)
    text = ODD if seed % 2 else session_text(random_record(rng, Session))
    assert_patches(text, random_record(rng, Session))
