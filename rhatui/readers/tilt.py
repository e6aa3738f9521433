"""Whether a log's LET and fluence are already corrected for tilt, from the log's own evidence."""

import math
import re
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

RAW, EFFECTIVE = "raw", "effective"
# Printed figures agree to about this; a tilt tells nothing until its cosine differs by more.
_AGREE = 0.025
_TELLING = 0.05
_ION_AND_NUMBER = re.compile(r"(.{1,12}?)[ _@,(]+(\d{1,2}(?:\.\d)?) ?(°|deg\w*)?\)?")


class Decision(NamedTuple):
    """`raw` or `effective`, and why."""

    verdict: str
    reason: str


def cosine(tilt_deg: float) -> float:
    return math.cos(math.radians(tilt_deg))


def _agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_AGREE)


def _unanimous(verdicts: Iterable[str | None]) -> str | None:
    found = set(verdicts) - {None}
    return found.pop() if len(found) == 1 else None


def tilts_in_names(ions: Sequence[str], lets: Sequence[float | None]) -> list[tuple[str, float]]:
    """Each ion's name apart from a tilt written after it, as in `Ne 30`.

    The number could be a mass, so it needs a degree sign, or the LET must bear it out.
    """
    upright = {ion: let for ion, let in zip(ions, lets, strict=True) if let}
    found = []
    for ion, let in zip(ions, lets, strict=True):
        match = _ION_AND_NUMBER.fullmatch(ion)
        name, tilt = (match[1], float(match[2])) if match else (ion, 0.0)
        is_borne_out = (
            let is not None
            and cosine(tilt) < 1 - _TELLING
            and _agree(let * cosine(tilt), upright.get(name, 0.0))
        )
        is_tilt = match is not None and tilt < 90 and (match[3] or is_borne_out)
        found.append((name, tilt) if is_tilt else (ion, 0.0))
    return found


def across_tilts(runs: Iterable[tuple[Hashable, float, float]], power: int) -> list[str | None]:
    """What each run says, given as its beam, tilt and value, beside its beam's most upright run.

    An effective value goes as the cosine to this `power`; a raw one is constant.
    """
    upright: dict[Hashable, tuple[float, float]] = {}
    verdicts: list[str | None] = []
    for beam, tilt, value in sorted(runs, key=lambda run: abs(run[1])):
        base_tilt, base = upright.setdefault(beam, (tilt, value))
        ratio = cosine(tilt) / cosine(base_tilt)
        if ratio < 1 - _TELLING:
            is_effective = _agree(value, base * ratio**power)
            verdicts.append(EFFECTIVE if is_effective else RAW if _agree(value, base) else None)
    return verdicts


def let_by_ion(runs: Iterable[tuple[Hashable, float, float]]) -> Decision | None:
    verdict = _unanimous(across_tilts(runs, -1))
    if verdict == RAW:
        return Decision(RAW, "one ion has the same LET at two tilts")
    return Decision(EFFECTIVE, "one ion's LET goes as 1/cos of the tilt") if verdict else None


def let_by_repeat(runs: Sequence[tuple[float, float]]) -> Decision | None:
    """Without names of ions: every tilted run's LET, or LET × cos, is that of an upright run."""
    upright = sorted({let for tilt, let in runs if tilt == 0})[:200]
    tilted = {(tilt, let) for tilt, let in runs if cosine(tilt) < 1 - _TELLING}
    is_raw = all(let in upright for _, let in tilted)
    is_effective = all(
        any(math.isclose(let * cosine(tilt), each, rel_tol=0.01) for each in upright)
        for tilt, let in tilted
    )
    if is_raw == is_effective:
        return None
    if is_raw:
        return Decision(RAW, "the same LET stands at two tilts")
    return Decision(EFFECTIVE, "LET × cos of the tilt is the LET of an upright run")


def fluence_by_ion(runs: Iterable[tuple[Hashable, float, float]]) -> Decision | None:
    """A constant fluence is no evidence: runs are stopped at a round figure, raw or effective."""
    if set(across_tilts(runs, 1)) == {EFFECTIVE}:
        return Decision(EFFECTIVE, "one ion's beam falls as cos of the tilt")
    return None


def fluence_by_sigma(runs: Sequence[tuple[float, float]]) -> Decision | None:
    """From each run's tilt and σ·fluence/events. Upright runs give the number of bits, if any."""
    if not any(cosine(tilt) > 1 - _AGREE for tilt, _ in runs):
        runs = [(0.0, 1.0), *runs]
    verdict = _unanimous(across_tilts(((None, *run) for run in runs), -1))
    if verdict == RAW:
        return Decision(EFFECTIVE, "the cross-sections are events over this fluence")
    return Decision(RAW, "the cross-sections correct it by cos of the tilt") if verdict else None
