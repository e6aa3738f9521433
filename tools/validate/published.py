"""Rates and fits that others have published, each through our own command."""

import re
from collections.abc import Iterator

from rhatui.analysis.see.estimate import estimate_curve, shipped_table
from rhatui.physics.see.proton import energy_bins
from rhatui.physics.see.weibull import Curve
from rhatui.readers.numbers import parse_number
from rhatui.session.see import Estimate
from tools.validate.comparison import Comparison, Section
from tools.validate.heavy_ions import MODEL, POLAR
from tools.validate.ours import command, protons
from tools.validate.particles import GRID
from tools.validate.references import References

CM2_PER_UM2 = 1e-8


def _report_blocks(text: str) -> Iterator[tuple[str, list[float], float]]:
    """Each part's name, Weibull parameters and rate per bit and day in a CREME96 rate report."""
    for block in text.split("REPORT NO.")[1:]:
        numbers = re.findall(r"(?:ONSET|WIDTH|POWER|PLATEAU) *= *([\d.]+)", block)
        rates = block.partition("*****")[2].split()
        yield block.split()[1], [float(each) for each in numbers], float(rates[2])


def _creme96_ions(references: References) -> Iterator[Comparison]:
    spectrum = references.path("creme96/q800a90i100Z2.DLT")
    report = references.text("creme96/q800a90i100Z2.HUP")
    depths_um = re.findall(r"Z = *([\d.]+) microns", report)
    for (part, curve, rate), depth_um in zip(_report_blocks(report), depths_um, strict=True):
        weibull = ",".join(map(str, [*curve[:3], curve[3] * CM2_PER_UM2]))
        device = ("--weibull", weibull, "--bits", 1, "--depth-um", depth_um, "--no-protons")
        for where, place, cause in (
            ("its spectrum", ("--let-file", spectrum), ""),
            ("ours", ("--orbit", POLAR), MODEL),
        ):
            own = command("rate", *device, *place)["ion_rate_per_day"]
            yield Comparison(f"HUP, {part}, on {where}", own, rate, cause)


def _creme96_protons(references: References) -> Iterator[Comparison]:
    ((part, (*shape, plateau), rate),) = _report_blocks(references.text("creme96/q800a90i100.PUP"))
    curve = Curve(*shape, plateau * 1e-12)
    for where, spectrum, cause in (
        ("its spectrum", references.protons("creme96/q800a90i100.TFX.gz"), ""),
        ("ours", protons(POLAR, "solar-min", "100mil"), GRID),
    ):
        energy_mev, flux = energy_bins(spectrum, [curve.onset])
        yield Comparison(f"PUP, {part}, on {where}", curve.sigma(energy_mev) @ flux, rate, cause)


def report_section(references: References) -> Section:
    return Section(
        "CREME96's own rate reports",
        "Events per bit and day at 800 km, 90°, solar minimum, behind 100 mil: from ions (HUP) and "
        "from protons (PUP). On its spectrum, this tests the rate integral alone.",
        (*_creme96_ions(references), *_creme96_protons(references)),
    )


def _polarfire(references: References) -> Iterator[Comparison]:
    log = references.case("see/polarfire_sram.csv")
    for memory, curve, rate in (
        ("µSRAM", "0.1,12,1.3,3e-9", 4.44e-8),
        ("LSRAM", "0.1,11,1.3,5e-9", 9.21e-8),
    ):

        def ions(*arguments: object) -> float:
            return command("rate", *arguments, "--per-bit", "--no-protons")["ion_rate_per_day"]

        case = f"PolarFire {memory}, /bit/day"
        own = ions("--weibull", curve, "--depth-um", 1)
        yield Comparison(f"{case}: its curve, 1 µm deep", own, rate, MODEL, calibrated=True)
        cause = (
            "The report gives no depth, and 1 µm is inferred from its rates; Z/X 0.2 is thinner."
        )
        yield Comparison(f"{case}: its curve, Z/X 0.2", ions("--weibull", curve), rate, cause)
        cause = "The published curves pass 3 to 4 times under the lowest point, which ours follows."
        yield Comparison(f"{case}: our fit, Z/X 0.2", ions(log, "--events", memory), rate, cause)


def _texas_instruments() -> Iterator[Comparison]:
    step = ("rate", "--weibull", "43,1e-3,1,9.23e-8", "--weather", "worst-week", "--no-protons")
    result, case = command(*step), "TI SBOK044B, worst week, /day"
    cause = "Probably CREME96's rounding of the shield: see the ion flux."
    yield Comparison(f"{case}: σsat × flux", result["ion_rate_square_per_day"], 2e-10, cause)
    cause = (
        "TI multiplies σsat by the flux above the onset, with no chords. Iron cannot reach LET 43 "
        "head on, but it can at a slant through a thin volume. The product shows both figures."
    )
    yield Comparison(f"{case}: IRPP, cube", result["ion_rate_cube_per_day"], 2e-10, cause)
    yield Comparison(f"{case}: IRPP, Z/X 0.2", result["ion_rate_per_day"], 2e-10, cause)


def _elmb(references: References) -> Iterator[Comparison]:
    result = command("rate", "--proton-data", references.case("proton/elmb128_60mev.csv"))
    for point in result["proton_curve"]["points"]:
        memory, printed = point["labels"].values()
        theirs = parse_number(printed.removeprefix("<"))
        if point["events"]:
            yield Comparison(f"ELMB128 {memory}, cm²/bit", point["sigma_cm2"], theirs)
        else:
            cause = "The published limit assumes one event; ours is the Poisson limit of 3.69."
            yield Comparison(f"ELMB128 {memory}, limit", point["sigma_high_cm2"], theirs, cause)


def _oscillator(references: References) -> Iterator[Comparison]:
    result = command("tid", references.case("tid/cfpt9006_duty_biased.csv"))
    first = min(result["failure_krad"])
    yield Comparison("CFPT9006, first out of limits, krad", first, 20.5, cautious="lower")
    cause = "Ours is the 90/90 limit for the lot; the report gives the first of five devices."
    yield Comparison("CFPT9006, tolerated, krad", result["tolerated_krad"], 20.5, cause, "lower")


def _latchups() -> Iterator[Comparison]:
    table = shipped_table()
    cause = "The estimate is a 90 % lower bound from the four other parts, not a best guess."
    for part in table:
        others = tuple(each for each in table if each is not part)
        given = Estimate(sigma_sat_cm2=part.sigma_sat_cm2, confidence=0.9)
        own = estimate_curve(given, others).weibull.onset_let
        yield Comparison(f"{part.part}, latch-up onset", own, part.onset_let, cause, "lower")


def published_section(references: References) -> Section:
    return Section(
        "Published results",
        "From Microchip's RT PolarFire radiation test report of 2020-02-04 (by a transcription; "
        "GEO, solar minimum, 100 mil), TI's SBOK044B, ATLAS note DCS-IWN23, TRAD's report for ESA "
        "on Rakon's CFPT9006, and the shipped table of latch-ups, which a model extracted and no "
        "person has checked.",
        (
            *_polarfire(references),
            *_texas_instruments(),
            *_elmb(references),
            *_oscillator(references),
            *_latchups(),
        ),
    )
