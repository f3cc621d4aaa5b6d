"""Roll calls under way: who is on each list, who has answered, and whose time has run out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules.crews import Crew
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.standing import Standing


@dataclass(frozen=True, slots=True)
class RollCall:
    started: Event[h.RollCallStarted]
    deadlines: Mapping[str, float]
    """Everyone on its list, with the time by which they must be accounted for."""
    unaccounted: tuple[str, ...]
    mismatches: Mapping[str, Event[h.RollCallAnswered]]
    """The crews whose latest count differed from the board's."""

    @property
    def id(self) -> str:
        return self.started.body.call

    def overdue(self, now: float) -> list[str]:
        return [person for person in self.unaccounted if now >= self.deadlines[person]]


def open_calls(ledger: Ledger, incident: Incident) -> list[Event[h.RollCallStarted]]:
    """The halves of a roll call are one again when their incidents are."""
    ended = {end.body.call for end in ledger.of(incident, h.RollCallEnded)}
    calls: dict[str, Event[h.RollCallStarted]] = {}
    for start in (each for each in ledger.of(incident, h.RollCallStarted) if each.body.call not in ended):
        if (first := calls.setdefault(start.body.call, start)) is not start:
            people = tuple(sorted({*first.body.people, *start.body.people}))
            calls[start.body.call] = replace(first, body=replace(first.body, people=people))
    return list(calls.values())


def finished_calls(
    ledger: Ledger, incident: Incident
) -> list[tuple[Event[h.RollCallStarted], Event[h.RollCallEnded]]]:
    ends = {end.body.call: end for end in reversed(ledger.of(incident, h.RollCallEnded))}
    starts = ledger.of(incident, h.RollCallStarted)
    return [(start, ends[start.body.call]) for start in starts if start.body.call in ends]


def for_all(call: h.RollCallStarted) -> bool:
    return call.crew is None and call.place is None


def in_scope(
    crew: str | None, place: str | None, people: Mapping[str, Standing], crews: Mapping[str, Crew]
) -> list[str]:
    if crew is not None:
        return list(crews[crew].members) if crew in crews else []
    if place is None:
        return sorted(people)
    wanted = h.place_key(place)
    if wanted == h.place_key(h.HOT_ZONE):
        return sorted(person for person, standing in people.items() if standing.zone == "hot")
    there = (each for each in crews.values() if h.place_key(each.place) == wanted)
    assigned = {person for each in there for person in each.members}
    return sorted(assigned | {person for person, s in people.items() if h.place_key(s.at.place) == wanted})


def of_hot_zone(call: h.RollCallStarted) -> bool:
    return h.place_key(call.place or "") == h.place_key(h.HOT_ZONE)


def take_roll(
    ledger: Ledger,
    incident: Incident,
    started: Event[h.RollCallStarted],
    people: Mapping[str, Standing],
    crews: Mapping[str, Crew],
    missing: Mapping[str, object],
) -> RollCall:
    call, start = started.body, ledger.time(started)
    listed = {ledger.resolve(person) for person in call.people}
    if for_all(call):
        listed |= set(missing)
    deadlines = {
        p: start + call.limit_s
        for p in listed
        if p in people or p in missing or not _excused(ledger, incident, p, started)
    }
    for person in in_scope(call.crew, call.place, people, crews):
        if person not in listed:
            arrivals = map(ledger.time, _arrivals(ledger, people[person], {} if for_all(call) else crews))
            deadlines[person] = max(start, *arrivals) + call.limit_s

    for more in ledger.of(incident, h.RollCallExtended):
        if call.call in more.body.calls:
            given = ledger.time(more)
            deadlines = {p: max(at, given + more.body.more_s) for p, at in deadlines.items()}

    accounted: set[str] = set()
    mismatches = {}
    for answer in ledger.of(incident, h.RollCallAnswered):
        if call.call in answer.body.calls:
            accounted.update(map(ledger.resolve, answer.body.people))
            accounted.difference_update(map(ledger.resolve, answer.body.doubted))
            if answer.body.crew and answer.body.doubted:
                mismatches[answer.body.crew] = answer
    unaccounted = {person for person in deadlines if person not in accounted or person in missing}
    asking = {
        crew: answer
        for crew, answer in mismatches.items()
        if accounted.isdisjoint(answer.body.doubted)
        and unaccounted.intersection(map(ledger.resolve, answer.body.doubted))
    }
    return RollCall(started, deadlines, tuple(sorted(unaccounted)), asking)


def _excused(ledger: Ledger, incident: Incident, person: str, started: Event[h.RollCallStarted]) -> bool:
    """Whether an officer took someone off the scene after the roll call began.

    A rig that had not heard of the roll call lets people tag off. They still owe an answer.
    """
    standing = ledger.standing(person)
    halves = (each for each in ledger.every(h.RollCallStarted) if each.body.call == started.body.call)
    apart = (each for each in halves if each.rank > started.rank and ledger.incident_of(each) != incident)
    if any(person in map(ledger.resolve, each.body.people) for each in apart):
        return True  # A merge was undone, and the other half asks for them.
    if standing is None or isinstance(standing.at, h.TagOut):
        return False
    unit_moves: list[Event[h.UnitReleased | h.UnitJoined]] = [
        *ledger.every(h.UnitReleased),
        *ledger.every(h.UnitJoined),
    ]
    away = (e for e in standing.heads if e.body.zone == "off" or e.body.incident not in incident.ids)
    moves = [*away, *(event for event in unit_moves if event.body.unit == standing.unit)]
    return any(move.body.by and move.rank > started.rank for move in moves)


def arrived_at(ledger: Ledger, standing: Standing) -> float:
    return max(map(ledger.time, _arrivals(ledger, standing, {})))


def _arrivals(ledger: Ledger, standing: Standing, crews: Mapping[str, Crew]) -> list[AnyEvent]:
    """The events that may have put a latecomer on the list. Their time runs from the last of them."""
    events = [ledger.began(standing, standing.since_scene), *filter(None, [_rig_arrival(ledger, standing)])]
    for crew in crews.values():
        if standing.person in crew.members:
            events += [standing.event, *crew.changes[-1:], *crew.history[-1:]]
    return events


def _rig_arrival(ledger: Ledger, standing: Standing) -> AnyEvent | None:
    """A later press of ON SCENE makes nobody a latecomer."""
    turnout = ledger.turnout(standing.unit)
    return (
        [join for join in turnout.joins if join is turnout.began or not join.body.pressed][-1]
        if turnout
        else None
    )
