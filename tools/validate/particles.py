"""Proton and electron spectra."""

from collections.abc import Iterator

import numpy as np

from rhatui.analysis.environment.belts import trapped_electrons, trapped_protons
from rhatui.figures.spec import Axis
from rhatui.orbits import parse_orbit
from rhatui.physics.environment.grids import ENERGY_EDGES
from rhatui.physics.environment.ions import cosmic_and_solar_protons
from rhatui.physics.environment.solar_protons import fluence_in_orbit
from rhatui.physics.spectrum import Spectrum
from rhatui.session.mission import Phase
from rhatui.units import SECONDS_PER_DAY
from tools.validate import ours
from tools.validate.comparison import Comparison, Section, against
from tools.validate.heavy_ions import CUTOFF, MODEL, POLAR, STORM
from tools.validate.references import References

PROTON_MEV = (10.0, 15.0, 30.0, 50.0, 100.0, 200.0)
ELECTRON_MEV = (0.1, 0.5, 1.0, 2.0, 3.0, 4.0)
MOLNIYA = Phase(orbit="545x39913km,63.4deg", perigee_argument_deg=0)
# SPENVIS measures this orbit's height from 6378 km, and we from 6371.
SUN_SYNCHRONOUS = Phase(orbit="807km,98.6deg")
EQUATORIAL = Phase(orbit="575km,6deg")

TRACK = (
    "The reference flies one or two days of the orbit, which see only some longitudes. Ours is "
    "the mean over all, as a long mission sees."
)
GRID = "Not established. The belt models are the same, but ours are interpolated from a grid."
AE9 = (
    "AE9/AP9 is another model, and AE-8/AP-8 is no bound on it. Where a project asks for it, "
    "import its results."
)
SOLAR_STORM = "Our solar protons pass a field weakened by a storm; the reference's field is quiet."


def _creme96(references: References) -> Iterator[tuple[str, Spectrum, Spectrum, str, bool]]:
    for shield, name in (("0mm", "q800a90i.FLX.gz"), ("100mil", "q800a90i100.TFX.gz")):
        own, theirs = (
            ours.protons(POLAR, "solar-min", shield),
            references.protons(f"creme96/{name}"),
        )
        yield f"CREME96: 800 km, 90°, {shield}", own, theirs, GRID, False
    for weather in ("solar-min", "solar-max", "worst-week"):
        name = f"creme96_tables/geo_{weather.replace('-', '_')}_unshielded.flx.tsv.gz"
        own = ours.protons("geo", weather, "0mm")
        yield f"CREME96: GEO, {weather}", own, references.protons(name), MODEL, True


def _without_belts(orbit: str, weather: str) -> Spectrum:
    own = cosmic_and_solar_protons(parse_orbit(orbit), weather, 0.0)
    return Spectrum(ENERGY_EDGES, own)


def _solar(orbit: str, active_years: float, confidence: float, days: float) -> Spectrum:
    fluence = fluence_in_orbit(parse_orbit(orbit), active_years, confidence)
    return Spectrum(ENERGY_EDGES, fluence / days)


def proton_section(references: References) -> Section:
    def compared(case: str, own: Spectrum, name: str, cause: str, **more) -> Comparison:
        theirs = references.protons(name)
        return Comparison(case, own.above(PROTON_MEV), theirs.above(PROTON_MEV), cause, **more)

    low = "400km,52deg"
    comparisons = [
        Comparison(case, own.above(PROTON_MEV), theirs.above(PROTON_MEV), cause, calibrated=fitted)
        for case, own, theirs, cause, fitted in _creme96(references)
    ]
    for weather, cause in (("solar-min", CUTOFF), ("worst-week", STORM)):
        name = f"creme96_tables/400km_52deg_{weather.replace('-', '_')}_unshielded.flx.tsv.gz"
        case = f"CREME96: 400 km, 52°, {weather}, no belts"
        comparisons.append(
            compared(case, _without_belts(low, weather), name, cause, calibrated=True)
        )
    for place, orbit, cause in (("GEO", "geo", MODEL), ("ISS", "iss", CUTOFF)):
        own, name = _without_belts(orbit, "solar-min"), f"spenvis/gcf_{orbit}_creme96.txt.gz"
        comparisons.append(compared(f"SPENVIS: {place}, cosmic rays", own, name, cause))
    for place, phase, name, cause in (
        ("800 km, 98.6°", SUN_SYNCHRONOUS, "800km_98.6deg", GRID),
        ("ISS", Phase(orbit="iss"), "iss", TRACK),
        ("Molniya", MOLNIYA, "molniya", TRACK),
        ("575 km, 6°, AP9", EQUATORIAL, "575km_6deg_ap9", AE9),
    ):
        own, name = trapped_protons(phase), f"spenvis/tri_{name}.txt"
        comparisons.append(compared(f"SPENVIS: {place}, trapped", own, name, cause, legend=place))
    for case, own, name, cause in (
        (
            "SPENVIS: GEO, ESP 50 %",
            _solar("geo", 7, 0.5, 3650),
            "spenvis/sef_geo_esp50_10y.txt",
            "",
        ),
        (
            "SPENVIS: 1 AU, ESP 95 %",
            _solar("interplanetary", 2, 0.95, 730),
            "spenvis/sef_interplanetary_esp95_2y.txt",
            "",
        ),
        (
            "SPENVIS: ISS, ESP 50 %",
            _solar("iss", 7, 0.5, 3650),
            "spenvis/sef_iss_esp50_10y.txt",
            SOLAR_STORM,
        ),
        (
            "OMERE: GEO, ESP 95 %",
            _solar("geo", 10, 0.95, 15 * 365.25),
            "omere/geo_solar_mean_protons.fle",
            "",
        ),
        (
            "OMERE: GEO, flare peak",
            ours.protons("geo", "peak-5min", "0mm"),
            "omere/geo_flare_protons.flx",
            "Another model: SAPPHIRE's peak flux at 95 % in ten years, against October 1989.",
        ),
    ):
        comparisons.append(compared(case, own, name, cause))
    text = (
        "The flux above each energy, in MeV, with no shield unless one is named. Nothing in the "
        "belts or in ESP was fitted. The plot is of trapped protons over SPENVIS's."
    )
    return against(
        "Protons", text, comparisons, Axis("Energy, MeV", log=True), PROTON_MEV, "protons"
    )


def electron_section(references: References) -> Section:
    def compared(case: str, phase: Phase, name: str, cause: str, column: int = 1) -> Comparison:
        table = references.last_table(name)
        theirs = Spectrum(table[0], SECONDS_PER_DAY * np.asarray(table[column]))
        own = trapped_electrons(phase)
        return Comparison(case, own.above(ELECTRON_MEV), theirs.above(ELECTRON_MEV), cause)

    slot = "The flux at GEO depends on the longitude, which the tools reckon differently."
    comparisons = [
        compared(f"SPENVIS: {place}", phase, f"spenvis/tri_{name}.txt", cause)
        for place, phase, name, cause in (
            ("800 km, 98.6°", SUN_SYNCHRONOUS, "800km_98.6deg", GRID),
            ("ISS", Phase(orbit="iss"), "iss", TRACK),
            ("MEO", Phase(orbit="meo"), "meo", TRACK),
            ("Molniya", MOLNIYA, "molniya", TRACK),
            ("GEO, 1° W", Phase(longitude_deg=-1), "geo", slot),
            ("575 km, 6°, AE9", EQUATORIAL, "575km_6deg_ap9", AE9),
            ("GEO, AE9 at 95 %", Phase(), "geo_ap9_95", AE9),
        )
    ]
    name = "omere/geo_trapped_electrons.flx"
    comparisons.append(compared("OMERE: GEO, 39° E", Phase(longitude_deg=38.9), name, slot, 2))
    text = "The flux above each energy, in MeV, with no shield. Ours is AE-8 MAX."
    return against("Trapped electrons", text, comparisons, Axis("Energy, MeV"), ELECTRON_MEV)
