"""The board's shape. mypy holds the drawing to it, and its schema and the page's types are made from it."""

from typing import Annotated, Literal, NotRequired, TypedDict

from pydantic import Field

from accountability_node.incident import events as h
from accountability_node.incident.rules.alert_kinds import RANK, Level
from accountability_node.incident.rules.places import Kind
from accountability_node.incident.rules.profile import Colour
from accountability_node.incident.rules.rest import Readiness
from accountability_node.incident.state.status import State

Moment = Annotated[float, Field(description="Seconds since 1970, on the scale of the board's `now`.")]
ADDED = object()
"""Marks a field that is always there, but not on a board of release 1.0, which must still fit the schema."""
LastActive = Annotated[float, Field(description="Its last tap or command, once it is quiet or deserted.")]
Link = Literal["up", "down"]
Clock = Literal["guess", "post", "trusted_rig", "trusted_post", "officer"]


class Named(TypedDict):
    id: str
    name: str


class Role(TypedDict):
    role: h.Role
    place: str
    title: str
    person: str


class Merge(TypedDict):
    event: Annotated[str, Field(description="What to `undo`.")]
    name: str


class Incident(Named):
    named: Annotated[bool, Field(description="False while `name` is a stand-in.")]
    number: str
    training: bool
    open: bool
    opened_at: Moment
    dispatched_at: Moment
    working_fire: bool
    strategy: h.Strategy | None
    level: int | None
    benchmarks: dict[h.Benchmark, Moment]
    roles: list[Role]
    under_way: Annotated[bool, ADDED]
    active_at: NotRequired[LastActive]
    merges: Annotated[list[Merge], ADDED]


class LeftOver(Named):
    zone: h.Zone
    missing: bool
    stay: Annotated[str, ADDED]


class OpenIncident(Named):
    emergency: bool
    under_way: Annotated[bool, ADDED]
    deserted: Annotated[bool, ADDED, Field(description="Under way, but everyone on it is left over.")]
    active_at: NotRequired[LastActive]
    left_over: Annotated[list[LeftOver], ADDED]


class Sighting(TypedDict):
    unit: str
    at: Moment


class Gauge(TypedDict):
    pressure: Annotated[float, Field(description="The lowest reading.")]
    unit: h.PressureUnit
    cylinder: str
    read_at: Moment
    turn_back_at: Annotated[Moment | None, Field(description="An estimate.")]


class Work(TypedDict):
    """Since their last full rest."""

    entries: int
    worked_s: Annotated[float, Field(description="Before `working_since`.")]
    working_since: Moment | None
    resting_since: Moment | None
    rested_at: Annotated[Moment | None, Field(description="When the rest that they are taking is complete.")]
    rest_due: bool


class Person(Named):
    zone: h.Zone
    unit: str | None
    crew: str | None
    inside: bool
    missing: bool
    missing_since: Moment | None
    rank: str
    company: str
    colour: Colour
    officer: bool
    identified: bool
    certified: bool
    civilian: bool
    on_scene: Annotated[
        bool, Field(description="False on a riding list, or when gone but still owing an answer.")
    ]
    unassigned: bool
    conflict: bool
    claimed_by: Annotated[list[str], ADDED, Field(description="The rigs that each list them, if several do.")]
    place: str
    point: str
    hot_since: Moment | None
    inside_since: Annotated[Moment | None, Field(description="Known or presumed.")]
    air_warning_at: Moment | None
    air_overdue_at: Moment | None
    approximate: bool
    seen: Sighting | None
    presumed_inside: Annotated[bool, ADDED, Field(description="Hot on an interior assignment, with no IN.")]
    aloft: Annotated[bool, ADDED, Field(description="On the roof, until OUT or a Cold tap.")]
    entered_at: Annotated[
        Moment | None, ADDED, Field(description="Their IN, if it is later than `inside_since`.")
    ]
    uncleared: Annotated[bool, ADDED, Field(description="Tagged out, and not yet cleared by command.")]
    left_over: Annotated[bool, ADDED, Field(description="From an earlier turnout, and not confirmed since.")]
    stay: Annotated[str, ADDED, Field(description="For a command's `saw`. Do not read it.")]
    whistle_at: Annotated[Moment | None, ADDED, Field(description="An estimate, from their gauge.")]
    turn_back_pressure: Annotated[float | None, ADDED]
    gauge: Annotated[Gauge | None, ADDED]
    work: Annotated[Work | None, ADDED, Field(description="Null unless the profile has `rest`.")]
    at: Annotated[str | None, ADDED, Field(description="The id of their place among the board's `places`.")]
    event: Annotated[str, Field(description="The event that put them where they are.")]
    stay_event: Annotated[
        str, Field(description="The event that began this stay; `fix_time` on it moves their timer.")
    ]


class Assignment(TypedDict):
    at: Moment
    text: str


class Crew(Named):
    unit: str | None
    members: list[str]
    leader: str | None
    radio: bool
    at_pump: bool
    colour: Colour
    duty: h.Duty | None
    task: str
    place: str
    history: list[Assignment]
    readiness: Annotated[Readiness | None, ADDED, Field(description="Null unless the profile has `rest`.")]
    next_up: Annotated[int | None, ADDED, Field(description="1 for the rested crew to send first.")]


class Place(Named):
    kind: Kind
    officer: str | None
    count: int
    assignable: Annotated[bool, Field(description="False for those that only gather people with no place.")]


class Post(Named):
    link: Link


class Unit(Post):
    role: Literal["apparatus", "entry"]
    silent_since: Moment | None
    readers: dict[h.Reader, State | Literal["unknown"]]
    display: State | None
    buzzer_down: Annotated[bool, ADDED]
    storage: State
    undelivered: int
    on_scene: bool
    unassigned: bool
    riding: list[Named]
    version: Annotated[str | None, ADDED, Field(description="Of its program. Null if it does not say.")]
    settings: Annotated[str | None, ADDED, Field(description="Names the last update that it applied.")]


class Alert(TypedDict):
    id: str
    kind: Annotated[str, Field(examples=list(RANK))]
    level: Level
    text: str
    people: list[str]
    crew: str | None
    unit: str | None
    acknowledged: bool
    sounds: bool
    role: Annotated[str | None, ADDED, Field(description="The role that is to be filled.")]
    place: Annotated[str | None, ADDED, Field(description="Where a role, a RIT or a roll call is wanted.")]
    incident: Annotated[str | None, ADDED, Field(description="Another incident that it is about.")]


class Mismatch(TypedDict):
    crew: str
    count: int
    expected: int


class RollCall(TypedDict):
    open: bool
    unaccounted: list[str]
    id: str
    people: list[str]
    crew: str | None
    place: str | None
    reason: str
    started_at: Moment
    deadline_at: Moment | None
    ended_at: Moment | None
    result: h.RollCallResult | None
    mismatches: list[Mismatch]
    overdue: Annotated[list[str], ADDED, Field(description="Out of time in the Cold Zone, and not missing.")]


class Timer(TypedDict):
    due_at: Moment
    amber_at: Moment


class Rit(Named):
    place: str


class Step(TypedDict):
    text: str
    at: Moment | None


class Group(TypedDict):
    crew: str | None
    name: str
    people: list[str]
    place: str
    inside_since: Moment | None


class Mayday(TypedDict):
    id: str
    event: str | None
    cause: h.Cause
    at: Moment
    people: list[str]
    crews: list[str]
    place: str
    point: str
    inside_since: Moment | None
    rit: list[Rit]
    presumed_inside: Annotated[bool, ADDED]
    air_out_at: Annotated[Moment | None, ADDED, Field(description="When the first of them is overdue.")]
    whistle_at: Annotated[Moment | None, ADDED, Field(description="The soonest of theirs: an estimate.")]
    turn_back_pressure: Annotated[float | None, ADDED, Field(description="That person's.")]
    gauge: Annotated[Gauge | None, ADDED, Field(description="That person's.")]
    groups: Annotated[list[Group], ADDED, Field(description="Its people by crew: inside and longest first.")]
    steps: Annotated[list[Step], ADDED]
    rit_sent: Annotated[list[Rit], ADDED]
    radio: Annotated[str, Field(description="Words for the radio, without personal names.")]


class Receipt(Named):
    received: bool
    why: Annotated[str, ADDED, Field(description="Why it does not have the order; empty once it does.")]
    cannot_sound: Annotated[bool, ADDED, Field(description="It has no buzzer that works: call it by radio.")]
    acknowledged: bool


class Evacuation(TypedDict):
    at: Moment
    by: str
    inside: list[str]
    hot: int
    hot_people: Annotated[list[str], ADDED, Field(description="Everyone who is Hot, by crew, inside first.")]
    rigs: list[Receipt]
    id: Annotated[str, ADDED, Field(description="The latest order.")]


class Withdrawn(Named):
    acknowledged: bool


class Withdrawal(TypedDict):
    place: str
    at: Moment
    id: Annotated[str, ADDED]
    crews: Annotated[list[Withdrawn], ADDED]


class LogLine(TypedDict):
    id: str
    kind: str
    at: Moment
    approximate: bool
    text: str
    node: str
    by: str
    reason: str
    undone: bool


class Board(TypedDict):
    """One incident's board."""

    now: Annotated[float, Field(description="Seconds since 1970. Count every timer from this.")]
    clock: NotRequired[
        Annotated[Clock | None, Field(description="Whose clock the times rest on. A replay has none.")]
    ]
    incident: Incident | None
    incidents: list[OpenIncident]
    own_incident: Annotated[str | None, ADDED, Field(description="The live one that this node is at.")]
    people: list[Person]
    crews: list[Crew]
    places: Annotated[list[Place], ADDED, Field(description="From the roof down, then those outside.")]
    places_to_add: Annotated[
        list[str], ADDED, Field(description="The next floors and division, for `add_place`.")
    ]
    units: list[Unit]
    posts: list[Post]
    alerts: Annotated[list[Alert], Field(description="The worst first.")]
    roll_call: Annotated[
        RollCall | None, Field(description="The open roll calls as one, or else the last one.")
    ]
    timer: Timer | None
    maydays: list[Mayday]
    evacuation: bool
    evacuation_detail: Evacuation | None
    withdrawals: list[Withdrawal]
    log: Annotated[list[LogLine], Field(description="The latest entries, the latest first.")]
