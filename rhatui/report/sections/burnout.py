"""A burnout rate and its derated voltage, as blocks."""

from rhatui.analysis.burnout.measured import MeasuredData
from rhatui.analysis.burnout.model import DeviceModel
from rhatui.analysis.burnout.rate import BurnoutRate
from rhatui.analysis.burnout.volts import volts_text
from rhatui.report.blocks import Block, Table, facts
from rhatui.units import MISSING, as_typed, chance, counted, duration, figures, percent

_NO_VOLTAGE = {
    "none_meets": "none is shown to meet {target}",
    "all_meet": "every voltage meets {target}",
    "no_rate": "unknown in this environment",
}
_SET_BY = {
    "target": "for {target}",
    "rating": "(the rating) meets {target}",
    "data": "(the end of the data) meets {target}",
}


def _rate_text(result: BurnoutRate) -> str:
    if result.volts is None:
        return "give a voltage"
    if result.fit is None:
        reason = "in this environment" if result.derating.limit == "no_rate" else "above the data"
        return f"unknown at {result.volts:g} V, {reason}"
    return f"{'at most ' * result.is_limit}{figures(result.fit, 'FIT')} at {result.volts:g} V"


def _max_volts_text(result: BurnoutRate) -> str:
    limit, target = result.derating.limit, result.study.target
    if result.max_volts is None:
        return _NO_VOLTAGE[limit].format(target=target)
    return f"{volts_text(result.max_volts)} {_SET_BY[limit].format(target=target)}"


def _rating_text(result: BurnoutRate, rated_volts: float) -> str:
    if result.volts and result.volts > rated_volts:
        return f"{rated_volts:g} V, and {result.volts:g} V is ABOVE it"
    share = ""
    if result.max_volts and result.max_volts < rated_volts:
        share = f"; derated to {percent(round(result.max_volts / rated_volts, 3))}"
    return f"{rated_volts:g} V{share}"


def _probability_text(result: BurnoutRate) -> str:
    probability = result.mission_probability or 0.0
    return f"{'at most ' * result.is_limit}{chance(probability)} in {duration(result.study.days)}"


def _devices_text(devices: int, duty: float) -> str:
    return f"{counted(devices, 'device')} at {percent(duty)} duty"


def burnout_summary(result: BurnoutRate) -> list[Block]:
    """The rate, the derated voltage, and whose constants or data they rest on."""
    study, source = result.study, result.study.source
    settings = study.settings
    is_model = isinstance(source, DeviceModel)
    is_table = isinstance(source, MeasuredData) and source.is_table
    has_bound = result.fit is not None and result.fit_upper != result.fit
    bound = f"{figures(result.fit_upper, 'FIT')} at {percent(study.mission.confidence)}"
    area = f", {as_typed(settings.area_cm2)} cm²" if is_model else ""
    worst = " (the worst quiet phase)" if len(study.quiet) > 1 else ""
    events = [each.fit for each in result.phases if each.is_solar_event and each.fit is not None]
    has_events = events and len(study.quiet) < len(result.phases)
    return [
        facts(
            ("Burnout rate", _rate_text(result)),
            ("Upper bound", bound) if has_bound else None,
            ("Highest voltage", _max_volts_text(result)),
            ("Constants of" if is_model else "Data of", result.device),
            ("In a solar event", figures(max(events), "FIT")) if has_events else None,
            ("By the table", f"{figures(result.table_fit, 'FIT')}, on the ground only")
            if result.table_fit
            else None,
            ("Rating", _rating_text(result, study.rated_volts)) if study.rated_volts else None,
            ("Probability", _probability_text(result))
            if result.mission_probability is not None
            else None,
            ("Environment", result.environment + worst),
            ("Counted for", _devices_text(study.devices, settings.duty) + area),
            ("Table taken for", _devices_text(settings.table_devices, settings.table_duty))
            if is_table
            else None,
        )
    ]


def _model_details(result: BurnoutRate, model: DeviceModel) -> list[Block]:
    charge = model.charge
    law = f"{figures(charge.charge_c)}·exp(−{figures(charge.slope_per_volt)}·V) C"
    threshold = figures(result.threshold_mev, "MeV")
    below = f"Below {model.fitted_from_mev:g} MeV"
    blocks: list[Block] = [
        facts(
            ("Qdest", law),
            ("Deposit needed", f"{threshold} at {result.volts:g} V") if result.volts else None,
            (below, f"{percent(result.low_energy_share)} of the rate")
            if result.low_energy_share is not None
            else None,
        )
    ]
    if model.charge_points:
        rows = tuple(
            (as_typed(volts), as_typed(charge_c), figures(float(charge.at(volts))))
            for volts, charge_c in model.charge_points
        )
        blocks.append(Table(("Volts", "Charge, C", "Fitted, C"), rows, ()))
    if model.deposition:
        terms = tuple(tuple(map(as_typed, row)) for row in zip(*model.deposition, strict=True))
        blocks.append(Table(("Energy, MeV", "b1, /MeV", "b0"), terms, ()))
    return blocks


def _data_table(data: MeasuredData) -> Table:
    if data.is_table:
        rows = tuple(
            ("≤ " * point.and_below + as_typed(point.volts), as_typed(point.bound))
            for point in data.points
        )
        return Table(("Volts", "FIT as printed"), rows, ())
    runs = tuple(
        (
            as_typed(point.volts),
            str(point.failures),
            figures(point.fluence_per_cm2),
            figures(point.value),
            figures(point.low) if point.value else MISSING,
            figures(point.high),
        )
        for point in data.points
    )
    return Table(("Volts", "Failures", "Fluence, /cm²", "σ, cm²", "σ low", "σ high"), runs, ())


def burnout_details(result: BurnoutRate) -> list[Block]:
    """The model's constants or the measured points, and each phase's rate."""
    source = result.study.source
    blocks: list[Block] = []
    if report := result.study.settings.test_report:
        blocks.append(facts(("Test report", report)))
    if isinstance(source, DeviceModel):
        blocks += _model_details(result, source)
    else:
        blocks.append(_data_table(source))
    if len(result.phases) > 1:
        rows = tuple(
            (
                phase.name or str(number),
                phase.environment,
                duration(phase.days),
                figures(phase.fit),
                percent(phase.share),
            )
            for number, phase in enumerate(result.phases, 1)
        )
        headers = ("Phase", "Environment", "Length", "FIT" + ", at most" * result.is_limit, "Share")
        blocks.append(Table(headers, rows, (0, 1)))
    return blocks
