"""What the review report says of each effect of a part, and of its dose, burnout and the rest."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from rhatui.analysis.atlas.criteria import check_atlas
from rhatui.analysis.board.part import ATLAS, BURNOUT, DISPLACEMENT, DOSE, PartCheck
from rhatui.analysis.burnout.check import check_burnout
from rhatui.analysis.dose.lot import lot_result
from rhatui.analysis.dose.population import population_result
from rhatui.analysis.dose.trade import dose_trade
from rhatui.analysis.environment.mission_dose import received_dose
from rhatui.analysis.see.effect_check import EffectCheck
from rhatui.analysis.see.mitigated_rate import mitigated_rate
from rhatui.analysis.see.rate import RateResult, effect_rate
from rhatui.errors import InputError, Notice
from rhatui.figures import atlas as atlas_plots
from rhatui.figures import lot as lot_plots
from rhatui.figures import population as population_plots
from rhatui.figures import rate as rate_plots
from rhatui.figures import trade as trade_plots
from rhatui.figures.burnout import burnout_figures
from rhatui.figures.curve import methods_figure, sigma_figure
from rhatui.figures.estimate import estimate_figure
from rhatui.figures.mitigation import scrub_figure
from rhatui.figures.proton import effect_proton_figure
from rhatui.figures.soa import soa_figure
from rhatui.figures.spec import Figure
from rhatui.report.blocks import Block, Facts, Heading
from rhatui.report.review_inputs import rows_table, settings_facts, steps_table
from rhatui.report.sections import dose as dose_sections
from rhatui.report.sections.atlas import atlas_details, atlas_summary
from rhatui.report.sections.burnout import burnout_details, burnout_summary
from rhatui.report.sections.curve import fit_summary, runs_table
from rhatui.report.sections.environment import phase_shares
from rhatui.report.sections.estimate import estimate_summary
from rhatui.report.sections.mitigation import mitigation_details, mitigation_summary
from rhatui.report.sections.population import population_summary
from rhatui.report.sections.proton import proton_details, proton_summary
from rhatui.report.sections.rate import effect_check_summary, phases_table, rate_summary
from rhatui.report.sections.soa import soa_details, soa_summary
from rhatui.session.atlas import Atlas
from rhatui.session.burnout import Burnout
from rhatui.session.dose import Dose, Population
from rhatui.session.model import Part, Session
from rhatui.session.see import Effect, Mitigation, ProtonRun, Run

Plots = Callable[[], Iterable[Figure | None]]


@dataclass
class Topic:
    """Plots are made when asked for: `plots` for print, and `more_plots` only for a folder."""

    title: str
    blocks: list[Block]
    warnings: list[Notice]
    assumptions: list[str] = field(default_factory=list)
    plots: list[Plots] = field(default_factory=list)
    more_plots: list[Plots] = field(default_factory=list)

    def add(self, heading: str, *groups: Iterable[Block]) -> None:
        if blocks := [block for group in groups for block in group]:
            self.blocks += [Heading(heading, 4), *blocks]


def _as_given(rows: tuple[Run, ...] | tuple[ProtonRun, ...], used: int) -> list[Block]:
    """Only where the table of the runs used does not already say it all."""
    is_plain = used == len(rows) and not any(
        row.labels or getattr(row, "tilt_deg", 0) for row in rows
    )
    return [] if is_plain else rows_table(rows)


def _add_mitigation(topic: Topic, effect: Effect, rate: RateResult) -> None:
    if effect.mitigation == Mitigation():
        return
    result = mitigated_rate(rate)
    is_worth_a_table = len(rate.phases) > 1 and result.mitigation.scheme != "none"
    details = mitigation_details(result) if is_worth_a_table else []
    topic.add("Mitigation, for one device", mitigation_summary(result), details)
    topic.assumptions += result.assumptions
    if result.mitigation.scheme != "none":
        topic.more_plots.append(lambda: (scrub_figure(result),))


def _of_one_device(figure: Figure | None) -> Figure | None:
    """The verdict beside it is for all units, after mitigation."""
    return figure and replace(figure, title=f"{figure.title} in one device, unmitigated")


def _add_rate_plots(topic: Topic, rate: RateResult) -> None:
    curve = rate.curve
    if not curve.weibull:
        topic.plots.append(lambda: (effect_proton_figure(rate),))
        topic.more_plots.append(lambda: (sigma_figure(curve),))
        return
    topic.plots.append(
        lambda: (
            sigma_figure(curve),
            effect_proton_figure(rate),
            estimate_figure(curve.estimate) if curve.estimate else None,
            rate_plots.threshold_figure(rate),
        )
    )
    in_time = topic.plots if curve.effect.max_probability else topic.more_plots
    in_time.append(lambda: (_of_one_device(rate_plots.probability_figure(rate)),))
    topic.more_plots.append(
        lambda: (methods_figure(curve), rate_plots.zx_figure(rate), rate_plots.shield_figure(rate))
    )


def _add_effect(topic: Topic, effect: Effect, part: Part, session: Session) -> None:
    rate = effect_rate(effect, session.mission, part.shield, session.latchup_table)
    curve, protons = rate.curve, rate.target.protons
    topic.assumptions += rate.assumptions
    if curve.weibull or curve.points:
        topic.add("Heavy ions", fit_summary(curve), runs_table(curve))
    if curve.estimate:
        topic.add("The estimate", estimate_summary(curve.estimate))
    topic.add("Heavy-ion runs, as given", _as_given(effect.runs, len(curve.points)))
    if protons:
        topic.add("Protons", proton_summary(protons), proton_details(protons))
    used = len(protons.runs) if protons else 0
    topic.add("Proton runs, as given", _as_given(effect.proton_runs, used))
    if rate.rates.total is not None:
        summary = rate_summary(rate, with_curve=False)
        topic.add("Rate in one device", summary, phases_table(rate))
    _add_rate_plots(topic, rate)
    _add_mitigation(topic, effect, rate)


def _effect(effect: Effect, check: EffectCheck, part: Part, session: Session) -> Topic:
    topic = Topic(effect.name, effect_check_summary(check), list(check.warnings))
    records = filter(None, (effect, effect.estimate, effect.mitigation))
    filters = tuple(("Only runs with", f"{name} = {value}") for name, value in effect.where)
    settings = settings_facts(*records, skip=("name",))
    topic.add("Requirements and settings", settings, [Facts(filters)] if filters else [])
    # What stops the analysis is in the verdict already.
    with contextlib.suppress(InputError):
        _add_effect(topic, effect, part, session)
    return topic


def _add_lot(topic: Topic, dose: Dose, part: Part, session: Session) -> None:
    lot = lot_result(dose, session.mission.confidence)
    if not lot.sample.devices:
        return
    topic.add("The tested lot", dose_sections.lot_summary(lot), dose_sections.lot_details(lot))
    topic.plots.append(lambda: (lot_plots.drift_figure(lot), lot_plots.lot_figure(lot)))
    if lot.model:
        trade = dose_trade(part, session.mission)
        topic.add("Shield and life", dose_sections.trade_summary(trade))
        topic.plots.append(lambda: (trade_plots.shield_figure(trade),))
        topic.more_plots.append(
            lambda: (
                lot_plots.contour_figure(lot),
                lot_plots.band_figure(lot),
                trade_plots.time_figure(trade),
                trade_plots.shield_confidence_figure(trade),
                trade_plots.life_confidence_figure(trade),
            )
        )


def _add_population(topic: Topic, part: Part, session: Session) -> None:
    result = population_result(part, session.mission)
    topic.add("Population", population_summary(result))
    topic.warnings += result.warnings
    topic.assumptions += result.assumptions
    topic.plots.append(lambda: (population_plots.reliability_figure(result),))
    topic.more_plots.append(
        lambda: (
            population_plots.expected_failures_figure(result),
            population_plots.failure_count_figure(result),
        )
    )


def _dose(dose: Dose, check: PartCheck, session: Session) -> Topic:
    own, part = check.dose, check.part
    summary = dose_sections.dose_check_summary(own)
    topic = Topic(DOSE, summary, list(own.warnings), list(own.assumptions))
    topic.add("Requirements and settings", settings_facts(dose, dose.population))
    if dose.steps:
        topic.add("Readings", [steps_table(dose.steps)])
    with contextlib.suppress(InputError):
        if part.shield and dose.median_krad is None:
            shares = phase_shares(received_dose(session.mission, part.shield))
            topic.add("Behind its own shield", shares)
        _add_lot(topic, dose, part, session)
    if dose.population != Population():
        try:
            _add_population(topic, part, session)
        except InputError as error:
            topic.warnings.append(
                Notice("no_population", f"There is no population result: {error}")
            )
    return topic


def _add_burnout(topic: Topic, part: Part, session: Session) -> None:
    check = check_burnout(part, session.mission)
    topic.assumptions += check.assumptions
    if rate := check.rate:
        topic.add("Protons and neutrons", burnout_summary(rate), burnout_details(rate))
        topic.plots.append(lambda: burnout_figures(rate))
    if soa := check.soa:
        topic.add("Safe operating area, heavy ions", soa_summary(soa), soa_details(soa))
        topic.plots.append(lambda: (soa_figure(soa),))


def _burnout(burnout: Burnout, check: PartCheck, session: Session) -> Topic:
    topic = Topic(BURNOUT, [], list(check.burnout.warnings) if check.burnout else [])
    topic.add("Requirements and settings", settings_facts(burnout))
    with contextlib.suppress(InputError):
        _add_burnout(topic, check.part, session)
    for rows in (burnout.runs, burnout.soa_runs):
        if any(row.labels or row.excluded or row.rejected for row in rows):
            topic.add("Runs, as given", rows_table(rows))
    return topic


def _atlas(atlas: Atlas, session: Session) -> Topic:
    topic = Topic(ATLAS, [], [])
    topic.add("Requirements and settings", settings_facts(atlas))
    topic.add("Runs, as given", rows_table(atlas.runs))
    with contextlib.suppress(InputError):
        result = check_atlas(atlas, session.atlas_table, session.mission.confidence)
        topic.add("Criteria", atlas_summary(result), atlas_details(result))
        topic.warnings += result.warnings
        topic.assumptions += result.assumptions
        topic.plots.append(lambda: (atlas_plots.criteria_figure(result, session.atlas_table),))
    return topic


def topics_of(check: PartCheck, session: Session) -> Iterator[Topic]:
    part = check.part
    for effect, effect_check in zip(part.effects, check.effects, strict=True):
        yield _effect(effect, effect_check, part, session)
    if part.dose:
        yield _dose(part.dose, check, session)
    if part.displacement:
        own = check.displacement
        settings = settings_facts(part.displacement, skip=("tolerated_n_per_cm2",))
        blocks = [*dose_sections.displacement_summary(own), *settings]
        yield Topic(DISPLACEMENT, blocks, list(own.warnings), list(own.assumptions))
    if part.burnout:
        yield _burnout(part.burnout, check, session)
    if part.atlas:
        yield _atlas(part.atlas, session)
