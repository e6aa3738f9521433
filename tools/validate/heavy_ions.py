"""Ion spectra, and the rates on them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rhatui.figures.spec import Axis
from rhatui.orbits import SOLAR_EVENT_DAYS, WEATHERS, parse_orbit
from rhatui.physics.environment import ions
from rhatui.physics.environment.grids import ENERGY_EDGES, summed_from_top
from rhatui.physics.see.irpp import ion_rate
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Spectrum
from rhatui.physics.tables import read_table
from tools.validate import ours
from tools.validate.comparison import Comparison, Section, against
from tools.validate.references import References

LETS = (1.0, 1.5, 2.0, 5.0, 10.0, 20.0, 30.0, 40.0, 60.0, 80.0)
DEVICES = {
    "A": Curve(0.5, 10, 1, 1e-2),
    "B": Curve(2, 20, 1.5, 1e-3),
    "C": Curve(15, 30, 2, 1e-4),
    "D": Curve(35, 25, 2, 2e-5),
}
ASPECTS = (0.01, 0.2, 1.0)
ELEMENTS = {"He": 2, "O": 8, "Fe": 26}
ENERGIES_MEV_N = (10, 100, 1000)
POLAR = "800km,90deg"
# From per m²·s·sr to per cm²·day.
OMNIDIRECTIONAL = 4 * np.pi * 8.64

MODEL = "Our cosmic rays are ISO 15390 with one fitted constant, and no fragments are followed."
ROUNDED = (
    "CREME96's files behave as if the shield were rounded to 0.2 g/cm² (1 mm as 0.74 mm, 100 mil "
    "as 2.2 mm), and we use the true thickness; the rows in g/cm² show what is left without that. "
    "OMERE's worst day at 1 mm, in the table of ion flux, is close to ours. For CREME96's figure, "
    "round the shield likewise."
)
EVENT = (
    "Our stopping powers are not CREME96's: helium's highest LET is 1.42 by ASTAR and 1.56 there, "
    "which shows at LET 1.5. No fragments are followed."
)
CUTOFF = "Our geomagnetic cut-off is Størmer's law in a tilted dipole, not a traced grid."
STORM = f"{CUTOFF} In a solar event we lower it for a storm; the reference's field is quiet."
TRAPPED = (
    "That file counts trapped protons as ions, whose LET is then wrongly held constant along a "
    "long chord. We count them in the proton rate instead, and so did CREME96's own rate report."
)


class _Case(NamedTuple):
    name: str
    ours: Spectrum
    theirs: Spectrum
    cause: str
    calibrated: bool = False
    legend: str = ""


def _creme96(references: References) -> Iterator[_Case]:
    for weather in WEATHERS:
        is_event = weather in SOLAR_EVENT_DAYS
        for mm, rounded in ((1, 0.2), (3, 0.8), (5, 1.4)):
            name = f"creme96_tables/geo_{weather.replace('-', '_')}_{mm}mm_let.let.tsv"
            theirs = references.ions(name)
            cause = MODEL if not is_event else ROUNDED if mm != 3 else EVENT
            own = ours.ions("geo", weather, f"{mm}mm")
            legend = (
                weather if mm == 3 else "worst-week, 1 mm" * (weather == "worst-week" and mm == 1)
            )
            yield _Case(f"GEO, {weather}, {mm} mm", own, theirs, cause, True, legend)
            if weather == "worst-week" and mm != 3:
                own = ours.ions("geo", weather, f"{rounded}g/cm2")
                yield _Case(f"… ours at {rounded} g/cm²", own, theirs, EVENT, True)
    theirs = references.ions("creme96/q800a90i100Z2.DLT")
    own = ours.ions(POLAR, "solar-min", "100mil")
    yield _Case("800 km, 90°, solar-min, 100 mil", own, theirs, f"{MODEL} {CUTOFF}")


def _omere(references: References) -> Iterator[_Case]:
    yield _Case(
        "OMERE: 800 km, 98°, worst-day, 1 mm",
        ours.ions("807km,98deg", "worst-day", "1mm"),
        references.ions("omere/800km_98deg_1mm_worst_day.let"),
        "Not established. OMERE has the same event, but its own cut-off and transport.",
    )
    yield _Case(
        "OMERE: 800 km, 98°, solar-min, 2.25 mm",
        ours.ions("807km,98deg", "solar-min", "2.25mm"),
        references.ions("omere/800km_98deg_2.25mm.let"),
        "That spectrum adds the mission's mean solar ions (PSYCHIC, 95 %). Our quiet weathers have "
        "none: add solar events to the mission as phases.",
    )
    yield _Case(
        "OMERE: GEO, flare peak, 5 mm",
        ours.ions("geo", "peak-5min", "5mm"),
        references.ions("omere/geo_5mm_flare.let"),
        "Another flare: OMERE's ions are CREME86's M5, and ours the peak of October 1989.",
    )


def flux_section(references: References) -> Section:
    comparisons = (
        Comparison(name, own.above(LETS), theirs.above(LETS), cause, calibrated=fit, legend=legend)
        for name, own, theirs, cause, fit, legend in (*_creme96(references), *_omere(references))
    )
    text = (
        "The flux above each LET, in MeV·cm²/mg, over CREME96's unless named. The GEO tables name "
        "no orbit; it is inferred from their level. The solar modulation was fitted to the quiet "
        "ones, and the event's spectra are CREME96's own. The flux drops 30-fold at iron's peak, "
        "from LET 27 to 30, so a small shift there makes a large ratio. The plot is of GEO at 3 mm."
    )
    axis = Axis("LET, MeV·cm²/mg", log=True)
    return against("Ion flux", text, comparisons, axis, LETS, "ions")


def rate_section(references: References) -> Section:
    pairs = [(name, zx) for name in DEVICES for zx in ASPECTS]

    def rates(spectrum: Spectrum) -> list[float]:
        return [ion_rate(DEVICES[name], spectrum, zx) for name, zx in pairs]

    cases = list(_creme96(references))
    with_trapped = references.ions("creme96/q800a90i100.LET")
    cases.append(_Case("800 km, with its trapped protons", cases[-1].ours, with_trapped, TRAPPED))
    curves = "; ".join(
        f"{name} {', '.join(f'{each:g}' for each in curve[:3])}" for name, curve in DEVICES.items()
    )
    return Section(
        "Ion rates",
        "Our IRPP rate on our spectrum, over the same on CREME96's. Each column is a curve and a "
        f"Z/X. The curves' onset, width and shape: {curves}.",
        tuple(
            Comparison(name, rates(own), rates(theirs), cause, calibrated=calibrated)
            for name, own, theirs, cause, calibrated, _ in cases
        ),
        tuple(f"{name} {zx:g}" for name, zx in pairs),
    )


def _tabled_elements(text: str) -> list[float]:
    """Each of `ELEMENTS` above each energy, from a CREME96 table of differential fluxes."""
    labels, *rows = (line.split("\t") for line in text.splitlines()[1:] if line.strip())
    energy = np.array([float(row[0]) for row in rows])
    fluxes = []
    for z in ELEMENTS.values():
        column = labels.index(f"Z={z}")
        density = np.array([float(row[column] or 0) for row in rows])
        above = summed_from_top((density[1:] + density[:-1]) / 2 * np.diff(energy))
        fluxes += list(Spectrum(energy, OMNIDIRECTIONAL * above).above(ENERGIES_MEV_N))
    return fluxes


def _our_elements(orbit: str, weather: str) -> list[float]:
    numbers = [int(row[0]) for row in read_table("gcr_iso15390.csv")[1]]
    in_bins = ions.particles_in_bins(parse_orbit(orbit), weather, 0.0, slice(None))
    spectra = (
        Spectrum(ENERGY_EDGES, summed_from_top(in_bins[numbers.index(z)]))
        for z in ELEMENTS.values()
    )
    return [flux for spectrum in spectra for flux in spectrum.above(ENERGIES_MEV_N)]


def element_section(references: References) -> Section:
    added = "We add cosmic rays to a solar event, as they outlast a thick shield. CREME96 does not."
    cases = (
        ("GEO", "geo", "solar-min", MODEL),
        ("GEO", "geo", "solar-max", MODEL),
        ("GEO", "geo", "worst-week", added),
        ("400 km, 52°", "400km,52deg", "solar-min", CUTOFF),
        ("400 km, 52°", "400km,52deg", "worst-week", f"{added} {STORM}"),
    )
    comparisons = []
    for place, orbit, weather, cause in cases:
        stem = re.sub("[,-]", "_", f"{orbit},{weather}")
        theirs = _tabled_elements(references.text(f"creme96_tables/{stem}_unshielded.flx.tsv.gz"))
        own = _our_elements(orbit, weather)
        comparisons.append(Comparison(f"{place}, {weather}", own, theirs, cause, calibrated=True))
    return Section(
        "Ions by element, with no shield",
        "The flux above each energy, in MeV per nucleon, over CREME96's. The cut-off's constants "
        "were fitted to CREME96 at 400 to 900 km.",
        tuple(comparisons),
        tuple(f"{name} {energy}" for name in ELEMENTS for energy in ENERGIES_MEV_N),
    )
