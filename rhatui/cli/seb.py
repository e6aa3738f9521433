"""`rhatui seb`: the burnout rate of a power device, and its derated voltage."""

from collections.abc import Iterator, Mapping
from typing import Any

import click
import msgspec

from rhatui.cli.env_options import environment_options, given, mission_from, mission_inputs
from rhatui.cli.flags import WHOLE, flag, naming_flags, resolved, with_options
from rhatui.cli.output import emit, json_option
from rhatui.cli.read_options import read_options, table_options
from rhatui.errors import InputError, Notice
from rhatui.readers.reading import Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.session.burnout import Burnout
from rhatui.session.model import Part
from rhatui.units import DAYS_PER_YEAR

_OPTION_OF = {
    "volts": "volts",
    "rated_volts": "rated_volts",
    "area_cm2": "area_cm2",
    "duty": "duty",
    "max_fit": "target_fit",
    "max_probability": "target_probability",
    "device": "device",
    "charge_c": "charge_c",
    "charge_slope_per_volt": "charge_slope_per_volt",
    "table_devices": "table_devices",
    "table_duty": "table_duty",
    "table_ground_m": "table_ground",
    "runs_above_mev": "runs_above_mev",
}
_FILE_OF = {"charge_points": "charge_file", "deposition": "deposition_file"}
_PLACES = ("--orbit", "--proton-file", "--ground")
# The options that only one kind of data has a use for.
_ONLY_FOR = {
    "the model": ("area_cm2", "charge_slope_per_volt"),
    "a FIT table": ("table_devices", "table_duty", "table_ground"),
    "beam runs": ("runs_above_mev",),
}


def _altitude(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _has_place(options: Mapping[str, Any]) -> bool:
    """Whether an environment was chosen. Without one, flags that would do nothing are refused."""
    typed = given(options)
    if any(place in typed for place in _PLACES):
        return True
    if options["target_probability"] is not None:
        # A probability means nothing without the length of the mission.
        typed = [each for each in typed if each != "--years"]
    if typed:
        raise InputError(
            f"{typed[0]} needs --orbit, --proton-file or --ground. Without one of them the flux is "
            "the source's own (the thesis's protons, or the FIT table's), which is used as it is"
        )
    return False


def _read_data(source: Source, how: ReadOptions) -> Reading[Burnout]:
    from rhatui.readers.burnout import read_burnout_data, read_soa_runs

    try:
        return read_burnout_data(source, how)
    except InputError as error:
        try:
            read_soa_runs(source, how).whole()
        except InputError:
            raise error from None
    cause = "holds passes and failures against LET, not rates; judge it with `rhatui soa`"
    raise InputError(cause, file=source.name)


def _read_files(options: Mapping[str, Any]) -> tuple[Burnout, list[Notice]]:
    burnout = Burnout()
    warnings: list[Notice] = []
    if all(options[name] is None for name in ("data", *_FILE_OF.values())):
        return burnout, warnings

    from rhatui.readers import burnout as readers

    for option, key, reader in (
        ("data", None, _read_data),
        ("charge_file", "charge_points", readers.read_charge_points),
        ("deposition_file", "deposition", readers.read_deposition),
    ):
        if options[option] is not None:
            reading = reader(Source.from_path(options[option]), read_options(options))
            read = reading.whole()
            burnout = msgspec.structs.replace(burnout, **{key: getattr(read, key)}) if key else read
            warnings += reading.warnings
    return burnout, warnings


def _option_notices(burnout: Burnout, options: Mapping[str, Any]) -> Iterator[Notice]:
    if burnout.volts is None:
        yield Notice("no_voltage", "There is no rate without a voltage. Give --volts for one.")
    basis = "beam runs" if burnout.runs else "a FIT table" if burnout.fit_table else "the model"
    for kind, names in _ONLY_FOR.items():
        for name in names:
            if kind != basis and options[name] is not None:
                message = f"{flag(name)} is for {kind}, and this result is from {basis}."
                yield Notice("unused_input", f"{message} Leave it out.")


@click.command(
    epilog="\b\nExample:\n  rhatui seb --volts 1600 --orbit sso --shield 3mm --devices 6 "
    "--target-fit 10"
)
@click.option("--volts", type=float, help="The voltage that the device blocks.")
@click.option("--target-fit", type=float, help="The most FIT for all devices. Default 1.")
@click.option(
    "--target-probability", type=float, help="The most probability of a burnout in --years."
)
@click.option("--devices", type=WHOLE, help="How many devices there are. Default 1.")
@click.option("--duty", type=float, help="The share of time that they block voltage. Default 1.")
@click.option("--rated-volts", type=float, help="The maker's rating; 3300 for the default diode.")
@click.option("--device", metavar="NAME", help="The device that the constants or data belong to.")
@click.option("--area-cm2", type=float, help="The die's area, for the model. Default 1.")
@click.option("--charge-c", type=float, help="Q in Qdest = Q exp(-slope V). Default 7e-10.")
@click.option("--charge-slope-per-volt", type=float, help="The slope in Qdest. Default 0.003.")
@click.option("--charge-file", metavar="FILE", help="Destructive charge against voltage, to fit.")
@click.option("--deposition-file", metavar="FILE", help="b1 and b0 against energy in MeV.")
@click.option(
    "--data",
    metavar="FILE",
    help="FIT against voltage, or runs (voltage, failures, fluence). It replaces the model.",
)
@click.option("--table-devices", type=WHOLE, help="The devices that a FIT table is for. Default 1.")
@click.option("--table-duty", type=float, help="The duty that a FIT table is for. Default 1.")
@click.option(
    "--table-ground",
    type=_altitude,
    metavar="METRES",
    help="The altitude that a FIT table is for (default 0), or 'mission' for the one chosen here.",
)
@click.option(
    "--runs-above-mev", type=float, help="Runs apply to the flux above this energy. Default 10."
)
@click.option("--confidence", type=float, help="Of the bound on beam runs. Default 0.95.")
@environment_options
@table_options
@json_option
def command(as_json: bool, **options: Any) -> None:
    """The burnout rate of a power device from protons or neutrons, and its derated voltage.

    Without --data it uses a model, whose default constants are those of a 3.3 kV PiN diode.
    Without --orbit, --proton-file or --ground the flux is the source's own: the low-orbit
    protons of the model's thesis, or what the FIT table was made for.
    """
    from rhatui.analysis.burnout.rate import burnout_json, burnout_rate
    from rhatui.report.sections.burnout import burnout_summary

    if all(options[name] is None for name in ("volts", "target_fit", "target_probability")):
        raise InputError("give the operating voltage, or a target to derate for", key="--volts")
    has_place = _has_place(options)
    devices = with_options(Part(), options, {"quantity": "devices"}).quantity
    burnout, read_warnings = _read_files(options)
    burnout = with_options(burnout, options, _OPTION_OF)
    burnout = msgspec.structs.replace(burnout, flux="mission" if has_place else "thesis")
    mission = mission_from(options)
    with naming_flags(_FILE_OF):
        result = burnout_rate(burnout, mission, devices=devices)
    own_flux = {"years": mission.days / DAYS_PER_YEAR, "confidence": mission.confidence}
    emit(
        as_json,
        inputs={
            **resolved(burnout, _OPTION_OF),
            "target_fit": result.study.target_fit,
            "rated_volts": result.study.rated_volts,
            "devices": devices,
            **{name: options[name] for name in ("data", *_FILE_OF.values())},
            "flux": burnout.flux,
            **(mission_inputs(mission) if has_place else own_flux),
        },
        result=burnout_json(result),
        warnings=(*read_warnings, *_option_notices(burnout, options), *result.warnings),
        blocks=lambda: burnout_summary(result),
    )
