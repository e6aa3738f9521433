"""Imported spectra as the analysis uses them, and what to doubt about them."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from rhatui.errors import Notice
from rhatui.physics.spectrum import Spectrum
from rhatui.session.mission import DoseCurve, LetSpectrum, Mission, ProtonSpectrum
from rhatui.units import figures, parse_shield_mm

# No ion's LET in silicon reaches this, in MeV·cm²/mg.
_IMPOSSIBLE_LET = 200.0
# A spectrum must span these to hold what causes most events.
_NEEDED_LETS = (0.15, 28.0)
_NEEDED_MEV = (31.0, 99.0)


def source_name(record: LetSpectrum | ProtonSpectrum | DoseCurve) -> str:
    return record.source or "the imported data"


@lru_cache(maxsize=64)
def imported_spectrum(record: LetSpectrum | ProtonSpectrum) -> Spectrum:
    record.check()
    x = record.let if isinstance(record, LetSpectrum) else record.energy_mev
    return Spectrum(np.array(x, dtype=float), np.minimum.accumulate(record.flux_above_per_cm2_day))


def cautions(record: LetSpectrum | ProtonSpectrum | DoseCurve) -> Iterator[Notice]:
    """What the reader warned of when the file was imported."""
    return (Notice(code, message) for code, message in record.cautions)


def spectrum_notices(record: LetSpectrum | ProtonSpectrum, shield: str) -> Iterator[Notice]:
    yield from cautions(record)
    yield from _span_notices(record)
    shield_mm = parse_shield_mm(shield)
    # The default shield is nobody's choice, so nobody expects it to act.
    expected = (parse_shield_mm(Mission().shield), record.behind_mm)
    if not any(mm is not None and math.isclose(shield_mm, mm, rel_tol=0.02) for mm in expected):
        behind = "" if record.behind_mm is None else f" (behind {figures(record.behind_mm, 'mm')})"
        yield Notice(
            "shield_not_applied",
            f"The shield of {shield} has no effect on {source_name(record)}, which is used as it "
            f"is{behind}. Import a spectrum computed behind that shield.",
        )


def _span_notices(record: LetSpectrum | ProtonSpectrum) -> Iterator[Notice]:
    spectrum, name = imported_spectrum(record), source_name(record)
    first, last = spectrum.x[0], spectrum.x[-1]
    is_let = isinstance(record, LetSpectrum)
    if is_let and spectrum.above(_IMPOSSIBLE_LET) > 0:
        yield Notice(
            "let_per_gram",
            f"{name} has ions above LET {_IMPOSSIBLE_LET:g}, which none reaches in MeV·cm²/mg. "
            "If its LET is per gram, divide it by 1000.",
        )
    low, high = _NEEDED_LETS if is_let else _NEEDED_MEV
    # An integrated spectrum always ends at 0, so the point before shows whether it had died out.
    is_cut = last < high and spectrum.flux_above[-2] > 1e-9 * spectrum.above(low)
    if first > low or is_cut:
        yield Notice(
            "spectrum_span",
            f"{name} spans only {figures(first)} to "
            f"{figures(last, 'MeV·cm²/mg' if is_let else 'MeV')}. Particles outside that are "
            "missing or misplaced, so rates can be too low; import a wider spectrum.",
        )
