"""The worked examples of the five documents whose methods the product implements."""

import math
from collections.abc import Iterator

from rhatui.physics.dose.counts import poisson_cdf
from rhatui.physics.stats import poisson_interval
from rhatui.resources import shipped
from tools.validate.comparison import Comparison, Section
from tools.validate.ours import command

# The shield for even odds over a year, in mm; the life behind 4 mm, in years.
WANG = {"meo": (3.3, 2.2), "geo": (2.5, 6.0), "igso": (1.3, 28.2)}
BELTS = (
    "The paper's doses are AE9/AP9, which it does not tabulate, and ours AE-8/AP-8. How much of "
    "the gap is the model, and how much the geometry, is not known."
)


def _trade(orbit: str, survival: float) -> dict:
    lot = shipped("samples") / "tl084_lot.csv"
    return command("tid", lot, "--orbit", orbit, "--shield", "4mm", "--survival", survival)


def _tl084() -> Iterator[Comparison]:
    even, sure = _trade("meo", 0.5), _trade("meo", 0.99)
    fits = even["fits"]
    yield Comparison("Weibull scale, krad", fits["weibull"]["scale_krad"], 57.1, cautious="lower")
    yield Comparison("Weibull shape", fits["weibull"]["shape"], 8.6, cautious="lower")
    cause = (
        "The paper does not define its R², and no convention tried gives its three values. "
        "It ranks Weibull first, and we the lognormal."
    )
    for name, theirs in (("normal", 0.805), ("lognormal", 0.819), ("weibull", 0.863)):
        yield Comparison(f"R², {name.capitalize()}", fits[name]["r_squared"], theirs, cause, None)
    for orbit, (shield_mm, life_years) in WANG.items():
        own, place = _trade(orbit, 0.5)["best_fit"], orbit.upper()
        yield Comparison(f"{place}, shield for 50 %, mm", own["shield_needed_mm"], shield_mm, BELTS)
        yield Comparison(f"{place}, life, years", own["life_years"], life_years, BELTS, "lower")
    cause = (
        "This share does not depend on the belts. The paper's own equations give ours, not its own."
    )
    for odds, result, shield_mm, life_years in (("50", even, 3.4, 1.94), ("99", sure, 4.0, 1.0)):
        own, case = result["at_confidence"], f"MEO, {odds} % at 95 % confidence"
        yield Comparison(f"{case}: shield, mm", own["shield_needed_mm"], shield_mm, BELTS)
        yield Comparison(f"{case}: life, years", own["life_years"], life_years, BELTS, "lower")
        share = own["life_years"] / even["best_fit"]["life_years"]
        theirs = life_years / WANG["meo"][1]
        yield Comparison("… as a share of the best fit's life", share, theirs, cause, "lower")


def wang_section() -> Section:
    text = (
        "Wang, Huo and Wang (2022), *TID evaluation based on variabilities of space radiation and "
        "device failure dose in typical navigation satellite orbits*. Shields are for one year, "
        "and lives are behind 4 mm."
    )
    return Section("Worked example: the TL084's shield and life", text, tuple(_tl084()))


def _jem_euso() -> Iterator[Comparison]:
    tubes = ("--units", 4932, "--krad-per-year", 0.1, "--hardness-krad", 10, "--years", 5)
    result = command("population", *tubes)
    failures = result["expected_failures"]
    yield Comparison("JEM-EUSO: one tube survives", result["reliability"], 0.95, cautious="lower")
    cause = "The paper rounds the reliability to 95 % first."
    yield Comparison("JEM-EUSO: tubes that fail", failures, 246, cause)
    exactly = float(poisson_cdf(246, failures) - poisson_cdf(245, failures))
    yield Comparison("JEM-EUSO: P(exactly 246)", exactly, 0.025, cause, None)
    cause = "The paper's 99 % of survivors does not follow from its model."
    yield Comparison("JEM-EUSO: share that fails, in its summary", failures / 4932, 0.01, cause)
    lot = shipped("samples") / "tl084_lot.csv"
    orbit = ("--orbit", "361x437km,51.6deg", "--shield", "3mm", "--years", 5)
    own = command("tid", lot, *orbit)["median_dose_krad"]
    cause = (
        "The paper gives both doses for one mission, 20 times apart, and calculates with the "
        "lower. It uses the higher as the tubes' hardness too."
    )
    yield Comparison("JEM-EUSO: its typical dose, krad", own, 0.5, cause)
    yield Comparison("JEM-EUSO: its SPENVIS dose at 3 mm, krad", own, 10, cause)


def _burnout() -> Iterator[Comparison]:
    own = command("seb", "--volts", 1500)["max_volts"]
    cause = "The thesis says only “approximately 1.5 kV”."
    yield Comparison("Burnout: volts for 1 FIT", own, 1500, cause, "lower")


def _atlas() -> Iterator[Comparison]:
    """The policy works no example, so its tables and equations are multiplied out here."""
    part = ("--location", "LAR/barrel", "--part", "cots", "--lot", "unknown")
    own = command("atlas", *part, "--events", 12, "--fluence-per-cm2", 1e11)
    case = "ATLAS, LAR barrel"
    yield Comparison(f"{case}: dose, Gy", own["tid_gy"], math.prod((48.7, 3.5, 5, 4)))
    yield Comparison(f"{case}: neutrons, /cm²", own["niel_n_per_cm2"], math.prod((1.56e12, 5, 4)))
    theirs = math.prod((12 / 1e11, 7.67e11 / 1e8, 5))
    yield Comparison(f"{case}: 12 events in 1e11 p/cm², /s", own["see_rate_per_s"], theirs)


def _space_rha() -> Iterator[Comparison]:
    own = poisson_interval(0)[1] / 1e7
    yield Comparison("Space RHA: no event in 1e7 ions/cm², cm²", own, 3.69e-7)
    result = command("rate", "--weibull", "15,30,2,1e-4", "--no-protons")
    cause = (
        "The manual calls the cube's rate the upper bound, and that is the reference here, as we "
        "compute it. For a measured curve a thin volume usually gives more."
    )
    worst, cube = result["ion_rate_worst_zx_per_day"], result["ion_rate_cube_per_day"]
    yield Comparison("Space RHA: highest rate of curve C over Z/X, /day", worst, cube, cause)


def other_examples_section() -> Section:
    text = (
        "The JEM-EUSO study of its photomultipliers under total dose; Dashdondog's thesis of 2017 "
        "on the failure rate of high-voltage devices in space; the ATLAS radiation tolerance "
        "criteria, which work no example, so that the reference is their tables multiplied out "
        "for a commercial part of unknown batch; and the Space RHA tool's manual."
    )
    comparisons = (*_jem_euso(), *_burnout(), *_atlas(), *_space_rha())
    return Section("The other worked examples", text, comparisons)
