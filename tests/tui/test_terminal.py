"""The real program in a pseudo-terminal."""

import os
import re
import shutil
import signal
import termios

import pytest

from rhatui.session.file import load_session
from rhatui.session.recovery import find_recoveries
from tests.helpers import SAMPLES
from tests.terminal import Terminal

# The program, with one of its functions replaced so as to stop or fail at a chosen moment.
PATCHED = "import os, sys, time\n{}\nfrom rhatui.cli import main\nmain()"
STALL_BEFORE_RENAME = """
rename = os.replace
def stall(source, target):
    if str(target).endswith("mine.toml"):
        open("stalled", "w").close()
        time.sleep(600)
    rename(source, target)
os.replace = stall
"""
FAULT_IN_A_KEY = "from rhatui.tui.desk import Desk\nDesk.turn_page = lambda desk: 1 / 0"


@pytest.fixture
def path(tmp_path):
    return shutil.copy(SAMPLES / "single_events.toml", tmp_path / "mine.toml")


def first_events(path):
    return load_session(path).session.parts[0].effects[0].runs[0].events


def opened(path, patch="", **options):
    terminal = Terminal(path, cwd=path.parent, program=("-c", PATCHED.format(patch)), **options)
    terminal.wait_for("/day")
    return terminal


def recover_and_save(path):
    with Terminal(path) as terminal:
        terminal.wait_for("Recover them")
        terminal.send("r", "^S", "^Q")
        assert terminal.wait_for_exit() == 0
    assert find_recoveries() == []


def test_keys_in_one_packet_are_neither_lost_nor_misread(tmp_path):
    with Terminal(cwd=tmp_path) as terminal:
        terminal.wait_for("Open a file")
        terminal.send(
            *("f2", "3\t41\t1e6\r", "\x1b[200~9\t262\t5e5\r20\t281\t2e5\r\x1b[201~"),
            *("up", "right", "enter", "42", "enter", "escape", "4", "down", "iss", "enter"),
            *("escape", "escape", "f5", "0.1", "enter", "^P", "another name", "enter", "burst"),
            *("enter", "^Q"),
        )
        assert terminal.wait_for_exit() == 0
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before
    session = load_session(tmp_path / "burst.toml").session
    effect = session.parts[0].effects[0]
    assert [(run.let, run.events) for run in effect.runs] == [(3, 42), (9, 262), (20, 281)]
    assert (session.mission.phases[0].orbit, effect.zx) == ("iss", 0.1)


@pytest.mark.parametrize("end", ["hang up", "terminate"])
def test_a_half_typed_cell_survives_a_dropped_connection(path, end):
    with opened(path) as terminal:
        terminal.send("f2", "right", "4711")
        terminal.wait_for("4711")
        if end == "hang up":
            terminal.hang_up()
            terminal.process.wait(60)
        else:
            terminal.process.send_signal(signal.SIGTERM)
            assert terminal.wait_for_exit() == 128 + signal.SIGTERM
            assert termios.tcgetattr(terminal.slave) == terminal.modes_before
    recover_and_save(path)
    assert first_events(path) == 4711


@pytest.mark.parametrize(("saving", "end"), [(False, "kill"), (True, "kill"), (True, "hang up")])
def test_edits_survive_an_end_in_mid_edit_or_mid_save(path, own_home, saving, end):
    before = path.read_bytes()
    with opened(path, STALL_BEFORE_RENAME) as terminal:
        terminal.send("f2", "right", "7", "enter", "^S" if saving else "12")
        if saving:
            terminal.wait_until((path.parent / "stalled").exists)
        else:
            terminal.wait_until(lambda: any(own_home.rglob("recovery-*.toml")))
        terminal.kill() if end == "kill" else terminal.hang_up()
        terminal.process.wait(60)
    assert path.read_bytes() == before
    recover_and_save(path)
    assert first_events(path) == 7


def test_a_fault_keeps_the_edits_and_restores_the_terminal(path):
    with opened(path, FAULT_IN_A_KEY, env={"RHATUI_TRACEBACK": ""}) as terminal:
        terminal.send("f2", "right", "7", "enter", "^T")
        assert terminal.wait_for_exit() == 3
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before
        after_leaving = terminal.received.rpartition(b"\x1b[?1049l")[2]
    assert b"Unsaved edits are in" in after_leaving
    assert b"Traceback" not in after_leaving
    recover_and_save(path)
    assert first_events(path) == 7


@pytest.mark.parametrize(
    ("env", "ascii_only", "coloured"),
    [
        ({"LC_ALL": "", "LC_CTYPE": "", "LANG": "C"}, True, True),
        ({"TERM": "linux"}, True, True),
        ({"TERM": "vt100"}, True, False),
        ({"NO_COLOR": "1"}, False, False),
    ],
)
def test_plain_terminals(path, env, ascii_only, coloured):
    with opened(path, env=env) as terminal:
        terminal.send("f3")
        terminal.wait_for("Cross-section")
        terminal.send("?")
        terminal.wait_for("What curve do the data support?")
        assert terminal.received.isascii() == ascii_only
        colours = re.search(rb"\x1b\[(?:\d+;)*(?:[349][0-8])[;m]", terminal.received)
        assert bool(colours) == coloured


def test_it_resizes_is_silent_when_idle_and_sends_no_users_controls(path):
    hostile = 'name = "a\\u001b]0;x\\u0007\\u009b[/b]z"'
    path.write_text(re.sub(r"(?<=\[\[parts\]\]\n)name = .*", lambda _: hostile, path.read_text()))
    with opened(path) as terminal:
        terminal.send("f1", "enter", "enter", "right")
        terminal.wait_for("[/b]z")
        terminal.resize(200, 60)
        terminal.wait_until(
            lambda: (
                "/day" in terminal.screen.display[-2]
                or "pass" in terminal.screen.display[-2]
                or "shown" in terminal.screen.display[-2]
            )
        )
        # A terminal set to Latin-1 sends this for µ.
        os.write(terminal._master, b"\xb5")
        terminal.send("escape", "^K")
        terminal.wait_until(lambda: b"\x1b]52;c;" in terminal.received)
        terminal.settle(0.5)
        assert terminal.read(1.5) == b""
        assert not re.search(rb"\x1b]0;x|\xc2\x9b", terminal.received)


def test_an_unmarked_paste_is_not_run_as_commands(path):
    rows = "".join(f"{let}\t{3 * let}\t1e6\r" for let in range(1, 600))
    with opened(path) as terminal:
        terminal.send(f"LET\tevents\tfluence\r{rows}")
        terminal.wait_for("Import as the new part")
        terminal.send("enter", "^S", "^Q")
        assert terminal.wait_for_exit() == 0
    *before, new = load_session(path).session.parts
    assert tuple(before) == load_session(SAMPLES / "single_events.toml").session.parts
    assert [run.events for run in new.effects[0].runs] == [3 * let for let in range(1, 600)]


def test_the_mouse(path):
    with opened(path) as terminal:
        column = terminal.screen.display[0].index("Rate") + 1
        terminal.send(f"\x1b[<0;{column};1M\x1b[<0;{column};1m")
        terminal.wait_for("Total rate")
        terminal.send("\x1b[<65;10;16M" * 20)
        terminal.wait_for("15 years")
