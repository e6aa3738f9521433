"""The environment: new spectra, a new orbit, a changed shield, and dose against time."""

from collections.abc import Iterator

from benchmarks.harness import Measurement, median_ms
from rhatui.analysis.environment.mission_dose import dose_depth, received_dose
from rhatui.analysis.environment.particles import environment
from rhatui.analysis.environment.phases import mission_lasting
from rhatui.session.mission import Mission, Phase


def _whole(mission: Mission) -> None:
    environment(mission.phases[0], mission.shield)
    received_dose(mission)
    dose_depth(mission)


def _elliptical(apogee_km: int, shield: str = "100mil") -> Mission:
    """The slowest kind of orbit, as its radius must be sampled too."""
    return Mission(shield=shield, phases=(Phase(orbit=f"450x{apogee_km}km,57deg"),))


def measurements() -> Iterator[Measurement]:
    storms = (
        Phase(orbit=f"{400 + step}x9000km,51deg", weather="worst-day", protons=False)
        for step in range(15)
    )
    new_ions_ms = median_ms(lambda phase: environment(phase, "3mm"), storms)
    yield Measurement("A new ion spectrum", new_ions_ms, "ms", 100)

    orbits = (_elliptical(20000 + 100 * step) for step in range(15))
    yield Measurement("A new orbit with ions, belts and dose", median_ms(_whole, orbits), "ms", 300)

    shields = (_elliptical(20000, f"{1 + step / 7:.3f}mm") for step in range(30))
    yield Measurement("A changed shield", median_ms(_whole, shields), "ms", 50)

    lengths = (mission_lasting(_elliptical(20000), 5 + step / 9) for step in range(50))
    yield Measurement("Dose for a new mission length", median_ms(received_dose, lengths), "ms", 2)
