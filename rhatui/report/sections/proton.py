"""The measured proton curve and its runs."""

from dataclasses import replace

from rhatui.analysis.see.proton import ProtonShares
from rhatui.analysis.see.proton_model import ProtonCurve
from rhatui.analysis.see.proton_points import ProtonPoint
from rhatui.report.blocks import Block, facts, filled_table
from rhatui.units import MISSING, as_typed, counted, figures, percent


def _parameters(curve: ProtonCurve) -> list[tuple[str, str]]:
    names = {
        "onset_mev": ("Onset" if curve.fit else "Counted from", "MeV"),
        "width_mev": ("Width", "MeV"),
        "shape": ("Shape", ""),
        "a_mev": ("Bendel A", "MeV"),
        "b_mev": ("Bendel B", "MeV"),
        "sigma_sat_cm2": ("Proton σ, at most" if curve.is_limit else "Proton σsat", curve.unit),
    }
    return [(names[key][0], figures(each, names[key][1])) for key, each in curve.parameters.items()]


def proton_summary(curve: ProtonCurve, shares: ProtonShares | None = None) -> list[Block]:
    """`shares` are of the rate in one environment."""
    ends = dict.fromkeys(as_typed(curve.points[at].energy_mev) for at in (0, -1))
    energies = f"{' to '.join(ends)} MeV" if curve.has_energy else "energy not given"
    rows = [
        ("Proton curve", curve.label),
        ("Tested", f"{energies}, {counted(len(curve.runs), 'run')}"),
        *_parameters(curve),
    ]
    if curve.model not in ("step", "limit"):
        rows.append(("σ at 200 MeV", figures(float(curve.sigma(200)), curve.unit)))
    if curve.deviance is not None:
        rows.append(("Deviance", f"{figures(curve.deviance)} / {curve.dof} dof"))
    if shares:
        labels = ("From under 5 MeV", "From below tests", "From above tests")
        rows += [
            (label, f"{percent(share)} of the proton rate")
            for label, share in zip(labels, shares, strict=True)
            if share >= 0.005
        ]
    return [facts(*rows)]


def proton_sigma_words(run: ProtonPoint) -> tuple[str, str]:
    """A run's σ or its limit, and its interval."""
    sigma = f"≤ {figures(run.high_cm2)}" if run.is_limit else figures(run.sigma_cm2)
    return sigma, f"{figures(run.low_cm2)} to {figures(run.high_cm2)}" if run.events else MISSING


def proton_details(curve: ProtonCurve) -> list[Block]:
    """Every run used, beside the curve."""
    headers = ("MeV", "Events", f"σ, {curve.unit}", "95 % interval", "Curve", "Run")
    rows = [
        (
            as_typed(run.energy_mev) if curve.has_energy else MISSING,
            MISSING if run.events is None else str(run.events),
            *proton_sigma_words(run),
            figures(float(curve.sigma(run.energy_mev))),
            next((value for _, value in run.labels if value), MISSING),
        )
        for run in curve.runs
    ]
    table = filled_table(headers, rows)
    is_named = table.headers[-1] == "Run"
    return [replace(table, text_columns=(len(table.headers) - 1,)) if is_named else table]
