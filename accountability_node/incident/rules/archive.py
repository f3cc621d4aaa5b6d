"""Between incidents, finished events are put on the shelf, so that the live set stays small.

Nothing is erased: a shelved event stays in the journal for reports. It is only no longer loaded at start,
announced, or sent to rigs. An archive binds only its own department, since a visitor may shelve a fire that
is still burning. An incident that nobody has closed stays live, and holds up nothing else.
"""

from collections.abc import Iterator, Mapping

from accountability_node.incident import events as h
from accountability_node.incident.events import ids, spans
from accountability_node.incident.events.envelope import Event, is_a
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.scene import unassigned
from accountability_node.incident.state.accounts import ride_key
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.shelf import by_rank

QUIET_S = 10
LIVE_EVENTS = 5000
CLOSINGS_KEPT = 20
TAG_OFFS_KEPT = 200
RIDES_KEPT = 600
CARRIED_BYTES = 120_000


def worth_archiving(
    ledger: Ledger, now: float, closed_by: str | None, outlook: Outlook | None = None
) -> bool:
    """With `closed_by`, only a closing by that node counts."""
    outlook = outlook or Outlook.by_the_record(ledger, now=now)
    if outlook.live or any(map(ledger.waits, ledger.joins())):
        return False
    fresh = [each for each in ledger.every(h.IncidentClosed) if each.id not in ledger.carried]
    closed = any(closed_by in (None, each.node) for each in fresh) and now - ledger.time(fresh[-1]) >= QUIET_S
    finished = len(ledger.events) - len(ledger.carried) - sum(map(ledger.count, ledger.open_incidents()))
    return (closed or finished > LIVE_EVENTS) and not unassigned(ledger)


def archive(
    ledger: Ledger, live: spans.Holdings, shelved: spans.Holdings, aboard: bool = False
) -> list[h.Happening]:
    """`aboard` says that the department keeps riding lists."""
    unclosed = {event.id: event for each in ledger.open_incidents() for event in ledger.log(each)}
    kept: dict[str, spans.Spans] = {}
    for event in sorted(unclosed.values(), key=by_rank):
        if event.id not in ledger.carried:
            kept[event.run] = spans.plus(kept.get(event.run, ()), event.seq)
    needed = {event.id: event for event in _still_needed(ledger, unclosed, aboard)}
    chunks: list[list[str]] = [[]]
    size = 0
    for event in (each for each in needed.values() if not spans.holds(kept.get(each.run, ()), each.seq)):
        size += len(event.line)
        if size > CARRIED_BYTES:
            chunks.append([])
            size = len(event.line)
        chunks[-1].append(event.line)
    finished = {run: spans.minus(held, kept.get(run, ())) for run, held in sorted(live.items())}
    covers = {run: spans.union(part, shelved.get(run, ())) for run, part in finished.items() if part}
    return [
        *_tie_off(ledger, unclosed),
        *(h.Carried(lines=tuple(chunk)) for chunk in chunks if chunk),
        *([h.Carried(lines=(), ended=ended)] if (ended := _rides_ended(ledger)) else ()),
        h.Archived(covers=covers, kept=kept or None),
    ]


def _rides_ended(ledger: Ledger) -> dict[str, int]:
    """A node that missed the end of a ride goes on carrying the rider, however often they ride again."""
    accounts = (each for whole in ledger.standings().values() for each in ledger.accounts(whole).values())
    standing = {head.id for account in accounts for head in account.heads}
    ended = dict(ledger.rides_ended)
    for event in ledger.events.values():
        if is_a(event, h.Placement) and event.body.rides and event.id not in standing:
            ended[ride_key(event)] = max(event.order, ended.get(ride_key(event), 0))
    return dict(sorted(ended.items(), key=lambda each: each[::-1])[-RIDES_KEPT:])


def _tie_off(ledger: Ledger, unclosed: Mapping[str, AnyEvent]) -> Iterator[h.Happening]:
    """What ended a stay on an unclosed incident is about to be shelved, so that incident says it too."""
    events = sorted(unclosed.values(), key=by_rank)
    ended = {each for event in events for name in ("after", "ends") for each in getattr(event.body, name, ())}
    ended |= {
        cited for each in ledger.standings().values() for cited in (*(e.id for e in each.heads), *each.spent)
    }
    ended |= {join.id for joins in ledger.joins().values() for join in joins}
    for event in (each for each in events if each.id not in ended):
        body, filed = event.body, ledger.incident_of(event)
        incident = filed.id if filed else None
        stays = (
            body.zone != "off" if isinstance(body, h.Placement) else isinstance(body, h.Seen) and body.places
        )
        if stays and isinstance(body, h.AboutPerson):
            yield h.Placed(incident=incident, person=body.person, zone="off", after=(event.id,), tidying=True)
        elif isinstance(body, h.UnitJoined):
            yield h.UnitReleased(
                incident=incident, unit=body.unit, ends=(event.id,), moved_on=True, tidying=True
            )


def _still_needed(ledger: Ledger, unclosed: Mapping[str, AnyEvent], aboard: bool) -> Iterator[AnyEvent]:
    needed = list(unclosed.values())
    people = {ledger.resolve(each.body.person) for each in needed if isinstance(each.body, h.AboutPerson)}
    tag_offs: list[AnyEvent] = []
    for person, whole in sorted(ledger.standings().items()):
        for standing in ledger.accounts(whole).values():
            visitor_rides = standing.zone == "cold" and standing.at.incident is None
            if standing.zone != "off" and standing.unit and (ids.is_own(standing.unit) or visitor_rides):
                people.add(person)
                needed += standing.heads
            elif standing.zone == "off":
                # A tag-out is carried once, to outweigh an older tap that is still on its way.
                yield from (head for head in standing.heads if head.id not in ledger.carried)
                if aboard or (standing.unit and not ids.is_own(standing.unit) and not standing.at.incident):
                    tag_offs.append(standing.event)
    # A closing that missed a tag-off puts the rider back, so that is carried until they ride again.
    yield from sorted(tag_offs, key=by_rank)[-TAG_OFFS_KEPT:]
    yield from needed
    tags: list[Event[h.TagNamed | h.TagLent]] = [*ledger.every(h.TagNamed), *ledger.every(h.TagLent)]
    yield from (each for each in tags if each.body.person in people)
    # A tap that was made while two were merged names the other, and finds its own only by the undoing.
    open_ids = {name for each in ledger.open_incidents() for name in each.ids}
    parted = {each.id: each for each in ledger.undone_merges() if each.body.absorbed in open_ids}
    yield from parted.values()
    staying = unclosed.keys() | parted.keys()
    yield from (each for each in ledger.every(h.Undone) if each.body.corrects in staying)
    sequels = {
        ids.before_sequels(i) for each in ledger.open_incidents() for i in each.ids if ids.is_sequel(i)
    }
    closings = ledger.every(h.IncidentClosed)
    yield from (each for each in closings if sequels & set(map(ids.before_sequels, each.body.incidents)))
    yield from closings[-CLOSINGS_KEPT:]
    yield from _clocks(ledger, {event.boot for event in needed})


def _clocks(ledger: Ledger, boots: set[str]) -> Iterator[AnyEvent]:
    """Without these, nobody could say how long ago what stays live happened."""
    anchors = {(each.boot, each.body.ref): each for each in ledger.every(h.Anchored)}
    of_each_node = {each.stream: each for each in ledger.every(h.Anchored) if each.body.ref in boots}
    boots = boots | {ref for boot, ref in anchors if boot in boots}
    yield from (anchor for (boot, _), anchor in anchors.items() if boot in boots)
    yield from of_each_node.values()
    words = ledger.every(h.ClockSet)
    yield from {each.boot: each for each in words if each.boot in boots or each is words[-1]}.values()
