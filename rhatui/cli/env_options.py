"""The options that choose an environment, and the one-phase mission that they make."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

from rhatui.cli.flags import F, add_options, flag, is_typed
from rhatui.errors import AmbiguousInput, InputError
from rhatui.orbits import ORBITS, WEATHERS
from rhatui.readers.reading import Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.session.fields import encode, strict, with_value
from rhatui.session.mission import DoseCurve, Mission, Phase
from rhatui.units import DAYS_PER_YEAR, parse_shield_mm

T = TypeVar("T")

# Each flag's settings for click. None has a default, so that `given` can tell what was typed.
_FLAGS: dict[str, dict[str, Any]] = {
    "orbit": {
        "help": f"{', '.join(ORBITS)}; 550km,97.6deg; or 250x35786km,28.5deg. Default geo.",
        "metavar": "ORBIT",
    },
    "weather": {"help": f"{', '.join(WEATHERS)}. Default solar-min.", "metavar": "WEATHER"},
    "shield": {
        "help": "Aluminium: 100mil (the default), 2.54mm, 0.686g/cm2 or 0mm.",
        "metavar": "SHIELD",
    },
    "years": {"help": "Mission length. Default 1, or a solar event's own duration.", "type": float},
    "ground": {"help": "An altitude in metres: neutrons instead of an orbit.", "type": float},
    "no_protons": {"help": "Ions only.", "is_flag": True},
    "proton_orbit": {"help": "The protons' orbit, if not the ions'.", "metavar": "ORBIT"},
    "proton_weather": {"help": "The protons' weather, if not the ions'.", "metavar": "WEATHER"},
    "proton_shield": {"help": "The protons' shield, if not the ions'.", "metavar": "SHIELD"},
    "perigee_argument": {
        "help": "A fixed argument of perigee in degrees. Default: the mean over all.",
        "type": float,
    },
    "longitude": {"help": "A GEO slot in degrees east. Default: the mean over all.", "type": float},
    "electron_model": {
        "help": "The trapped electrons. Default ae8max, the cautious one.",
        "type": click.Choice(["ae8max", "ae8min"]),
    },
    "geometry": {
        "help": "Dose at the centre of a solid sphere (the default), or behind a slab.",
        "type": click.Choice(["sphere", "slab"]),
    },
    "let_file": {"help": "A LET spectrum, used as it is with no shield added.", "metavar": "FILE"},
    "proton_file": {"help": "A proton spectrum, used as it is.", "metavar": "FILE"},
    "dose_file": {
        "help": "A dose-depth curve. Repeat it for percentile curves.",
        "metavar": "FILE",
        "multiple": True,
    },
    "spectrum_kind": {
        "help": "What a plain spectrum's flux column holds.",
        "type": click.Choice(["integral", "differential"]),
    },
    "spectrum_units": {
        "help": "A plain spectrum's flux unit, such as cm-2s-1, cm-2day-1 or m-2s-1sr-1.",
        "metavar": "UNITS",
    },
    "spectrum_let_per": {
        "help": "Whether a plain spectrum's LET is MeV cm2 per mg or per g.",
        "type": click.Choice(["mg", "g"]),
    },
    "spectrum_column": {
        "help": "Name a plain spectrum's or dose curve's column, such as flux=3. Can be repeated.",
        "metavar": "ROLE=HEADER",
        "multiple": True,
    },
    "spectrum_sheet": {"help": "The xlsx sheet of a spectrum or dose curve.", "metavar": "NAME"},
    "spectrum_decimal": {
        "help": "The decimal mark of a plain spectrum or dose curve.",
        "type": click.Choice(["point", "comma"]),
    },
    "dose_file_units": {"help": "A plain dose curve's unit: rad, krad or Gy.", "metavar": "UNIT"},
    "dose_file_days": {"help": "The days that a plain dose curve covers.", "metavar": "DAYS"},
    "dose_file_percentile": {
        "help": "The percentile of each --dose-file in turn, as a fraction, if it states none.",
        "type": float,
        "multiple": True,
    },
}

# The keys of a record, and the options that set them.
_PHASE_KEYS = {
    "orbit": "orbit",
    "weather": "weather",
    "years": "years",
    "ground_m": "ground",
    "proton_orbit": "proton_orbit",
    "proton_weather": "proton_weather",
    "proton_shield": "proton_shield",
    "perigee_argument_deg": "perigee_argument",
    "longitude_deg": "longitude",
    "electron_model": "electron_model",
}
_MISSION_KEYS = {
    "shield": "shield",
    "confidence": "confidence",
    "dose_variability": "variability",
    "dose_geometry": "geometry",
}
# These have flags of their own, because a command's log or lot has the plain ones.
_READ_KEYS = {
    "spectrum_kind": "spectrum_kind",
    "spectrum_units": "spectrum_units",
    "let_per": "spectrum_let_per",
    "column": "spectrum_column",
    "sheet": "spectrum_sheet",
    "decimal": "spectrum_decimal",
    "dose_units": "dose_file_units",
    "dose_days": "dose_file_days",
}
_OPTION_OF = _PHASE_KEYS | _MISSION_KEYS | _READ_KEYS | {"percentile": "dose_file_percentile"}
_ORBIT_ONLY = _PHASE_KEYS.keys() - {"years", "ground_m"}


def environment_options(command: F) -> F:
    """Every environment flag, for the command's `**options`."""
    return add_options(command, [click.option(flag(name), **how) for name, how in _FLAGS.items()])


def given(options: Mapping[str, Any]) -> list[str]:
    """The environment flags that were typed, such as `--orbit`."""
    return [flag(option) for option in _FLAGS if is_typed(options.get(option))]


def _values(options: Mapping[str, Any], keys: Mapping[str, str]) -> dict[str, Any]:
    return {key: options[name] for key, name in keys.items() if is_typed(options.get(name))}


def mission_from(options: Mapping[str, Any]) -> Mission:
    """It reads the files, and takes `confidence` and `variability` if the command has them."""
    return mission_and_readings(options)[0]


def mission_and_readings(options: Mapping[str, Any]) -> tuple[Mission, list[Reading[Any]]]:
    """The mission, and how each of its files was read."""
    values = _values(options, _PHASE_KEYS)
    if "ground_m" in values and (clash := sorted(_ORBIT_ONLY & values.keys())):
        raise InputError(f"--ground replaces the orbit, so leave out {flag(_OPTION_OF[clash[0]])}")
    try:
        files, readings = _read_files(options)
        phase = strict(Phase, protons=not options.get("no_protons"), **values, **files)
        return strict(Mission, phases=(phase,), **_values(options, _MISSION_KEYS)), readings
    except AmbiguousInput as question:
        question.option = _OPTION_OF.get(question.option, question.option)
        raise
    except InputError as error:
        if error.key in _OPTION_OF:
            error.key = flag(_OPTION_OF[error.key])
        raise


def _read_files(options: Mapping[str, Any]) -> tuple[dict[str, Any], list[Reading[Any]]]:
    """The phase's imported records by key, and their readings."""
    dose_paths = options.get("dose_file") or ()
    percentiles = options.get("dose_file_percentile") or ()
    if percentiles and len(percentiles) != len(dose_paths):
        raise InputError("give one for each --dose-file, in the same order", key="percentile")
    if options.get("let_file") is None and options.get("proton_file") is None and not dose_paths:
        return {}, []

    from rhatui.readers import environment as readers

    how = ReadOptions(**_values(options, _READ_KEYS))
    readings: list[Reading[Any]] = []

    def read(reader: Callable[[Source, ReadOptions], Reading[T]], path: str | None) -> T | None:
        if path is None:
            return None
        readings.append(reading := reader(Source.from_path(path), how))
        return reading.whole()

    files = {
        "let_spectrum": read(readers.read_let_spectrum, options.get("let_file")),
        "proton_spectrum": read(readers.read_proton_spectrum, options.get("proton_file")),
    }
    curves = [curve for path in dose_paths if (curve := read(readers.read_dose_curve, path))]
    if percentiles:
        curves = list(map(_at_percentile, curves, percentiles))
    return files | {"dose_curves": tuple(curves)}, readings


def _at_percentile(curve: DoseCurve, percentile: float) -> DoseCurve:
    if curve.percentile not in (None, percentile):
        raise InputError(
            f"the file says {curve.percentile:g}, not {percentile:g}",
            file=curve.source,
            key="percentile",
        )
    return with_value(curve, "percentile", percentile)


def mission_inputs(mission: Mission) -> dict[str, Any]:
    """Every setting of a one-phase mission as resolved, with files by name."""
    phase = mission.phases[0]
    shield = mission.shield_in(phase)
    settings = encode(phase, defaults=True)
    in_orbit = {
        "orbit": phase.orbit,
        "weather": phase.weather,
        "proton_orbit": phase.proton_orbit or phase.orbit,
        "proton_weather": phase.proton_weather or phase.weather,
        "proton_shield": phase.proton_shield or shield,
    }
    return {
        **{key: settings[key] for key in _PHASE_KEYS},
        **(in_orbit if phase.ground_m is None else dict.fromkeys(in_orbit)),
        "years": phase.years or phase.days / DAYS_PER_YEAR,
        "shield": shield,
        "shield_mm": parse_shield_mm(shield),
        "protons": phase.protons,
        "let_file": phase.let_spectrum.source if phase.let_spectrum else None,
        "proton_file": phase.proton_spectrum.source if phase.proton_spectrum else None,
        "dose_files": [curve.source for curve in phase.dose_curves],
        "geometry": mission.dose_geometry,
        "confidence": mission.confidence,
        "variability": mission.dose_variability,
    }
