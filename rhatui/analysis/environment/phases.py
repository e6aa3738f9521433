"""What every subject asks of a mission's phases, whatever their environment."""

import msgspec

from rhatui.errors import InputError
from rhatui.session.mission import Mission
from rhatui.units import DAYS_PER_YEAR, parse_shield_mm


def require_phases(mission: Mission) -> None:
    if not mission.phases:
        raise InputError("the mission has no phase; add one")


def common_shield_mm(mission: Mission, part_shield: str | None) -> float | None:
    """None where the phases have different shields."""
    shields = {parse_shield_mm(mission.shield_in(each, part_shield)) for each in mission.phases}
    return shields.pop() if len(shields) == 1 else None


def mission_lasting(mission: Mission, years: float) -> Mission:
    """The mission cut short, or with its last phase that is not a solar event extended."""
    require_phases(mission)
    phases, days_left = list(mission.phases), years * DAYS_PER_YEAR
    if days_left >= mission.days:
        quiet = [index for index, phase in enumerate(phases) if not phase.is_solar_event]
        last = quiet[-1] if quiet else len(phases) - 1
        days_left += phases[last].days - mission.days
    else:
        last = 0
        while last < len(phases) - 1 and days_left > phases[last].days:
            days_left -= phases[last].days
            last += 1
        del phases[last + 1 :]
    phases[last] = msgspec.structs.replace(phases[last], years=days_left / DAYS_PER_YEAR)
    return msgspec.structs.replace(mission, phases=tuple(phases))
