"""All of a burnout analysis that does not depend on the operating voltage."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import msgspec
import numpy as np

from rhatui.analysis.burnout.exposure import Exposure, mission_exposures
from rhatui.analysis.burnout.measured import MeasuredData, measured_data
from rhatui.analysis.burnout.model import DeviceModel, device_model
from rhatui.errors import InputError, Notice, unique
from rhatui.physics.burnout_derating import highest_volts
from rhatui.physics.spectrum import Array
from rhatui.session.burnout import Burnout
from rhatui.session.mission import Mission
from rhatui.units import FIT_PER_DAILY_RATE, as_typed, percent

# What power devices are commonly derated to, used when no target is set.
CUSTOMARY_FIT = 1.0

Source = DeviceModel | MeasuredData


@dataclass(frozen=True, eq=False)
class Study:
    """Devices, their flux and their target. Every FIT is for all devices at their duty."""

    settings: Burnout
    mission: Mission
    part_shield: str | None
    devices: int
    source: Source
    exposures: tuple[Exposure, ...]
    rated_volts: float | None
    target_fit: float | None
    warnings: tuple[Notice, ...]

    @property
    def blocking(self) -> float:
        """How many devices block voltage, on average."""
        return self.devices * self.settings.duty

    @property
    def days(self) -> float:
        return self.mission.days

    @property
    def quiet(self) -> list[int]:
        """The phases in which a FIT target holds: all but solar events, if that leaves any."""
        quiet = [at for at, each in enumerate(self.exposures) if not each.is_solar_event]
        return quiet or list(range(len(self.exposures)))

    @property
    def target(self) -> str:
        """`1 FIT and a 1 % probability`."""
        fit, probability = self.target_fit, self.settings.max_probability
        parts = (
            fit and f"{as_typed(fit)} FIT",
            probability and f"a {percent(probability)} probability",
        )
        return " and ".join(part for part in parts if part)

    def phase_fits(self, volts: float) -> tuple[Array, Array]:
        """The FIT in each phase and its bound; NaN where unknown."""
        at = np.array([volts], dtype=float)
        both = np.array([self.source.fit(each, at) for each in self.exposures])[:, :, 0]
        return self.blocking * both[:, 0], self.blocking * both[:, 1]

    def worst_fit(self, phase_fits: Array) -> float:
        return float(phase_fits[self.quiet].max())

    def expected_failures(self, phase_fits: Array) -> float:
        return float(phase_fits @ [each.days for each in self.exposures]) / FIT_PER_DAILY_RATE

    def excess(self, phase_fits: Array) -> float:
        """The rate over the most that the targets allow; NaN where unknown."""
        ratios = [self.worst_fit(phase_fits) / self.target_fit] if self.target_fit else []
        if self.settings.max_probability:
            allowed = -float(np.log1p(-self.settings.max_probability))
            ratios.append(self.expected_failures(phase_fits) / allowed)
        return float(np.max(ratios))


def burnout_study(
    burnout: Burnout, mission: Mission, part_shield: str | None = None, devices: int = 1
) -> Study:
    """The same object whatever the voltage, so that moving that recomputes little."""
    return _study(msgspec.structs.replace(burnout, volts=None), mission, part_shield, devices)


@lru_cache(maxsize=128)
def _study(burnout: Burnout, mission: Mission, part_shield: str | None, devices: int) -> Study:
    if not mission.phases:
        raise InputError("a burnout rate needs a mission with at least one phase")
    source = measured_data(burnout, mission.confidence) or device_model(burnout)
    exposures: tuple[Exposure, ...] = (source.own_exposure(mission.days),)
    if burnout.flux == "mission":
        exposures = mission_exposures(mission, part_shield)
    notices = [source.warnings, *(each.warnings for each in exposures)]
    rated_volts = burnout.rated_volts
    if isinstance(source, MeasuredData):
        notices += [tuple(source.exposure_notices(each)) for each in exposures]
    else:
        rated_volts = rated_volts or source.rated_volts
    return Study(
        settings=burnout,
        mission=mission,
        part_shield=part_shield,
        devices=devices,
        source=source,
        exposures=exposures,
        rated_volts=rated_volts,
        target_fit=burnout.max_fit or (None if burnout.max_probability else CUSTOMARY_FIT),
        warnings=unique(*notices),
    )


class Derating(NamedTuple):
    """The highest voltage whose bound meets the target, and what sets it."""

    max_volts: float | None
    limit: Literal["target", "rating", "data", "none_meets", "all_meet", "no_rate"]
    warnings: tuple[Notice, ...] = ()


def _none_meets(study: Study) -> Derating:
    lowest = study.source.knots_volts[0]
    message = (
        f"No voltage meets {study.target}: the rate is above it even at 0 V. "
        "Check the charge constants, or relax the target."
    )
    if isinstance(study.source, MeasuredData):
        message = (
            f"No voltage in the data meets {study.target}, not even the lowest, {lowest:g} V. "
            "Get data at a lower voltage or with more fluence, or relax the target."
        )
    return Derating(None, "none_meets", (Notice("target_unreachable", message),))


@lru_cache(maxsize=128)
def derating(study: Study) -> Derating:
    """The inverse of the rate. Measured data are not extrapolated, nor is the rating passed."""
    source, rated = study.source, study.rated_volts
    knots = list(source.knots_volts)
    if np.isnan(study.excess(study.phase_fits(knots[0])[1])):
        return Derating(None, "no_rate")
    volts = highest_volts(lambda each: study.excess(study.phase_fits(each)[1]) <= 1, knots)
    if volts is None:
        return _none_meets(study)
    has_no_end = volts == knots[-1] and isinstance(source, DeviceModel)
    if rated and (has_no_end or volts >= rated):
        message = (
            f"Every voltage up to the rating, {rated:g} V, meets {study.target}: "
            "the rating limits the voltage, and burnout does not."
        )
        return Derating(rated, "rating", (Notice("target_always_met", message),))
    if has_no_end:
        message = (
            f"Every voltage meets {study.target} in this model, so burnout sets no limit. "
            "Give the rated voltage, which does."
        )
        return Derating(None, "all_meet", (Notice("target_always_met", message),))
    if volts == knots[-1]:
        message = (
            f"Every voltage in the data meets {study.target}, up to the highest, {volts:g} V. "
            "A higher one would need data there."
        )
        return Derating(volts, "data", (Notice("target_always_met", message),))
    doubts = source.notices_at(study.exposures, volts) if isinstance(source, DeviceModel) else []
    return Derating(volts, "target", tuple(doubts))
