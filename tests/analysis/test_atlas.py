import random

import pytest
from msgspec.structs import replace

from rhatui.analysis.atlas.criteria import atlas_json, check_atlas
from rhatui.analysis.atlas.locations import locations, search_locations
from rhatui.errors import InputError
from rhatui.figures.atlas import criteria_figure
from rhatui.report.sections.atlas import atlas_details, atlas_summary
from rhatui.report.text import as_text
from rhatui.session.atlas import Atlas, AtlasLocation, AtlasRun
from rhatui.session.file import load_session
from tests.helpers import SAMPLES, codes, shared


def check(*runs, location="LAR/barrel", **settings):
    return check_atlas(Atlas(location=location, runs=runs, **settings))


def run(events, fluence_per_cm2=1e11, **more):
    return AtlasRun(events=events, fluence_per_cm2=fluence_per_cm2, **more)


def names(found):
    return [each.name for each in found]


def test_the_levels_are_those_printed_in_the_policy():
    text = shared("sources/002_eb206c037b13d7ba.txt").read_text(encoding="utf-8")
    printed = [line.split()[-3:] for line in text.splitlines() if line.count("E+") >= 2]
    shipped = [(e.tid_gy, e.niel_n_per_cm2, e.see_hadrons_per_cm2) for e in locations()]
    assert shipped == [tuple(map(float, row)) for row in printed]


def test_every_location_is_found_by_its_own_name_alone():
    assert len(locations()) == 63
    for place in locations():
        assert check(location=f" {place.name.upper().replace('-', ' ')}").location == place


def test_search_takes_words_in_any_order_and_falls_back_on_the_nearest():
    assert names(search_locations("2 endcap mdt")) == ["MUON MDT/End-cap 2"]
    assert len(search_locations("tile")) == 7
    assert len(search_locations("")) == 63
    assert names(search_locations("LAR barel"))[0] == "LAR/barrel"
    assert search_locations("zzzzzz") == ()


@pytest.mark.parametrize(
    ("text", "offer"),
    [("LAR/barel", "'LAR/barrel'"), ("LAR", "'LAR/end-cap'"), ("qqq", "the systems are Pixel")],
)
def test_a_misspelt_location_gets_the_nearest_names(text, offer):
    with pytest.raises(InputError, match=offer):
        check(location=text)


@pytest.mark.parametrize(
    ("settings", "dose_factor", "displacement_factor"),
    [
        ({}, 70, 20),
        ({"part": "asic"}, 21, 20),
        ({"aged": True, "lot": "preselection"}, 7, 10),
        ({"part": "asic", "aged": True, "lot": "homogeneous"}, 3.5, 5),
        ({"sf_sim_tid": 2, "sf_sim_niel": 3, "sf_ldr": 7, "sf_lot": 10}, 140, 30),
    ],
)
def test_the_criteria(settings, dose_factor, displacement_factor):
    result = check(**settings)
    assert result.dose.required == pytest.approx(48.7 * dose_factor)
    assert result.displacement.required == pytest.approx(1.56e12 * displacement_factor)
    assert ("factor_below_policy" in codes(result)) == ("sf_lot" in settings)


def test_a_test_to_the_criterion_as_shown_meets_it():
    for place in locations():
        shown = check(location=place.name, part="asic").dose.required_text.split()[0]
        met = check(location=place.name, part="asic", tolerated_gy=float(shown))
        assert met.given_verdict.outcome == "pass"
    short = check(tolerated_gy=3400)
    assert (short.verdict.outcome, short.dose.still_needed) == ("fail", pytest.approx(9))


def test_the_users_own_table_replaces_the_policys():
    place = AtlasLocation(
        system="ITk", subsystem="L0", tid_gy=10, niel_n_per_cm2=0, see_hadrons_per_cm2=0
    )
    atlas = Atlas(location="itk/l0", runs=(run(5),), max_soft_per_s=1e-9)
    result = check_atlas(atlas, (place,))
    assert (result.dose.required, result.given_verdict.outcome) == (700, "pass")
    with pytest.raises(InputError, match="2 different rows"):
        check_atlas(atlas, (place, replace(place, tid_gy=20)))


def test_the_worst_device_counts_with_its_runs_added():
    runs = (run(2, 5e10, device="A"), run(10, 5e10, device="A"), run(30, 1e12, device="B"))
    soft = check(*runs).events[0]
    assert soft.rate_per_s == pytest.approx(4.602e-6)
    assert soft.rate_upper_per_s == pytest.approx(4.602e-6 * 20.96 / 12, rel=1e-3)
    assert soft.rate_with_lot_per_s == pytest.approx(4 * 4.602e-6)
    assert check(*runs, sf_sim_see=10).events[0].rate_per_s == pytest.approx(2 * 4.602e-6)


@pytest.mark.parametrize(
    ("limit", "outcome"), [(1e-5, "pass"), (5e-6, "not_shown"), (4e-6, "fail"), (None, "not_shown")]
)
def test_a_rate_passes_on_its_upper_limit(limit, outcome):
    assert check(run(12), max_soft_per_s=limit).given_verdict.outcome == outcome


def test_no_events_is_not_a_rate_of_zero():
    result = check(run(0), max_soft_per_s=1e-7)
    soft = result.events[0]
    assert (soft.rate_per_s, soft.verdict.outcome) == (None, "not_shown")
    assert soft.rate_upper_per_s == pytest.approx(3.689e-11 * 7670 * 5, rel=1e-4)
    assert soft.fluence_needed_per_cm2 == pytest.approx(3.689 * 7670 * 5 / 1e-7, rel=1e-4)
    assert soft.fluence_still_needed_per_cm2 == pytest.approx(soft.fluence_needed_per_cm2 - 1e11)
    assert "no_events" in codes(result)


def test_the_fluence_needed_settles_it_if_the_cross_section_holds():
    needed = check(run(12), max_soft_per_s=5e-6).events[0].fluence_needed_per_cm2
    events = 1.2e-10 * needed
    for count, outcome in ((int(events) + 1, "pass"), (int(events) - 1, "not_shown")):
        longer = check(run(count, count / 1.2e-10), max_soft_per_s=5e-6)
        assert longer.given_verdict.outcome == outcome


def test_a_destructive_event_fails_unless_a_protection_is_recorded():
    runs, limit = (run(1, 1e15, kind="destructive"),), {"max_destructive_per_s": 1e-3}
    assert check(*runs).verdict.outcome == "fail"
    assert check(*runs, protection="  ", **limit).given_verdict.outcome == "fail"
    assert check(*runs, protection="limiter", **limit).given_verdict.outcome == "pass"
    assert check(*runs, protection="limiter", max_destructive_per_s=1e-12).verdict.outcome == "fail"


def test_few_devices_and_wrong_energies_warn():
    assert codes(check(*(run(1, device=name, energy_mev=60) for name in "ABCD"))) == set()
    assert codes(check(*[run(1, energy_mev=60)] * 4)) == {"few_devices"}
    assert codes(check(*[run(1, device="A")] * 4)) == {"few_devices"}
    assert codes(check(run(1, energy_mev=30), devices_tested=4)) == {"proton_energy"}
    assert codes(check(run(1, kind="hard", energy_mev=200), devices_tested=4)) == {"proton_energy"}


def test_missing_or_unusable_data_are_never_a_pass():
    assert check(location="").verdict.outcome == "not_shown"
    partial = check(run(1), max_soft_per_s=1, tolerated_gy=1e4)
    assert (partial.given_verdict.outcome, partial.verdict.outcome) == ("pass", "not_shown")
    broken = check(run(1), run(None), max_soft_per_s=1)
    assert (broken.given_verdict.outcome, "bad_run" in codes(broken)) == ("not_shown", True)


def test_the_sample_gives_the_check_values_and_passes_with_the_fluence_it_asks_for():
    loaded = load_session(SAMPLES / "atlas_lar_barrel.toml")
    atlas = loaded.session.parts[0].atlas
    result = check_atlas(atlas)
    found = (result.dose.required, result.displacement.required, result.events[0].rate_per_s)
    assert found == pytest.approx((3409, 3.12e13, 4.602e-6))
    assert (loaded.problems, result.verdict.outcome) == ((), "not_shown")
    more = float(result.verdict.remedy.split("(")[1].split()[0])
    extra = tuple(run(0, more, kind="destructive", device=name) for name in "EFGH")
    assert check_atlas(replace(atlas, runs=atlas.runs + extra)).verdict.outcome == "pass"


def test_any_values_give_a_result():
    rng = random.Random(6)
    keys = ("tolerated_gy", "max_soft_per_s", "max_hard_per_s", "sf_sim_see", "sf_lot", "sf_ldr")

    def number():
        return rng.choice([1e-30, 1e30, 10 ** rng.uniform(-12, 12)])

    for _ in range(200):
        runs = (
            run(rng.choice([0, 7, 10**15]), number(), kind=rng.choice(["soft", "hard"]))
            for _ in range(rng.randrange(3))
        )
        result = check(*runs, **{key: number() for key in keys if rng.random() < 0.6})
        text = as_text(atlas_summary(result) + atlas_details(result))
        assert not {"nan", "inf", "None"} & set(text.split())
        assert atlas_json(result)["tid_gy"] == criteria_figure(result).series[-1].x[0]


@pytest.mark.parametrize(
    ("energy_mev", "outcome"), [(60, "not_shown"), (480, "pass"), (24000, "pass")]
)
def test_protons_below_the_policys_energy_pass_nothing(energy_mev, outcome):
    result = check(run(0, kind="destructive", energy_mev=energy_mev), max_destructive_per_s=1)
    assert result.given_verdict.outcome == outcome
