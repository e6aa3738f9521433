"""Effects that the single-event tests share."""

from rhatui.session.see import Effect, Run, Weibull

CURVE_B = Weibull(onset_let=2, width_let=20, shape=1.5, sigma_sat_cm2=1e-3)
HARD = Weibull(onset_let=35, width_let=25, shape=2, sigma_sat_cm2=2e-5)


def runs(*rows):
    return tuple(Run(let=let, events=n, fluence_per_cm2=fluence) for let, n, fluence in rows)


# What curve B would count, to the nearest event.
GOOD_RUNS = runs(
    (1, 0, 1e7), (3, 111, 1e7), (6, 86, 1e6), (10, 224, 1e6), (20, 574, 1e6),
    (35, 880, 1e6), (60, 993, 1e6), (85, 1000, 1e6),
)  # fmt: skip
GOOD = Effect(runs=GOOD_RUNS)
UNCOUNTED_RUNS = tuple(
    Run(let=run.let, sigma_cm2=run.events / run.fluence_per_cm2) for run in GOOD_RUNS
)
