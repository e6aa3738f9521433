"""Inputs for the ATLAS radiation tolerance criteria."""

from typing import Annotated, Literal

from rhatui.session.record import Count, NonNegative, Positive, Quantity, Record, Setting

EventKind = Literal["soft", "hard", "destructive"]


class AtlasLocation(Record, frozen=True, kw_only=True):
    """Simulated levels over ten years at one place in the detector."""

    system: str
    subsystem: str
    tid_gy: NonNegative
    niel_n_per_cm2: NonNegative
    see_hadrons_per_cm2: NonNegative

    @property
    def name(self) -> str:
        return f"{self.system}/{self.subsystem}"


class AtlasRun(Record, frozen=True, kw_only=True):
    """One device's proton test for one kind of event."""

    kind: Annotated[EventKind, Setting("Kind", "soft, hard or destructive")] = "soft"
    device: Annotated[str, Setting("Device", "Runs of one device are added together")] = ""
    events: Annotated[Count | None, Setting("Events")] = None
    fluence_per_cm2: Annotated[Positive | None, Setting("Fluence", "Protons per cm²")] = None
    energy_mev: Annotated[Positive | None, Setting("MeV", "The protons' energy")] = None
    excluded: bool = False


class Atlas(Record, frozen=True, kw_only=True):
    """Where a part sits in ATLAS, how it is bought, and what it was shown to stand."""

    location: Annotated[str, Setting("Location", "SYSTEM/SUBSYSTEM")] = ""
    part: Annotated[
        Literal["cots", "asic"], Setting("Part", "Commercial, or a radiation-hard ASIC")
    ] = "cots"
    lot: Annotated[
        Literal["unknown", "preselection", "homogeneous"],
        Setting("Lot", "What is known of the batch"),
    ] = "unknown"
    aged: Annotated[bool, Setting("Aged", "Dose was tested with accelerated ageing")] = False
    tolerated_gy: Annotated[NonNegative | None, Setting("Passed, Gy", "The dose it stood")] = None
    tolerated_n_per_cm2: Annotated[
        NonNegative | None, Setting("Passed, n/cm²", "The 1 MeV neutron fluence it stood")
    ] = None
    max_soft_per_s: Annotated[Positive | None, Setting("Max soft, /s", "Per device")] = None
    max_hard_per_s: Annotated[Positive | None, Setting("Max hard, /s", "Per device")] = None
    max_destructive_per_s: Annotated[
        Positive | None, Setting("Max destr., /s", "Destructive events, per device")
    ] = None
    devices_tested: Annotated[
        Quantity | None, Setting("Devices tested", "If the runs list only the worst of them")
    ] = None
    protection: Annotated[
        str, Setting("Protection", "A proven protection against destructive events")
    ] = ""
    sf_sim_tid: Annotated[Positive | None, Setting("SFsim, dose", "Empty for the policy's")] = None
    sf_sim_niel: Annotated[Positive | None, Setting("SFsim, NIEL", "Empty for the policy's")] = None
    sf_sim_see: Annotated[Positive | None, Setting("SFsim, SEE", "Empty for the policy's")] = None
    sf_ldr: Annotated[Positive | None, Setting("SFldr", "Empty for the policy's")] = None
    sf_lot: Annotated[Positive | None, Setting("SFlot", "Empty for the policy's")] = None
    runs: tuple[AtlasRun, ...] = ()
