"""`rhatui check` on large boards, as whole processes."""

import os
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


def _check(path: Path) -> tuple[float, float]:
    """Seconds, and megabytes at the peak of its largest process."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "rhatui", "check", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        raise RuntimeError("the check did not finish")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def measurements() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "500.toml"), Path(folder, "5000.toml")
        save_session(large_board(500), small)
        seconds, megabytes = _check(small)
        yield Measurement("Check 500 parts", seconds, "s", 20)
        yield Measurement("Memory to check 500 parts", megabytes, "MB", 300)
        save_session(large_board(5000), large)
        baseline = f"500 parts, {seconds:.1f} s"
        yield Measurement(
            "Check 5,000 parts", _check(large)[0] / seconds, "×", 11, baseline=baseline
        )
