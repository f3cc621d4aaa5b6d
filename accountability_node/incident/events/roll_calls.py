"""Roll calls and their timer."""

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
)

RollCallResult = Literal["complete", "incomplete", "cancelled"]
_TURNS = Trait.ALERTING | Trait.FOR_COMMAND | Trait.KEEPS_CREWS


@event_kind("roll_call_started", Trait.WAKES | Trait.URGENT | _TURNS)
class RollCallStarted(Happening):
    """For one `crew`, one `place`, or with neither for all. It `covers` the triggers that were due."""

    instead_of_undo = "Cancel it instead."

    call: Id
    people: tuple[OwnId, ...] = ()
    crew: OwnId | None = None
    place: Text | None = None
    covers: tuple[Id, ...] = ()
    limit_s: Annotated[float, Field(gt=0, le=3600)]

    def tell(self, teller: Teller) -> str:
        whom = teller.crew(self.crew) if self.crew else self.place or "everyone"
        return f"{teller.roll_call} started for {whom}"


@event_kind("roll_call_answered", Trait.UNDOABLE | Trait.KEEPS_CREWS)
class RollCallAnswered(Happening):
    """`people` are accounted for. `doubted` are not, because their crew's count was wrong."""

    calls: tuple[Id, ...]
    crew: OwnId | None = None
    count: int | None = None
    expected: int | None = None
    people: tuple[OwnId, ...] = ()
    doubted: tuple[OwnId, ...] = ()

    @property
    def is_short(self) -> bool:
        return bool(self.doubted) and (self.count or 0) < (self.expected or 0)

    def has(self, trait: Trait) -> bool:
        return bool(self.doubted) if trait is Trait.ALERTING else trait in self.traits

    def tell(self, teller: Teller) -> str:
        if self.crew and self.doubted:
            return f"{teller.crew(self.crew)} counted {self.count}, but the board has {self.expected}"
        if self.crew and self.count is not None:
            return f"{teller.crew(self.crew)} answered: {teller.roll_call} {self.count}"
        return f"Accounted for: {teller.names(self.people) or 'nobody'}"


@event_kind("roll_call_ended", _TURNS)
class RollCallEnded(Happening):
    call: Id
    result: RollCallResult
    people: tuple[OwnId, ...] = ()
    unaccounted: tuple[OwnId, ...] = ()

    def tell(self, teller: Teller) -> str:
        took = next((ago for start, ago in teller.earlier(RollCallStarted) if start.call == self.call), 0)
        minutes, seconds = divmod(round(took), 60)
        count = f"{len(self.people) - len(self.unaccounted)} of {len(self.people)}"
        owing = f"; not accounted for: {teller.names(self.unaccounted)}" * (self.result == "incomplete")
        return f"{teller.roll_call} {self.result}: {count} in {minutes}:{seconds:02}{owing}"


@event_kind("roll_call_extended", Trait.UNDOABLE | Trait.FOR_COMMAND)
class RollCallExtended(Happening):
    """Whoever has yet to answer has `more_s` from now."""

    calls: tuple[Id, ...]
    more_s: Annotated[float, Field(gt=0, le=3600)]

    def tell(self, teller: Teller) -> str:
        return f"{teller.roll_call}: {self.more_s / 60:g} minutes more to answer"


@event_kind("timer_set", Trait.UNDOABLE)
class TimerSet(Happening):
    """`owed` says why a roll call was due by the timer at that moment. It stays due."""

    running: bool
    owed: Text = ""

    def tell(self, teller: Teller) -> str:
        return f"{teller.roll_call} timer {'restarted' if self.running else 'stopped'}"
