"""Inputs for single-event effects: beam runs, curves, geometry and requirements."""

from typing import Annotated, Literal

from rhatui.session.record import (
    Confidence,
    Count,
    Fraction,
    Labels,
    NonNegative,
    Positive,
    Quantity,
    Record,
    Setting,
    Within,
)

FitMethod = Literal["poisson", "lsq", "chi2"]
Onset = Annotated[float, Within(0, 1e6)]
Width = Annotated[float, Within(1e-6, 1e6)]
Exponent = Annotated[float, Within(0.01, 1000)]


class Weibull(Record, frozen=True, kw_only=True):
    """σ(L) = σsat · (1 − exp(−((L − onset)/width)^shape)), with LET in MeV·cm²/mg."""

    onset_let: Annotated[Onset, Setting("Onset", "The LET below which there are no events")]
    width_let: Annotated[Width, Setting("Width", "The LET over which the curve rises")]
    shape: Annotated[Exponent, Setting("Shape", "How steeply the curve rises")]
    sigma_sat_cm2: Annotated[Positive, Setting("σsat, cm²", "The cross-section at high LET")]


class Hold(Record, frozen=True, kw_only=True):
    """Parameters that the fit leaves as given."""

    onset_let: Onset | None = None
    width_let: Width | None = None
    shape: Exponent | None = None
    sigma_sat_cm2: Positive | None = None


class Run(Record, frozen=True, kw_only=True):
    """One heavy-ion run as measured: events and fluence, or a cross-section alone."""

    let: Annotated[Annotated[float, Within(1e-4, 1e6)] | None, Setting("LET", "MeV·cm²/mg")] = None
    events: Annotated[Count | None, Setting("Events", "A whole number; 0 counts too")] = None
    fluence_per_cm2: Annotated[Positive | None, Setting("Fluence", "Ions per cm²")] = None
    sigma_cm2: Annotated[
        NonNegative | None, Setting("σ given", "cm², for a run without counts")
    ] = None
    # The cross-section was printed as `<1e-7`.
    sigma_is_limit: bool = False
    tilt_deg: Annotated[
        float, Within(-90, 90, open=True), Setting("Tilt", "Degrees from the normal")
    ] = 0.0
    let_is_effective: bool = False
    fluence_is_effective: bool = False
    excluded: bool = False
    # The log's other columns by their headers: device, bias, ion, other event counts.
    labels: Labels = ()


class ProtonRun(Record, frozen=True, kw_only=True):
    """One proton run: events and fluence, or a cross-section alone."""

    energy_mev: Annotated[Positive | None, Setting("Energy", "MeV")] = None
    events: Annotated[Count | None, Setting("Events", "A whole number; 0 counts too")] = None
    fluence_per_cm2: Annotated[Positive | None, Setting("Fluence", "Protons per cm²")] = None
    sigma_cm2: Annotated[
        NonNegative | None, Setting("σ given", "cm², for a run without counts")
    ] = None
    sigma_is_limit: bool = False
    # The bits that this run's events were counted on, where the data are per bit.
    bits: Quantity | None = None
    excluded: bool = False
    labels: Labels = ()


class Estimate(Record, frozen=True, kw_only=True):
    """A curve guessed from σsat alone, or from an onset alone, by way of past parts."""

    sigma_sat_cm2: Annotated[
        Positive | None, Setting("σsat, cm²", "Give this or the onset; the other is estimated")
    ] = None
    onset_let: Annotated[
        Positive | None, Setting("Onset LET", "Give this or σsat; the other is estimated")
    ] = None
    confidence: Annotated[Confidence, Setting("Confidence", "0.5, 0.9, 0.95 or 0.99")] = 0.95
    curve: Annotated[
        Literal["step", "database"],
        Setting("Curve", "A step is the worst case; database takes a past part's width and shape"),
    ] = "step"


class LatchupPart(Record, frozen=True, kw_only=True):
    """A row of the table of past parts behind the single-point estimate."""

    part: str = ""
    onset_let: Positive
    sigma_sat_cm2: Positive
    width_let: Width | None = None
    shape: Exponent | None = None


class Mitigation(Record, frozen=True, kw_only=True):
    """What the design does about an effect."""

    scheme: Annotated[
        Literal["none", "ecc", "tmr"],
        Setting("Scheme", "ecc corrects one upset in a word; tmr votes among three copies"),
    ] = "none"
    words: Annotated[Quantity | None, Setting("Words", "Protected words in one device")] = None
    bits_per_word: Annotated[
        Quantity | None, Setting("Bits per word", "Check bits included, such as 39")
    ] = None
    scrub_hours: Annotated[
        Positive | None, Setting("Scrub, hours", "Time between repairs; empty for never")
    ] = None
    unprotected_share: Annotated[
        float,
        Within(0, 1),
        Setting("Unprotected", "Share of events that get through: multiple upsets, the voter"),
    ] = 0.0
    recovery_s: Annotated[
        NonNegative | None, Setting("Recovery, s", "Time out of service after each failure")
    ] = None


class Effect(Record, frozen=True, kw_only=True):
    """One kind of event in one part.

    Its curve is `weibull` if there is one (typed, or set with the sliders), else `estimate`,
    else the fit to `runs`.
    """

    name: Annotated[str, Setting("Effect", "SEU, SEL, SET, SEFI…")] = "SEE"
    destructive: Annotated[bool, Setting("Destructive", "One event ends the part")] = False
    method: Annotated[FitMethod, Setting("Method", "What the fit minimises")] = "poisson"
    hold: Hold = Hold()
    # Only runs whose labels have these values are used.
    where: Labels = ()
    weibull: Weibull | None = None
    estimate: Estimate | None = None
    zx: Annotated[
        Annotated[float, Within(1e-4, 100)] | None,
        Setting("Z/X", "Depth over side of the sensitive volume; empty for 0.2, or from depth"),
    ] = None
    depth_um: Annotated[
        Positive | None, Setting("Depth, µm", "Sensitive depth; with bits it sets Z/X")
    ] = None
    bits: Annotated[Quantity | None, Setting("Bits", "Sensitive bits in one device")] = None
    per_bit: Annotated[bool, Setting("σ is per bit", "The ion data or curve are per bit")] = False
    proton_per_bit: Annotated[bool, Setting("Proton σ per bit", "The proton data are per bit")] = (
        False
    )
    proton_model: Annotated[
        Literal["auto", "weibull", "bendel", "bendel-1", "table"],
        Setting("Proton curve", "How measured proton runs become a curve"),
    ] = "auto"
    proton_threshold_mev: Annotated[
        Positive, Setting("Protons from, MeV", "Edmonds' bound counts protons above this energy")
    ] = 15.0
    max_rate_per_day: Annotated[
        Positive | None,
        Setting("Max rate, /day", "For all units, in the worst phase that is not a solar event"),
    ] = None
    max_probability: Annotated[
        Fraction | None, Setting("Max probability", "Of any event in any unit, over the mission")
    ] = None
    mitigation: Mitigation = Mitigation()
    impact: Annotated[str, Setting("Impact", "What an event does, and the way back")] = ""
    test_report: Annotated[str, Setting("Test report", "Where the data come from")] = ""
    runs: tuple[Run, ...] = ()
    proton_runs: tuple[ProtonRun, ...] = ()


class Claim(Record, frozen=True, kw_only=True):
    """What a planned test is to show. It is a question, and no part of a session."""

    sigma_cm2: Annotated[Positive | None, Setting("σ to show, cm²", "The limit on σ")] = None
    events: Annotated[Count, Setting("Events", "How many the test may see")] = 0
    rate_per_day: Annotated[Positive | None, Setting("Rate to show", "Per device and day")] = None
    let: Annotated[float, Within(0.01, 200), Setting("LET", "Of the test, effective")] = 60.0
    zx: Annotated[float, Within(1e-4, 100), Setting("Z/X", "Of the sensitive volume")] = 0.2
    survival: Annotated[
        float, Within(1e-6, 1 - 1e-9), Setting("Survival", "The share of the lot to survive a dose")
    ] = 0.99
    confidence: Annotated[Confidence, Setting("Confidence", "Of the claim")] = 0.95
    most_fluence_per_cm2: Annotated[
        Positive | None, Setting("Most fluence", "Of the next run; empty for 1e7 ions/cm²")
    ] = None
