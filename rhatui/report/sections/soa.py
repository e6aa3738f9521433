"""A heavy-ion safe operating area, as blocks."""

from rhatui.analysis.burnout.soa import SoaResult
from rhatui.analysis.burnout.volts import volts_text
from rhatui.report.blocks import Block, Table, facts, filled_table
from rhatui.report.sections.verdict import judged_facts
from rhatui.units import MISSING, as_typed, figures


def _volts(volts: float | None) -> str:
    return MISSING if volts is None else as_typed(volts)


def soa_summary(result: SoaResult) -> list[Block]:
    """The safe and the derated voltage at the required LET, and the verdict."""
    settings = result.settings
    if settings.required_let is None:
        return [facts(("Safe voltage", "give the LET that it must stand"))]
    safe = "none is shown" if result.safe_volts is None else f"{result.safe_volts:g} V"
    gates = [f"{area.gate_volts:g}" for area in result.areas if area.gate_volts is not None]
    return [
        judged_facts(
            result.verdict if settings.volts else None,
            ("Safe voltage", f"{safe} at LET {settings.required_let:g}"),
            ("Derated", f"{volts_text(result.derated_volts)} (× {settings.derating:g})")
            if result.derated_volts is not None
            else None,
            ("Known to fail", f"from {result.failing_volts:g} V")
            if result.failing_volts is not None
            else None,
            ("Gate", "the worst of " * (len(gates) > 1) + f"{', '.join(gates)} V")
            if gates
            else None,
        )
    ]


def soa_details(result: SoaResult) -> list[Block]:
    """The limits at each gate voltage, and every condition tested."""
    blocks: list[Block] = []
    if len(result.areas) > 1:
        limits = tuple(
            tuple(map(_volts, (area.gate_volts, area.safe_volts, area.failing_volts)))
            for area in result.areas
        )
        blocks.append(Table(("Gate, V", "Safe, V", "Fails from, V"), limits, ()))
    conditions = result.conditions
    columns = {
        "Gate, V": [_volts(each.gate_volts) for each in conditions],
        "LET": [as_typed(each.let) for each in conditions],
        "Volts": [as_typed(each.volts) for each in conditions],
        "Passed": [str(each.passes) for each in conditions],
        "Failed": [str(each.failures) for each in conditions],
        "Ions/cm²": [figures(each.fluence_per_cm2) for each in conditions],
        "σ, cm²": [figures(each.sigma_cm2) for each in conditions],
    }
    if conditions:
        blocks.append(filled_table(list(columns), list(zip(*columns.values(), strict=True))))
    return blocks
