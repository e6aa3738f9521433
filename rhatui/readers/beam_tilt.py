"""A beam log's tilts, and the decisions on its LET and its fluence."""

import re
from collections.abc import Sequence

from rhatui.errors import AmbiguousInput, Choice
from rhatui.readers import tilt
from rhatui.readers.counts import Counts, is_effective
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell, read_cell
from rhatui.readers.tables.headers import words_of
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row
from rhatui.readers.tilt import EFFECTIVE, RAW, Decision

_MEANINGS = (Choice(RAW, "as at normal incidence"), Choice(EFFECTIVE, "already corrected"))


class Tilts:
    """`cells` has each row's tilt, from its column or from the name of its ion."""

    def __init__(self, records: Records, lets: Sequence[Cell]) -> None:
        self._records = records
        rows, columns = records.table.rows, records.columns
        columns.take_if_clear("ion")
        columns.take_if_clear("energy")
        self._lets = [let.number for let in lets]
        named = tilt.tilts_in_names([records.text(row, "ion") for row in rows], self._lets)
        self._beams = [
            (ion, records.text(row, "energy")) for row, (ion, _) in zip(rows, named, strict=True)
        ]
        if columns.take("tilt") is None:
            self.cells = [Cell(angle) for _, angle in named]
        else:
            self.cells = [self._in_column(row) for row in rows]
        self._tilted = [row.line for row, cell in zip(rows, self.cells, strict=True) if cell.number]
        if self._tilted and "tilt" not in columns.taken:
            records.understood.append(("Tilt", "the number after an ion's name"))

    def _in_column(self, row: Row) -> Cell:
        if self._records.text(row, "tilt").casefold() in ("normal", "none"):
            return Cell(0.0)
        return self._records.cell(row, "tilt", measures.ANGLE)

    def _with(self, values: Sequence[float | None]) -> list[tuple[tuple[str, str], float, float]]:
        """The beam, tilt and value of the rows where both are good."""
        return [
            (beam, cell.value or 0.0, value)
            for beam, cell, value in zip(self._beams, self.cells, values, strict=True)
            if value and value > 0 and not cell.cause and abs(cell.value or 0.0) < 90
        ]

    def _by_header(self, *keys: str) -> Decision | None:
        columns, headers = self._records.columns, self._records.table.headers
        key = next((key for key in keys if key in columns.taken), None)
        if key is None:
            return None
        if is_effective(columns.header(key)):
            return Decision(EFFECTIVE, "its header says so")
        if re.search(r"\b(?:raw|uncorrected|normal)\b", words_of(columns.header(key))):
            return Decision(RAW, "its header says so")
        beside = (each for at, each in enumerate(headers) if columns.suggested_role(at) == key)
        if any(map(is_effective, beside)):
            return Decision(RAW, "it stands beside an effective column")
        return None

    def _decide(self, name: str, option: str, evidence: Sequence[Decision | None]) -> bool:
        records = self._records
        found = [each for each in evidence if each]
        if stated := getattr(records.options, option):
            found = [Decision(stated, "as stated")]
        decision = found[0] if found else Decision(RAW, "assumed, as nothing in the log tells")
        contrary = next((each for each in found if each.verdict != decision.verdict), None)
        if self._tilted:
            records.understood.append((f"{name} at a tilt", ": ".join(decision)))
        if self._tilted and (contrary or not found):
            doubt = f"{decision.reason}, but {contrary.reason}" if contrary else "nothing tells"
            cause = f"is the {name} of the tilted runs raw, or already effective?"
            records.questions.append(
                AmbiguousInput(cause, option, _MEANINGS, file=records.table.name)
            )
            message = (
                f"the {name} at a tilt was taken as {decision.verdict} ({doubt}). Say whether it "
                f"is raw or effective, on import or with --{option.replace('_', '-')}."
            )
            records.warn("tilt_assumed", message, self._tilted)
        return decision.verdict == EFFECTIVE

    def let_is_effective(self) -> bool:
        runs = self._with(self._lets)
        if "ion" in self._records.columns.taken:
            by_values = tilt.let_by_ion(runs)
        else:
            by_values = tilt.let_by_repeat([run[1:] for run in runs])
        return self._decide("LET", "let_is", [self._by_header("let"), by_values])

    def _sigma_ratio(self, row: Row, counts: Counts) -> float | None:
        events = self._records.cell(row, "events", measures.COUNT).number
        sigma, fluence = counts.sigma(row), counts.exposure(row).number
        if not (events and fluence and sigma.number) or sigma.bound:
            return None
        bits = self._records.cell(row, "bits", measures.COUNT).number
        return sigma.value * fluence / events * ((counts.sigma_is_per_bit and bits) or 1)

    def _beam_strength(self, row: Row, counts: Counts) -> float | None:
        taken = self._records.columns.taken
        if "flux" in taken and "fluence" not in taken:
            return read_cell(self._records.table, row, taken["flux"], measures.FLUX).number
        return counts.exposure(row).number

    def fluence_is_effective(self, counts: Counts) -> bool:
        """Without counts, this is whether the cross-sections are corrected."""
        if not (counts.has_counts and counts.exposure.is_known):
            return self._decide("cross-section", "fluence_is", [self._by_header("sigma")])
        evidence = [self._by_header("fluence", "flux")]
        if self._tilted:
            rows = self._records.table.rows
            ratios = self._with([self._sigma_ratio(row, counts) for row in rows])
            evidence.append(tilt.fluence_by_sigma([run[1:] for run in ratios]))
            if not any(evidence) and "ion" in self._records.columns.taken:
                strengths = [self._beam_strength(row, counts) for row in rows]
                evidence.append(tilt.fluence_by_ion(self._with(strengths)))
        return self._decide("fluence", "fluence_is", evidence)
