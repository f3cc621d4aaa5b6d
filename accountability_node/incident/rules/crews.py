"""Who works with whom. A rig's riding list is a crew until an officer says otherwise.

A crew at work neither gains nor loses a member by a tap at some rig.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, count, takewhile

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.events.envelope import Event, is_a
from accountability_node.incident.events.names import plain
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.state.ledger import Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.shelf import by_rank
from accountability_node.incident.state.standing import Standing

CrewEvent = Event[h.CrewChanged | h.CrewAssigned]


@dataclass(frozen=True, slots=True)
class Crew:
    id: str
    name: str
    members: tuple[str, ...]
    """The leader first, a pump operator last (Mukwonago 17, C)."""
    leader: str | None
    radio: bool
    changes: tuple[Event[h.CrewChanged], ...]
    history: tuple[Event[h.CrewAssigned], ...]

    @property
    def unit(self) -> str | None:
        return ids.rig_of(self.id)

    @property
    def at_pump(self) -> bool:
        return ids.is_pump(self.id)

    @property
    def assignment(self) -> h.CrewAssigned | None:
        return self.history[-1].body if self.history else None

    @property
    def duty(self) -> h.Duty | None:
        return self.history[-1].body.duty if self.history else None

    @property
    def place(self) -> str:
        return self.history[-1].body.place if self.history else ""


def entry_boards(ledger: Ledger) -> set[str]:
    """The units that have no riding list: those at a point of entry, and check-in readers."""
    return ledger.remember(entry_boards, lambda: {j.unit for j in _joins(ledger) if j.entry or j.check_in})


def unit_titles(ledger: Ledger) -> dict[str, str]:
    return ledger.remember(unit_titles, lambda: {j.unit: j.title for j in _joins(ledger) if j.title})


def _joins(ledger: Ledger) -> list[h.UnitJoined]:
    return [join.body for join in ledger.every(h.UnitJoined)]


def unit_title(unit: str, titles: Mapping[str, str]) -> str:
    return _title(unit, titles.get(unit, ""))


@lru_cache(maxsize=1024)
def _title(unit: str, given: str) -> str:
    """Two departments' Engine 1 must never read the same."""
    title = given or ids.titled(ids.without_department(unit))
    return f"{ids.department_of(unit, home='').title()} {title}".strip()


def crew_name(crew: str, changes: list[h.CrewChanged], titles: Mapping[str, str], profile: Profile) -> str:
    if given := next((change.name for change in reversed(changes) if change.name), None):
        return given
    rig = ids.rig_of(crew)
    if rig is None:
        return "Crew"
    title = unit_title(rig, titles)
    return f"{title} {profile.words.operator}" if ids.is_pump(crew) else title


def role_holders(ledger: Ledger, incident: Incident | None) -> dict[tuple[h.Role, str], str]:
    """A division officer's key has the place, as it was last typed."""
    given = (each.body for each in ledger.of(incident, h.RoleAssigned))
    latest = {(each.role, h.place_key(each.place)): each for each in given}
    return {(each.role, each.place): ledger.resolve(each.person) for each in latest.values() if each.person}


def form_crews(
    ledger: Ledger, incident: Incident | None, people: Mapping[str, Standing], profile: Profile
) -> dict[str, Crew]:
    return told_apart(crew_orders(ledger, incident).form(people, profile))


def crew_orders(ledger: Ledger, incident: Incident | None) -> "CrewOrders":
    return ledger.remember((CrewOrders, incident), lambda: CrewOrders(ledger, incident))


def _crew_events(ledger: Ledger, incident: Incident | None) -> list[CrewEvent]:
    events: list[CrewEvent] = [*ledger.of(incident, h.CrewChanged), *ledger.of(incident, h.CrewAssigned)]
    return sorted(events, key=by_rank)


def _before_the_parting(ledger: Ledger, incident: Incident | None) -> list[CrewEvent]:
    """An officer's parting of two incidents can leave a person on one, and the order that sent them in on
    the other."""
    until: dict[Incident, tuple[int, str]] = {}
    for rank, ends in sorted(_partings(ledger), key=lambda each: each[0]):
        parted = set(map(ledger.incident, ends))
        if incident in parted:
            until |= {other: rank for other in parted if other and other != incident}
    return [each for other, rank in until.items() for each in _crew_events(ledger, other) if each.rank < rank]


def _partings(ledger: Ledger) -> Iterator[tuple[tuple[int, str], list[str | None]]]:
    """Each undone merge, and each turnout that an officer has moved: when, and between which incidents."""
    merges = {merge.id: merge.body for merge in ledger.undone_merges()}
    for undoing in ledger.every(h.Undone) if merges else ():
        if merge := merges.get(undoing.body.corrects):
            yield undoing.rank, [merge.incident, merge.absorbed]
    attached: dict[str | None, list[str | None]] = defaultdict(list)
    for join in (each for each in ledger.every(h.UnitJoined) if each.body.turnout):
        attached[join.body.turnout].append(join.body.incident)
        if join.body.by:
            yield join.rank, [*attached[join.body.turnout]]


class CrewOrders:
    """What officers have said of one incident's crews."""

    def __init__(self, ledger: Ledger, incident: Incident | None) -> None:
        self._ledger = ledger
        self._staff = set(role_holders(ledger, incident).values())
        self._changes: dict[str, list[Event[h.CrewChanged]]] = defaultdict(list)
        self._history: dict[str, list[Event[h.CrewAssigned]]] = defaultdict(list)
        self._operators: dict[str, str] = {}
        self._naming: dict[str, list[CrewEvent]] = defaultdict(list)
        self._sent_to_pump: dict[str, tuple[int, str]] = {}
        events = _crew_events(ledger, incident)
        for event in events:
            crew = event.body.crew
            for person in map(ledger.resolve, event.body.people):
                self._naming[person].append(event)
            if is_a(event, h.CrewAssigned):
                self._history[crew].append(event)
            elif is_a(event, h.CrewChanged):
                self._changes[crew].append(event)
                if event.body.operator:
                    self._operators[crew] = ledger.resolve(event.body.operator)
                    self._sent_to_pump[self._operators[crew]] = event.rank

        self.named_in: dict[str, set[str]] = defaultdict(set)
        self.work: dict[str, list[tuple[CrewEvent, h.CrewAssigned]]] = defaultdict(list)
        """What each person was assigned by name, or took on by joining a crew, with the event that did it."""
        in_hand: dict[str, h.CrewAssigned] = {}
        for event in sorted([*events, *_before_the_parting(ledger, incident)], key=by_rank):
            crew = event.body.crew
            if isinstance(event.body, h.CrewAssigned):
                in_hand[crew] = event.body
            for person in map(ledger.resolve, event.body.people):
                self.named_in[crew].add(person)
                if crew in in_hand:
                    self.work[person].append((event, in_hand[crew]))

    def crews_naming(self, person: str) -> set[str]:
        events = (*self._naming.get(person, ()), *(event for event, _ in self.work.get(person, ())))
        return {event.body.crew for event in events}

    def _is_chief(self, standing: Standing, profile: Profile) -> bool:
        """A chief who runs part of the incident tags in at the nearest rig without joining its crew."""
        return standing.person in self._staff and profile.seniority(standing.who) == 0

    def _chosen(self, standing: Standing, profile: Profile) -> str | None:
        """Someone who left the scene and came back starts again with their rig."""
        if standing.person not in self._naming:
            return None
        came = self._ledger.came(standing)
        since = max(came, self._sent_to_pump.get(standing.person, came), *self._settlings(standing))
        orders = (each.body for each in reversed(self._naming[standing.person]) if each.rank > since)
        chief = self._is_chief(standing, profile)
        return next((each.crew for each in orders if isinstance(each, h.CrewChanged) or not chief), None)

    def _settlings(self, standing: Standing) -> Iterator[tuple[int, str]]:
        """When an officer gave them back to their own rig. An unheard tap at another outweighs that."""
        ledger, rig = self._ledger, standing.at.home or standing.unit
        steps = ledger.steps(standing)
        yield from (step.rank for step in steps if step.body.regroups)
        if self._naming[standing.person][-1].body.crew == rig:
            return
        cited = (ledger.events.get(each) for step in steps for each in step.body.after)
        for rival in (each for each in (*standing.heads, *cited) if each and is_a(each, h.Placed)):
            if rival.body.regroups and rival.body.unit == rig and not ledger.undone(rival):
                yield rival.rank

    def crew_for(self, standing: Standing, profile: Profile) -> str | None:
        """The crew that they are in, unless they came too late for it or stay at its pump."""
        rig = standing.at.home or standing.unit
        rides = rig not in entry_boards(self._ledger) and not self._is_chief(standing, profile)
        return self._chosen(standing, profile) or (rig if rides else None)

    def form(self, people: Mapping[str, Standing], profile: Profile) -> list[Crew]:
        ledger, titles = self._ledger, unit_titles(self._ledger)
        members: dict[str, list[Standing]] = defaultdict(list)
        for _, standing in sorted(people.items()):
            if crew := self.crew_for(standing, profile):
                members[crew].append(standing)
        for crew, riders in list(members.items()):
            operator, history = (
                _operator(crew, riders, self._operators.get(crew), profile),
                self._history[crew],
            )
            worked = bool(history) or any(step.body.inside for each in riders for step in ledger.steps(each))
            for rider in [each for each in riders if not self._chosen(each, profile)]:
                # Madison 401.10.3: the operator is of the crew only on leaving the apparatus to join it.
                at_pump = rider is operator and rider.zone != "hot"
                if at_pump or (
                    worked and _came_late(ledger, rider, riders, history, profile, rider is operator)
                ):
                    riders.remove(rider)
                    if rider is operator:
                        members[ids.of_pump(crew)].append(rider)
        return [
            _crew(ledger, c, members[c], self._changes[c], self._history[c], titles, profile) for c in members
        ]


def told_apart(crews: Iterable[Crew]) -> dict[str, Crew]:
    """By name. Of crews whose names would sound the same on the radio, the later ones get a number."""
    taken: dict[str, Crew] = {}
    for crew in sorted(
        crews, key=lambda each: ([change.rank for change in each.changes if change.body.name][-1:], each.id)
    ):
        names = chain([crew.name], (f"{crew.name} (no. {number})" for number in count(2)))
        name = next(each for each in names if plain(each) not in taken)
        taken[plain(name)] = crew if name == crew.name else replace(crew, name=name)
    return {crew.id: crew for crew in sorted(taken.values(), key=lambda crew: (crew.name, crew.id))}


def _came_late(
    ledger: Ledger,
    rider: Standing,
    riders: list[Standing],
    history: list[Event[h.CrewAssigned]],
    profile: Profile,
    operator: bool,
) -> bool:
    """Whether the rig's crew was already at work when someone tapped onto it."""
    others = [each for each in riders if each is not rider]
    if not others:
        return False
    steps = ledger.steps(rider)
    on_this_rig = takewhile(
        lambda step: (step.body.home or step.body.unit) == (rider.at.home or rider.unit), steps[::-1]
    )
    tap = ledger.began(rider, rider.since_hot or "") if operator else [rider.event, *on_this_rig][-1]
    if tap.body.by or not tap.body.has(h.Trait.STIRS):
        return False
    came = ledger.time(tap)
    if all(ledger.time(ledger.began(each, each.since_scene)) >= came for each in others):
        return False
    if any(step.body.inside for each in others if (step := ledger.step_at(each, came - 0.001))):
        return True
    given = next((each for each in reversed(history) if ledger.time(each) <= came), None)
    if (
        given is None
        or given.body.duty not in ("work", "rit")
        or came - ledger.time(given) <= profile.grace_s
    ):
        return False
    earlier = (ledger.step_at(each, came - profile.grace_s) for each in others)
    return given.body.duty == "rit" or any(step.body.zone == "hot" for step in earlier if step)


def _operator(crew: str, riders: list[Standing], named: str | None, profile: Profile) -> Standing | None:
    if len(riders) < 2 or ids.rig_of(crew) != crew:
        return None
    own = [rider for rider in riders if rider.unit == crew]
    return next((r for r in own if (r.person == named if named else profile.operates(r.who))), None)


def _crew(
    ledger: Ledger,
    crew: str,
    members: list[Standing],
    changes: list[Event[h.CrewChanged]],
    history: list[Event[h.CrewAssigned]],
    titles: Mapping[str, str],
    profile: Profile,
) -> Crew:
    present = {member.person for member in members}
    bodies = [change.body for change in changes]
    officers = ((rank, m.person) for m in members if (rank := profile.seniority(m.who)) is not None)
    named = (ledger.resolve(body.leader) for body in reversed(bodies) if body.leader)
    leader = next((each for each in named if each in present), None) or min(officers, default=(0, None))[1]
    members.sort(key=lambda m: (m.person != leader, profile.operates(m.who), m.name, m.person))
    return Crew(
        id=crew,
        name=crew_name(crew, bodies, titles, profile),
        members=tuple(member.person for member in members),
        leader=leader,
        radio=next((body.radio for body in reversed(bodies) if body.radio is not None), True),
        changes=tuple(changes),
        history=tuple(history),
    )
