"""Which curve suits a set of proton runs, and that curve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from rhatui.analysis.see.proton_points import ProtonPoint, ProtonPoints
from rhatui.errors import InputError, Notice
from rhatui.physics.see import proton_fit
from rhatui.physics.see.losses import Loss, deviance_terms
from rhatui.physics.see.proton import bendel_b_mev, table_sigma
from rhatui.physics.see.proton_fit import BendelFit, WeibullFit
from rhatui.physics.spectrum import Array
from rhatui.physics.stats import is_poor_fit
from rhatui.session.see import Effect
from rhatui.units import as_typed

Model = Literal["weibull", "bendel", "bendel-1", "table", "step", "limit"]
LABELS: dict[Model, str] = {
    "weibull": "Weibull in energy",
    "bendel": "Bendel, two parameters",
    "bendel-1": "Bendel, one parameter",
    "table": "table, log-log",
    "step": "step, from one energy",
    "limit": "upper limit, no events",
}
# Differences under this factor are within a beam's dosimetry.
FLAT_RATIO = 1.3
DOUBTS = ("bad_run", "proton_energy_low", "proton_no_energy", "proton_model_unsuited")


@dataclass(frozen=True, eq=False)
class ProtonCurve:
    """σ against energy, per bit or per device. Without a `fit` it is the table of `knots`."""

    model: Model
    per_bit: bool
    has_energy: bool
    # Every run used, and one point for each energy.
    runs: tuple[ProtonPoint, ...]
    points: tuple[ProtonPoint, ...]
    threshold_mev: float
    fit: WeibullFit | BendelFit | None = None
    knots: tuple[ProtonPoint, ...] = ()
    deviance: float | None = None
    dof: int | None = None
    warnings: tuple[Notice, ...] = ()

    @property
    def label(self) -> str:
        return LABELS[self.model]

    @property
    def unit(self) -> str:
        return "cm²/bit" if self.per_bit else "cm²"

    @property
    def is_limit(self) -> bool:
        """No event was seen, so the curve and its rate are upper limits."""
        return self.model == "limit"

    @property
    def has_counts(self) -> bool:
        return all(point.exposure for point in self.points)

    @property
    def is_poor_fit(self) -> bool:
        if self.deviance is None or self.dof is None:
            return False
        return is_poor_fit(self.deviance, self.dof)

    @property
    def doubts(self) -> tuple[str, ...]:
        """Why no verdict that rests on this curve can be a pass."""
        return tuple(notice.message for notice in self.warnings if notice.code in DOUBTS)

    @property
    def assumptions(self) -> tuple[str, ...]:
        first, last = (as_typed(self.points[at].energy_mev) for at in (0, -1))
        if self.fit:
            how = "Poisson likelihood" if self.has_counts else "least squares on ln σ"
            said = f"are fitted by {how} ({self.label}), and the curve holds at every energy"
        elif self.model == "table":
            said = f"are joined log-log, with σ = 0 below {first} MeV and flat above {last} MeV"
        else:
            said = f"give one σ for all energies above {as_typed(self.knots[0].energy_mev)} MeV"
        pooled = " Runs that agree at one energy are pooled." * (len(self.runs) > len(self.points))
        return (f"The proton runs {said}.{pooled} Protons count alike from every direction.",)

    @property
    def parameters(self) -> dict[str, float]:
        if isinstance(self.fit, WeibullFit):
            keys = ("onset_mev", "width_mev", "shape", "sigma_sat_cm2")
            return dict(zip(keys, self.fit.curve, strict=True))
        if self.fit:
            a_mev, plateau = float(self.fit.thresholds_mev[0]), float(self.fit.plateaus_cm2[0])
            return {"a_mev": a_mev, "b_mev": bendel_b_mev(a_mev, plateau), "sigma_sat_cm2": plateau}
        if self.model == "table":
            return {}
        onset_mev = self.knots[0].energy_mev
        return {"onset_mev": onset_mev, "sigma_sat_cm2": float(self.sigma(onset_mev))}

    def sigma(self, energy_mev: ArrayLike) -> Array:
        if self.fit:
            return self.fit.sigma(energy_mev)
        # A counted run with no events is 0, unless nothing else was seen; a printed limit stands.
        values = [
            knot.sigma_cm2 if knot.exposure and not self.is_limit else knot.high_cm2
            for knot in self.knots
        ]
        return table_sigma(energy_mev, [knot.energy_mev for knot in self.knots], values)


def falls(points: Sequence[ProtonPoint]) -> bool:
    """Whether σ is clearly lower at some energy than at a lower one."""
    peak = 0.0
    for point in points:
        if peak > FLAT_RATIO * point.high_cm2:
            return True
        peak = max(peak, point.low_cm2)
    return False


def _model(asked: Model | Literal["auto"], points: Sequence[ProtonPoint]) -> Model:
    seen = sum(not point.is_limit for point in points)
    if not seen:
        return "limit"
    if asked in ("table", "bendel-1"):
        return asked
    if asked == "auto" and falls(points):
        return "table"
    if seen == 1:
        return "step"
    if asked == "auto":
        return "weibull" if seen >= 4 else "bendel"
    return asked


def _step(points: Sequence[ProtonPoint], threshold_mev: float) -> ProtonPoint:
    """The one σ seen, from the usual threshold, or from a run that shows it to be absent."""
    seen = next(point for point in points if not point.is_limit)
    absent = [p.energy_mev for p in points if p.high_cm2 < seen.low_cm2 / 10]
    start = max([threshold_mev, *(energy for energy in absent if energy < seen.energy_mev)])
    return replace(seen, energy_mev=min(start, seen.energy_mev))


def _limit(points: Sequence[ProtonPoint], threshold_mev: float) -> ProtonPoint:
    """σ rises with energy, so only the highest energy's limit holds for all below."""
    top = points[-1]
    if not top.high_cm2:
        raise InputError(
            "a proton σ of 0 is no upper limit; give that run 0 events and its fluence"
        )
    return replace(top, energy_mev=min(threshold_mev, top.energy_mev))


def _loss(curve: ProtonCurve) -> Loss:
    points = [point for point in curve.points if point.high_cm2]
    energy = np.array([point.energy_mev for point in points])
    if curve.has_counts:
        events = [point.events or 0 for point in points]
        return proton_fit.count_loss(energy, events, [point.exposure or 0 for point in points])
    sigma = np.array([point.sigma_cm2 or point.high_cm2 for point in points])
    return proton_fit.log_loss(energy, sigma, [point.is_limit for point in points])


def _fitted(curve: ProtonCurve, bits: int | None, by_run: bool) -> ProtonCurve:
    fit: WeibullFit | BendelFit
    if curve.model == "weibull":
        few = sum(not point.is_limit for point in curve.points) < 4
        fit = proton_fit.fit_weibull(_loss(curve), shape=1.0 if few else None)
    elif curve.model == "bendel":
        fit = proton_fit.fit_bendel(_loss(curve))
    elif curve.per_bit or bits:
        fit = proton_fit.fit_bendel(_loss(curve), 1 if curve.per_bit else bits)
    else:
        raise InputError("Bendel's one-parameter curve is per bit; give the bits", key="bits")
    if not curve.has_counts:
        return replace(curve, fit=fit)
    judged = [point for point in (curve.runs if by_run else curve.points) if point.exposure]
    energy, events, exposure = np.array([(p.energy_mev, p.events, p.exposure) for p in judged]).T
    deviance = float(deviance_terms(events, fit.sigma(energy) * exposure + 1e-200).sum())
    return replace(curve, fit=fit, deviance=deviance, dof=max(len(judged) - fit.free_parameters, 1))


def model_curve(effect: Effect, data: ProtonPoints) -> ProtonCurve:
    model = _model(effect.proton_model if data.has_energy else "auto", data.pooled)
    threshold_mev = effect.proton_threshold_mev
    curve = ProtonCurve(model, data.per_bit, data.has_energy, data.runs, data.pooled, threshold_mev)
    if model == "table":
        return replace(curve, knots=data.pooled)
    if model in ("step", "limit"):
        knot = (_step if model == "step" else _limit)(data.pooled, threshold_mev)
        return replace(curve, knots=(knot,))
    all_pooled = all(notice.code != "proton_runs_differ" for notice in data.warnings)
    return _fitted(curve, effect.bits, by_run=all_pooled)
