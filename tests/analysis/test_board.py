import math
import random

import pytest
from msgspec.structs import replace

from rhatui.analysis.board import parallel as board_parallel
from rhatui.analysis.board import part as board_part
from rhatui.analysis.board.check import (
    board_totals,
    check_board,
    inputs_digest,
    named_warnings,
    on_other_mission,
)
from rhatui.session.file import load_session, parse_session
from rhatui.session.model import Part, Session
from tests.helpers import SAMPLES, codes
from tests.session.random_sessions import random_record

HEAD = 'format = 1\n[mission]\nshield = "4mm"\n[[mission.phases]]\nyears = 2\n'
GOOD = """
[[parts]]
name = "A"
[[parts.effects]]
name = "SEU"
max_rate_per_day = 1
weibull = { onset_let = 5, width_let = 20, shape = 2, sigma_sat_cm2 = 1e-4 }
"""
LATCHING = GOOD.replace('"A"', '"B"').replace("max_rate", "destructive = true\nmax_rate")


def board_of(text):
    return check_board(parse_session(text).session)


def outcomes(board):
    return [check.verdict.outcome for check in board.parts]


@pytest.fixture(scope="module")
def sample():
    return load_session(SAMPLES / "payload_board.toml").session


def test_the_sample_has_the_verdicts_that_its_comments_promise(sample):
    board = check_board(sample)
    open_parts = {each.name: each.verdict for each in board.parts if each.verdict.outcome != "pass"}
    assert {name: verdict.outcome for name, verdict in open_parts.items()} == {
        "Flash": "not_shown",
        "ADC": "fail",
    }
    assert all(verdict.remedy for verdict in open_parts.values())
    assert (board.passed, board.verdict.outcome, len(board.parts)) == (False, "fail", 12)
    assert board.loss_drivers[0][:2] == ("ADC", "SEL")
    assert board.least_dose_margin.name == "Voltage reference"


def test_a_pass_says_what_was_not_assessed():
    board = board_of(HEAD + GOOD)
    (check,) = board.parts
    assert board.passed
    assert "Dose was not assessed" in check.verdict.reason
    assert check.dose.verdict is None and check.dose.median_dose_krad > 0


@pytest.mark.parametrize(
    "text",
    [
        HEAD,
        HEAD + '[[parts]]\nname = "empty"',
        HEAD + GOOD + "[[parts.effects]]",
        HEAD + GOOD + "[parts.dose]",
        HEAD + GOOD + "[parts.displacement]",
        HEAD + GOOD + "[parts.burnout]",
        HEAD + GOOD + "[parts.atlas]",
        HEAD + GOOD + '[parts.atlas]\nlocation = "nowhere"',
        HEAD + GOOD + "max_probabilty = 1e-9",
        HEAD + GOOD + "[parts.dos]\nrated_krad = 1",
        HEAD + GOOD + "[[part]]",
        HEAD + GOOD + "[rules]\nion_rate_margn = 1e9",
        HEAD + GOOD + "[rules]\nion_rate_margin = -1",
        HEAD + GOOD.replace("max_rate_per_day = 1", ""),
        HEAD + GOOD.replace('"A"', '"A"\nquantity = 0'),
        HEAD + GOOD.replace("shape = 2", "shape = 0"),
        HEAD + GOOD.replace("shape = 2", "shape = 2, unit = 3"),
        HEAD.replace("years", "yeras") + GOOD,
    ],
)
def test_a_typo_or_a_gap_is_never_a_pass(text):
    board = board_of(text)
    assert not board.passed
    assert set(outcomes(board)) <= {"not_shown"}
    assert board.verdict.outcome == "not_shown"


@pytest.mark.parametrize("text", [GOOD.replace('"A"', '"A"\nquantiy = 9'), GOOD + "[rule]"])
def test_a_typo_that_every_effect_rests_on_leaves_none_a_pass(text):
    assert board_of(HEAD + text).parts[0].effects[0].verdict.outcome == "not_shown"


def test_bad_data_marks_one_part_and_the_others_go_on():
    board = board_of(HEAD + GOOD + 'estimate = {}\nzx = "deep"' + LATCHING)
    assert outcomes(board) == ["not_shown", "pass"]
    assert "effects[1].zx" in board.parts[0].verdict.reason


def test_a_failure_outranks_a_gap():
    failing = GOOD.replace("max_rate_per_day = 1", "max_rate_per_day = 1e-9")
    assert outcomes(board_of(HEAD + failing + "[[parts.effects]]")) == ["fail"]


def test_totals_add_units_and_only_destructive_events_lose_one():
    one = board_of(HEAD + GOOD).totals
    board = board_of(HEAD + GOOD + LATCHING.replace('"B"', '"B"\nquantity = 3'))
    events = one.rate_per_day * 2 * 365.25
    assert board.totals.rate_per_day == pytest.approx(4 * one.rate_per_day)
    assert board.totals.mission_probability == pytest.approx(1 - math.exp(-4 * events))
    assert board.totals.loss_probability == pytest.approx(1 - math.exp(-3 * events))
    assert one.loss_probability is None
    assert [(each.part, round(each.share, 9)) for each in board.rate_drivers] == [
        ("B", 0.75),
        ("A", 0.25),
    ]


def test_results_per_bit_stay_out_of_the_totals():
    board = board_of(HEAD + GOOD + LATCHING + "per_bit = true")
    assert board.totals == board_of(HEAD + GOOD).totals
    assert "per_bit_left_out" in codes(board)


def test_a_sum_with_an_unbounded_term_has_no_bound():
    sigmas = ((3, 1e-6), (6, 2e-5), (10, 6e-5), (30, 1e-4), (60, 1.1e-4))
    runs = ", ".join(f"{{ let = {let}, sigma_cm2 = {sigma} }}" for let, sigma in sigmas)
    totals = board_of(f"{HEAD}{GOOD}[[parts.effects]]\nruns = [{runs}]").totals
    assert totals.rate_per_day > 0 and totals.rate_upper_per_day is None


def test_a_board_half_checked_has_not_passed():
    board = board_of(HEAD + GOOD + LATCHING)
    assert board.passed
    assert not board_totals(board.session, board.parts[:1]).passed


def test_editing_one_part_recomputes_that_part_alone(sample, monkeypatch):
    check_board(sample)
    computed, check_dose = [], board_part.check_dose
    monkeypatch.setattr(
        board_part,
        "check_dose",
        lambda part, *rest: computed.append(part.name) or check_dose(part, *rest),
    )
    parts = (replace(sample.parts[0], quantity=77), *sample.parts[1:])
    check_board(replace(sample, title="Edited", parts=parts))
    assert computed == ["Processor"]


def test_several_processes_give_the_same_board(sample, monkeypatch):
    monkeypatch.setattr(board_parallel, "FEWEST_PARTS", 2)
    session = replace(sample, parts=tuple(replace(part, quantity=9) for part in sample.parts))
    assert board_parallel.check_board_in_parallel(session) == check_board(session)


def test_the_other_mission_is_checked_as_if_it_were_the_first(sample):
    few = replace(sample, parts=sample.parts[-2:])
    alone = Session(mission=sample.other_mission, parts=few.parts)
    assert check_board(on_other_mission(few)).totals == check_board(alone).totals
    assert check_board(few).totals != check_board(alone).totals
    assert on_other_mission(alone) is None


def test_warnings_name_their_part_and_the_missions_come_once(sample):
    warnings = named_warnings(check_board(sample))
    assert [notice.code for notice in warnings].count("storm_factor") == 1
    assert any(notice.message.startswith("Flash, SEL: ") for notice in warnings)


def test_the_digest_follows_values_and_not_layout():
    texts = (HEAD + GOOD, HEAD.replace("= 2", "= 2.00 # two") + GOOD, HEAD + LATCHING)
    first, same, other = (inputs_digest(parse_session(text).session) for text in texts)
    assert first == same != other


@pytest.mark.parametrize("seed", range(12))
def test_any_part_gets_a_verdict(seed):
    rng = random.Random(seed)
    parts = tuple(random_record(rng, Part, nasty=0.02) for _ in range(5))
    board = check_board(replace(parse_session(HEAD).session, parts=parts))
    assert all(check.verdict.reason for check in board.parts)
    assert all(value is None or value >= 0 for value in vars(board.totals).values())
