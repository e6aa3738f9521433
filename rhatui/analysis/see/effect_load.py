"""The events that all units of a part put on a design, after margins and mitigation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rhatui.analysis.see.mitigated_rate import bunching
from rhatui.analysis.see.mitigation import mitigation_of, residual_rates_per_day
from rhatui.analysis.see.rate import RateResult, Rates, probability, rates_in
from rhatui.analysis.see.rate_bound import bounding_rates
from rhatui.analysis.see.target import Margins
from rhatui.session.model import Rules
from rhatui.session.see import Effect


class Load(NamedTuple):
    """For all units, after mitigation."""

    # In the worst phase that is not a solar event, or if all are, in the worst.
    rate_per_day: float | None = None
    expected_events: float | None = None

    @property
    def probability(self) -> float | None:
        return probability(self.expected_events)


@dataclass(frozen=True)
class Case:
    """One effect of one line of the parts list, under the session's rules."""

    effect: Effect
    quantity: int
    rate: RateResult
    rules: Rules
    threshold_let: float | None

    def residuals(
        self, rates: Sequence[float], days: Sequence[float], factors: Sequence[float] = ()
    ) -> list[float]:
        mitigation = mitigation_of(self.effect)
        left = residual_rates_per_day(mitigation, rates, days, self.effect.bits, factors)
        return [each * self.quantity for each in left]

    def load(self, rows: Sequence[Sequence[float | None]], factors: Sequence[float] = ()) -> Load:
        """The highest of each figure over rows of one device's rates by phase."""
        if not rows or any(None in row for row in rows):
            return Load()
        days = [phase.days for phase in self.rate.phases]
        left = [self.residuals([each or 0.0 for each in row], days, factors) for row in rows]
        judged = self.quiet_phases or range(len(days))
        return Load(
            max(row[at] for row in left for at in judged),
            max(sum(a * b for a, b in zip(row, days, strict=True)) for row in left),
        )

    def _rates(self, margins: Margins) -> list[Rates]:
        target, confidence = self.rate.target, self.rate.mission.confidence
        return [rates_in(target, own.environment, confidence, margins) for own in self.rate.phases]

    def best(self, margins: Margins) -> Load:
        return self.load([[each.total for each in self._rates(margins)]])

    def bound(self, margins: Margins, *, in_passes: bool = False) -> Load:
        """With `in_passes`, trapped protons come as unevenly as they can."""
        rate, places = self.rate, [phase.environment for phase in self.rate.phases]
        rows = bounding_rates(rate.curve, rate.target, places, rate.mission.confidence, margins)
        factors = bunching(rate, self._rates(margins)) if in_passes else ()
        return self.load([] if rows is None else rows.tolist(), factors)

    @property
    def quiet_phases(self) -> list[int]:
        phases = enumerate(self.rate.phases)
        return [at for at, phase in phases if not phase.environment.is_solar_event]

    @property
    def saw_protons(self) -> bool:
        return bool(self.rate.target.protons and not self.rate.target.protons.is_limit)

    @property
    def omits_protons(self) -> bool:
        """Proton events that were seen count, whatever the ions' threshold."""
        return (self.threshold_let or 0) > self.rules.proton_immune_let and not self.saw_protons

    @property
    def margins(self) -> Margins:
        rules, kept = self.rules, float(not self.omits_protons)
        return Margins(
            rules.ion_rate_margin, kept * rules.edmonds_rate_margin, kept * rules.proton_rate_margin
        )
