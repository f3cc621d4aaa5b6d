"""Maydays, missing people, hazards and orders to come out."""

from typing import Annotated, Literal

from pydantic import Field

from accountability_node.incident.events.happening import (
    Happening,
    Id,
    OwnId,
    Teller,
    Text,
    Trait,
    event_kind,
    listed,
    spoken,
)

Hazard = Literal["backdraft", "flashover", "collapse", "explosion", "pass_alarm", "other_hazard"]
Cause = Literal["mayday", "reported", "no_answer", "left_without_tag"]
CAUSES: dict[Cause, str] = {
    "mayday": "named in a mayday",
    "reported": "reported missing",
    "left_without_tag": "left without their tag",
    "no_answer": "no answer in time, presumed missing",
}
"""The gravest first."""

_NEWS = Trait.ALERTING | Trait.FOR_ALL | Trait.KEEPS_CREWS
_ALARM = Trait.WAKES | Trait.URGENT | _NEWS
_FIND_THEM = "Mark them as found, by name."


@event_kind("mayday_declared", _ALARM)
class MaydayDeclared(Happening):
    instead_of_undo = _FIND_THEM

    mayday: Id
    people: tuple[OwnId, ...] = ()
    place: Text = ""

    def tell(self, teller: Teller) -> str:
        return listed("MAYDAY", listed(teller.names(self.people), self.place), between=": ")


@event_kind("mayday_detailed", _NEWS)
class MaydayDetailed(Happening):
    """It adds people to a mayday, and takes away only those named `wrongly` by what it `unsays`."""

    instead_of_undo = _FIND_THEM

    mayday: Id
    people: tuple[OwnId, ...] = ()
    place: Text = ""
    wrongly: tuple[OwnId, ...] = ()
    unsays: tuple[Id, ...] = ()

    def has(self, trait: Trait) -> bool:
        return bool(self.people) if trait is Trait.WAKES else trait in self.traits

    def tell(self, teller: Teller) -> str:
        wrong = self.wrongly and f"not {teller.names(self.wrongly)}"
        return listed("Mayday details", listed(teller.names(self.people), self.place, wrong), between=": ")


@event_kind("reported_missing", _ALARM)
class ReportedMissing(Happening):
    """`source` is the roll call that they did not answer, or the report's own id."""

    instead_of_undo = _FIND_THEM

    source: Id
    people: tuple[OwnId, ...]
    cause: Literal["reported", "no_answer", "left_without_tag"] = "reported"

    def tell(self, teller: Teller) -> str:
        return f"MISSING: {teller.names(self.people)} ({CAUSES[self.cause]})"


@event_kind("found", Trait.UNDOABLE | _NEWS)
class Found(Happening):
    """It clears only the `sources` that its author knew of."""

    person: OwnId
    sources: tuple[Id, ...]

    def tell(self, teller: Teller) -> str:
        return f"FOUND: {teller.name(self.person)}"


@event_kind("step_taken", Trait.UNDOABLE | Trait.FOR_COMMAND)
class StepTaken(Happening):
    """A step of the profile's checklist, for a mayday or for people missing."""

    rescue: Annotated[str, Field(max_length=200)]
    step: Text

    def tell(self, teller: Teller) -> str:
        return f"Mayday checklist: {self.step}"


@event_kind("hazard_reported", Trait.UNDOABLE | _NEWS)
class HazardReported(Happening):
    hazard: Hazard

    def tell(self, teller: Teller) -> str:
        return f"Hazard: {spoken(self.hazard)}"


@event_kind("rescue_exception_logged", Trait.UNDOABLE | Trait.FOR_COMMAND)
class RescueExceptionLogged(Happening):
    """Entry without two outside, for a known rescue (Madison 401.3.4a)."""

    def tell(self, teller: Teller) -> str:
        return "Rescue exception to two in, two out"


@event_kind("evacuation_ordered", _ALARM)
class EvacuationOrdered(Happening):
    """Every rig that hears it sounds, but those that it `spares`.

    An `echo` repeats an order under another incident, for a rig of release 1.0, which obeys only its own.
    """

    instead_of_undo = "End the evacuation instead."

    evacuation: Id
    spares: tuple[OwnId, ...] = ()
    echo: bool = False

    def has(self, trait: Trait) -> bool:
        return trait in (Trait.HOUSEKEEPING | Trait.URGENT if self.echo else self.traits)

    def tell(self, teller: Teller) -> str:
        return "EVACUATION ordered"


@event_kind("evacuation_received", Trait.KEEPS_CREWS)
class EvacuationReceived(Happening):
    """A rig has the order; `acknowledged` once its chauffeur pressed the button."""

    evacuations: tuple[Id, ...]
    acknowledged: bool = False
    mute: Annotated[bool, Field(description="It had no buzzer that it could drive.")] = False

    def tell(self, teller: Teller) -> str:
        got = "acknowledged" if self.acknowledged else "received"
        return f"{teller.here} {got} the evacuation{', and cannot sound it' * self.mute}"


@event_kind("evacuation_ended", Trait.URGENT | _NEWS)
class EvacuationEnded(Happening):
    evacuations: tuple[Id, ...]
    renewed: Annotated[bool, Field(description="A new order takes their place at once.")] = False

    def tell(self, teller: Teller) -> str:
        return "The evacuation is to be sounded again" if self.renewed else "Evacuation ended"


@event_kind("withdrawal_ordered", Trait.UNDOABLE | Trait.FOR_ALL)
class WithdrawalOrdered(Happening):
    withdrawal: Id
    place: Text = ""

    def tell(self, teller: Teller) -> str:
        return "Orderly withdrawal ordered" + (self.place and f" from {self.place}")


@event_kind("withdrawal_acknowledged", Trait.UNDOABLE | Trait.FOR_COMMAND)
class WithdrawalAcknowledged(Happening):
    withdrawals: tuple[Id, ...]
    crew: OwnId

    def tell(self, teller: Teller) -> str:
        return f"{teller.crew(self.crew)} acknowledged the withdrawal"


@event_kind("withdrawal_ended", Trait.UNDOABLE | Trait.FOR_ALL)
class WithdrawalEnded(Happening):
    withdrawals: tuple[Id, ...]

    def tell(self, teller: Teller) -> str:
        return "Orderly withdrawal complete"
