"""The built-in models beside real output of CREME96, SPENVIS and OMERE."""

import numpy as np
import pytest
from pytest import approx

from rhatui.analysis.environment.belts import fine_trapped_protons, trapped_electrons
from rhatui.analysis.environment.imported_spectra import imported_spectrum
from rhatui.analysis.environment.mission_dose import dose_depth
from rhatui.analysis.environment.particles import environment
from rhatui.orbits import SOLAR_EVENT_DAYS, WEATHERS, parse_orbit
from rhatui.physics.environment import dose
from rhatui.physics.environment.grids import ENERGY_EDGES, integral_at
from rhatui.physics.environment.solar_protons import fluence_in_orbit
from rhatui.physics.see.irpp import ion_rate
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Spectrum
from rhatui.readers.environment import read_environment
from rhatui.readers.source import Source
from rhatui.session.mission import Mission, Phase
from tests.helpers import shared

DEPTHS_MM = [1, 2, 2.54, 3, 4, 5, 6, 8, 10]
ENERGIES_MEV = [10, 30, 50, 100, 200]


def path(name):
    return shared(f"reference/environments/{name}")


def read(name):
    return read_environment(Source.from_path(path(name))).value


def at(shield_mm, krad, depths_mm=DEPTHS_MM):
    return np.exp(np.interp(np.log(depths_mm), np.log(shield_mm), np.log(krad + 1e-99)))


def assert_within(ratios, low, high):
    assert low <= round(min(ratios), 2) and round(max(ratios), 2) <= high, ratios


@pytest.mark.parametrize("shield", ["3mm", "5mm"])
@pytest.mark.parametrize("weather", WEATHERS)
def test_geo_ions_are_within_25_percent_of_creme96(weather, shield):
    name = f"creme96_tables/geo_{weather.replace('-', '_')}_{shield}_let.let.tsv"
    lets = np.geomspace(1, 20, 600)
    ours = environment(Phase(weather=weather), shield).ions.above(lets)
    ratios = ours / imported_spectrum(read(name)).above(lets)
    # A known shortfall: helium's LET peaks at 1.42 in NIST's table and at 1.56 in CREME96, and
    # an event's flux halves there.
    between_peaks = (lets > 1.39) & (lets < 1.55) & (weather in SOLAR_EVENT_DAYS)
    assert ratios[~between_peaks] == approx(1, abs=0.25)
    assert ratios.min() > 0.55


@pytest.mark.parametrize(
    ("curve", "zx", "published"),
    [(Curve(0.5, 30, 1, 2e-5), 0.022361, 8.691e-5), (Curve(10, 120, 1.5, 5e-5), 0.014142, 2.2e-6)],
)
def test_the_rates_of_a_real_hup_report(curve, zx, published):
    real = imported_spectrum(read("creme96/q800a90i100Z2.DLT"))
    assert ion_rate(curve, real, zx) == approx(published, rel=0.01)
    built_in = environment(Phase(orbit="800km,90deg"), "100mil").ions
    assert ion_rate(curve, built_in, zx) == approx(published, rel=0.1)


def test_shielded_protons_against_creme96():
    ours = environment(Phase(orbit="800km,90deg"), "100mil").protons.above(15)
    assert_within([ours / imported_spectrum(read("creme96/q800a90i100.TFX.gz")).above(15)], 0.97, 1)


@pytest.mark.parametrize(("tilt", "at_100_mil"), [(30, 0.91), (50, 0.94), (100, 0.96)])
def test_dose_at_550_km_against_spenvis(tilt, at_100_mil):
    theirs = read(f"spenvis/s2o_550km_{tilt}deg_5y.txt")
    ours = dose_depth(Mission(phases=(Phase(orbit=f"550km,{tilt}deg", years=1825 / 365.25),)))
    trapped = ours.total_krad - ours.components["solar_protons"]
    ratios = at(ours.shield_mm, trapped) / at(theirs.shield_mm, np.array(theirs.total_krad))
    assert_within(ratios, 0.84, 1.02)
    assert ratios[2] == approx(at_100_mil, abs=0.01)


def spenvis_electrons(name):
    block = path(name).read_text().split("'Differential Flux'")[-1].split("'End of File'")[0]
    energy, flux, _ = np.loadtxt(block.strip().splitlines(), delimiter=",").T
    return Spectrum(energy, 86400 * flux)


@pytest.mark.parametrize(
    ("name", "settings", "dose_ratios", "proton_ratios"),
    [
        ("800km_98.6deg", {"orbit": "807km,98.6deg"}, (0.95, 0.98), (0.94, 0.96)),
        ("iss", {"orbit": "iss"}, (0.96, 1.33), (1, 1.35)),
        ("meo", {"orbit": "meo"}, (0.99, 1.02), None),
        ("geo", {"longitude_deg": -1}, (0.93, 0.97), None),
        (
            "molniya",
            {"orbit": "545x39913km,63.4deg", "perigee_argument_deg": 0},
            (0.98, 1.07),
            (2.05, 2.65),
        ),
    ],
)
def test_the_belts_against_spenvis(name, settings, dose_ratios, proton_ratios):
    name, phase = f"spenvis/tri_{name}.txt", Phase(**settings)
    protons = imported_spectrum(read(name))
    theirs = integral_at(ENERGY_EDGES, protons.x, protons.flux_above)
    ours = fine_trapped_protons(parse_orbit(phase.orbit), "solar-min", phase.perigee_argument_deg)
    our_krad = dose.proton_krad(ours) + sum(dose.electron_krad(trapped_electrons(phase)))
    their_krad = dose.proton_krad(theirs) + sum(dose.electron_krad(spenvis_electrons(name)))
    assert_within(at(dose.depths_mm(), our_krad / their_krad), *dose_ratios)
    if proton_ratios:
        ratios = np.interp(ENERGIES_MEV, ENERGY_EDGES, ours) / protons.above(ENERGIES_MEV)
        assert_within(ratios, *proton_ratios)


def test_solar_protons_against_spenvis():
    theirs = imported_spectrum(read("spenvis/sef_interplanetary_esp95_2y.txt"))
    ours = fluence_in_orbit(parse_orbit("interplanetary"), 2, 0.95) / 730
    ratios = np.interp(ENERGIES_MEV, ENERGY_EDGES, ours) / theirs.above(ENERGIES_MEV)
    assert_within(ratios, 0.95, 1)


@pytest.mark.parametrize(
    ("name", "settings", "solar_run", "trapped_ratios", "solar_ratios"),
    [
        ("geo_15y", {"years": 15, "longitude_deg": 39}, (8.5, 0.95), (0.95, 1.02), (0.98, 1.04)),
        ("800km_98deg_1y", {"orbit": "807km,98deg"}, (7, 0.8), (1.02, 1.20), (0.89, 1.01)),
    ],
)
def test_dose_against_omere(name, settings, solar_run, trapped_ratios, solar_ratios):
    table = np.loadtxt(path(f"omere/{name}.dos"), comments=["#", "%"], encoding="latin-1")
    table = table[(table[:, 0] >= 1) & (table[:, 0] <= 10)]
    depths, solar_krad, total_krad = table[:, 0], table[:, 3] / 1000, table[:, -1] / 1000
    phase = Phase(**settings)
    ours = dose_depth(Mission(phases=(phase,)))
    trapped = at(ours.shield_mm, ours.total_krad - ours.components["solar_protons"], depths)
    assert_within(trapped / (total_krad - solar_krad), *trapped_ratios)
    solar = dose.proton_krad(fluence_in_orbit(parse_orbit(phase.orbit), *solar_run))
    assert_within(at(dose.depths_mm(), solar, depths) / solar_krad, *solar_ratios)
