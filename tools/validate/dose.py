"""Dose against depth."""

import numpy as np
from numpy.typing import ArrayLike

from rhatui.analysis.environment.mission_dose import dose_depth
from rhatui.figures.spec import Axis
from rhatui.physics.environment.grids import log_log
from rhatui.physics.spectrum import Array
from rhatui.session.mission import Mission, Phase
from rhatui.units import DAYS_PER_YEAR
from tools.validate.comparison import Comparison, Section, against
from tools.validate.particles import AE9, GRID
from tools.validate.references import References

DEPTHS_MM = (0.5, 1.0, 2.0, 2.5, 4.0, 6.0, 10.0)
TRAPPED = ("electrons", "bremsstrahlung", "trapped_protons")
# OMERE's columns after the depth, in rad.
OMERE_TRAPPED, OMERE_SOLAR = [1, 2, 6], 3


def _at_depths(shield_mm: ArrayLike, krad: ArrayLike) -> Array:
    return log_log(DEPTHS_MM, np.asarray(shield_mm), np.asarray(krad))


def _trapped_krad(phase: Phase, geometry: str = "sphere") -> Array:
    curve = dose_depth(Mission(phases=(phase,), dose_geometry=geometry))
    return _at_depths(curve.shield_mm, sum(curve.components[name] for name in TRAPPED))


def _solar_krad(orbit: str, active_years: float, confidence: float) -> Array:
    # A phase at solar maximum starts with seven active years, and four quiet ones follow.
    years = active_years + 4 * (active_years > 7)
    phase = Phase(orbit=orbit, weather="solar-max", years=years)
    curve = dose_depth(Mission(phases=(phase,), confidence=confidence))
    return _at_depths(curve.shield_mm, curve.solar_protons_at_confidence_krad)


def _spenvis(references: References) -> list[Comparison]:
    def compared(case: str, name: str, orbit: str, cause: str, geometry="sphere", **more):
        theirs = references.dose(f"spenvis/s2o_{name}.txt")
        own = _trapped_krad(Phase(orbit=orbit, years=theirs.days / DAYS_PER_YEAR), geometry)
        return Comparison(case, own, _at_depths(theirs.shield_mm, theirs.total_krad), cause, **more)

    edge = (
        "The belts' lower edge, with under 1 rad a year. Only the order of magnitude holds, and "
        "the product warns so."
    )
    comparisons = [
        compared(
            f"SPENVIS: 550 km, {degrees}°",
            f"550km_{degrees}deg_5y",
            f"550km,{degrees}deg",
            GRID if degrees else edge,
            legend=f"SPENVIS {degrees}°" if degrees else "",
        )
        for degrees in (0, 30, 50, 100)
    ]
    cause = f"{AE9} That run is in a semi-infinite medium, and ours the median behind a slab."
    name = "geo_ae9_95_semi_infinite_30d"
    return [*comparisons, compared("SPENVIS: GEO, AE9 at 95 %, slab", name, "geo", cause, "slab")]


def _omere(references: References) -> list[Comparison]:
    cause = "Not established. OMERE has the same models, but its own grids and cut-off."
    comparisons = []
    for place, name, phase, active_years, confidence in (
        ("GEO", "geo_15y", Phase(years=15, longitude_deg=38.9), 8.5, 0.95),
        ("800 km", "800km_98deg_1y", Phase(orbit="807km,98deg"), 7, 0.8),
    ):
        table = references.last_table(f"omere/{name}.dos")
        trapped = _at_depths(table[0], table[OMERE_TRAPPED].sum(axis=0) / 1000)
        solar = _at_depths(table[0], table[OMERE_SOLAR] / 1000)
        own_solar = _solar_krad(phase.orbit, active_years, confidence)
        case, legend = f"OMERE: {place}", f"OMERE {place}"
        comparisons += [
            Comparison(f"{case}, trapped", _trapped_krad(phase), trapped, cause, legend=legend),
            Comparison(f"{case}, solar protons", own_solar, solar, cause),
        ]
    return comparisons


def dose_section(references: References) -> Section:
    text = (
        "Dose in silicon at the centre of an aluminium sphere, against its radius in mm. Nothing "
        "was fitted. The plot is of the trapped dose; SPENVIS's orbits in it are at 550 km."
    )
    comparisons = [*_spenvis(references), *_omere(references)]
    return against("Dose", text, comparisons, Axis("Shield, mm", log=True), DEPTHS_MM, "dose")
