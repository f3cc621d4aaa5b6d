"""A set of events, indexed. Every answer depends on the set alone, never on the order of `add`."""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from operator import attrgetter
from typing import Any, TypeVar, cast

from accountability_node.incident import events as h
from accountability_node.incident.events import ids, spans
from accountability_node.incident.events.envelope import MAX_NUMBER, BadEvent, Event, decode, is_a
from accountability_node.incident.events.mutual_aid import localised, may_carry
from accountability_node.incident.state import lifecycle
from accountability_node.incident.state.accounts import Accounts, Register, by_scene
from accountability_node.incident.state.clocks import Source
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.persons import Persons
from accountability_node.incident.state.shelf import Activity, Shelf, by_rank, put_in_order
from accountability_node.incident.state.standing import Standing, as_step, steps_to
from accountability_node.incident.state.timeline import Timeline
from accountability_node.incident.state.turnouts import Turnout, Turnouts

H = TypeVar("H", bound=h.Happening)
T = TypeVar("T")
AnyEvent = Event[h.Happening]
_MOVES = (h.Placement, h.Seen)


class Ledger(Persons):
    def __init__(self, home: str, events: Iterable[AnyEvent] = ()) -> None:
        super().__init__()
        self.home = home
        self.events: dict[str, AnyEvent] = {}
        self.held: dict[str, spans.Spans] = {}
        self.carried: set[str] = set()
        self.rides_ended: dict[str, int] = {}
        self.timeline = Timeline()
        self.order = 0
        self.unreadable = 0
        self.officers_words = 0
        self.moves: list[str] = []
        """Who has been placed since `remember` last forgot everything."""
        self._remembered: dict[Hashable, Any] = {}
        self._has_guests = False
        self._by_kind: dict[type, list[Any]] = defaultdict(list)
        self._filed: dict[str | None, Shelf] = defaultdict(Shelf)
        self._turnouts = Turnouts()
        self._moved: dict[str, str] = {}
        self._hindsight: dict[str, str] = {}
        self._woken: set[str] = set()
        self._closings: dict[str, list[Event[h.IncidentClosed]]] = {}
        self._incidents: dict[str, Incident] | None = None
        self._commands: dict[str, list[AnyEvent]] = defaultdict(list)
        self._lapsed: dict[str, set[str]] = defaultdict(set)
        self._undone: set[str] = set()
        self._fixes: dict[str, list[Event[h.TimeFixed]]] = defaultdict(list)
        self._steps: dict[str, list[Event[h.Placement]]] = {}
        self._open: list[Incident] | None = None
        for event in sorted(events, key=by_rank):
            self.add(event)

    def add(self, event: AnyEvent) -> None:
        if event.id in self.events:
            return
        event = self.events[event.id] = localised(event, self.home)
        self.held[event.run] = spans.plus(self.held.get(event.run, ()), event.seq)
        if event.order <= self.order or isinstance(event.body, h.Undone):
            self._steps.clear()  # An event that is later than all others is part of nobody's past.
        if event.order < MAX_NUMBER // 2:  # Following an absurd one would leave no room to count on.
            self.order = max(self.order, event.order)
        if not event.readable:
            self.unreadable += 1
            return
        self._open, self._has_guests = None, self._has_guests or event.department != self.home
        footing = self._footing()
        self.timeline.add(event)
        put_in_order(self._by_kind[type(event.body)], event)
        if event.body.command:
            insort(self._commands[event.body.command], event, key=by_rank)
        self._file(event)
        self._index(event)
        self.officers_words += bool(event.body.by)
        if self._remembered:
            self._keep_answers(event.body, footing == self._footing())

    def _keep_answers(self, body: h.Happening, same_footing: bool) -> None:
        if same_footing and isinstance(body, _MOVES):
            self.moves.append(self.resolve(body.person))
        elif not (same_footing and body.has(h.Trait.KEEPS_CREWS)):
            self._remembered, self.moves = {}, []

    def remember(self, key: Hashable, work: Callable[[], T]) -> T:
        """An answer about rigs or crews, which one person's move leaves standing. Do not change it."""
        if key not in self._remembered:
            self._remembered[key] = work()
        return cast(T, self._remembered[key])

    def _footing(self) -> tuple[int, int, int]:
        """What a move can change for other people: which incidents there are, the time, and their names."""
        return len(self._woken), self.timeline.changes, self.renamings

    def in_hindsight(self, events: Iterable[AnyEvent]) -> "Ledger":
        """A ledger of some of these events, which knows all that this one does of clocks and turnouts."""
        past = Ledger(self.home)
        past._hindsight, past._moved, past.carried = self._moved, self._moved, set(self.carried)
        for event in sorted(events, key=by_rank):
            past.add(event)
        past.timeline = self.timeline
        return past

    def _file(self, event: AnyEvent) -> None:
        incident = lifecycle.filed_under(event, self._closings, self._moved)
        followed = bool(self._moved) and incident != lifecycle.filed_under(event, self._closings)
        self._filed[incident].add(event, followed)
        body, asleep = event.body, incident not in self._woken
        if incident and asleep and lifecycle.wakes(body) and not lifecycle.only_comes_out(body, incident):
            self._woken.add(incident)
            self._incidents = None

    def _index(self, event: AnyEvent) -> None:
        body = event.body
        if not isinstance(body, h.Placement):
            self._index_names(event)
        if is_a(event, h.AboutPerson):
            self._index_person(event)
        elif is_a(event, h.IncidentClosed):
            self._close(event)
        elif is_a(event, h.TimeFixed):
            insort(self._fixes[event.body.corrects], event, key=by_rank)
        elif isinstance(body, h.Undone) and body.lapsed:
            self._lapsed[body.corrects].update(body.lapsed)
        elif isinstance(body, h.Undone | h.TagNamed | h.LabelRead):
            if isinstance(body, h.Undone):
                self._undone.add(body.corrects)
                self._reattach()
            self._rename(self.every(h.TagNamed), self.every(h.LabelRead))
        elif isinstance(body, h.UnitJoined | h.IncidentsMerged):
            if is_a(event, h.UnitJoined):
                self._turnouts.add(event)
            self._reattach()
        elif isinstance(body, h.Carried):
            for key, order in (body.ended or {}).items() if event.department == self.home else ():
                self.rides_ended[key] = max(order, self.rides_ended.get(key, 0))
            for line in body.lines:
                with suppress(BadEvent):
                    inner = decode(line)
                    if not isinstance(inner.body, h.Carried) and may_carry(
                        event.department, inner, self.home
                    ):
                        self.carried.add(inner.id)
                        self.add(inner)

    def _close(self, closing: Event[h.IncidentClosed]) -> None:
        for incident in closing.body.incidents:
            self._closings.setdefault(incident, []).append(closing)
        closed = set(map(ids.before_sequels, closing.body.incidents))
        self._refile([each for each in self._filed if each and ids.before_sequels(each) in closed])

    def _reattach(self) -> None:
        """A tap follows its turnout when an officer attaches that elsewhere, or takes a merge back."""
        parted = lifecycle.parted(self.every(h.IncidentsMerged), self.undone_merges())
        moved = self._turnouts.attachments(parted) | self._hindsight
        self._incidents = None
        if moved != self._moved:
            self._moved = moved
            self._refile(list(self._filed))

    def _refile(self, shelves: Sequence[str | None]) -> None:
        self._woken.difference_update(shelves)
        self._incidents = None
        for event in sorted((each for shelf in shelves for each in self._filed.pop(shelf).log), key=by_rank):
            self._file(event)

    # Events

    def every(self, kind: type[H]) -> list[Event[H]]:
        """All events of one kind that were not undone, in order."""
        return self._standing_events(self._by_kind.get(kind, ()))

    def of(self, incident: Incident | None, kind: type[H]) -> list[Event[H]]:
        """One incident's events of exactly one kind, in order."""
        if kind is not h.Happening and kind not in self._by_kind:
            return []
        shelves: list[list[Any]] = [
            shelf.log if kind is h.Happening else shelf.of_kind.get(kind, [])
            for shelf in self._shelves(incident)
        ]
        events = self._standing_events(event for shelf in shelves for event in shelf)
        return sorted(events, key=by_rank) if len(shelves) > 1 else events

    def log(self, incident: Incident | None, last: int = 0) -> list[AnyEvent]:
        """An incident's events, undone ones too, by time: all of them, or the `last` few."""
        events = [event for shelf in self._shelves(incident) for event in shelf.log[-last:]]
        return sorted(sorted(events, key=by_rank)[-last:], key=self.time)

    def count(self, incident: Incident) -> int:
        return sum(len(shelf.log) for shelf in self._shelves(incident))

    def opened_at(self, incident: Incident) -> float:
        firsts = (shelf.log[0] for shelf in self._shelves(incident) if shelf.log)
        return min(map(self.time, firsts), default=0)

    def from_command(self, command_id: str) -> list[AnyEvent]:
        return [event for event in self._commands.get(command_id, ()) if event.department == self.home]

    def activity(self, incident: Incident | None) -> Activity:
        return Activity(self._shelves(incident), self.timeline)

    def undone(self, event: AnyEvent) -> bool:
        return event.id in self._undone

    def lapsed(self, acknowledgement: AnyEvent) -> set[str]:
        return self._lapsed.get(acknowledgement.id, set())

    def undone_merges(self) -> list[Event[h.IncidentsMerged]]:
        return [merge for merge in self._by_kind.get(h.IncidentsMerged, ()) if self.undone(merge)]

    def _standing_events(self, events: Iterable[Event[H]]) -> list[Event[H]]:
        return [event for event in events if event.id not in self._undone]

    def _shelves(self, incident: Incident | None) -> list[Shelf]:
        filed: list[str | None] = [*incident.ids] if incident else [None]
        if incident and incident.closed:
            # Harmless news that came after the closing, such as a last tag-out, belongs in its log.
            filed += [late for late in map(ids.of_sequel, incident.ids) if late not in self._grouped()]
        return [self._filed[each] for each in filed if each in self._filed]

    # Time

    def time(self, event: AnyEvent, fixed: bool = True) -> float:
        """Seconds since 1970, by the best clock known and with any officer's correction."""
        at = self.timeline.at(event.boot, event.mono)
        fixes = self._standing_events(self._fixes.get(event.id, ())) if fixed and self._fixes else ()
        return (event.utc if at is None else at) + (fixes[-1].body.shift if fixes else 0)

    def approximate(self, event: AnyEvent) -> bool:
        return self.timeline.source(event.boot) is Source.GUESS

    def began(self, standing: Standing, since: str) -> AnyEvent:
        """The event that began one of a person's stays, or else the first of that stay which is here."""
        if since in self.events:
            return self.events[since]
        steps = ((step, step.body) for step in self.steps(standing))
        own = (step for step, at in steps if since in (at.since_scene, at.since_hot, at.since_inside))
        return next(own, standing.event)

    def came(self, standing: Standing) -> tuple[int, str]:
        """The rank at which someone came to the scene. If that news has not arrived, before all else."""
        arrival = self.events.get(standing.since_scene)
        return arrival.rank if arrival else (0, "")

    def steps(self, standing: Standing) -> list[Event[h.Placement]]:
        """The placements that led to a standing since its person came, without any slip. Do not change it."""
        if standing.event.id not in self._steps:
            self._steps[standing.event.id] = steps_to(standing, self.events, self._undone)
        return self._steps[standing.event.id]

    def step_at(self, standing: Standing, moment: float) -> Event[h.Placement] | None:
        return next((step for step in reversed(self.steps(standing)) if self.time(step) <= moment), None)

    def earlier_stay(self, standing: Standing) -> Standing | None:
        """Where a person was until their present stay began, which may be on another incident."""
        first = self.steps(standing)[0]
        left = as_step(self.events.get(first.body.after[0])) if first.body.after else None
        if left is None or left.rank >= first.rank or self.undone(left):
            return None
        return Standing(standing.person, standing.who, (left,))

    # Incidents and units

    def incident(self, incident_id: str | None) -> Incident | None:
        return self._grouped().get(incident_id) if incident_id else None

    def incidents(self) -> list[Incident]:
        return sorted({each.id: each for each in self._grouped().values()}.values(), key=attrgetter("id"))

    def open_incidents(self) -> list[Incident]:
        if self._open is None:
            self._open = [each for each in self.incidents() if each.open and not self._left_behind(each)]
        return [*self._open]

    def _left_behind(self, incident: Incident) -> bool:
        """Another department's fire, from which our rigs were released. Its closing may never reach us."""
        ours = (unit for unit in self.joins() if ids.is_own(unit))
        if not self._has_guests or any(self.unit_incident(unit) == incident for unit in ours):
            return False
        if not any(ids.is_own(release.body.unit) for release in self.of(incident, h.UnitReleased)):
            return False
        commands = (event for event in self.of(incident, h.Happening) if event.body.by)
        authors = {event.department for event in commands}
        return bool(authors) and self.home not in authors

    def has_news(self, incident_id: str) -> bool:
        return incident_id in self._woken

    def open_sequel(self, incident_id: str) -> str:
        return lifecycle.open_sequel(incident_id, self._closings)

    def incident_of(self, event: AnyEvent) -> Incident | None:
        return self.incident(lifecycle.filed_under(event, self._closings, self._moved))

    def after_closing(self, event: AnyEvent) -> bool:
        """It came too late for its incident's closing, and opened no sequel."""
        filed = lifecycle.filed_under(event, self._closings, self._moved)
        return filed is not None and filed not in self._grouped()

    def _grouped(self) -> dict[str, Incident]:
        if self._incidents is None:
            self._incidents = lifecycle.group(self._woken, self.every(h.IncidentsMerged), self._closings)
        return self._incidents

    def joins(self) -> Mapping[str, Sequence[Event[h.UnitJoined]]]:
        """For each rig on a scene, the arrivals that nothing has ended. The last one counts."""
        return self.remember(h.UnitJoined, self._standing_joins)

    def _standing_joins(self) -> dict[str, list[Event[h.UnitJoined]]]:
        arrivals = self.every(h.UnitJoined)
        ended = {each for join in arrivals for each in join.body.ends}
        ended |= {each for release in self.every(h.UnitReleased) for each in release.body.ends}
        standing: dict[str, list[Event[h.UnitJoined]]] = {}
        for join in (join for join in arrivals if join.id not in ended):
            incident = self.incident_of(join)
            # No archive is made while a rig waits, so what ended a carried one's wait is shelved.
            if incident.open if incident else join.id not in self.carried:
                standing.setdefault(join.body.unit, []).append(join)
        return {unit: sorted(joins, key=self._weight) for unit, joins in standing.items()}

    def _weight(self, join: Event[h.UnitJoined]) -> tuple[bool, float, bool]:
        """Of arrivals unaware of each other, the later turnout counts, and in it an officer's word."""
        return join.body.incident is not None, self.time(self.turnout_of(join).began), bool(join.body.by)

    def turnout(self, unit: str | None) -> Turnout | None:
        """A rig's latest, unless it has ended."""
        joins = self.joins().get(unit or "")
        return self.turnout_of(joins[-1]) if joins else None

    def outlived(self, tap: Event[h.Placement]) -> bool:
        """Whether the turnout that a tap names is known to have ended."""
        latest = self.turnout(tap.body.unit)
        if tap.body.turnout is None or (latest and latest.id == tap.body.turnout):
            return False
        return self._turnouts.began(tap.body.turnout) or (latest is not None and latest.began.rank > tap.rank)

    def turnout_of(self, join: Event[h.UnitJoined]) -> Turnout:
        return self._turnouts.of(join)

    def unit_incident(self, unit: str | None) -> Incident | None:
        return self.unit_incidents().get(unit or "")

    def waits(self, unit: str | None) -> bool:
        """Whether a rig is on a scene, and an officer has yet to say which incident that is."""
        return unit in self.joins() and self.unit_incident(unit) is None

    def unit_incidents(self) -> Mapping[str, Incident | None]:
        """For each rig on a scene. None is for one that waits for an officer's choice."""
        return self.remember(
            Incident, lambda: {unit: self.incident_of(joins[-1]) for unit, joins in self.joins().items()}
        )

    # People

    def present(self, incident: str | None) -> dict[str, Standing]:
        """Who is at an incident; with None, who is tagged in and at none. Do not change the result."""
        register = self.remember(Register, Register)
        if register.moves != len(self.moves):
            moved = self.standings() if register.moves is None else set(self.moves[register.moves :])
            register.update({each: self.accounts(self.standing(each)) for each in moved}, len(self.moves))
        return register.scenes.get(incident, {})

    def accounts(self, standing: Standing | None) -> Accounts:
        """Where a person is, by each open incident that has them; under None, on no incident."""
        return by_scene(standing, self) if standing else {}

    def scene_of(self, standing: Standing) -> Incident | None:
        """The open incident at which a person is: their own, or that of the rig they ride."""
        if standing.zone == "off":
            return None
        incident = self.incident_of(standing.event)
        return incident if incident and incident.open else self.unit_incident(standing.unit)
