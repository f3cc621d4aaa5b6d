"""What really happened. The model writes it and the referee reads it; no node sees any of it."""

from dataclasses import dataclass, field
from typing import Literal

from hw_sim.year.verdict import Undecidable

MINUTE = 60
HOUR = 3600
DAY = 86400

Zone = Literal["off", "cold", "hot"]
Job = Literal["attack", "rit", "stand by"]


@dataclass(eq=False)
class Member:
    name: str
    rank: str
    department: str
    id: str
    tag: str
    busy: bool = False


@dataclass(eq=False)
class Vehicle:
    """A rig, or the chief's car with the post in it."""

    name: str
    department: str
    station: str
    clock: str
    shore_power: bool
    on_shifts: bool = False
    """Its crew stays with it until the morning. Volunteers go home after each call."""
    call: "Call | None" = None
    last_call: "Call | None" = None
    was_home: bool = True
    """It has been back in quarters since its last call."""
    left_by_button: bool = True
    """At its last call, its chauffeur held ON SCENE, or saw that the chief had cleared it."""
    crew: list[Member] = field(default_factory=list)
    never_tagged_off: list[Member] = field(default_factory=list)
    """Those who went home and left themselves on its riding list."""
    left_hot: set[str] = field(default_factory=set)
    """The names of those whose last tap on it was Hot."""

    @property
    def title(self) -> str:
        return self.name.replace("-", " ").title()


@dataclass(eq=False)
class Company:
    """One rig and its crew at one call."""

    rig: Vehicle
    people: list[Member]
    """The chauffeur first."""
    job: Job
    arrived: float | None = None
    left: float | None = None
    tapped: dict[str, Zone] = field(default_factory=dict)
    """By name, where each last said that they were."""
    last_tap: float = 0.0
    """Or press of ON SCENE."""
    last_tag: float = 0.0
    """When a tag was last held to its readers on scene."""
    inside: bool = False
    logged_inside_at: float | None = None
    pressed: bool = False
    left_hot: bool = False
    left_cold: bool = False
    assigned: bool = False
    released: bool = False
    silenced: int = 0
    """How many of the call's evacuation orders its chauffeur has acknowledged."""
    placed_by_officer: bool = False
    """An officer at another call has said that it is at this one."""
    heard: set[str] = field(default_factory=set)
    """The vehicles of its own call that it has been linked with."""
    stale_riders: list[Member] = field(default_factory=list)
    maybe_inside: set[str] = field(default_factory=set)
    """Riders left Hot at the last call, whom the rig cannot know to have come out."""

    @property
    def here(self) -> bool:
        return self.arrived is not None and self.left is None

    def why_left_over(self, name: str) -> Undecidable | None:
        return Undecidable.RESTARTED_WHILE_HOT if name in self.maybe_inside else None

    @property
    def team(self) -> list[Member]:
        return self.people[1:]


@dataclass(eq=False)
class Call:
    number: int
    dispatched: float
    ends: float
    """When the work is done, and rigs begin to leave."""
    street: str
    """Calls in one street share a Wi-Fi network, if either has one."""
    network: bool
    """The street has a broker even with no post there."""
    companies: list[Company] = field(default_factory=list)
    has_post: bool = False
    post_here: bool = False
    neighbour: "Call | None" = None
    met_in_quarters: "list[Call]" = field(default_factory=list)
    commander: Member | None = None
    """The chief, once he has put himself on the board."""
    orders: int = 0
    evacuating: bool = False
    closed: bool = False
    last_act: float = 0.0
    last_command: float = 0.0
    over: float = 0.0
    """When its last vehicle was back in quarters, or at its next call."""
    untidy: set[str] = field(default_factory=set)
    """Every slip and fault so far. A call with none is well run."""

    @property
    def name(self) -> str:
        return f"Call {self.number}"

    @property
    def present(self) -> list[Company]:
        return [company for company in self.companies if company.here]

    @property
    def why_doubted(self) -> Undecidable | None:
        """Why a rig could not know that it was still at this call."""
        stories = (Undecidable.BLIND_RESTART, Undecidable.QUIET_HOUR)
        return next((each for each in stories if each in self.untidy), None)

    def company(self, unit: str | None) -> Company | None:
        """The one on scene that a board calls `unit`, with or without its department."""
        return next((each for each in self.present if (unit or "").endswith(each.rig.name)), None)

    def why_listed(self, name: str) -> Undecidable | None:
        """Why no node could know that someone is not at this call."""
        next_door = [
            e for e in (self.neighbour.companies if self.neighbour else []) if not e.placed_by_officer
        ]
        if any(member.name == name for each in (*self.companies, *next_door) for member in each.stale_riders):
            return Undecidable.STALE_RIDER
        if any(name in each.tapped for each in next_door):
            return Undecidable.NEXT_DOOR
        return None
