"""The session: one mission, its parts, and the rules that judge them. Inputs only."""

from typing import Annotated

from rhatui.session.atlas import Atlas, AtlasLocation
from rhatui.session.burnout import Burnout
from rhatui.session.dose import Displacement, Dose
from rhatui.session.mission import Mission
from rhatui.session.record import Positive, Quantity, Record, Setting, Shield
from rhatui.session.see import Effect, LatchupPart

# The version of the file format. New keys leave it alone; it rises when a key's meaning changes.
FORMAT = 1


class Rules(Record, frozen=True, kw_only=True):
    """Margins and thresholds. The defaults are those of ECSS-Q-ST-60-15C Rev.1."""

    dose_margin: Annotated[Positive, Setting("Dose margin", "Least tolerated/received")] = 1.2
    displacement_margin: Annotated[
        Positive, Setting("Displacement margin", "Least tolerated/received")
    ] = 1.2
    lot_test_margin: Annotated[
        Positive, Setting("Lot test below", "Under this margin the flight lot needs a test")
    ] = 2.0
    ion_rate_margin: Annotated[Positive, Setting("Ion rate ×", "Applied in verdicts")] = 1.0
    proton_rate_margin: Annotated[
        Positive, Setting("Proton rate ×", "On measured proton rates, in verdicts")
    ] = 1.0
    edmonds_rate_margin: Annotated[
        Positive, Setting("Edmonds rate ×", "Already a bound, so 1; ECSS puts 10 on estimators")
    ] = 1.0
    proton_immune_let: Annotated[
        Positive, Setting("No protons above LET", "A measured threshold above this omits protons")
    ] = 15.0
    immune_let: Annotated[
        Positive, Setting("Immune above LET", "A measured threshold from here up needs no rate")
    ] = 60.0
    threshold_fluence_per_cm2: Annotated[
        Positive, Setting("Threshold fluence", "Ions per cm² with no event that show a threshold")
    ] = 1e7


class Part(Record, frozen=True, kw_only=True):
    """One line of the parts list."""

    name: Annotated[str, Setting("Name", "What the board calls it")] = "Part"
    quantity: Annotated[Quantity, Setting("Quantity", "Units on the board")] = 1
    shield: Annotated[
        Shield | None, Setting("Own shield", "Replaces the mission's and every phase's")
    ] = None
    part_number: Annotated[str, Setting("Part number")] = ""
    manufacturer: Annotated[str, Setting("Manufacturer")] = ""
    lot: Annotated[str, Setting("Lot", "The lot or date code")] = ""
    test_report: Annotated[str, Setting("Test report", "Where the data come from")] = ""
    notes: Annotated[str, Setting("Notes", "Printed in the report")] = ""
    effects: tuple[Effect, ...] = ()
    dose: Dose | None = None
    displacement: Displacement | None = None
    burnout: Burnout | None = None
    atlas: Atlas | None = None


class Session(Record, frozen=True, kw_only=True):
    """Everything that one file holds."""

    title: Annotated[str, Setting("Title", "Of the design, for the report")] = ""
    mission: Mission = Mission()
    # A second mission, to compare with the first. Verdicts are for the first.
    other_mission: Mission | None = None
    rules: Rules = Rules()
    parts: tuple[Part, ...] = ()
    # The user's own tables, in place of the shipped ones.
    latchup_table: tuple[LatchupPart, ...] = ()
    atlas_table: tuple[AtlasLocation, ...] = ()
