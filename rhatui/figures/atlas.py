"""Plots of the ATLAS criteria."""

from rhatui.analysis.atlas.criteria import AtlasResult
from rhatui.analysis.atlas.locations import Table, locations
from rhatui.figures.spec import Axis, Figure, Marker, Series


def criteria_figure(result: AtlasResult, table: Table = ()) -> Figure | None:
    """Every location's two criteria with this part's factors, and what the part stood.

    The part could go wherever a point lies below and to the left of both lines.
    """
    dose, displacement = result.dose, result.displacement
    if not (dose and displacement and result.location):
        return None
    places = [each for each in locations(table) if each.tid_gy and each.niel_n_per_cm2]
    if not places:
        return None
    others = [each for each in places if each != result.location]
    series = (
        Series(
            "elsewhere",
            [each.tid_gy * dose.factor for each in others],
            [each.niel_n_per_cm2 * displacement.factor for each in others],
            "points",
        ),
        Series(result.location.name, [dose.required], [displacement.required], "points"),
    )
    markers = []
    if dose.tolerated:
        markers.append(Marker("dose stood", "x", dose.tolerated))
    if displacement.tolerated:
        markers.append(Marker("fluence stood", "y", displacement.tolerated))
    return Figure(
        "atlas-criteria",
        "ATLAS criteria by location",
        Axis("Dose criterion, Gy", log=True),
        Axis("1 MeV n/cm²", log=True),
        series if others else series[1:],
        tuple(markers),
    )
