"""The dose that a sample tolerates: 90 % of the lot, at 90 % confidence."""

from dataclasses import dataclass

import numpy as np

from rhatui.analysis.dose.lot_sample import Sample
from rhatui.errors import Notice
from rhatui.physics.dose.fit import Fit
from rhatui.physics.dose.steps import Drift, drift_bounds, drift_limit_krad
from rhatui.physics.dose.tolerance import (
    cautious_limit_krad,
    censored_limit_krad,
    lognormal_limit_krad,
    passes_needed,
    survival_shown,
)
from rhatui.units import figures

SURVIVAL = CONFIDENCE = 0.9
PASSES_NEEDED = passes_needed(1 - SURVIVAL, CONFIDENCE)


@dataclass(frozen=True, eq=False)
class Tolerance:
    """`krad` is the one limit that counts, and `basis` says which it is."""

    krad: float | None = None
    basis: str = ""
    # The test ended before the limit was reached, so more dose might show more.
    is_at_least: bool = False
    drift: Drift | None = None
    drift_krad: float | None = None
    failure_dose_krad: float | None = None
    failure_dose_99_krad: float | None = None
    # What holds even if the deaths between steps fell as badly as they could.
    sudden_krad: float | None = None
    warnings: tuple[Notice, ...] = ()


def _on_failure_doses(sample: Sample, lognormal: Fit | None, survival: float) -> float | None:
    if lognormal is None:
        return None
    low, high = sample.bounds_krad
    if (low == high).all():
        return lognormal_limit_krad(low, survival)
    return censored_limit_krad(lognormal, low.size, survival)


def _on_passes(sample: Sample) -> float | None:
    low, high = sample.bounds_krad
    shown = low[(survival_shown(low, high, low, CONFIDENCE) >= SURVIVAL) & (low > 0)]
    return float(shown.max()) if shown.size else None


def _sudden_krad(sample: Sample, failure_dose_krad: float | None) -> float | None:
    """None where no device died between steps."""
    low, high = sample.bounds_krad
    if not ((low < high) & np.isfinite(high)).any():
        return None
    if failure_dose_krad is not None:
        return failure_dose_krad
    # With no fit, survivors count as failing in the step where the others did.
    last_krad = high[np.isfinite(high)].max()
    cautious_krad = cautious_limit_krad(low, np.minimum(high, last_krad))
    return max(cautious_krad, _on_passes(sample) or 0.0)


def tolerance_of(sample: Sample, lognormal: Fit | None) -> Tolerance:
    """On drift where there are readings; else on failure doses; else on passes alone."""
    if not sample.devices:
        return Tolerance()
    high = sample.bounds_krad[1]
    table = sample.table
    failure_dose_krad = _on_failure_doses(sample, lognormal, SURVIVAL)
    krad, basis, is_at_least = failure_dose_krad, "90/90 on the failure doses", False
    if krad is None:
        krad, basis, is_at_least = _on_passes(sample), "90/90 on passes alone", True
    drift = drift_bounds(table.dose_krad, table.readings, high) if table else None
    drift_krad = sudden_krad = None
    warnings = []
    if table and drift:
        drift_krad, crosses = drift_limit_krad(drift, *table.limits)
        failed = int((high < drift_krad).sum())
        # The bound on the shift starts from the mean, and so misses a spread of starting values.
        if failed > (1 - SURVIVAL) * high.size + 1e-9:
            warnings.append(
                Notice(
                    "drift_limit_unsafe",
                    f"The 90/90 bound on the drift holds to {figures(drift_krad, 'krad')}, yet "
                    f"{failed} of {high.size} devices failed before that: it ignores how near the "
                    "limit a device starts. It is not used; screen parts on their starting value.",
                )
            )
        else:
            krad, basis, is_at_least = drift_krad, "90/90 on the drift", not crosses
            sudden_krad = _sudden_krad(sample, failure_dose_krad)
    if krad is not None and sudden_krad is not None and sudden_krad < krad:
        warnings.append(
            Notice(
                "sudden_failure",
                "Devices died between steps while this parameter was within limits, so its 90/90 "
                f"limit of {figures(krad, 'krad')} says nothing of that failure. The deaths "
                f"themselves support {figures(sudden_krad, 'krad')}. Check the other parameters, "
                "or test in finer steps.",
            )
        )
    else:
        sudden_krad = None
    return Tolerance(
        krad,
        basis if krad is not None else "",
        is_at_least and krad is not None,
        drift,
        drift_krad,
        failure_dose_krad,
        _on_failure_doses(sample, lognormal, 0.99),
        sudden_krad,
        tuple(warnings),
    )
