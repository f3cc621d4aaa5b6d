"""What every kind of event has: its common fields, its traits and its line in the log."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Annotated, ClassVar, Protocol, TypeVar, dataclass_transform

from pydantic import Field

Id = Annotated[str, Field(min_length=1, max_length=160)]
DEPARTMENTS_OWN = object()
OwnId = Annotated[Id, DEPARTMENTS_OWN]
"""A person, a unit or a crew as its own department knows it. Seen from another, it gains a prefix."""
Text = Annotated[str, Field(max_length=500)]
Seconds = Annotated[float, Field(gt=-1e12, lt=1e12)]
Ranges = dict[Id, tuple[tuple[int, int], ...]]

H = TypeVar("H", bound="Happening")


class Trait(Flag):
    NONE = 0
    TAP = auto()
    """A rig counts it as undelivered until a post has it."""
    HOUSEKEEPING = auto()
    """It is in no incident's log."""
    URGENT = auto()
    """The link passes it on ahead of everything else."""
    WAKES = auto()
    """It shows that its incident exists, even after a closing that did not know of it."""
    STIRS = auto()
    """Like any command, it shows that its incident is under way."""
    UNDOABLE = auto()
    HINDSIGHT = auto()
    """It was learnt later about an earlier moment, so a replay knows it from the start."""
    MOVES_PEOPLE = auto()
    """It can change where somebody is or with whom, and so their hours."""
    ALERTING = auto()
    """It can raise or end an alert at once, so a report looks at the board just after it."""
    FOR_COMMAND = auto()
    """It belongs in command's activity log (ICS 214)."""
    FOR_ALL = auto()
    """It belongs in every unit's activity log, and in command's."""
    KEEPS_CREWS = auto()
    """It changes nobody's zone, rig, crew or assignment, so the ledger need not work those out again."""
    MINOR = auto()
    """It belongs in no activity log, and is no sign that an officer is running the incident."""


class Teller(Protocol):
    """What an event needs to know of its incident to put itself into words."""

    @property
    def here(self) -> str:
        """The title of the node that wrote the event."""

    @property
    def roll_call(self) -> str:
        """The department's word for one."""

    def name(self, person: str) -> str: ...

    def names(self, people: Iterable[str]) -> str: ...

    def unit(self, unit: str) -> str: ...

    def crew(self, crew: str) -> str: ...

    def division(self) -> str:
        """The department's word for one."""

    def earlier(self, kind: type[H]) -> Sequence[tuple[H, float]]:
        """The incident's events of that kind before this one, each with the seconds since it."""

    def entry(self, event_id: str) -> str:
        """Another event, in its own words."""


@dataclass(frozen=True, kw_only=True)
class Happening:
    """On its own, it stands for an event that this version cannot read: kept and relayed, but not shown."""

    kind: ClassVar[str] = "unreadable"
    traits: ClassVar[Trait] = Trait.NONE
    instead_of_undo: ClassVar[str] = ""
    """What to tell an officer who tries to undo it."""

    incident: Id | None = None
    by: Text = ""
    reason: Text = ""
    command: Annotated[str, Field(max_length=80, description="The `command_id` that it came from.")] = ""
    tidying: Annotated[bool, Field(description="It does not bring its incident under way again.")] = False
    amends: Annotated[bool, Field(description="It amends the record of an incident that is closed.")] = False

    @property
    def stirs(self) -> bool:
        """Whether it shows that its incident is being worked."""
        return not self.tidying and (bool(self.by) or self.has(Trait.STIRS))

    def has(self, trait: Trait) -> bool:
        """A kind overrides it for a trait that only some of its events have."""
        return trait in self.traits

    def tell(self, teller: Teller) -> str:
        """Its line in the log, without the author and the reason."""
        return "Unreadable"


KINDS: dict[str, type[Happening]] = {}


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
def event_kind(name: str, traits: Trait) -> Callable[[type[H]], type[H]]:
    """Registers a kind under the name by which it is stored."""

    def register(cls: type[H]) -> type[H]:
        cls.kind, cls.traits = name, traits
        KINDS[name] = dataclass(frozen=True, kw_only=True)(cls)
        return cls

    return register


def kinds_with(trait: Trait) -> tuple[type[Happening], ...]:
    return tuple(kind for kind in KINDS.values() if trait in kind.traits)


def spoken(name: str) -> str:
    """A stored word, such as a hazard or a benchmark, as an officer says it."""
    special = {"pass_alarm": "PASS alarm", "completed_sizeup": "size-up complete"}
    return special.get(name, name.replace("_", " "))


def listed(*parts: object, between: str = ", ") -> str:
    """Those of the parts that are not empty or false."""
    return between.join(str(part) for part in parts if part)
