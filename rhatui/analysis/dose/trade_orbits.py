"""One part in the navigation orbits and in its own mission, side by side."""

from functools import lru_cache
from typing import Any, NamedTuple

from msgspec.structs import replace

from rhatui.analysis.dose.exposure import LONGEST_YEARS
from rhatui.analysis.dose.trade import DoseTrade, dose_trade
from rhatui.orbits import parse_orbit
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part
from rhatui.units import DAYS_PER_YEAR

COMPARED = ("meo", "geo", "igso")


class OrbitTrade(NamedTuple):
    label: str
    trade: DoseTrade


def _flown_in(mission: Mission, orbit: str) -> Mission:
    """For as long as the mission, with the weather and shield of its longest quiet phase."""
    quiet = [phase for phase in mission.phases if not phase.is_solar_event]
    main = max(quiet, key=lambda phase: phase.days, default=Phase())
    years = main.years
    if quiet and len(mission.phases) > 1:
        years = min(mission.days / DAYS_PER_YEAR, LONGEST_YEARS)
    phase = Phase(
        orbit=orbit,
        weather=main.weather,
        years=years,
        shield=main.shield,
        electron_model=main.electron_model,
    )
    return replace(mission, phases=(phase,))


def _is_plainly(mission: Mission, orbit: str) -> bool:
    phase = mission.phases[0]
    return (
        len(mission.phases) == 1
        and parse_orbit(phase.orbit)[:3] == parse_orbit(orbit)[:3]
        and not (phase.is_solar_event or phase.dose_curves)
        and phase.ground_m is None
        and phase.longitude_deg is None
    )


@lru_cache(maxsize=8)
def orbit_trades(part: Part, mission: Mission) -> tuple[OrbitTrade, ...]:
    """MEO, GEO and IGSO, and then the mission itself unless it is one of them."""
    own = dose_trade(part, mission)
    modelled = replace(part, dose=replace(part.dose, median_krad=None)) if part.dose else part
    trades = [
        OrbitTrade(orbit.upper(), dose_trade(modelled, _flown_in(mission, orbit)))
        for orbit in COMPARED
    ]
    if own.exposure.is_typed or not any(_is_plainly(mission, orbit) for orbit in COMPARED):
        trades.append(OrbitTrade("mission", own))
    return tuple(trades)


def orbits_json(orbits: tuple[OrbitTrade, ...]) -> list[dict[str, Any]]:
    return [
        {
            "orbit": label.lower(),
            "median_dose_krad": trade.exposure.median_krad,
            "best_fit": trade.best_fit._asdict(),
            "at_confidence": trade.at_confidence._asdict(),
        }
        for label, trade in orbits
    ]
