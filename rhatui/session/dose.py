"""Inputs for total dose and displacement damage: the tested lot, and what is asked of it."""

from typing import Annotated, Literal

from rhatui.session.record import (
    Fraction,
    NonNegative,
    Number,
    Positive,
    Quantity,
    Record,
    Setting,
)

Distribution = Literal["weibull", "normal", "lognormal"]
DISTRIBUTION_NAMES = {"weibull": "Weibull", "normal": "normal", "lognormal": "lognormal"}


class DoseInterval(Record, frozen=True, kw_only=True):
    """A device that worked at one dose and had failed by the next."""

    low_krad: NonNegative
    high_krad: Positive


class StepDevice(Record, frozen=True, kw_only=True):
    """One device's reading at each dose step."""

    name: str = ""
    # A control part was not irradiated; neither it nor an excluded device is analysed.
    control: bool = False
    excluded: bool = False
    # The bias condition, where the table names one. Conditions are never pooled.
    group: str = ""
    readings: tuple[Number | Literal["dead", "missing"], ...]


class StepStress(Record, frozen=True, kw_only=True):
    """A parameter against dose for each device, with its limits."""

    parameter: Annotated[str, Setting("Parameter", "What was measured, with its unit")] = ""
    min: Annotated[Number | None, Setting("Lower limit", "A device fails below this")] = None
    max: Annotated[Number | None, Setting("Upper limit", "A device fails above this")] = None
    dose_krad: tuple[NonNegative, ...]
    devices: tuple[StepDevice, ...]


class Population(Record, frozen=True, kw_only=True):
    """Many like units. What is left empty comes from the part, its lot and the mission."""

    units: Annotated[Quantity | None, Setting("Units", "Empty for the part's quantity")] = None
    krad_per_year: Annotated[
        NonNegative | None, Setting("krad per year", "Empty for the mission's dose rate")
    ] = None
    hardness_krad: Annotated[
        Positive | None, Setting("Hardness, krad", "Of the exponential model; empty to use the lot")
    ] = None
    years: Annotated[Positive | None, Setting("Years", "Empty for the mission's length")] = None


class Dose(Record, frozen=True, kw_only=True):
    """A part's total-dose data, in krad(Si): failure doses, a step-stress table or a rating."""

    failure_krad: tuple[Positive, ...] = ()
    survived_krad: tuple[Positive, ...] = ()
    failed_between: tuple[DoseInterval, ...] = ()
    rated_krad: Annotated[
        Positive | None, Setting("Rated, krad", "A maker's guaranteed dose, used without a lot")
    ] = None
    distribution: Annotated[Distribution, Setting("Distribution", "Of the failure doses")] = (
        "weibull"
    )
    min_survival: Annotated[
        Fraction | None, Setting("Min survival", "Required over the mission, such as 0.99")
    ] = None
    median_krad: Annotated[
        Positive | None, Setting("Dose, krad", "A known median dose, in place of the mission's")
    ] = None
    bipolar: Annotated[bool, Setting("Bipolar", "It may be worse at a low dose rate")] = False
    dose_rate_rad_per_s: Annotated[Positive | None, Setting("Test rate, rad/s", "Of the test")] = (
        None
    )
    test_report: Annotated[str, Setting("Test report", "Where the data come from")] = ""
    population: Population = Population()
    steps: StepStress | None = None


class Displacement(Record, frozen=True, kw_only=True):
    """A part's tolerance of displacement damage."""

    tolerated_n_per_cm2: Annotated[
        Positive | None, Setting("Tolerated, n/cm²", "1 MeV neutrons per cm², by test")
    ] = None
    test_report: Annotated[str, Setting("Test report", "Where the data come from")] = ""
