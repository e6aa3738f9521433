"""Foreseen single-event rates at an ATLAS location, against the subsystem's limits."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from rhatui.analysis.rounding import fluence_text
from rhatui.analysis.verdict import Verdict, doubt_verdicts, worst
from rhatui.errors import Notice
from rhatui.physics.atlas import DEVICES_TO_TEST, PROTON_MEV, fluence_to_show_per_cm2
from rhatui.physics.stats import poisson_interval
from rhatui.session.atlas import Atlas, AtlasRun, EventKind
from rhatui.units import as_typed, counted, figures

# A facility's nominal energy is a few percent off the round figure.
_ENERGY_SLACK = 0.05


class DeviceRate(NamedTuple):
    """One device's runs together. With no event it has no rate, only an upper limit."""

    device: str
    events: int
    fluence_per_cm2: float
    rate_per_s: float | None
    rate_upper_per_s: float


@dataclass(frozen=True)
class EventRate:
    """One kind of event, for the worst device. The fluences are for each device."""

    kind: EventKind
    devices: tuple[DeviceRate, ...]
    max_rate_per_s: float | None
    rate_per_s: float | None
    rate_upper_per_s: float | None
    # With SFlot, which the policy's factor tables apply and its rate equation leaves out.
    rate_with_lot_per_s: float | None
    rate_upper_with_lot_per_s: float | None
    # What would bring the upper limit under the maximum, if σ stays as measured.
    fluence_needed_per_cm2: float | None
    fluence_still_needed_per_cm2: float | None
    verdict: Verdict
    warnings: tuple[Notice, ...]

    @property
    def is_given(self) -> bool:
        return bool(self.devices or self.max_rate_per_s)


def energy_text(kind: EventKind) -> str:
    """The proton energies that the policy asks for."""
    low, high = PROTON_MEV[kind]
    return f"{low:g} MeV" if low == high else f"{low:g} to {high:g} MeV"


def _device_rates(runs: list[AtlasRun], flux: float, confidence: float) -> tuple[DeviceRate, ...]:
    groups = defaultdict(list)
    for number, run in enumerate(runs, 1):
        groups[run.device.strip() or f"run {number}"].append(run)
    rates = []
    for device, group in groups.items():
        events = sum(run.events or 0 for run in group)
        fluence = sum(run.fluence_per_cm2 or 0.0 for run in group)
        upper = poisson_interval(events, confidence)[1] / fluence * flux
        rate = events / fluence * flux if events else None
        rates.append(DeviceRate(device, events, fluence, rate, upper))
    return tuple(rates)


def _fluence_needed(
    devices: tuple[DeviceRate, ...], limit_cm2: float, confidence: float
) -> tuple[float | None, float | None]:
    """The total, and what is still to come, for the device that has furthest to go."""
    needs = []
    for sigma_cm2, applied in {
        (each.events / each.fluence_per_cm2, each.fluence_per_cm2) for each in devices
    } or {(0.0, 0.0)}:
        total = fluence_to_show_per_cm2(sigma_cm2, limit_cm2, confidence)
        if total is None:
            return None, None
        needs.append((total - applied, total))
    still, total = max(needs)
    return total, max(still, 0.0)


def _notices(
    kind: EventKind, runs: list[AtlasRun], devices: tuple[DeviceRate, ...], tested: int | None
) -> tuple[Notice, ...]:
    notices = []
    # Runs that name no device may all be of one.
    count = max(len({run.device for run in runs}), tested or 0)
    if count < DEVICES_TO_TEST:
        message = (
            f"{kind.capitalize()} events were counted on {counted(count, 'device')}, and the "
            f"policy takes the worst of {DEVICES_TO_TEST}. Test more, name each run's device, "
            "or say how many were tested."
        )
        notices.append(Notice("few_devices", message))
    low, high = PROTON_MEV[kind]
    energies = sorted({run.energy_mev for run in runs if run.energy_mev})
    allowed = (low * (1 - _ENERGY_SLACK), high * (1 + _ENERGY_SLACK))
    if wrong := [each for each in energies if not allowed[0] <= each <= allowed[1]]:
        message = (
            f"{kind.capitalize()} events were counted at {', '.join(map(as_typed, wrong[:4]))} MeV"
            f", and the policy asks for {energy_text(kind)}. Test there: a lower energy may "
            "miss events."
        )
        notices.append(Notice("proton_energy", message))
    if not any(each.events for each in devices):
        message = f"No {kind} event was seen. That is not a rate of zero: use the upper limit."
        notices.append(Notice("no_events", message))
    return tuple(notices)


def _verdict(rate: EventRate, protection: str) -> Verdict:
    kind, limit, upper = rate.kind, rate.max_rate_per_s, rate.rate_upper_per_s
    events = sum(each.events for each in rate.devices)
    if kind == "destructive" and events and not protection:
        reason = f"It had {counted(events, 'destructive event')}, which the policy does not allow."
        return Verdict("fail", reason, "Record a proven protection, or use another part.")
    if upper is None:
        needed = rate.fluence_needed_per_cm2
        fluence = f", to {fluence_text(needed)} /cm² each if no event comes" if needed else ""
        remedy = f"Test {DEVICES_TO_TEST} devices with protons of {energy_text(kind)}{fluence}."
        return Verdict("not_shown", f"There is no test for {kind} events.", remedy)
    if limit is None:
        reason = f"There is no limit on {kind} events."
        return Verdict("not_shown", reason, "Give the subsystem's maximum rate.")
    maximum = f"the limit of {as_typed(limit)} /s"
    if upper < limit:
        kept = f" Protection: {protection}." if kind == "destructive" and events else ""
        reason = f"{kind.capitalize()} events are at most {figures(upper, '/s')}, under {maximum}."
        return Verdict("pass", reason + kept)
    if rate.fluence_needed_per_cm2 is None:
        reason = f"{kind.capitalize()} events come at {figures(rate.rate_per_s, '/s')}"
        return Verdict("fail", f"{reason}, not under {maximum}.", "Use another part or place.")
    reason = f"{kind.capitalize()} events may reach {figures(upper, '/s')}, over {maximum}."
    remedy = (
        f"Go on to {fluence_text(rate.fluence_needed_per_cm2)} protons/cm² "
        f"({fluence_text(rate.fluence_still_needed_per_cm2 or 0)} more), which settles it if "
        f"{'the cross-section stays the same' if events else 'no event comes'}."
    )
    return Verdict("not_shown", reason, remedy)


def event_rate(
    kind: EventKind,
    atlas: Atlas,
    runs: tuple[AtlasRun, ...],
    flux_per_cm2_s: float,
    sf_lot: float,
    confidence: float,
) -> EventRate:
    """The rate of one kind from the usable `runs`, in a flux that already has SFsim."""
    own = [run for run in runs if run.kind == kind]
    devices = _device_rates(own, flux_per_cm2_s, confidence)
    limit: float | None = getattr(atlas, f"max_{kind}_per_s")
    best = max((each.rate_per_s for each in devices if each.rate_per_s is not None), default=None)
    upper = max((each.rate_upper_per_s for each in devices), default=None)
    needed = still = None
    if limit and flux_per_cm2_s:
        needed, still = _fluence_needed(devices, limit / flux_per_cm2_s, confidence)
    rate = EventRate(
        kind=kind,
        devices=devices,
        max_rate_per_s=limit,
        rate_per_s=best,
        rate_upper_per_s=upper,
        rate_with_lot_per_s=None if best is None else best * sf_lot,
        rate_upper_with_lot_per_s=None if upper is None else upper * sf_lot,
        fluence_needed_per_cm2=needed,
        fluence_still_needed_per_cm2=still,
        verdict=Verdict("not_shown", ""),
        warnings=_notices(kind, own, devices, atlas.devices_tested) if own else (),
    )
    verdicts = [_verdict(rate, atlas.protection.strip())]
    least_mev = PROTON_MEV[kind][0] * (1 - _ENERGY_SLACK)
    if any(run.energy_mev and run.energy_mev < least_mev for run in own):
        verdicts += doubt_verdicts(rate.warnings, "proton_energy")
    return replace(rate, verdict=worst(verdicts))
