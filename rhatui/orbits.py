"""The named orbits and space weathers, and orbits as people type them."""

import re
from typing import NamedTuple

from rhatui.errors import InputError, suggestion

MIN_ALTITUDE_KM = 150.0
# The Earth's Hill sphere: nothing farther out is in orbit around it.
MAX_ALTITUDE_KM = 1.5e6


class Orbit(NamedTuple):
    """Altitudes over a sphere of 6371 km. `name` is the preset's, or empty for a typed orbit."""

    perigee_km: float
    apogee_km: float
    inclination_deg: float
    name: str = ""

    @property
    def is_interplanetary(self) -> bool:
        return self.name == "interplanetary"

    def describe(self) -> str:
        """`iss (400 km, 51.6°)`."""
        if self.is_interplanetary:
            return "interplanetary (1 AU)"
        apogee = "" if self.perigee_km == self.apogee_km else f" × {self.apogee_km:g}"
        text = f"{self.perigee_km:g}{apogee} km, {self.inclination_deg:g}°"
        return f"{self.name} ({text})" if self.name else text


ORBITS = {
    orbit.name: orbit
    for orbit in (
        Orbit(35786, 35786, 0, "geo"),
        Orbit(400, 400, 51.6, "iss"),
        Orbit(1470, 1470, 53, "leo-1470"),
        Orbit(800, 800, 98.6, "sso"),
        Orbit(20200, 20200, 55, "meo"),
        Orbit(35786, 35786, 55, "igso"),
        Orbit(250, 35786, 28.5, "gto"),
        Orbit(MAX_ALTITUDE_KM, MAX_ALTITUDE_KM, 0, "interplanetary"),
    )
}

# How long each part of the October 1989 event lasted.
SOLAR_EVENT_DAYS = {"worst-week": 180 / 24, "worst-day": 18 / 24, "peak-5min": 5 / 1440}
WEATHERS = ("solar-min", "solar-max", *SOLAR_EVENT_DAYS)

_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
_ORBIT = re.compile(rf"{_NUMBER}(?:(?:km)?[x×]{_NUMBER})?km[,;]?{_NUMBER}(?:deg|°)")


def parse_orbit(text: str) -> Orbit:
    """A preset's name, `550km,97.6deg` or `250x35786km,28.5deg`."""
    plain = re.sub(r"\s", "", text.lower())
    if plain in ORBITS:
        return ORBITS[plain]
    match = _ORBIT.fullmatch(plain)
    if not match:
        raise InputError(
            f"{text!r} is not an orbit: write 550km,97.6deg, 250x35786km,28.5deg or one of "
            f"{', '.join(ORBITS)}{suggestion(plain, ORBITS)}"
        )
    perigee_km, apogee_km = float(match[1]), float(match[2] or match[1])
    inclination_deg = float(match[3])
    if apogee_km < perigee_km:
        raise InputError(f"in {text!r} the apogee is below the perigee; write the perigee first")
    if perigee_km < MIN_ALTITUDE_KM:
        raise InputError(
            f"{text!r} dips below {MIN_ALTITUDE_KM:g} km, where no orbit lasts; "
            "for the atmosphere give a ground altitude instead"
        )
    if apogee_km > MAX_ALTITUDE_KM:
        raise InputError(f"{text!r} is too far out to orbit the Earth; use 'interplanetary'")
    if not 0 <= inclination_deg <= 180:
        raise InputError(f"in {text!r} the inclination must be from 0 to 180 degrees")
    return Orbit(perigee_km, apogee_km, inclination_deg)
