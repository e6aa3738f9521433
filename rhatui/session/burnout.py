"""Inputs for single-event burnout: the model's parts, measured rates, and heavy-ion runs."""

from typing import Annotated, Literal

from rhatui.session.record import (
    TINY,
    Count,
    Labels,
    NonNegative,
    Number,
    Positive,
    Quantity,
    Record,
    Setting,
    Share,
    Within,
)


class ChargePoint(Record, frozen=True, kw_only=True):
    """The charge that destroys the device at a voltage, from device simulation."""

    volts: Annotated[Positive | None, Setting("Volts")] = None
    charge_c: Annotated[Positive | None, Setting("Charge, C")] = None


class DepositionRow(Record, frozen=True, kw_only=True):
    """Φ(Ed) = 10^(b1·Ed + b0) per MeV, for particles of one energy."""

    energy_mev: Annotated[Positive | None, Setting("Energy, MeV")] = None
    b1: Annotated[Number | None, Setting("b1, /MeV")] = None
    b0: Annotated[Number | None, Setting("b0")] = None


class FitPoint(Record, frozen=True, kw_only=True):
    """A row of a maker's table of failure rate against voltage."""

    volts: Annotated[Positive | None, Setting("Volts")] = None
    fit: Annotated[Positive | None, Setting("FIT", "Failures in 1e9 hours")] = None
    # The voltage was printed as `<=800`.
    and_below: bool = False


class BurnoutRun(Record, frozen=True, kw_only=True):
    """A proton or neutron run at one voltage."""

    volts: Annotated[Positive | None, Setting("Volts")] = None
    failures: Annotated[Count | None, Setting("Failures")] = None
    fluence_per_cm2: Annotated[
        Positive | None, Setting("Fluence", "Per cm², summed over the devices in the beam")
    ] = None
    excluded: bool = False
    labels: Labels = ()


class SoaRun(Record, frozen=True, kw_only=True):
    """A heavy-ion run that a device passed or failed. Lasting leakage is a failure."""

    let: Annotated[Positive | None, Setting("LET", "MeV·cm²/mg, at normal incidence")] = None
    volts: Annotated[NonNegative | None, Setting("Volts")] = None
    result: Annotated[Literal["pass", "fail"] | None, Setting("Result", "pass or fail")] = None
    gate_volts: Annotated[Number | None, Setting("Gate, V")] = None
    fluence_per_cm2: Annotated[Positive | None, Setting("Fluence", "Ions per cm²")] = None
    excluded: bool = False
    labels: Labels = ()


class Burnout(Record, frozen=True, kw_only=True):
    """A power device's operating point and data. Measured rates replace the model."""

    volts: Annotated[Positive | None, Setting("Volts", "The voltage that it blocks")] = None
    rated_volts: Annotated[Positive | None, Setting("Rated, V", "The maker's rating")] = None
    area_cm2: Annotated[Positive, Setting("Area, cm²", "Of the die, for the model")] = 1.0
    duty: Annotated[Share, Setting("Duty", "The share of time that it blocks voltage")] = 1.0
    flux: Annotated[
        Literal["mission", "thesis"],
        Setting("Flux", "The mission's, or the source's own: the thesis's or the FIT table's"),
    ] = "mission"
    max_fit: Annotated[
        Positive | None, Setting("Max FIT", "For all units, in the worst quiet phase")
    ] = None
    max_probability: Annotated[
        Annotated[float, Within(TINY, 1, open=True)] | None,
        Setting("Max probability", "Of a burnout in any unit, over the mission"),
    ] = None
    device: Annotated[
        str, Setting("Model device", "The device that the charge constants belong to")
    ] = ""
    charge_c: Annotated[
        Positive | None, Setting("Q at 0 V, C", "Qdest = Q·exp(−slope·V); empty for the default")
    ] = None
    charge_slope_per_volt: Annotated[
        Positive | None, Setting("Q slope, /V", "Qdest = Q·exp(−slope·V); empty for the default")
    ] = None
    table_devices: Annotated[
        Quantity, Setting("Table: devices", "How many devices the FIT table is for")
    ] = 1
    table_duty: Annotated[Share, Setting("Table: duty", "The duty that the FIT table is for")] = 1.0
    table_ground_m: Annotated[
        Annotated[float, Within(-500, 30000)] | Literal["mission"],
        Setting("Table: altitude", "The metres that the FIT table is for, or 'mission' for any"),
    ] = 0.0
    runs_above_mev: Annotated[
        Positive, Setting("Runs: above MeV", "A beam's σ is applied to the flux above this energy")
    ] = 10.0
    required_let: Annotated[
        Positive | None, Setting("Required LET", "The heavy-ion LET that it must stand")
    ] = None
    gate_volts: Annotated[Number | None, Setting("Gate, V", "The gate voltage when off")] = None
    derating: Annotated[Share, Setting("Derating", "Applied to the safe voltage")] = 0.75
    test_report: Annotated[str, Setting("Test report", "Where the data come from")] = ""
    charge_points: tuple[ChargePoint, ...] = ()
    deposition: tuple[DepositionRow, ...] = ()
    fit_table: tuple[FitPoint, ...] = ()
    runs: tuple[BurnoutRun, ...] = ()
    soa_runs: tuple[SoaRun, ...] = ()
