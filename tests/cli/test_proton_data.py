"""Published proton data, through the command, on CREME96's spectrum at 800 km."""

import pytest

from rhatui.analysis.environment.particles import environment
from rhatui.analysis.see.rate import effect_rate
from rhatui.cli.env_options import mission_from
from rhatui.figures.proton import effect_proton_figure
from rhatui.physics.see import proton
from rhatui.physics.see.weibull import Curve
from rhatui.session.mission import Mission
from rhatui.session.see import Effect, ProtonRun, Weibull
from tests.helpers import codes, rhatui_json, shared

SPECTRUM = "reference/environments/creme96/q800a90i100.TFX.gz"
FLUX_ABOVE_15_MEV = 1.155e7


def rate(name, *more):
    data = shared(f"cases/proton/{name}")
    return rhatui_json("rate", "--proton-data", data, "--proton-file", shared(SPECTRUM), *more)


def test_three_curves_on_the_creme96_spectrum():
    phase = mission_from({"proton_file": str(shared(SPECTRUM))}).phases[0]
    energy, flux = proton.energy_bins(environment(phase, "100mil").protons)
    sigmas = (
        Curve(30, 10, 1, 1e-11).sigma(energy),
        proton.bendel_plateau_cm2(18) * proton.bendel_shape(energy, 18),
        proton.bendel_plateau_cm2(5, 4.5) * proton.bendel_shape(energy, 5),
    )
    assert sigmas @ flux == pytest.approx([9.553e-5, 2.641e-4, 1.665e-6], rel=2e-3)


def test_a_peak_from_direct_ionisation_is_folded_as_a_table():
    result = rate("cy62167_seu.csv")
    assert result["proton_curve"]["model"] == "table"
    assert result["proton_rate_per_day"] == pytest.approx(8.11e-6, rel=3e-3)
    assert result["total_rate_upper_per_day"] is None
    (ionisation,) = (w for w in result["warnings"] if w["code"] == "proton_direct_ionisation")
    assert ionisation["message"].startswith("87")
    assert "proton_model_unsuited" in codes(rate("cy62167_seu.csv", "--proton-model", "weibull"))


def test_measured_protons_replace_edmonds_bound_and_scale_by_the_bits():
    result = rate("cy62167_seu.csv", "--weibull", "2,20,1.5,1e-3", "--bits", 2**24)
    assert result["proton_rate_per_day"] == pytest.approx(8.11e-6 * 2**24, rel=3e-3)
    parts = result["ion_rate_per_day"] + result["proton_rate_per_day"]
    assert result["total_rate_per_day"] == pytest.approx(parts)


def test_one_memory_of_a_test_at_one_energy():
    result = rate("elmb128_60mev.csv", "--where", "Name=SRAM")
    (point,) = result["proton_curve"]["points"]
    found = [point[f"sigma{end}_cm2"] * 1e14 for end in ("", "_low", "_high")]
    assert found == pytest.approx([6.23, 5.88, 6.58], abs=0.006)
    assert result["proton_rate_per_day"] == pytest.approx(6.23e-14 * FLUX_ABOVE_15_MEV, rel=3e-3)
    assert {"proton_single_energy", "proton_no_energy"} <= codes(result)


def test_a_memory_with_no_events_gets_its_poisson_limit():
    result = rate("elmb128_60mev.csv", "--where", "Name=EEPROM")
    limit = result["total_rate_upper_per_day"]
    assert limit == pytest.approx(1.876e-16 * FLUX_ABOVE_15_MEV, rel=3e-3)
    assert "proton_no_events" in codes(result)


def test_all_the_memories_together_give_the_most_sensitive():
    result = rate("elmb128_60mev.csv")
    registers = 59 / 256 / 1.2e12 * FLUX_ABOVE_15_MEV
    assert result["proton_rate_per_day"] == pytest.approx(registers, rel=3e-3)
    (differ,) = (w for w in result["warnings"] if w["code"] == "proton_runs_differ")
    assert "Name=CAN registers" in differ["message"]


@pytest.mark.parametrize(("bits", "edmonds"), [(1000, [5.5415e-13]), (None, [])])
def test_edmonds_bound_is_drawn_only_in_the_unit_of_the_points(bits, edmonds):
    effect = Effect(
        weibull=Weibull(onset_let=2, width_let=20, shape=1.5, sigma_sat_cm2=1e-3),
        proton_runs=(ProtonRun(energy_mev=200, sigma_cm2=1e-13),),
        proton_per_bit=True,
        bits=bits,
    )
    figure = effect_proton_figure(effect_rate(effect, Mission()))
    drawn = [each.y[-1] for each in figure.series if "Edmonds" in each.label]
    assert drawn == pytest.approx(edmonds, rel=1e-3, abs=0)
