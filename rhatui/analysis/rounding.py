"""Limits as they are shown and compared, so that typing back what was shown meets them."""

import math

from rhatui.units import figures

# Lets 3409 Gy meet 48.7 × 3.5 × 5 × 4, and 0.7 × 100 V admit 70 V.
ROUNDING = 1 + 1e-12


def rounded_limit(value: float, digits: int = 4, *, up: bool = False) -> float:
    """`value` to so many figures, rounded down, or with `up`, up."""
    if value < 1e-290:
        return 0.0
    power = math.floor(math.log10(value)) + 1 - digits
    steps = value / 10.0**power
    whole = math.ceil(steps * (1 - 1e-13)) if up else math.floor(steps * (1 + 1e-13))
    return float(f"{whole}e{power}")


def fluence_text(fluence_per_cm2: float) -> str:
    """A fluence to reach, to three figures and never rounded down."""
    return figures(rounded_limit(fluence_per_cm2, 3, up=True))
