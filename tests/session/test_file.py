import codecs
import errno
import os
import random
import tomllib
from pathlib import Path

import pytest
from msgspec.structs import replace

from rhatui.errors import InputError
from rhatui.limits import MAX_PARTS
from rhatui.session import file
from rhatui.session.atomic import try_lock
from rhatui.session.fields import encode, rejections
from rhatui.session.file import (
    ChangedOnDisk,
    load_session,
    parse_session,
    save_session,
    session_from_bytes,
)
from rhatui.session.fresh import session_text
from rhatui.session.model import Part, Session
from tests.session.random_sessions import edited, random_record
from tools import session_keys

HERE = Path(__file__).parent
EXAMPLE = (HERE / "example.toml").read_text()


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "board.toml"
    path.write_text(EXAMPLE)
    return path


def refused(text):
    with pytest.raises(InputError) as caught:
        parse_session(text, "board.toml")
    assert caught.value.file == "board.toml"
    return caught.value


def test_the_example_opens():
    loaded = parse_session(EXAMPLE)
    (sram,) = loaded.session.parts
    assert not loaded.problems
    assert loaded.session.mission.days == 15.25 * 365.25
    assert [run.events for run in sram.effects[0].runs] == [0, 41, 262, 281, 228, 251]


def test_a_format_1_file_with_every_key_opens_whole():
    """The file is frozen. If this fails, add a migration; never edit the file."""
    loaded = load_session(HERE / "format_1.toml")
    assert not loaded.problems
    assert {"format": 1, **encode(loaded.session)} == tomllib.loads(loaded.text)


def test_an_older_format_passes_through_its_migration(monkeypatch):
    monkeypatch.setattr(file, "FORMAT", 2)
    monkeypatch.setitem(file.MIGRATIONS, 1, lambda values: {"title": values["name"]})
    assert parse_session('format = 1\nname = "Old"').session.title == "Old"


@pytest.mark.parametrize(
    ("first", "cause"),
    [
        ("format = 2", "newer"),
        ('format = "1"', "whole number"),
        ("format = 1.0", "whole number"),
        ("format = true", "whole number"),
        ("format = 0", "whole number"),
        ("", "lacks `format = 1`"),
    ],
)
def test_other_formats_are_refused(first, cause):
    assert cause in refused(EXAMPLE.replace("format = 1", first)).cause


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("years = 0,25", "decimal point"),
        ("runs = [{ let = 1,2, events = 3 }]", "decimal point"),
        ("shield = “100mil”", "straight quotes"),
        ("shield = 100mil", "needs quotes"),
        ("orbit = geo", "needs quotes"),
        ("years = .5", "digit on each side"),
        ("fluence_per_cm2 = 1×10^7", "1e7"),
        ("destructive = True", "lower case"),
        ("failure_krad = [50, >100]", "survived_krad"),
        ("confidence = 95 %", "fraction"),
        ('name = "SRAM', "closing quote"),
        ('test_report = "C:\\data"', "backslash"),
        ("format = 1", "twice"),
        ("<<<<<<< HEAD", "merge conflict"),
        ("a = " + "[" * 5000, "nested"),
        ("a." * 50_000 + "a = 1", "nested"),
    ],
    ids=lambda value: value[:30],
)
def test_a_slip_is_named_with_its_line(line, hint):
    error = refused(f'format = 1\n# a "comment", 1,5\n{line}\ntitle = "T"\n')
    assert error.line == 3
    assert hint in error.cause


def test_too_many_parts_are_refused():
    assert "limit" in refused("format = 1\n" + "[[parts]]\n" * (MAX_PARTS + 1)).cause


def test_rejected_keys_have_their_lines_and_only_some_are_fatal():
    text = EXAMPLE.replace("events = 262", "events = -1").replace("title", "titel")
    loaded = parse_session(text, "b.toml")
    assert [str(problem) for problem in loaded.problems] == [
        "b.toml, line 2, titel: unknown key; did you mean 'title'?",
        "b.toml, line 31, parts[1].effects[1].runs[3].events: must be at least 0, not -1",
    ]
    assert loaded.judgeable() is loaded.session
    with pytest.raises(InputError, match=r"line 17, mission.phases\[2\].years: must be at least"):
        parse_session(text.replace("years = 15", "years = -15")).judgeable()


@pytest.mark.parametrize("phases", ["", "phases = []"])
def test_a_mission_without_phases_cannot_be_judged(phases):
    loaded = parse_session(f"format = 1\n[mission]\n{phases}")
    with pytest.raises(InputError, match=r"line [23], mission.phases: there are no phases"):
        loaded.judgeable()


def test_what_replaces_a_rejected_value_is_saved(tmp_path):
    loaded = parse_session('format = 1\n[parts]\nname = "A"\n')
    assert "[[double brackets]]" in loaded.problems[0].cause
    session = replace(loaded.session, parts=(Part(name="B"),))
    assert not list(rejections(session))
    assert save_session(session, tmp_path / "s.toml", loaded).session.parts == session.parts


def test_a_launch_date_needs_no_quotes():
    text = EXAMPLE.replace("[mission]", "[mission]\nlaunch_date = 2031-05-06")
    assert parse_session(text).session.mission.launch_date == "2031-05-06"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "codec"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (b"", "utf-16-le"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_encoding_and_line_ends_survive(path, mark, codec, newline):
    def stored(text):
        return mark + text.replace("\n", newline).encode(codec)

    text = EXAMPLE.replace("SRAM", "µA741")
    path.write_bytes(stored(text))
    loaded = load_session(path)
    assert loaded.session.parts[0].name == "µA741"
    save_session(replace(loaded.session, title="Été"), path, loaded)
    assert path.read_bytes() == stored(text.replace("Payload computer", "Été"))


def test_a_letter_that_the_old_encoding_lacks_is_not_lost(path):
    path.write_bytes(EXAMPLE.replace("SRAM", "µA741").encode("cp1252"))
    loaded = load_session(path)
    session = replace(loaded.session, title="σ")
    save_session(session, path, loaded)
    assert load_session(path).session == session


def test_a_fresh_file_has_one_run_a_line():
    text = session_text(parse_session(EXAMPLE).session)
    assert "\n  { let = 1.2, events = 0, fluence_per_cm2 = 1e7 },\n" in text


def test_a_wrong_patch_is_never_written(path, monkeypatch):
    monkeypatch.setattr(file, "patched_text", lambda text, old, new: text)
    loaded = load_session(path)
    assert save_session(replace(loaded.session, title="T"), path, loaded).session.title == "T"


def test_permissions_and_symlink_are_kept(path):
    path.chmod(0o640)
    link = path.with_name("link.toml")
    link.symlink_to(path.name)
    loaded = load_session(link)
    save_session(replace(loaded.session, title="T"), link, loaded)
    assert link.is_symlink()
    assert path.stat().st_mode & 0o777 == 0o640
    assert load_session(path).session.title == "T"


def test_another_persons_change_is_noticed(path):
    loaded = load_session(path)
    loaded = save_session(replace(loaded.session, title="Mine"), path, loaded)
    loaded = save_session(loaded.session, path, loaded)
    path.write_text(theirs := loaded.text.replace("Mine", "Hers"))
    for previous in (loaded, None, parse_session(theirs, "elsewhere.toml")):
        with pytest.raises(ChangedOnDisk):
            save_session(loaded.session, path, previous)
    assert path.read_text() == theirs
    save_session(loaded.session, path, loaded, overwrite=True)
    assert load_session(path).session.title == "Mine"


@pytest.mark.parametrize(
    ("step", "number", "cause"),
    [("fsync", errno.ENOSPC, "disk is full"), ("replace", errno.EROFS, "read-only")],
)
def test_a_failed_save_leaves_the_old_file_and_no_litter(path, monkeypatch, step, number, cause):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    loaded = load_session(path)
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError, match=cause):
        save_session(Session(), path, loaded)
    assert path.read_text() == EXAMPLE
    assert os.listdir(path.parent) == [path.name]


def test_what_cannot_be_replaced_is_said(path):
    path.chmod(0o444)
    for target, cause in (
        (path, "read-only"),
        (path.parent, "a folder"),
        (path / "a", "not a dir"),
    ):
        with pytest.raises(InputError, match=cause):
            save_session(Session(), target, overwrite=True)
    assert path.read_text() == EXAMPLE


def test_a_save_clears_up_after_a_killed_one_but_not_a_running_one(path):
    dead, live = (path.with_name(f".board.toml.{name}.rhatui-partial") for name in "ab")
    dead.touch()
    with live.open("wb") as held:
        try_lock(held.fileno())
        save_session(Session(), path, overwrite=True)
    assert (dead.exists(), live.exists()) == (False, True)


@pytest.mark.parametrize("seed", range(25))
def test_any_session_survives_save_and_load(tmp_path, seed):
    rng = random.Random(seed)
    path, session = tmp_path / "s.toml", random_record(rng, Session)
    saved = save_session(session, path)
    assert load_session(path).session == session
    session = edited(rng, session)
    save_session(session, path, saved)
    assert session_text(load_session(path).session) == session_text(session)


def mangled(rng, data):
    data = bytearray(data)
    for _ in range(rng.randrange(1, 4)):
        at, start = rng.randrange(len(data)), rng.randrange(len(data))
        pieces = (rng.randbytes(1), b"", data[start : start + 30], b"9" * 5000, b"0x" + b"f" * 5000)
        marks = [bytes([mark]) for mark in b"[]{}\"'=,.#\n\r\\-0e"]
        data[at : at + rng.randrange(3)] = rng.choice([*pieces, *marks])
    return bytes(data)


def test_any_bytes_give_a_session_or_an_input_error():
    rng = random.Random(1)
    originals = (EXAMPLE.encode(), (HERE / "odd_layout.toml").read_bytes())
    opened = 0
    for _ in range(600):
        try:
            loaded = session_from_bytes(mangled(rng, rng.choice(originals)), "s.toml")
        except InputError as error:
            assert error.file == "s.toml"
        else:
            opened += 1
            assert all(problem.line for problem in loaded.problems)
    assert 50 < opened < 550


def test_a_number_too_long_to_print_is_refused():
    assert "hundreds of characters" in refused(f"format = 1\ntitle = 0x{'f' * 5000}").cause


def test_the_manual_has_the_example_and_every_key():
    """If the keys are out of date, run `python -m tools.session_keys`."""
    page = session_keys.PAGE.read_text(encoding="utf-8")
    assert EXAMPLE in page
    assert page == session_keys.page_text()
