"""Failures that get past a code or a vote which survives one upset in a group, but not two."""

import math
from collections.abc import Sequence


def group_hazard(elements: int, upsets_each: float) -> float:
    """−ln P(at most one of a group's elements is upset), given each one's mean upsets.

    While failure is rare this is its probability. Unlike that, it adds up over groups and
    intervals to the exact mission probability, and does not level off at 1.
    """
    others = elements - 1
    # Here the full form would subtract nearly equal numbers.
    if elements * upsets_each < 1e-7:
        return elements * others * upsets_each**2 / 2
    return others * upsets_each - math.log1p(-others * math.expm1(-upsets_each))


def _most_upsets(phases: Sequence[tuple[float, float]], days: float) -> float:
    """The most upsets that `days` taken from these (rate, days) phases can hold."""
    upsets = 0.0
    for rate, length in sorted(phases, reverse=True):
        taken = min(length, days)
        upsets += rate * taken
        days -= taken
    return upsets


def group_failures_per_day(
    elements: int,
    rates_per_day: Sequence[float],
    phase_days: Sequence[float],
    scrub_days: float = math.inf,
) -> list[float]:
    """One group's mean failure rate in each phase, from the upset rate of one element.

    A phase shorter than the scrub interval shares it with other phases, whose upsets are still
    there. It is given the worst such company; with no scrubbing that is all that came before.
    """
    phases = list(zip(rates_per_day, phase_days, strict=True))
    failures = []
    for index, (rate, days) in enumerate(phases):
        if days >= scrub_days:
            failures.append(group_hazard(elements, rate * scrub_days) / scrub_days)
            continue
        # A later short phase counts its meeting with this one itself.
        company = phases[:index] + [each for each in phases[index + 1 :] if each[1] >= scrub_days]
        latent, own = _most_upsets(company, scrub_days - days), rate * days
        added = group_hazard(elements, latent + own) - group_hazard(elements, latent)
        failures.append(max(added, group_hazard(elements, own)) / days)
    return failures
