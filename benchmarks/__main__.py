"""Measure every figure of speed, memory and coverage: `python -m benchmarks [SUBJECT ...]`.

It prints a Markdown table, and exits with 1 if any figure misses its target.
"""

import compileall
import importlib
import sys
from pathlib import Path

import rhatui
from benchmarks.harness import Measurement

SUBJECTS = ("app", "see", "environment", "dose", "burnout", "readers", "board")


def _amount(value: float, unit: str) -> str:
    return f"{float(f'{value:.3g}'):g} {unit}".rstrip()


def _row(each: Measurement) -> str:
    target = f"{'≥' if each.at_least else '≤'} {_amount(each.target, each.unit)}"
    measured = _amount(each.value, each.unit) + ("" if each.holds else " **missed**")
    return f"| {each.work} | {measured} | {target} | {each.baseline} |"


def main(subjects: list[str]) -> int:
    if unknown := set(subjects) - set(SUBJECTS):
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}; there are {', '.join(SUBJECTS)}.")
    # As pip does on installing; the baselines' libraries are compiled too.
    compileall.compile_dir(Path(rhatui.__file__).parent, quiet=1)
    print("| Work | Measured | Target | Beside it, in the same run |\n|---|---|---|---|")
    all_hold = True
    for subject in subjects or SUBJECTS:
        for each in importlib.import_module(f"benchmarks.{subject}").measurements():
            print(_row(each), flush=True)
            all_hold &= each.holds
    return 0 if all_hold else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
