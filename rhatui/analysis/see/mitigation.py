"""What is left of an event rate after error correction or voting, and the time in service."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgspec

from rhatui.errors import InputError, Notice
from rhatui.physics.see.mitigation import group_failures_per_day
from rhatui.physics.stats import probability_of_any
from rhatui.session.see import Effect, Mitigation
from rhatui.units import DAYS_PER_YEAR, SECONDS_PER_DAY, percent

HOURS_PER_DAY = 24.0
COPIES = 3
# The shortest word in which a code can correct a bit.
MIN_WORD_BITS = 3


class PhaseLoad(NamedTuple):
    """The event rate of one device in one phase, before mitigation."""

    name: str
    days: float
    rate_per_day: float
    rate_upper_per_day: float | None = None


class PhaseResidual(NamedTuple):
    load: PhaseLoad
    residual_per_day: float
    residual_upper_per_day: float | None
    availability: float | None


@dataclass(frozen=True)
class MitigationResult:
    """For one device, or one voted set of three. Rates are means over the mission."""

    mitigation: Mitigation
    bits: int | None
    phases: tuple[PhaseResidual, ...]
    days: float
    rate_per_day: float
    residual_per_day: float
    residual_upper_per_day: float | None
    # The part of the residual that no faster scrubbing removes.
    unprotected_per_day: float
    mission_probability: float
    availability: float | None
    downtime_s_per_year: float | None
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


class _Layout(NamedTuple):
    groups: float
    elements: int
    # The shares of the device's events that reach one element, and that meet no protection.
    element_share: float
    unprotected_share: float


def _layout(mitigation: Mitigation, bits: int | None) -> _Layout:
    protected = 1 - mitigation.unprotected_share
    if mitigation.scheme == "none":
        return _Layout(0, COPIES, 0, 1)
    if mitigation.scheme == "tmr":
        groups = mitigation.words or 1
        return _Layout(groups, COPIES, protected / groups, mitigation.unprotected_share)
    word_bits = mitigation.bits_per_word
    if word_bits is None or word_bits < MIN_WORD_BITS:
        raise InputError(
            f"error correction needs the bits in a word, check bits included: {MIN_WORD_BITS} "
            "or more, such as 39",
            key="bits_per_word",
        )
    words = mitigation.words or (bits or 0) / word_bits
    if words < 1:
        raise InputError(
            "error correction needs the number of words, or a device of at least one word's bits",
            key="words",
        )
    device_bits = bits or words * word_bits
    outside = max(1 - words * word_bits / device_bits, 0) if mitigation.words else 0
    unprotected = mitigation.unprotected_share + protected * outside
    return _Layout(words, word_bits, protected / device_bits, unprotected)


def mitigation_of(effect: Effect) -> Mitigation:
    """The effect's mitigation as it can work: nothing scrubs a destroyed part back to life."""
    if not effect.destructive:
        return effect.mitigation
    scheme = "tmr" if effect.mitigation.scheme == "tmr" else "none"
    return msgspec.structs.replace(effect.mitigation, scheme=scheme, scrub_hours=None, words=None)


def residual_rates_per_day(
    mitigation: Mitigation,
    device_rates_per_day: Sequence[float],
    phase_days: Sequence[float],
    bits: int | None = None,
    bunching: Sequence[float] = (),
) -> tuple[float, ...]:
    """The rate of failures in each phase. Upsets not yet scrubbed carry over between phases.

    `bunching` multiplies each phase's double upsets, where its rate is not steady.
    """
    layout = _layout(mitigation, bits)
    failures = group_failures_per_day(
        layout.elements,
        [rate * layout.element_share for rate in device_rates_per_day],
        phase_days,
        (mitigation.scrub_hours or math.inf) / HOURS_PER_DAY,
    )
    if bunching:
        failures = [each * factor for each, factor in zip(failures, bunching, strict=True)]
    return tuple(
        rate * layout.unprotected_share + layout.groups * each
        for rate, each in zip(device_rates_per_day, failures, strict=True)
    )


def _downtime_share(mitigation: Mitigation, residual_per_day: float) -> float:
    down_per_up = residual_per_day * (mitigation.recovery_s or 0) / SECONDS_PER_DAY
    return down_per_up / (1 + down_per_up)


def availability(mitigation: Mitigation, residual_per_day: float) -> float | None:
    """The share of the time in service; None without a recovery time."""
    if mitigation.recovery_s is None:
        return None
    return 1 - _downtime_share(mitigation, residual_per_day)


def _warnings(
    mitigation: Mitigation, layout: _Layout, rate: float, residual: float
) -> tuple[Notice, ...]:
    if mitigation.scheme == "none":
        return ()
    notices = []
    if mitigation.scrub_hours is None:
        message = (
            "Nothing is scrubbed, so upsets pile up and the failure rate grows with time; this is "
            "its mean. Give a scrub interval if the design repairs upsets."
        )
        notices.append(Notice("not_scrubbed", message))
    if residual > rate:
        message = (
            "There are more failures than with no mitigation: its extra bits or copies are upset "
            "too, and repairs come too seldom. Scrub more often."
        )
        notices.append(Notice("mitigation_worse", message))
    if layout.unprotected_share == 0:
        message = (
            "Every event is taken as one upset that can be corrected. Multiple upsets in a word, "
            "the voter and functional interrupts usually set the real rate: give their share as "
            "unprotected, or count them as effects of their own."
        )
        notices.append(Notice("perfect_protection", message))
    elif layout.unprotected_share > mitigation.unprotected_share:
        message = (
            "The words hold fewer bits than the device has, so "
            f"{percent(layout.unprotected_share)} of events count as unprotected. Check the words "
            "and their length."
        )
        notices.append(Notice("bits_unprotected", message))
    return tuple(notices)


def _assumptions(mitigation: Mitigation) -> tuple[str, ...]:
    schemes = {
        "none": "Every event is a failure.",
        "ecc": "Upsets fall evenly on the bits; a word fails on its second upset between scrubs.",
        "tmr": "The event rate is that of one of three copies; a vote fails when two copies are "
        "upset between scrubs.",
    }
    recovery = "Each failure takes the recovery time, and no other begins meanwhile."
    return (schemes[mitigation.scheme], *([] if mitigation.recovery_s is None else [recovery]))


def mitigate(
    mitigation: Mitigation, loads: Sequence[PhaseLoad], bits: int | None = None
) -> MitigationResult:
    """Each phase apart, since failures go as the square of the rate; then the mission's means."""
    if not loads:
        raise InputError("the mission has no phase; add one")
    days = [load.days for load in loads]

    def mean(values: Sequence[float]) -> float:
        return math.fsum(map(math.prod, zip(values, days, strict=True))) / sum(days)

    rates = [load.rate_per_day for load in loads]
    residuals = residual_rates_per_day(mitigation, rates, days, bits)
    bounds = [load.rate_upper_per_day for load in loads if load.rate_upper_per_day is not None]
    bounded = len(bounds) == len(loads)
    uppers = residual_rates_per_day(mitigation, bounds, days, bits) if bounded else None
    down = mean([_downtime_share(mitigation, residual) for residual in residuals])
    recovers = mitigation.recovery_s is not None
    layout = _layout(mitigation, bits)
    return MitigationResult(
        mitigation=mitigation,
        bits=bits,
        phases=tuple(
            PhaseResidual(
                load, each, uppers[at] if uppers else None, availability(mitigation, each)
            )
            for at, (load, each) in enumerate(zip(loads, residuals, strict=True))
        ),
        days=sum(days),
        rate_per_day=mean(rates),
        residual_per_day=mean(residuals),
        residual_upper_per_day=mean(uppers) if uppers else None,
        unprotected_per_day=mean(rates) * layout.unprotected_share,
        mission_probability=probability_of_any(mean(residuals) * sum(days)),
        availability=1 - down if recovers else None,
        downtime_s_per_year=down * DAYS_PER_YEAR * SECONDS_PER_DAY if recovers else None,
        warnings=_warnings(mitigation, layout, mean(rates), mean(residuals)),
        assumptions=_assumptions(mitigation),
    )


def with_scrub(result: MitigationResult, scrub_hours: float) -> MitigationResult:
    """The same design and mission at another scrub interval."""
    mitigation = msgspec.structs.replace(result.mitigation, scrub_hours=scrub_hours)
    return mitigate(mitigation, [phase.load for phase in result.phases], result.bits)


def mitigation_json(result: MitigationResult) -> dict[str, Any]:
    return {
        "rate_per_day": result.rate_per_day,
        "residual_rate_per_day": result.residual_per_day,
        "residual_rate_upper_per_day": result.residual_upper_per_day,
        "unprotected_rate_per_day": result.unprotected_per_day,
        "expected_failures": result.residual_per_day * result.days,
        "mission_probability": result.mission_probability,
        "availability": result.availability,
        "downtime_s_per_year": result.downtime_s_per_year,
        "phases": [
            {
                **phase.load._asdict(),
                "residual_rate_per_day": phase.residual_per_day,
                "residual_rate_upper_per_day": phase.residual_upper_per_day,
                "availability": phase.availability,
            }
            for phase in result.phases
        ],
    }
