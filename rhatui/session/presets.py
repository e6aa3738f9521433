"""The environments of the Space RHA cross-section tool, each as changes to a phase."""

from typing import Any

from rhatui.session.fields import with_value
from rhatui.session.mission import Mission
from rhatui.units import parse_shield_mm

_SHIELD = "100mil"


def _protons(orbit: str | None, weather: str | None, shield: str | None) -> dict[str, Any]:
    return {
        "proton_orbit": orbit,
        "proton_weather": weather,
        "proton_shield": shield,
        "protons": True,
        "proton_spectrum": None,
        "ground_m": None,
    }


def _whole(orbit: str, weather: str) -> dict[str, Any]:
    place = {"orbit": orbit, "weather": weather, "shield": _SHIELD, "let_spectrum": None}
    fixed = {"perigee_argument_deg": None, "longitude_deg": None}
    return place | fixed | _protons(None, None, None)


# The first five set ions and protons together; the rest change only the protons.
# None restores a key's default.
PRESETS = {
    "GCR solar minimum": _whole("geo", "solar-min"),
    "GCR solar maximum": _whole("geo", "solar-max"),
    "GCR worst week": _whole("geo", "worst-week"),
    "ISS orbit": _whole("iss", "solar-min"),
    "1470 km, 53°": _whole("leo-1470", "solar-min"),
    "Protons: flare, GEO": _protons("geo", "worst-week", _SHIELD),
    "Protons: worst day, GEO": _protons("geo", "worst-day", _SHIELD),
    "Protons: peak 5 minutes, unshielded": _protons("geo", "peak-5min", "0mm"),
    "Protons: ISS": _protons("iss", "solar-min", _SHIELD),
    "Protons: 1470 km, 53°": _protons("leo-1470", "solar-min", _SHIELD),
}


def with_preset(mission: Mission, phase_index: int, name: str) -> Mission:
    """The mission with one of `PRESETS` applied to one phase."""
    phases = list(mission.phases)
    for key, value in PRESETS[name].items():
        # A phase with a shield of its own would stop following the mission's.
        follows = key == "shield" and parse_shield_mm(value) == parse_shield_mm(mission.shield)
        phases[phase_index] = with_value(phases[phase_index], key, None if follows else value)
    return with_value(mission, "phases", tuple(phases))
