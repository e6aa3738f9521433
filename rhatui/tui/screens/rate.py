"""Rate: how often, how likely over the mission, and whether that will do."""

from dataclasses import replace
from functools import partial

from rhatui.analysis.see import planner
from rhatui.analysis.see.effect_check import check_effect
from rhatui.analysis.see.mitigated_rate import mitigated_rate
from rhatui.analysis.see.mitigation import MitigationResult
from rhatui.analysis.see.target import USUAL_ZX
from rhatui.errors import InputError
from rhatui.figures.mitigation import scrub_figure
from rhatui.figures.rate import probability_figure, shield_figure, threshold_figure, zx_figure
from rhatui.report.blocks import Block, Heading, Paragraph
from rhatui.report.sections import plan
from rhatui.report.sections.mitigation import mitigation_details, mitigation_summary
from rhatui.report.sections.rate import effect_check_summary, rate_details, rate_summary
from rhatui.session.see import Claim
from rhatui.tui.desk import Desk
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens.shared import (
    NO_CURVE_HINT,
    effect_path,
    form,
    help_text,
    rate_headline,
    rate_of,
)
from rhatui.tui.store import Focus
from rhatui.tui.widgets.entries import Draft, settings
from rhatui.tui.widgets.form import Entry, Form
from rhatui.tui.widgets.results import Results, Shown, plots

HELP = """\
# How often, and how likely over the mission?

The ion rate is the IRPP integral, as in CREME96: ions from all sides cross a box whose depth is
Z/X times its side. A thin box usually gives a higher rate than a cube, so the cube and the worst
Z/X stand beside yours. The square approximation, σsat × flux above the onset, is what vendors
quote; for a hard part it is far lower. Protons are Edmonds' bound unless they were measured.

The upper bound is the highest rate among all the curves that the runs allow, at the mission's
confidence. P is the chance of at least one event in one device. The share from untested LETs is
how much of the ion rate is extrapolation.

A requirement is for all units of the part, and is judged on the upper bound, after mitigation.
Error correction and voting fail on two upsets between scrubs, so each phase is counted apart.

The test plan gives the run that would most tighten the bound, the fluence that shows a limit,
and the devices that a dose survival claim needs."""


def _rate_shown(focus: Focus) -> Shown:
    rate = rate_of(focus)
    return Shown([*rate_summary(rate), *rate_details(rate)], rate.warnings, rate.assumptions)


def _verdict_shown(focus: Focus) -> Shown:
    rate = rate_of(focus)
    check = check_effect(focus.effect, focus.part, focus.mission, focus.rules, focus.latchup_table)
    return Shown(effect_check_summary(check), check.warnings, rate.assumptions)


def _mitigated(focus: Focus) -> MitigationResult:
    return mitigated_rate(rate_of(focus))


def _mitigation_shown(focus: Focus) -> Shown:
    result = _mitigated(focus)
    summary = [*mitigation_summary(result), *mitigation_details(result)]
    return Shown(summary, result.warnings, result.assumptions)


def _plan_shown(focus: Focus, claim: Claim) -> Shown:
    """An answer to each part of the claim that is filled in, and the next run."""
    blocks: list[Block] = []
    fluences = []
    if claim.sigma_cm2:
        fluences.append(planner.fluence_for_sigma(claim.sigma_cm2, claim.events, claim.confidence))
    if claim.rate_per_day:
        fluences.append(
            planner.fluence_for_rate(claim.rate_per_day, claim.let, focus.mission, claim.zx)
        )
    for each in fluences:
        blocks += [Heading("Fluence"), *plan.fluence_summary(each)]
    warnings = [notice for each in fluences for notice in each.warnings]
    assumptions = [text for each in fluences for text in each.assumptions]
    blocks.append(Heading("The next run"))
    try:
        run = planner.next_run(rate_of(focus), focus.rules, claim.most_fluence_per_cm2)
    except InputError as error:
        blocks.append(Paragraph(f"None to suggest: {error}"))
        candidates = []
    else:
        blocks += plan.next_run_summary(run)
        warnings += run.warnings
        assumptions += run.assumptions
        candidates = plan.next_run_details(run)
    devices = planner.devices_for_survival(claim.survival, claim.confidence)
    blocks += [Heading("Devices for a dose test"), *plan.devices_summary(devices)]
    return Shown(blocks, warnings, assumptions, lambda: candidates)


def _volume_entries(desk: Desk) -> list[Entry]:
    store = desk.store
    zx, *others = settings(store, store.effect_path, "zx", "depth_um", "bits", "per_bit")
    default = "from the depth" if store.focus.effect.depth_um else f"{USUAL_ZX:g}"
    return [replace(zx, placeholder=default), *others]


def build(desk: Desk) -> Screen:
    effect, claim = effect_path(desk), Draft(Claim())
    volume = Form(desk, "Sensitive volume", partial(_volume_entries, desk))
    required = (
        "max_rate_per_day",
        "max_probability",
        "destructive",
        "name",
        "impact",
        "test_report",
    )
    mitigation = form(desk, "Mitigation", effect_path(desk, "mitigation"))
    planned = Results("Plan", lambda: desk.jobs.ask(_plan_shown, desk.store.focus, claim.record))
    page = partial(Page, desk, hint=NO_CURVE_HINT)
    pages = [
        page(
            "Rate",
            [volume],
            _rate_shown,
            plots(rate_of, probability_figure, zx_figure, shield_figure, threshold_figure),
        ),
        page("Requirement", [form(desk, "Requirement", effect, *required)], _verdict_shown),
        page(
            "Mitigation",
            [mitigation],
            _mitigation_shown,
            plots(_mitigated, scrub_figure),
            hint="It needs a rate, and a scheme: ecc or tmr.",
        ),
        page("Test plan", [Form(desk, "To show", lambda: settings(claim, ()))], [planned]),
    ]
    return Screen(pages, rate_headline(desk), help_text(HELP))
