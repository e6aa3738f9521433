"""`rhatui check` on large boards, as whole processes."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from benchmarks.harness import Measurement
from rhatui.physics.see.weibull import Curve
from rhatui.resources import shipped
from rhatui.session.dose import Dose
from rhatui.session.file import load_session, save_session
from rhatui.session.model import Part, Session
from rhatui.session.see import Effect, Run

LETS = np.array([1.3, 3.3, 5.7, 10.0, 16.0, 20.4, 32.4, 46.1, 62.5])


def _part(rng: np.random.Generator, number: int) -> Part:
    """Its own log and its own lot, behind one of a few shields."""
    curve = Curve(
        rng.uniform(0.5, 12), rng.uniform(8, 40), rng.uniform(1, 3), 10 ** rng.uniform(-6, -2)
    )
    sigmas = curve.sigma(LETS)
    fluences = np.minimum(1e7, 200 / np.maximum(sigmas, 1e-12)).round()
    runs = tuple(
        Run(let=float(let), events=int(events), fluence_per_cm2=float(fluence))
        for let, events, fluence in zip(LETS, rng.poisson(sigmas * fluences), fluences, strict=True)
    )
    failure_krad = tuple((rng.uniform(15, 90) * rng.lognormal(0, 0.15, 8)).round(1).tolist())
    return Part(
        name=f"U{number}",
        shield=(None, "3mm", "5mm")[number % 3],
        effects=(Effect(name="SEU", max_rate_per_day=0.05, runs=runs),),
        dose=Dose(failure_krad=failure_krad, min_survival=0.99),
    )


def large_board(count: int) -> Session:
    """On the sample board's mission of three phases."""
    rng = np.random.default_rng(count)
    sample = load_session(shipped("samples") / "payload_board.toml").session
    return replace(sample, parts=tuple(_part(rng, number) for number in range(count)))


def _megabytes(pid: int) -> float:
    """Of a process and its children together, with the pages that they share counted once."""
    try:
        pss_kb = Path(f"/proc/{pid}/smaps_rollup").read_text().partition("Pss:")[2].split()[0]
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except (OSError, IndexError):
        return 0.0
    return float(pss_kb) / 1024 + sum(_megabytes(int(child)) for child in children)


def _check(path: Path) -> tuple[float, float]:
    """Seconds, and the most megabytes seen at ten looks a second."""
    start, peak_mb = time.perf_counter(), 0.0
    command = [sys.executable, "-m", "rhatui", "check", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak_mb = max(peak_mb, _megabytes(process.pid))
            time.sleep(0.1)
    if process.returncode not in (0, 1) or not peak_mb:
        raise RuntimeError("the check did not finish, or could not be watched")
    return time.perf_counter() - start, peak_mb


def measurements() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "500.toml"), Path(folder, "5000.toml")
        save_session(large_board(500), small)
        seconds, megabytes = _check(small)
        yield Measurement("Check 500 parts", seconds, "s", 20)
        yield Measurement("Memory to check 500 parts, all processes", megabytes, "MB", 300)
        save_session(large_board(5000), large)
        baseline = f"500 parts, {seconds:.1f} s"
        yield Measurement(
            "Check 5,000 parts", _check(large)[0] / seconds, "×", 11, baseline=baseline
        )
