"""The ATLAS Radiation Tolerance Criteria (ATC-TE-QA-0001, appendix 1, revision 2, 2000)."""

from typing import NamedTuple

from rhatui.physics.stats import poisson_interval
from rhatui.physics.tables import read_table

# The beam time in the ten years that the levels cover.
BEAM_SECONDS = 1e8
# Tables 6 and 7, which give the same factors at every location.
SF_SIM_TID = 3.5
SF_SIM_NIEL = 5.0
SF_SIM_SEE = 5.0
SF_LDR = {"cots": 5.0, "asic": 1.5, "aged": 1.0}
SF_LOT = {"unknown": 4.0, "preselection": 2.0, "homogeneous": 1.0}
# Sections 2.2.2 and 2.2.3.
DEVICES_TO_TEST = 4
PROTON_MEV = {"soft": (60.0, 200.0), "hard": (500.0, 500.0), "destructive": (500.0, 500.0)}


class Levels(NamedTuple):
    """Simulated levels over ten years at one location."""

    system: str
    subsystem: str
    tid_gy: float
    niel_n_per_cm2: float
    see_hadrons_per_cm2: float


def policy_levels() -> list[Levels]:
    """Tables 2 and 3."""
    header, rows = read_table("atlas_locations.csv")
    columns = [header.index(name) for name in Levels._fields[2:]]
    return [Levels(row[0], row[1], *(float(row[at]) for at in columns)) for row in rows]


def foreseen_flux_per_cm2_s(hadrons_per_cm2: float, sf_sim: float = SF_SIM_SEE) -> float:
    """What a cross-section is multiplied by to give the foreseen rate."""
    return hadrons_per_cm2 / BEAM_SECONDS * sf_sim


def fluence_to_show_per_cm2(sigma_cm2: float, limit_cm2: float, confidence: float) -> float | None:
    """The fluence at which the upper limit on σ falls to `limit_cm2`, if σ stays as measured.

    None where no fluence is enough.
    """
    if sigma_cm2 >= limit_cm2:
        return None
    # The work is in events expected at the limit; the bound's excess over them falls steadily.
    share = sigma_cm2 / limit_cm2
    low = high = poisson_interval(0, confidence)[1]
    while poisson_interval(share * high, confidence)[1] > high:
        low, high = high, 2 * high
    while high > low * (1 + 1e-6):
        middle = (low + high) / 2
        is_enough = poisson_interval(share * middle, confidence)[1] <= middle
        low, high = (low, middle) if is_enough else (middle, high)
    return high / limit_cm2
