"""Fit: the curve that the data support, and the engineer's judgement on top of it."""

from dataclasses import replace as changed
from functools import partial

from msgspec.structs import replace

from rhatui.analysis.see.estimate import estimate_curve
from rhatui.analysis.see.estimate_rates import EstimateRates, estimate_rates
from rhatui.errors import InputError
from rhatui.figures.curve import methods_figure, sigma_figure
from rhatui.figures.estimate import estimate_figure
from rhatui.report.sections.curve import edmonds_table, fit_summary, methods_table, runs_table
from rhatui.report.sections.estimate import (
    estimate_details,
    estimate_rates_summary,
    estimate_summary,
)
from rhatui.session.fields import encode, fields_of, with_value
from rhatui.session.see import Estimate, Hold, Weibull
from rhatui.tui.actions import Action
from rhatui.tui.desk import Desk
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens.data import protons_figure
from rhatui.tui.screens.shared import (
    NO_CURVE_HINT,
    curve_of,
    effect_path,
    form,
    help_text,
    rate_headline,
)
from rhatui.tui.store import Focus
from rhatui.tui.widgets.entries import Draft, Track, setting, settings, slider
from rhatui.tui.widgets.form import Entry, Form
from rhatui.tui.widgets.results import Plot, Shown, plots
from rhatui.tui.widgets.values import typed_value, value_text
from rhatui.units import MISSING

HELP = """\
# What curve do the data support?

σ(L) = σsat · (1 − exp(−((L − onset)/width)^shape)). The Poisson fit is the default: it uses the
counts, and runs with no events. Least squares sees only the plateau; χ² is biased at low counts.
Each is the global optimum, within an onset of 0.1 up to the first LET with events, a width of
0.1 to 200, and a shape of 0.3 to 8. Most real fits end on a limit: read the warnings.

A slider starts a manual curve from the fit, shown beside it with its deviance. Every rate then
rests on your curve, and says so. Left and Right slide, PgUp and PgDn go ten times as far, and a
typed number sets the value. One sweep is one undo step.

Edmonds' bound turns the ion curve into an upper bound on the proton and neutron cross-section.

With only σsat, or only an onset, the Estimate page guesses a latch-up curve from past parts.
The shipped table is small, so the estimate is provisional and never passes a part."""

TRACKS = {
    "onset_let": Track(0.1, 100),
    "width_let": Track(0.1, 200),
    "shape": Track(0.3, 8, 1.02),
    "sigma_sat_cm2": Track(1e-14, 1, 1.05),
}
KEYS = tuple(TRACKS)


def _fitted(focus: Focus) -> Weibull | None:
    return curve_of(focus).weibull


class _Sliders(Form):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, self._heading, self._entries)
        self._typed = Draft(Hold())

    def _curve(self) -> Weibull | None:
        focus = self.desk.store.focus
        if focus.effect.weibull:
            return focus.effect.weibull
        outcome = self.desk.jobs.ask(_fitted, focus)
        return outcome.value if outcome.state == "done" else None

    def _heading(self) -> str:
        effect = self.desk.store.focus.effect
        if effect.weibull:
            return "Manual curve" if effect.runs else "Typed curve"
        return "Estimated curve" if effect.estimate else "Fitted curve" if effect.runs else "Curve"

    def _set(self, key: str, value: object, sweep: str | None = None) -> None:
        """Nothing is made up: with no curve to start from, there is none until all are typed."""
        store, curve = self.desk.store, self._curve()
        if curve:
            store.change(store.effect_path, sweep, weibull=with_value(curve, key, value))
            return
        self._typed.change((), **{key: value})
        values = encode(self._typed.record)
        if len(values) == len(KEYS):
            store.change(store.effect_path, weibull=values)
            self._typed = Draft(Hold())
        else:
            self.desk.say("A curve needs all four. With only σsat or an onset, see Estimate (^T).")

    def _entry(self, key: str, curve: Weibull | None) -> Entry:
        field = fields_of(Weibull)[key]
        assert field.setting is not None
        held = getattr(self.desk.store.focus.effect.hold, key) is not None
        entry = Entry(
            field.setting.label.partition(",")[0].ljust(5) + (" held" if held else "     "),
            value_text(getattr(self._typed.record, key)),
            lambda text: self._set(key, typed_value(field.shape, text)),
            field.setting.help,
            numeric=True,
            placeholder=MISSING,
        )
        if curve is None:
            return entry
        return slider(entry, getattr(curve, key), TRACKS[key], partial(self._set, key, sweep=key))

    def _entries(self) -> list[Entry]:
        curve, store = self._curve(), self.desk.store
        method = changed(setting(store, store.effect_path, "method"), numeric=True)
        return [*(self._entry(key, curve) for key in KEYS), method]

    def hold(self) -> None:
        store, curve = self.desk.store, self._curve()
        effect = store.focus.effect
        if not (curve and effect.runs) or self.position.index >= len(KEYS):
            raise InputError("Holding needs runs to fit, and the cursor on a slider.")
        key = KEYS[self.position.index]
        release = getattr(effect.hold, key) is not None and not effect.weibull
        hold = with_value(effect.hold, key, None if release else getattr(curve, key))
        store.change(store.effect_path, hold=hold, weibull=None, estimate=None)

    def back_to_fit(self) -> None:
        store, effect = self.desk.store, self.desk.store.focus.effect
        if effect.weibull or effect.estimate:
            store.change(store.effect_path, weibull=None, estimate=None)
        else:
            store.change(store.effect_path, hold=Hold())

    def adopt(self) -> None:
        if (curve := self._curve()) is None:
            raise InputError("There is no curve to adopt.")
        self.desk.store.change(self.desk.store.effect_path, weibull=curve)
        self.desk.say("The curve is now yours, and is its own bound.")


def _curve_shown(focus: Focus) -> Shown:
    curve = curve_of(focus)
    return Shown(
        [*fit_summary(curve), *methods_table(curve)],
        curve.warnings,
        curve.assumptions,
        lambda: [*edmonds_table(curve), *runs_table(curve)],
    )


def _methods_shown(focus: Focus) -> Shown:
    curve = curve_of(focus)
    if not (table := methods_table(curve)):
        raise InputError("the three methods need runs with events and fluences.")
    return Shown(table, curve.warnings, curve.assumptions)


def _edmonds_shown(focus: Focus) -> Shown:
    curve = curve_of(focus)
    if not (table := edmonds_table(curve)):
        raise InputError("there is no ion curve to bound the protons with.")
    return Shown(table, curve.warnings, curve.assumptions)


def _estimated(focus: Focus) -> EstimateRates:
    return estimate_rates(focus.effect, focus.mission, focus.part.shield, focus.latchup_table)


def _estimate_shown(focus: Focus) -> Shown:
    found = _estimated(focus)
    result = found.estimate
    summary = [*estimate_summary(result), *estimate_rates_summary(found)]
    return Shown(summary, result.warnings, result.assumptions, partial(estimate_details, result))


class _EstimateDraft(Draft[Estimate]):
    """Starts from the effect's own estimate, whenever that changes."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(Estimate())
        self._store = desk.store
        self._seen: Estimate | None = None

    def focus(self) -> Focus:
        focus = self._store.focus
        if focus.effect.estimate != self._seen:
            self._seen = focus.effect.estimate
            self.record = self._seen or self.record
        return focus._replace(effect=replace(focus.effect, estimate=self.record))

    def entries(self) -> list[Entry]:
        self.focus()
        sigma, onset, confidence, curve = settings(self, ())
        return [sigma, onset, changed(confidence, choices=("0.5", "0.9", "0.95", "0.99")), curve]


def _estimate_page(desk: Desk) -> Page:
    store, draft = desk.store, _EstimateDraft(desk)

    def apply() -> None:
        estimate_curve(draft.record, store.session.latchup_table)
        store.change(store.effect_path, estimate=draft.record, weibull=None)
        desk.say("The estimate is now this effect's curve. On the Curve page, r takes it off.")

    return Page(
        desk,
        "Estimate",
        [Form(desk, "From one figure", draft.entries)],
        _estimate_shown,
        plots(lambda focus: _estimated(focus).estimate, estimate_figure),
        hint="Type σsat or an onset. ^O imports your own table of past parts.",
        actions=[
            Action("Apply the estimate as the current curve", apply, ("ctrl+a",), "Apply"),
            Action(
                "Use the shipped table of past parts", partial(store.change, (), latchup_table=None)
            ),
        ],
        focus=draft.focus,
    )


def build(desk: Desk) -> Screen:
    sliders, hint = _Sliders(desk), NO_CURVE_HINT.replace("on F3 a curve can be", "a curve can be")
    actions = [
        Action("Hold this parameter and refit the rest, or free it", sliders.hold, ("h",), "Hold"),
        Action("Return to the fit; again, free what is held", sliders.back_to_fit, ("r",), "Refit"),
        Action("Adopt this curve as a manual one", sliders.adopt, ("a",)),
    ]
    curve_plots = [
        *plots(curve_of, sigma_figure),
        *plots(curve_of, methods_figure, when=lambda focus: focus.effect.runs),
    ]
    method = form(desk, "Method in use", effect_path(desk), "method")
    protons = form(desk, "Protons", effect_path(desk), "proton_threshold_mev")
    measured = Plot(protons_figure, lambda focus: focus.effect.proton_runs)
    pages = [
        Page(desk, "Curve", [sliders], _curve_shown, curve_plots, hint=hint, actions=actions),
        Page(desk, "Methods", [method], _methods_shown, plots(curve_of, methods_figure), hint=hint),
        Page(desk, "Edmonds", [protons], _edmonds_shown, [measured, curve_plots[0]], hint=hint),
        _estimate_page(desk),
    ]
    return Screen(pages, rate_headline(desk), help_text(HELP))
