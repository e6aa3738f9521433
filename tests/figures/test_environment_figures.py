"""What the environment's plots and tables hold."""

import numpy as np
from pytest import approx

from rhatui.analysis.environment.mission_dose import received_dose
from rhatui.figures.environment import dose_depth_figure, let_figure, mission_figures, phase_figures
from rhatui.report.sections.environment import environment_details, phase_shares, phase_table
from rhatui.session.mission import Mission, Phase


def test_a_phase_has_the_plots_of_its_own_particles():
    def names(**settings):
        return [figure.name for figure in phase_figures(Phase(**settings), "100mil")]

    assert names(orbit="iss") == ["let-spectrum", "proton-spectrum", "trapped-spectra"]
    assert names(orbit="interplanetary", protons=False) == ["let-spectrum"]
    assert names(ground_m=0) == ["neutron-spectrum"]
    assert mission_figures(Mission(phases=(Phase(ground_m=0),))) == []


def test_background_and_event_are_shown_together():
    for weather in ("solar-min", "worst-day"):
        series = let_figure(Phase(weather=weather), "100mil").series
        assert series[0].label == weather
        at_10 = {each.label: np.interp(10, each.x, each.y) for each in series}
        assert at_10 == approx({"solar-min": 0.905, "worst-day": 630}, rel=0.01)
    table = environment_details(Phase(), "100mil")[1]
    assert ("10", "0.905", "630") in table.rows


def test_the_dose_plot_marks_the_shield_and_leaves_out_what_is_absent():
    figure = dose_depth_figure(Mission(), "50mm")
    assert [each.label for each in figure.series][:2] == ["total", "95 %"]
    assert [marker.value for marker in figure.markers] == [50] == [figure.x.high]
    far = dose_depth_figure(Mission(phases=(Phase(orbit="interplanetary"),)))
    assert len(far.series) == 2


def test_each_phases_share():
    mission = Mission(phases=(Phase(name="first"), Phase(years=3), Phase(ground_m=0)))
    dose = received_dose(mission)
    shares = [(row[0], row[2]) for row in phase_shares(dose)[0].rows]
    assert shares == [("first", "25 %"), ("phase 2", "75 %"), ("phase 3", "–")]
    assert phase_table(mission, dose)[0].rows[2] == ("phase 3", "ground, 0 m", "1 year")
