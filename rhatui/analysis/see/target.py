"""What the particles hit: an effect's curves scaled to the device, with its sensitive volume."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rhatui.analysis.environment.particles import Environment
from rhatui.analysis.see.curve import CurveResult
from rhatui.analysis.see.fitting import curve_of
from rhatui.analysis.see.proton import proton_curve, proton_rate
from rhatui.analysis.see.proton_model import ProtonCurve
from rhatui.errors import InputError, Notice
from rhatui.physics.see import edmonds, irpp
from rhatui.physics.see.weibull import Curve, step
from rhatui.physics.spectrum import Array, Spectrum
from rhatui.physics.stats import poisson_interval
from rhatui.session.see import Effect
from rhatui.units import as_typed, figures

USUAL_ZX = 0.2
ZX_LIMITS = (1e-4, 100.0)
UM_PER_CM = 1e4
NEUTRON_THRESHOLD_MEV = 10.0
# A hundredth of the smallest memory cell.
SMALLEST_BIT_CM2 = 1e-12


class Margins(NamedTuple):
    """What multiplies each part of a rate. 0 leaves it out."""

    ions: float = 1.0
    edmonds: float = 1.0
    protons: float = 1.0


class Response(NamedTuple):
    """How one environment turns any ion curve into a daily rate. It is a cache key."""

    ions: Spectrum | None
    zx: float
    ion_factor: float
    # What multiplies Edmonds' integral, for protons and for neutrons.
    proton_factor: float
    neutron_factor: float

    def parts(self, curve: Curve) -> tuple[float, float, float]:
        """The rates from ions, protons and neutrons."""
        ions = irpp.ion_rate(curve, self.ions, self.zx) if self.ions else 0.0
        area = edmonds.integral(curve)
        return self.ion_factor * ions, self.proton_factor * area, self.neutron_factor * area

    def kernel(self) -> Array:
        recoils = (self.proton_factor + self.neutron_factor) * edmonds.KERNEL
        return recoils + self.ion_factor * irpp.kernel(self.ions, self.zx) if self.ions else recoils


@dataclass(frozen=True, eq=False)
class Target:
    """Rates are per device, unless `per_bit` says that there was no bit count to scale by."""

    effect: Effect
    # In the unit of the data. With no events, the step that bounds the rate.
    curve: Curve | None
    zx: float
    ion_scale: float
    per_bit: bool
    protons: ProtonCurve | None
    proton_scale: float
    protons_per_bit: bool
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]

    def response(self, where: Environment, margins: Margins) -> Response:
        def factor(particle: str, spectrum: Spectrum | None, from_mev: float) -> float:
            flux = float(spectrum.above(from_mev)) if spectrum else 0.0
            return edmonds.COEFFICIENTS[particle] * flux * margins.edmonds * self.ion_scale

        protons = None if self.protons else where.protons
        return Response(
            where.ions,
            self.zx,
            margins.ions * self.ion_scale,
            factor("proton_200mev", protons, self.effect.proton_threshold_mev),
            factor("neutron_14mev", where.neutrons, NEUTRON_THRESHOLD_MEV),
        )

    def measured(self, spectrum: Spectrum | None, confidence: float) -> tuple[float, float | None]:
        """The measured proton curve's rate and its bound; 0 without a curve or a spectrum."""
        if self.protons is None or spectrum is None:
            return 0.0, 0.0
        best, upper = proton_rate(self.protons, spectrum, confidence)
        return best * self.proton_scale, None if upper is None else upper * self.proton_scale


def _zx(effect: Effect, curve: Curve | None) -> tuple[float, str, list[Notice]]:
    """Z/X, where it comes from, and what is amiss."""
    if effect.zx is not None:
        unused = Notice("depth_unused", "Z/X is given, so the depth is unused. Clear one of them.")
        return effect.zx, "as given", [unused] if effect.depth_um else []
    if effect.depth_um is None or curve is None:
        return USUAL_ZX, "the default", []
    boxes = 1 if effect.per_bit else effect.bits
    if boxes is None:
        message = (
            f"A depth needs the number of bits that share the area, so Z/X stays {USUAL_ZX}. Give "
            "the bits (1 for a single volume), or Z/X itself."
        )
        return USUAL_ZX, "the default", [Notice("depth_without_bits", message)]
    side_um = UM_PER_CM * math.sqrt(curve.sigma_sat / boxes)
    wanted = effect.depth_um / side_um
    zx = min(max(wanted, ZX_LIMITS[0]), ZX_LIMITS[1])
    message = (
        f"The depth and the bits make Z/X {figures(wanted)}, which no device has; {zx:g} is used. "
        "Check them, and whether σ is per bit."
    )
    origin = f"from a depth of {as_typed(effect.depth_um)} µm and a side of {figures(side_um)} µm"
    return zx, origin, [Notice("zx_out_of_range", message)] if zx != wanted else []


def _bit_notices(result: CurveResult, protons: ProtonCurve | None) -> Iterator[Notice]:
    effect, weibull = result.effect, result.weibull
    ions_per_bit = effect.per_bit and bool(weibull or result.limit)
    protons_per_bit = bool(protons and protons.per_bit)
    if effect.bits is None and (ions_per_bit or protons_per_bit):
        if protons and (weibull or result.limit) and ions_per_bit != protons_per_bit:
            which, other = ("ion", "proton") if ions_per_bit else ("proton", "ion")
            outcome = f"The {which} rate is per bit and the {other} rate per device: no total"
        else:
            outcome = "The data are per bit, and so are the rates and the probability"
        yield Notice("per_bit", f"{outcome}. Give the number of bits for the device's.")
    if effect.per_bit and any(point.events for point in result.points):
        yield Notice(
            "per_bit_counts",
            "σ is marked as per bit, but events over fluence is the whole device's, unless the "
            "fluence is already multiplied by the bits. Clear the mark if it is not.",
        )
    each_cm2 = weibull.sigma_sat_cm2 / (effect.bits or 1) if weibull else math.inf
    uncounted = not any(point.events for point in result.points)
    if effect.bits and not effect.per_bit and uncounted and each_cm2 < SMALLEST_BIT_CM2:
        yield Notice(
            "looks_per_bit",
            f"σsat is taken as the whole device's, which leaves {figures(each_cm2, 'cm²')} to each "
            "bit, less than any cell. If σ is per bit, mark it so (--per-bit).",
        )


def neutron_notices(target: Target) -> Iterator[Notice]:
    """Where the measured protons disprove the bound that rates neutrons."""
    curve, protons = target.curve, target.protons
    if curve is None or protons is None:
        return
    bound_cm2 = edmonds.bounds_cm2(curve)["neutron_14mev"] * target.ion_scale
    seen_cm2 = protons.points[-1].low_cm2 * target.proton_scale
    if target.per_bit == target.protons_per_bit and seen_cm2 > bound_cm2:
        yield Notice(
            "bound_under_protons",
            "Neutrons are rated by Edmonds' bound, but the proton runs show a σ at least "
            f"{figures(seen_cm2 / bound_cm2)} times it, so the rate is too low. Check that both "
            "tests are of the same part and effect, and in the same unit.",
        )


def _curve(result: CurveResult, confidence: float) -> Curve | None:
    if result.limit is None:
        return curve_of(result.weibull) if result.weibull else None
    let, sigma_cm2 = result.limit
    if all(point.events == 0 for point in result.points if point.let == let):
        sigma_cm2 *= poisson_interval(0, confidence)[1] / poisson_interval(0)[1]
    return step(let, sigma_cm2)


def target_of(result: CurveResult, confidence: float) -> Target:
    effect, curve = result.effect, _curve(result, confidence)
    zx, origin, notices = _zx(effect, curve)
    try:
        protons = proton_curve(effect)
    except InputError as error:
        protons = None
        notices.append(Notice("bad_run", f"The proton data are left out: {error.cause}"))
    protons_per_bit = bool(protons and protons.per_bit)
    assumptions = []
    if curve:
        assumptions.append(f"Ion rates are IRPP with no funnel, at Z/X {zx:.3g} ({origin}).")
    if effect.bits and (effect.per_bit or protons_per_bit):
        assumptions.append(f"Cross-sections per bit are multiplied by {effect.bits:,} bits.")
    return Target(
        effect=effect,
        curve=curve,
        zx=zx,
        ion_scale=(effect.bits or 1) if effect.per_bit else 1,
        per_bit=effect.bits is None and (effect.per_bit if curve else protons_per_bit),
        protons=protons,
        proton_scale=(effect.bits or 1) if protons_per_bit else 1,
        protons_per_bit=effect.bits is None and protons_per_bit,
        warnings=(*notices, *_bit_notices(result, protons), *(protons.warnings if protons else ())),
        assumptions=(*assumptions, *(protons.assumptions if protons else ())),
    )
