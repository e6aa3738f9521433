"""Reading tables: time and memory grow linearly, and what is past a limit is refused quickly."""

import contextlib
import gzip
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.harness import Measurement, median_ms
from rhatui import limits
from rhatui.errors import InputError
from rhatui.readers.beam_log import read_beam_log
from rhatui.readers.lot import read_lot
from rhatui.readers.parts_list import read_parts_list
from rhatui.readers.source import Source

_FEW, _MANY = 2_000, 20_000
# Ten times the rows may cost this many times as much; a quadratic step would cost 100 times.
_LINEAR = 15.0


def _log(rows: int, separator: str = ",") -> Source:
    lines = [("Run", "Ion", "LET", "Tilt", "Vdd", "Events", "Fluence")]
    lines += [
        (f"{n:6}", "Xe", f"{1 + n % 600 / 10:5.1f}", "0", "3.3", f"{n:6}", f"{1e6 + n:.6e}")
        for n in range(rows)
    ]
    return Source.from_text("\n".join(map(separator.join, lines)))


def _parts(rows: int) -> Source:
    lines = (f"U{n},2,SEU,{1 + n % 40},20,1.5,{n + 1}e-8,0.1,100" for n in range(rows))
    header = "Name,Quantity,Effect,Onset,Width,Shape,Sigma sat,Max rate,Rated dose"
    return Source.from_text("\n".join((header, *lines)))


def _lot(rows: int) -> Source:
    lines = (f"SN{n},1.5,{2 + n / 1e4:.4f},{3 + n / 1e4:.4f}" for n in range(rows))
    return Source.from_text("\n".join(("Device,0 krad,10 krad,20 krad", *lines)))


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _peak_bytes(read: Callable[[Source], object], source: Source) -> int:
    tracemalloc.start()
    read(source)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _growth(
    name: str, read: Callable[[Source], object], make: Callable[[int], Source]
) -> Measurement:
    # The large table comes between the small ones, so that no cache answers for them.
    times = [_seconds(partial(read, make(rows))) for rows in (_MANY, _FEW) * 2]
    many, few = min(times[::2]), min(times[1::2])
    baseline = f"{_FEW:,} rows in {1e3 * few:.0f} ms"
    return Measurement(f"{name}, 10 × the rows", many / few, "×", _LINEAR, baseline=baseline)


def _refuse(data: bytes) -> None:
    with contextlib.suppress(InputError):
        read_beam_log(Source.from_bytes(data, "too much"))
        raise AssertionError("it was not refused")


def measurements() -> Iterator[Measurement]:
    logs = map(_log, range(20, 30))
    yield Measurement("Read a log of 20 runs", median_ms(read_beam_log, logs), "ms", 20)
    yield _growth("Read a CSV log", read_beam_log, _log)
    yield _growth("Read an aligned log", read_beam_log, lambda rows: _log(rows, "  "))
    yield _growth("Read a parts list", read_parts_list, _parts)
    yield _growth("Read a step-stress table", read_lot, _lot)
    few, many = (_peak_bytes(read_beam_log, _log(rows)) for rows in (_FEW, _MANY))
    baseline = f"{_FEW:,} rows in {few / 2**20:.1f} MB"
    yield Measurement(
        "Memory for a log, 10 × the rows", many / few, "×", _LINEAR, baseline=baseline
    )
    past_limits = {
        "too many rows": b"1,2,3\n" * (limits.MAX_ROWS + 1),
        "one endless line": b"1 " * (limits.MAX_FILE_BYTES // 4),
        "a gzip bomb": gzip.compress(bytes(2**20)) * (limits.MAX_UNPACKED_BYTES // 2**20 + 1),
    }
    for name, data in past_limits.items():
        yield Measurement(f"Refuse {name}", _seconds(partial(_refuse, data)), "s", 2)
