"""The real program, timed from outside: as a process, and through a pseudo-terminal."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.board import large_board
from benchmarks.harness import Measurement
from rhatui.session.file import save_session
from tests.terminal import Terminal

SAMPLES = Path(__file__).resolve().parent.parent / "samples"
PROGRAM = str(Path(sys.executable).with_name("rhatui"))
EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("Open a file")
Empty().run()
"""
SIZE = (120, 40)


def _process_ms(*command: str) -> float:
    start = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return 1e3 * (time.perf_counter() - start)


def _ratio(work: str, pairs: list[tuple[float, float]], target: float, name: str) -> Measurement:
    """Ours and the baseline take turns, so that a busy moment costs both alike."""
    ours, baseline = (statistics.median(times) for times in zip(*pairs, strict=True))
    note = f"{ours:.0f} ms; {name} {baseline:.0f} ms"
    return Measurement(work, ours / baseline, "×", target, baseline=note)


def _commands() -> Iterator[Measurement]:
    python = (sys.executable, "-c")
    pairs = [(_process_ms(PROGRAM, "--help"), _process_ms(*python, "pass")) for _ in range(15)]
    yield _ratio("`rhatui --help`", pairs, 6, "`python -c pass`")
    rate = (PROGRAM, "rate", str(SAMPLES / "sram_seu.csv"), "--orbit")
    pairs = [
        (_process_ms(*rate, orbit), _process_ms(*python, "import numpy, scipy.optimize"))
        for orbit in ("gto", "sso", "iss", "550km,97.6deg", "600x39750km,63.4deg")
    ]
    yield _ratio("`rhatui rate LOG`, in the belts", pairs, 2, "importing numpy and scipy.optimize")


def _first_frame_ms(env: dict[str, str], *program: str) -> float:
    start = time.perf_counter()
    with Terminal(program=program, size=SIZE, env=env) as terminal:
        while b"Open a file" not in terminal.received:
            terminal.receive(1)
        return 1e3 * (time.perf_counter() - start)


def _answer_ms(terminal: Terminal, *keys: str, quiet_s: float = 0.08) -> float:
    """From the keys to the last byte that they cause. The emulator is fed afterwards."""
    start, data = time.perf_counter(), b""
    terminal.send(*keys)
    end = start
    while more := terminal.receive(quiet_s if data else 5):
        data, end = data + more, time.perf_counter()
    terminal.show(data)
    return 1e3 * (end - start)


def _p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def _in_use(env: dict[str, str]) -> Iterator[Measurement]:
    with Terminal(SAMPLES / "payload_board.toml", size=SIZE, env=env) as terminal:
        terminal.wait_for("1 FAIL")
        screens = [f"f{number}" for number in (2, 3, 4, 5, 6, 7, 8, 1)]
        for key in screens:
            terminal.send(key)
            terminal.settle()
        changes = [_answer_ms(terminal, key) for key in screens * 3]
        yield Measurement("A screen change, the slowest of 24", max(changes), "ms", 100)
        terminal.send("f3")
        terminal.settle()
        steps = [_answer_ms(terminal, "right") for _ in range(60)]
        steps += [_answer_ms(terminal, "down"), *(_answer_ms(terminal, "left") for _ in range(60))][
            1:
        ]
        work = "Slider key to redrawn plot and rate, 95th percentile, 120×40"
        yield Measurement(work, _p95(steps), "ms", 33)
        for _ in range(100):
            terminal.send("right")
            terminal.show(terminal.receive(0))
            time.sleep(0.005)
        work = "Still drawing after a key held at 200 a second is let go"
        yield Measurement(work, _answer_ms(terminal, "left"), "ms", 100)
        status = Path(f"/proc/{terminal.process.pid}/status").read_text()
        peak_kb = float(status.partition("VmHWM:")[2].split()[0])
        yield Measurement(
            "Memory with the sample board, every screen seen", peak_kb / 1e3, "MB", 250
        )


def _while_filling(env: dict[str, str], folder: Path) -> Iterator[Measurement]:
    save_session(large_board(500), folder / "large.toml")
    with Terminal(folder / "large.toml", size=SIZE, env=env) as terminal:
        terminal.wait_for("of 500 parts")
        times = []
        for _ in range(20):
            start = time.perf_counter()
            terminal.send("s")
            seen = len(terminal.received)
            while b"the worst first" not in terminal.received[seen:]:
                terminal.receive(1)
            times.append(1e3 * (time.perf_counter() - start))
            _answer_ms(terminal, "^C", quiet_s=0.05)
        work = "A key while 500 parts are being checked, 95th percentile"
        yield Measurement(work, _p95(times), "ms", 100)


def measurements() -> Iterator[Measurement]:
    yield from _commands()
    with tempfile.TemporaryDirectory() as home:
        env = {"XDG_STATE_HOME": home, "XDG_CONFIG_HOME": home, "LC_ALL": "C.UTF-8"}
        pairs = [
            (_first_frame_ms(env, PROGRAM), _first_frame_ms(env, "-c", EMPTY_APP)) for _ in range(9)
        ]
        yield _ratio("Start to first frame", pairs, 1.5, "an empty Textual app")
        yield from _in_use(env)
        yield from _while_filling(env, Path(home))
