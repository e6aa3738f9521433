"""Measured proton cross-sections with their curve, beside Edmonds' bound."""

from collections.abc import Mapping

import numpy as np

from rhatui.analysis.see.proton_model import ProtonCurve
from rhatui.analysis.see.rate import RateResult
from rhatui.figures.spec import Axis, Figure, Series


def proton_figure(
    curve: ProtonCurve | None, edmonds_cm2: Mapping[float, float] | None = None
) -> Figure | None:
    """`edmonds_cm2` is the bound at each energy in MeV, in the curve's unit."""
    if curve is None or not curve.has_energy:
        return None
    seen = [run for run in curve.runs if not run.is_limit]
    limits = [run for run in curve.runs if run.is_limit and run.high_cm2]
    edmonds = {energy: sigma for energy, sigma in sorted((edmonds_cm2 or {}).items()) if sigma}
    marked = [point.energy_mev for point in (*curve.points, *curve.knots)]
    low, high = min(*marked, 15) / 2, 2 * max(*marked, 200)
    energy = np.union1d(np.geomspace(low, high, 200), marked)
    sigma = curve.sigma(energy)
    shown = [run.sigma_cm2 or run.high_cm2 for run in (*seen, *limits)] + list(edmonds.values())
    series = (
        Series(
            "measured",
            [run.energy_mev for run in seen],
            [run.sigma_cm2 for run in seen],
            "points",
            low=[run.low_cm2 for run in seen] if curve.has_counts else None,
            high=[run.high_cm2 for run in seen] if curve.has_counts else None,
            group="measured",
        ),
        Series(
            "no events",
            [run.energy_mev for run in limits],
            [run.high_cm2 for run in limits],
            "upper_limits",
            group="measured",
        ),
        Series(curve.label.partition(",")[0], energy, sigma),
        Series("Edmonds' bound", list(edmonds), list(edmonds.values()), "dashed"),
    )
    top = max(*shown, sigma.max(), *(run.high_cm2 for run in seen))
    return Figure(
        "proton-cross-section",
        "Proton cross-section",
        Axis("Energy, MeV", log=True, low=low, high=high),
        Axis(f"σ, {curve.unit}", log=True, low=min(shown) / 10, high=3 * top),
        tuple(each for each in series if len(each.x)),
    )


def effect_proton_figure(rate: RateResult) -> Figure | None:
    """With Edmonds' bound from the effect's ion curve, where the two can be put in one unit."""
    target, bounds = rate.target, rate.curve.edmonds_cm2
    if bounds is None or target.per_bit != target.protons_per_bit:
        return proton_figure(target.protons)
    scale = target.ion_scale / target.proton_scale
    edmonds = {float(mev): scale * bounds[f"proton_{mev}mev"] for mev in (50, 100, 200)}
    return proton_figure(target.protons, edmonds)
